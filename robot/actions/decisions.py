"""Records the committee's decisions, once they are seen to fit the edition, and takes them back."""

from robot.club.context import Context
from robot.editions.ledger import IN_TIME, Ledger
from robot.editions.notices import tell_new_statuses
from robot.editions.runs import read_stored
from robot.store.contests import TAKEN
from robot.store.tables import DecisionRow, EditionRow, SubmissionRow
from robot.system.errors import Refused
from scoring.common.problems import InputError
from scoring.entries.categories import category_choices, for_band, named_categories, spellings
from scoring.entries.decisions import Action, qso_keys
from scoring.formats.radio import read_band
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules

LONGEST_SHIFT = 366 * 24 * 60
"""In minutes."""
_CURES = {
    "superseded": "To make it stand again, `decide refuse` the later log.",
    "checklog": "To rank a log that was sent as a check log, use `decide category`.",
}


def rule_on_log(context: Context, log: SubmissionRow, accept: bool, reason: str, in_time: bool = False) -> DecisionRow:
    """Accepts or refuses one log, whatever the robot made of it."""
    edition = log.edition
    if not edition:
        again = (
            f"Set the date in [[contest]], and `replay {log.mail_id}`" if log.mail else "`import` it with its --date"
        )
        raise Refused(f"Log {log.id} is for no known edition. {again}.")
    ledger = Ledger(context, edition)
    if accept:
        read_stored(context, context.edition(edition), log)
        if log.status in TAKEN and not (in_time and ledger.is_late(log)):
            cure = "For a late log, add --in-time." if ledger.is_late(log) else _CURES.get(log.status, "")
            raise Refused(f"Log {log.id} is {log.status}, so there is nothing to accept. {cure}".strip())
    elif log.status == "rejected" and ledger.is_ruled_on(log):
        raise Refused(f"The committee has refused log {log.id} already. `decisions` lists that decision.")
    decision = _record(context, edition, "accept" if accept else "refuse", log.station, reason, band=log.band)
    decision.submission_id, decision.value = log.id, IN_TIME if in_time else ""
    tell_new_statuses(context, edition, Ledger(context, edition).settle(log.station), "decision", reason)
    return decision


def rule_on_entry(
    context: Context, edition: EditionRow, action: Action, call: str, reason: str, value: str = "", band: str = ""
) -> DecisionRow:
    rules = context.contest(edition).rules
    band = _band(rules, band)
    logs = _standing_logs(context, edition, call, band)
    if action == "category":
        value = _category(rules, value)
        log = read_stored(context, context.edition(edition), logs[0])
        if len(logs) == 1 and for_band(rules, [value], log) != [value]:
            raise Refused(f"{value} is no category for a {log.band} log.")
    elif action in ("locator", "code"):
        value = _field_value(rules, action, value)
    return _record(context, edition, action, logs[0].station, reason, value, band)


def rule_on_qso(
    context: Context, edition: EditionRow, action: Action, call: str, line: int, reason: str, band: str, receipt: int
) -> DecisionRow:
    """The decision names the QSO by what it says, so it follows it into a corrected log and moves to no other."""
    matches = []
    for stored in _standing_logs(context, edition, call, _band(context.contest(edition).rules, band)):
        log = read_stored(context, context.edition(edition), stored)
        for qso, key in zip(log.qsos, qso_keys(log.qsos), strict=True):
            if qso.line == line and receipt in (0, stored.id):
                matches.append((stored, key, " ".join(log.text.split("\n")[line - 1].split())))
    if not matches:
        raise Refused(f"Line {line} of {call}'s log is no QSO. `explain {call} OTHER-CALL` shows the line numbers.")
    if len(matches) > 1:
        choices = ", ".join(f"--log {stored.id} ({stored.band or stored.declared})" for stored, _, _ in matches)
        raise Refused(f"{call} has more than one log with a QSO on line {line}. Add one of: {choices}.")
    stored, key, quote = matches[0]
    decision = _record(context, edition, action, stored.station, reason, key, stored.band)
    decision.quote = quote
    return decision


def undo(context: Context, decision: DecisionRow) -> None:
    if decision.undone_at:
        raise Refused(f"Decision {decision.id} is undone already. To bring it back, make it again.")
    decision.undone_at = context.now
    changed = Ledger(context, decision.edition).settle(decision.station)
    tell_new_statuses(context, decision.edition, changed, "undone")


def _record(
    context: Context, edition: EditionRow, action: str, station: str, reason: str, value: str = "", band: str = ""
) -> DecisionRow:
    if not reason.strip():
        raise InputError("--reason is empty. The entrant will read it: say why.")
    row = DecisionRow(edition=edition, action=action, station=station, band=band, value=value, made_at=context.now)
    row.reason = " ".join(reason.split())
    return context.store.add(row)


def _standing_logs(context: Context, edition: EditionRow, call: str, band: str) -> list[SubmissionRow]:
    ledger, station = Ledger(context, edition), home_call(call.upper())
    logs = [log for log in ledger.to_score() if log.station == station and band in ("", log.band)]
    if not logs:
        raise Refused(f"{context.title(edition)} has no {band + ' ' if band else ''}log of {call}. `logs` lists them.")
    in_time = {log.band for log in logs if not ledger.is_late(log)}
    return [log for log in logs if log.band not in in_time or not ledger.is_late(log)]


def _band(rules: Rules, text: str) -> str:
    """Lists show 432 MHz where the rules say 70cm, so either will do."""
    if not text:
        return ""
    if not rules.logs.per_band:
        raise InputError(f"In {rules.name} one log holds all bands. Leave out --band.")
    if not (band := read_band(text.upper())):
        raise InputError(f"--band: {text!r} is not known. The choices: {', '.join(rules.bands)}.")
    return band


def _category(rules: Rules, text: str) -> str:
    if len(named := named_categories(rules, text)) != 1:
        raise InputError(f"{text!r} is no category. The choices: {category_choices(rules)}.")
    return named[0]


def _field_value(rules: Rules, kind: str, text: str) -> str:
    index = rules.field_index(kind)
    if index is None:
        raise Refused(f"The exchange of {rules.name} has no {kind}.")
    field = rules.exchange[index]
    value = field.aliases.get(text.upper()) or spellings(text)[0]
    if kind == "locator" and not is_locator(value):
        raise InputError(f"{text!r} is no locator. Write all six characters, as in KN04FR.")
    if field.codes and value not in field.codes:
        raise InputError(f"{text!r} is not on the list of codes. The choices: {', '.join(field.codes)}.")
    return value
