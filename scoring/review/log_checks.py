"""What one log alone shows to be wrong with it, by a contest's rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from scoring.common.log import Log, Qso, from_minute
from scoring.common.messages import Message, Value, error, warning
from scoring.crosscheck.steps import cross_check
from scoring.crosscheck.thresholds import appears
from scoring.crosscheck.votes import plain_code
from scoring.entries.categories import header_category, header_traits
from scoring.entries.results import Line, Sheet, Submission
from scoring.entries.screen import Screen, lines_outside_segments, shift_by_periods
from scoring.entries.sheets import log_band
from scoring.radio.calls import home_call, is_home
from scoring.radio.locators import is_locator
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

MOST_LISTED = 10
_FORMAT_NAMES = {"cabrillo": "Cabrillo", "edi": "EDI (REG1TEST)", "adif": "ADIF", "table": "TXT"}
_HEADER_ITEMS = ("operators", "name", "address", "equipment", "antenna", "power", "altitude")
_TAGS = {
    "cabrillo": dict(
        zip(_HEADER_ITEMS, ("OPERATORS", "NAME", "ADDRESS", "SOAPBOX", "SOAPBOX", "CATEGORY-POWER", ""), strict=True)
    ),
    "edi": dict(zip(_HEADER_ITEMS, ("MOpe1", "RName", "RAdr1", "STXEq", "SAnte", "SPowe", "SAntH"), strict=True)),
}
_QUOTE_LENGTH = 160
_LONGEST_SERIAL = 6
_LOCAL_TIME_AHEAD = 120


def log_problems(edition: Edition, log: Log, file_name: str = "") -> list[Message]:
    """Returns the errors, which refuse the log, or else the warnings. Lines with one fault share one warning."""
    rules = edition.rules
    errors = [problem for problem in (format_problem(rules, log), dates_problem(edition, log)) if problem]
    if errors:
        return errors
    sheet = Sheet(Submission(file_name, log), home_call(log.call), log_band(rules, log), None)
    cross_check(edition, [sheet], ())
    return [
        *sheet.notes,
        *_unshifted_local_time(edition, sheet),
        *_lost_lines(edition, sheet),
        *_outside_segments(rules, sheet),
        *_compulsory_station(rules, sheet),
        *own_exchange_problems(rules, sheet),
        *serial_problems(rules, log),
        *missing_items(rules, log),
        *_file_name(rules, log, file_name),
    ]


def format_problem(rules: Rules, log: Log) -> Message | None:
    """Returns an error if the contest does not take the log's format."""
    if log.format in rules.logs.formats:
        return None
    wanted = next(name for each, name in _FORMAT_NAMES.items() if each in rules.logs.formats)
    return error(f"checks.format_{log.format}", contest=rules.name, wanted=wanted)


def dates_problem(edition: Edition, log: Log) -> Message | None:
    """Returns an error if no QSO of the log is from the edition's days."""
    days = _contest_minutes(edition)
    if not log.qsos or any(qso.minute in days for qso in log.qsos):
        return None
    first = log.qsos[0]
    values = {"contest": edition.rules.name, "date": str(edition.date), "logged": str(from_minute(first.minute).date())}
    return error("checks.other_dates", first.line, _quote(log, first), **values)


def missing_items(rules: Rules, log: Log) -> Iterator[Message]:
    """Yields a warning for each item that the rules ask for and the log lacks."""
    header = log.header
    # Cabrillo has no tag for the station's equipment.
    remarks = log.format != "edi" and header.soapbox
    given = {
        "equipment": header.equipment or remarks,
        "antenna": header.antenna or remarks,
        "operators": header.operators or not _must_name_operators(rules, log),
        "power": header.watts is not None or header.category_power,
        "distances": header.has_distances,
    }
    for item in rules.logs.expects:
        if not (given[item] if item in given else getattr(header, item)):
            yield warning(f"checks.no_{item}", tag=_TAGS.get(log.format, {}).get(item, ""))


def with_missing_items_joined(problems: Iterable[Message]) -> list[Message]:
    """Returns one log's problems with all the items that it lacks in one sentence, last."""
    problems = list(problems)
    missing = {code: each for each in problems if (code := each.code.removeprefix("checks.no_")) in _HEADER_ITEMS}
    others = [each for each in problems if each not in missing.values()]
    if not missing:
        return others
    items = " ".join(f"checks.item_{item}" for item in missing)
    if tags := ", ".join(dict.fromkeys(str(tag) for each in missing.values() if (tag := each.values.get("tag")))):
        return [*others, warning("checks.missing_tags", items_words=items, tags=tags)]
    return [*others, warning("checks.missing", items_words=items)]


def _must_name_operators(rules: Rules, log: Log) -> bool:
    """Tells whether the log must name its operators: a team must, and all where the contest tracks operators."""
    if "operators" not in rules.logs.expects:
        return False
    category = rules.category(header_category(rules, log))
    is_team = "multi" in (category and category.operators, header_traits(log).operators)
    return is_team or (rules.review.one_call_per_operator and log.format != "edi")


def own_exchange_problems(rules: Rules, sheet: Sheet) -> Iterator[Message]:
    """Yields the faults of the locator or code that a log says it sent."""
    for index, field in enumerate(rules.exchange):
        if field.kind == "locator" and not any(
            is_locator(sheet.sent(line, index), field.length) for line in sheet.lines
        ):
            yield warning("checks.no_own_locator")
        elif field.kind == "code":
            sent = {sheet.sent(line, index) for line in sheet.lines}
            needs_none = field.may_lack(not is_home(sheet.log.call, rules.home_prefixes))
            if sent == {""} and not needs_none:
                yield warning("checks.no_own_code")
            allowed = {"", *map(plain_code, field.codes), *field.abroad_codes}
            if field.codes and (off_list := {code for code in sent if plain_code(code) not in allowed}):
                lines = [line for line in sheet.lines if sheet.sent(line, index) in off_list]
                yield _on_lines("checks.own_code_off_list", lines, value=sheet.sent(lines[0], index))


def serial_problems(rules: Rules, log: Log) -> Iterator[Message]:
    """Yields the faults of the sent serials, which may run through the whole log or through each band."""
    index = rules.field_index("serial")
    if index is None:
        return
    omitted_with = set(rules.exchange[index].omitted_with)
    sending = [qso for qso in log.qsos if omitted_with.isdisjoint(qso.sent)]
    numbered = [(int(qso.sent[index]), qso) for qso in sending if _is_serial(qso.sent[index])]
    if not numbered:
        if sending and not rules.exchange[index].may_lack(not is_home(log.call, rules.home_prefixes)):
            yield warning("checks.no_serials")
        return
    numbered.sort(key=lambda each: (each[0], each[1].line))
    cancelled = _cancelled_serials(log)
    if not cancelled.issuperset(range(1, numbered[0][0])) or not numbered[0][0]:
        serial, qso = numbered[0]
        yield warning("checks.first_serial", qso.line, _quote(log, qso), serial=f"{serial:03}")
    by_band = defaultdict(list)
    for each in numbered:
        by_band[each[1].band].append(each)
    if breaks := min(_breaks([numbered], cancelled), _breaks(by_band.values(), cancelled), key=len):
        previous, serial, qso = breaks[0]
        values: dict[str, Value] = {"previous": f"{previous:03}", "serial": f"{serial:03}", "count": len(breaks)}
        yield Message("checks.serial_breaks", "warning", qso.line, values, _quote(log, qso))


def line_numbers(lines: list[Line]) -> str:
    """Lists the first few lines by their numbers."""
    return listed_calls([str(line.qso.line) for line in lines[: MOST_LISTED + 1]])


def listed_calls(calls: Sequence[str]) -> str:
    """Lists the first few, with an ellipsis for any more."""
    return ", ".join(calls[:MOST_LISTED]) + (", …" if len(calls) > MOST_LISTED else "")


def _is_serial(value: str) -> bool:
    return value.isdecimal() and len(value) <= _LONGEST_SERIAL


def _breaks(runs: Iterable[list[tuple[int, Qso]]], cancelled: set[int]) -> list[tuple[int, int, Qso]]:
    return [
        (previous, serial, qso)
        for run in runs
        for (previous, _), (serial, qso) in pairwise(run)
        if serial != previous + 1 and (serial == previous or not cancelled.issuperset(range(previous + 1, serial)))
    ]


def _cancelled_serials(log: Log) -> set[int]:
    """Returns the serials of EDI `ERROR` records, which are there to account for them."""
    records = (line.split(";") for line in log.text.upper().split("\n") if ";ERROR;" in line)
    return {int(cells[5]) for cells in records if len(cells) > 5 and _is_serial(cells[5])} if log.band else set()


def _contest_minutes(edition: Edition) -> range:
    """Returns the whole days that a log of this edition can show, whether in UTC or in local time."""
    first = min(window.start for window in edition.windows)
    last = max(window.end for window in edition.windows) - 1 + _LOCAL_TIME_AHEAD
    return range(first - first % 1440, last - last % 1440 + 1440)


def _unshifted_local_time(edition: Edition, sheet: Sheet) -> Iterator[Message]:
    if edition.rules.crosscheck.local_time == "as_logged" and (shift := shift_by_periods(sheet, Screen(edition))):
        yield warning("checks.local_time", hours=-shift // 60)


def _lost_lines(edition: Edition, sheet: Sheet) -> Iterator[Message]:
    days = _contest_minutes(edition)
    faults: dict[str, list[Line]] = defaultdict(list)
    for line in sheet.lines:
        if line.verdict == "out_of_period" and line.minute not in days:
            faults["wrong_date"].append(line)
        elif line.verdict == "dupe" and edition.rules.dupes.penalty_factor and not line.qso.mark:
            faults["costly_dupe"].append(line)
        elif line.verdict != "unverified" and not line.qso.mark:
            faults[line.verdict].append(line)
    for fault, lines in faults.items():
        yield _on_lines(f"checks.lines_{fault}", lines)


def _outside_segments(rules: Rules, sheet: Sheet) -> Iterator[Message]:
    if lines := lines_outside_segments(rules, sheet):
        yield _on_lines("checks.outside_segment", lines)


def _compulsory_station(rules: Rules, sheet: Sheet) -> Iterator[Message]:
    station = rules.conditions.compulsory_station
    if station not in ("", sheet.station):
        worked = {line.period for line in sheet.lines if line.station == station and appears(line)}
        if lacking := [period.name for index, period in enumerate(rules.periods) if index not in worked]:
            yield warning("judging.no_compulsory_station", call=station, periods=", ".join(lacking))


def _file_name(rules: Rules, log: Log, file_name: str) -> Iterator[Message]:
    station = home_call(log.call)
    if rules.logs.call_in_file_name and file_name and station not in file_name.rpartition("/")[2].upper():
        yield warning("checks.file_name", call=station)


def _on_lines(code: str, lines: list[Line], **values: Value) -> Message:
    first = lines[0]
    values |= {"count": len(lines), "lines": line_numbers(lines)}
    return Message(code, "warning", first.qso.line, values, _quote(first.sheet.log, first.qso))


def _quote(log: Log, qso: Qso) -> str:
    text = "".join(log.text.split("\n", qso.line)[qso.line - 1 : qso.line])
    return "".join(filter(str.isprintable, " ".join(text.split())[:_QUOTE_LENGTH]))
