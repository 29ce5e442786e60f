"""Makes a log of the QSOs in a table, unless they are only quoted in a letter."""

from bisect import bisect

from scoring.common.exchange import Field
from scoring.common.log import Log, Qso
from scoring.formats.callsigns import calls_in, own_call
from scoring.formats.evidence import looks_misread, numbers_in
from scoring.formats.exchanges import exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MORE_THAN_A_LETTER_CITES
from scoring.formats.logbook import calls_in_contest, contest_qsos
from scoring.formats.notes import Notes
from scoring.formats.table.search import find_qsos
from scoring.formats.table.sides import ANY_FIELDS
from scoring.formats.table.titles import Titles
from scoring.radio.calls import home_call


def read_table(text: str, lines: list[str], hints: Hints, notes: Notes) -> list[Log]:
    """Returns no log where the text holds no table of QSOs."""
    qsos, own_calls, titles = find_qsos(lines, hints, notes)
    fields = hints.exchange or ANY_FIELDS
    if not qsos or not _is_log(qsos, fields, titles):
        return []
    notes.warn("table_read")
    call = _own_call(qsos, own_calls, titles, hints, notes)
    qsos = _without_copies(contest_qsos(qsos, own_calls, call, hints, notes), titles, notes)
    if hints.exchange and looks_misread(qsos, exchange_reader(fields), hints):
        notes.doubt()
    locators = [qsos[0].sent[at] for at, field in enumerate(fields) if field.kind == "locator"]
    if not hints.exchange:
        _drop_unused_fields(qsos)
    locator = next(filter(None, locators), titles.own("locator"))
    return [Log("table", call, qsos, titles.tags.header(notes), locator=locator, text=text)]


def _is_log(qsos: list[Qso], fields: tuple[Field, ...], titles: Titles) -> bool:
    """Tells a log from a letter, which may quote a few QSOs in columns too."""
    serials = numbers_in(qso.sent[at] for qso in qsos for at, field in enumerate(fields) if field.kind == "serial")
    count, starts_at_one = len(qsos), sorted(serials)[:3] == [1, 2, 3]
    if titles.is_appeal:
        return count >= MORE_THAN_A_LETTER_CITES and starts_at_one
    if count >= MORE_THAN_A_LETTER_CITES or starts_at_one:
        return True
    is_titled = bool(titles.headings or titles.tags.first("CALLSIGN"))
    return count > 3 * titles.sentences and (count >= 3 or (is_titled and not titles.sentences))


def _own_call(qsos: list[Qso], own_calls: list[str], titles: Titles, hints: Hints, notes: Notes) -> str:
    """Returns the log's own call. A title may name the organiser or the club, so it is the last resort."""
    declared = titles.tags.first("CALLSIGN")
    in_rows = calls_in_contest(qsos, own_calls, hints)
    worked = {home_call(qso.call) for qso in qsos}
    in_titles = [call for call in titles.calls if home_call(call) not in worked]
    if in_titles and not (calls_in(declared) or in_rows) and calls_in(hints.call) in ((), (in_titles[0],)):
        notes.warn("call_from_title", call=in_titles[0])
        return in_titles[0]
    return own_call(declared, titles.tags.line("CALLSIGN"), in_rows, hints, notes)


def _without_copies(qsos: list[Qso], titles: Titles, notes: Notes) -> list[Qso]:
    """Leaves out what a sheet repeats from an earlier one, as a copy of the log or a sheet for one period does."""
    breaks = sorted(titles.sheet_breaks)
    first_seen: dict[object, tuple[int, Qso]] = {}
    kept = []
    for qso in qsos:
        sheet = bisect(breaks, qso.line)
        first_sheet, first = first_seen.setdefault((qso.minute, qso.call, qso.band), (sheet, qso))
        if sheet == first_sheet:
            kept.append(qso)
            continue
        if any(new and new != old for new, old in zip(qso.received, first.received, strict=True)):
            notes.leave_out("sheets_differ", qso.line)
        else:
            notes.leave_out("sheet_repeats", qso.line)
    return kept


def _drop_unused_fields(qsos: list[Qso]) -> None:
    """Leaves only the fields that the table has, where no contest says which there are."""
    used = [at for at in range(len(ANY_FIELDS)) if any(qso.sent[at] or qso.received[at] for qso in qsos)]
    for qso in qsos:
        qso.sent, qso.received = tuple(qso.sent[at] for at in used), tuple(qso.received[at] for at in used)
        qso.inferred = tuple(map(used.index, qso.inferred))
