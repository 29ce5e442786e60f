"""The committee's decisions on entries, clocks and QSOs, and their undoing."""

from collections.abc import Sequence

from robot.actions.action import Action, Outcome, rescoring
from robot.club.context import Context
from robot.editions.inputs import read_stored
from robot.editions.ledger import LONGEST_SHIFT, Ledger
from robot.editions.notices import tell_new_statuses, tell_status
from robot.editions.schedule import has_reached
from robot.reports.buttons import topic_of
from robot.store.tables import DecisionRow, EditionRow, JournalRow, SubmissionRow
from robot.text.refusal import Mistake, Refusal
from scoring.entries.categories import category_choices, for_band, named_categories, spellings
from scoring.entries.decisions import qso_keys
from scoring.formats.radio import read_band
from scoring.radio.bands import band_label
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules


@Action
def decide_on_entry(
    context: Context,
    author: str,
    edition: EditionRow,
    action: str,
    call: str,
    reason: str,
    value: str = "",
    band: str = "",
    receipt: int = 0,
) -> Outcome:
    """Sets an entry's `category`, `locator` or `code` to `value`, or does `checklog`, `unrank` or `disqualify`."""
    rules = context.contest(edition).rules
    band = _band(rules, band)
    logs = standing_logs(context, edition, call, band, receipt)
    if action == "category":
        value = _category(rules, value)
        if len(logs) == 1 and for_band(rules, [value], read_stored(context, context.edition(edition), logs[0])) != [
            value
        ]:
            raise Refusal("action.category_for_other_band", category=value, band=band_label(logs[0].band))
    elif action in ("locator", "code"):
        value = _field_value(rules, action, value)
    outcome = Outcome(edition, topic_of(action, logs[0], value if action == "category" else ""))
    former = logs[0].status, logs[0].category
    with rescoring(context, outcome):
        record(context, author, outcome, DecisionRow(action=action, band=band, value=value), logs[0], reason)
        ledger = settle(context, outcome, "decision", reason)
    if logs[0].status == former[0] and logs[0].category != former[1] and not has_reached(edition, "unofficial"):
        tell_status(context, ledger, logs[0], "decision", reason)
    return outcome


@Action
def shift_clock(
    context: Context,
    author: str,
    edition: EditionRow,
    call: str,
    minutes: int,
    reason: str,
    band: str = "",
    receipt: int = 0,
    lines: tuple[int, int] | None = None,
) -> Outcome:
    """Adds minutes to the times of a station's logs, or of one run of lines. The shift ends with those files."""
    logs = standing_logs(context, edition, call, _band(context.contest(edition).rules, band), receipt)
    if abs(minutes) > LONGEST_SHIFT:
        raise Mistake("action.shift_too_long")
    if lines:
        _require_one(logs, "action.several_logs", call=call)
        qsos = read_stored(context, context.edition(edition), logs[0]).qsos
        if not any(lines[0] <= qso.line <= lines[1] for qso in qsos):
            raise Refusal("action.no_qso_in_lines", first=lines[0], last=lines[1], call=call)
    outcome = Outcome(edition, topic_of("shift", logs[0], lines[0] if lines else ""))
    with rescoring(context, outcome):
        for log in logs:
            record(context, author, outcome, shift_of(log, minutes, lines), log, reason)
        settle(context, outcome, "decision", reason)
    return outcome


@Action
def decide_on_qso(
    context: Context,
    author: str,
    edition: EditionRow,
    action: str,
    call: str,
    line: int,
    reason: str,
    band: str = "",
    receipt: int = 0,
) -> Outcome:
    """Does `restore` or `void` on one line. The decision follows that QSO into a corrected log, and to no other."""
    matches = {}
    for stored in standing_logs(context, edition, call, _band(context.contest(edition).rules, band), receipt):
        log = read_stored(context, context.edition(edition), stored)
        for qso, key in zip(log.qsos, qso_keys(log.qsos), strict=True):
            if qso.line == line:
                quote = " ".join(log.text.split("\n")[line - 1].split())
                matches[stored] = DecisionRow(action=action, band=stored.band, value=key, quote=quote)
    if not matches:
        raise Refusal("action.no_qso", number=line, call=call)
    stored = _require_one(list(matches), "action.several_qsos", call=call, number=line)
    outcome = Outcome(edition, topic_of(action, stored, line))
    with rescoring(context, outcome):
        record(context, author, outcome, matches[stored], stored, reason)
    return outcome


@Action
def undo(context: Context, author: str, number: int) -> Outcome:
    """Takes back a decision, together with any that were made in the same action."""
    decision = context.store.decisions.get(number)
    if not decision:
        raise Refusal("action.no_decision", number=number)
    if decision.undone_at:
        raise Refusal("action.undone_already", number=number)
    edition, first = decision.edition, decision.part_of or decision.id
    outcome = Outcome(edition, topic_of("undo", decision))
    with rescoring(context, outcome):
        for each in context.store.decisions.in_force(edition):
            if first in (each.id, each.part_of):
                each.undone_at = context.now
                _note(context, outcome, each, "undone")
        settle(context, outcome, "undone")
    return outcome


def shift_of(log: SubmissionRow, minutes: int, lines: tuple[int, int] | None = None) -> DecisionRow:
    first, last = lines or (None, None)
    return DecisionRow(
        action="shift", submission_id=log.id, band=log.band, value=str(minutes), first_line=first, last_line=last
    )


def record(
    context: Context, author: str, outcome: Outcome, decision: DecisionRow, log: SubmissionRow, reason: str
) -> None:
    """Completes a decision on a log's station, stores it, and adds it to the outcome."""
    if not reason.strip():
        raise Mistake("action.empty_reason")
    assert log.edition
    decision.edition, decision.station, decision.reason = log.edition, log.station, " ".join(reason.split())
    decision.author, decision.made_at = author, context.now
    decision.part_of = outcome.decisions[0].id if outcome.decisions else None
    _note(context, outcome, context.store.add(decision), "recorded")


def settle(context: Context, outcome: Outcome, cause: str, reason: str = "") -> Ledger:
    """Brings the logs of the decided stations up to date, and tells the senders whose status has changed."""
    assert outcome.edition
    ledger = Ledger(context, outcome.edition)
    ruled = {decision.submission_id for decision in outcome.decisions if decision.action in ("accept", "refuse")}
    for station in dict.fromkeys(decision.station for decision in outcome.decisions):
        changed = ledger.settle(station)
        tell_new_statuses(context, ledger, changed, cause, reason)
        senders = {log.sender for log in changed if log.id in ruled}
        for log, former in changed.items():
            # Its sender would not hear of it otherwise, since the log that takes or leaves its place is another's.
            if "superseded" in (former, log.status) and senders and log.sender not in senders:
                tell_status(context, ledger, log, "rival")
        for log in ledger.logs:
            if log in changed or log.id in ruled:
                outcome.logs.append(log)
                outcome.say("status_now", receipt=log.id, status_words=f"action.status_{log.status}")
    return ledger


def standing_logs(
    context: Context, edition: EditionRow, call: str, band: str = "", receipt: int = 0
) -> list[SubmissionRow]:
    """Lists the logs of a call that are scored. A late one is left out where one came in time."""
    ledger, station = Ledger(context, edition), home_call(call.upper())
    logs = [log for log in ledger.to_score() if log.station == station and band in ("", log.band)]
    if not logs:
        what = f"{call} {band_label(band)}".strip()
        raise Refusal("action.no_log_of_call", edition=context.title(edition), call=what)
    if not receipt:
        in_time = {log.band for log in logs if not ledger.is_late(log)}
        return [log for log in logs if log.band not in in_time or not ledger.is_late(log)]
    if not (named := [log for log in logs if log.id == receipt]):
        raise Refusal("action.log_does_not_stand", receipt=receipt, call=call)
    return named


def decision_made_by(context: Context, action: JournalRow) -> DecisionRow | None:
    """Returns the first decision that an action made. Any others are undone together with it."""
    codes = ("action.recorded", "action.group_accepted", "action.group_refused")
    numbers = (sentence.number("number") for sentence in action.done if sentence.code in codes)
    return next((context.store.decisions.get(int(number)) for number in numbers), None)


def describe(decision: DecisionRow) -> str:
    """Gives a decision's particulars in figures and codes, which need no translation."""
    if decision.action == "shift":
        lines = f" ({decision.first_line}-{decision.last_line})" if decision.first_line else ""
        return f"{decision.value}{lines}"
    if decision.submission_id:
        return f"log {decision.submission_id} {decision.value}".strip()
    return decision.quote or decision.value


def _note(context: Context, outcome: Outcome, decision: DecisionRow, verb: str) -> None:
    outcome.decisions.append(decision)
    particulars = "" if decision.action in ("accept", "refuse") else describe(decision)
    if decision.action == "shift":
        particulars = particulars.replace(decision.value, f"{int(decision.value):+} min", 1)
    outcome.say(
        verb,
        number=decision.id,
        edition=context.title(decision.edition),
        what_words=f"move.{decision.action}",
        particulars=" ".join(filter(None, (decision.station, band_label(decision.band), particulars))),
    )


def _require_one(logs: Sequence[SubmissionRow], code: str, **values: str | int) -> SubmissionRow:
    if len(logs) > 1:
        choices = ", ".join(f"{log.id} ({band_label(log.band) or log.declared or log.file_name})" for log in logs)
        raise Refusal(code, choices=choices, **values)
    return logs[0]


def _band(rules: Rules, text: str) -> str:
    """Reads a band. Lists show 432 MHz where the rules say 70cm, so either will do."""
    if not text:
        return ""
    if not rules.logs.per_band:
        raise Mistake("action.no_bands", contest=rules.name)
    if not (band := read_band(text.upper())):
        raise Mistake("action.unknown_band", text=text, choices=", ".join(rules.bands))
    return band


def _category(rules: Rules, text: str) -> str:
    if len(named := named_categories(rules, text)) != 1:
        raise Mistake("action.unknown_category", text=text, choices=category_choices(rules))
    return named[0]


def _field_value(rules: Rules, kind: str, text: str) -> str:
    index = rules.field_index(kind)
    if index is None:
        raise Refusal(f"action.exchange_without_{kind}", contest=rules.name)
    field = rules.exchange[index]
    value = field.aliases.get(text.upper()) or spellings(text)[0]
    if kind == "locator" and not is_locator(value, rules.locator_length):
        raise Mistake("action.bad_locator", text=text)
    if field.codes and value not in field.codes:
        raise Mistake("action.bad_code", text=text, choices=", ".join(field.codes))
    return value
