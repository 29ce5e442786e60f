"""Turns a choice into the decisions that it means, or refuses it. Nothing is stored here."""

from collections.abc import Sequence

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.inputs import read_stored
from robot.editions.ledger import IN_TIME, LONGEST_SHIFT, Ledger
from robot.effects.acting import edition_of
from robot.store.contests import TAKEN
from robot.store.tables import DecisionRow, EditionRow, SubmissionRow
from robot.tasks.doubts import is_in_doubt
from robot.text.refusal import Mistake, Refusal
from scoring.entries.categories import category_choices, for_band, named_categories, spellings
from scoring.entries.decisions import qso_keys
from scoring.formats.radio import read_band
from scoring.radio.bands import band_label
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules


def rulings_of(context: Context, choice: Choice, log: SubmissionRow) -> list[DecisionRow]:
    edition = edition_of(log)
    if choice.action in ("accept", "refuse"):
        return _on_log(context, choice, log)
    rules = context.edition(edition).rules
    band = log.band if choice.band is None else named_band(rules, choice.band)
    logs = standing_logs(context, edition, log.station, band, log.id if choice.band is None else 0)
    if choice.action == "shift":
        return _shifts(context, choice, logs)
    if choice.action in ("restore", "void"):
        stored, key, quote = qso_on_line(context, logs, choice.line)
        return [DecisionRow(action=choice.action, station=log.station, band=stored.band, value=key, quote=quote)]
    value = ""
    if choice.action == "category":
        value = _category(context, rules, choice.value, logs)
    elif choice.action in ("locator", "code"):
        value = _field_value(rules, choice.action, choice.value)
    elif choice.action in ("unrank", "disqualify") and choice.band is None:
        band = ""
    return [DecisionRow(action=choice.action, station=log.station, band=band, value=value)]


def ruling_on(log: SubmissionRow, action: str, value: str = "", lines: tuple[int, int] | None = None) -> DecisionRow:
    """Makes a decision that ends with one file."""
    first, last = lines or (None, None)
    about = {"submission_id": log.id, "station": log.station, "band": log.band}
    return DecisionRow(action=action, value=value, first_line=first, last_line=last, **about)


def standing_logs(
    context: Context, edition: EditionRow, call: str, band: str = "", receipt: int = 0
) -> list[SubmissionRow]:
    """Lists the logs of a call that are scored. A late one is left out where one came in time."""
    ledger, station = Ledger(context, edition), home_call(call.upper())
    logs = [log for log in ledger.to_score(station) if band in ("", log.band)]
    if not logs:
        what = f"{call} {band_label(band)}".strip()
        raise Refusal("action.no_log_of_call", edition=context.name_of(edition), call=what)
    if not receipt:
        in_time = {log.band for log in logs if not ledger.is_late(log)}
        return [log for log in logs if log.band not in in_time or not ledger.is_late(log)]
    if not (named := [log for log in logs if log.id == receipt]):
        raise Refusal("action.log_does_not_stand", receipt=receipt, call=call)
    return named


def qso_on_line(context: Context, logs: Sequence[SubmissionRow], line: int) -> tuple[SubmissionRow, str, str]:
    """Finds the one log with a QSO on a line, and returns it with the QSO's key and its text."""
    found = {}
    for stored in logs:
        log = read_stored(context, context.edition(edition_of(stored)), stored)
        for qso, key in zip(log.qsos, qso_keys(log.qsos), strict=True):
            if qso.line == line:
                found[stored] = key, " ".join(log.text.split("\n")[line - 1].split())
    if not found:
        raise Refusal("action.no_qso", number=line, call=logs[0].station)
    stored = _require_one(list(found), "action.several_qsos", number=line)
    return stored, *found[stored]


def named_band(rules: Rules, text: str) -> str:
    """Reads a band. Lists show 432 MHz where the rules say 70cm, so either will do."""
    if not text:
        return ""
    if not rules.logs.per_band:
        raise Mistake("action.no_bands", contest=rules.name)
    if not (band := read_band(text.upper())):
        raise Mistake("action.unknown_band", text=text, choices=", ".join(rules.bands))
    return band


def _on_log(context: Context, choice: Choice, log: SubmissionRow) -> list[DecisionRow]:
    if choice.action == "refuse":
        return [ruling_on(log, "refuse")]
    edition = edition_of(log)
    read_stored(context, context.edition(edition), log)
    ledger = Ledger(context, edition)
    is_late = ledger.is_late(log)
    if (
        log.status in TAKEN
        and not ledger.is_ruled_on(log)
        and not (choice.in_time and is_late)
        and not is_in_doubt(context, log)
    ):
        raise Refusal(f"action.nothing_to_accept_{'late' if is_late else log.status}", receipt=log.id)
    # A plain acceptance does not take back one that forgave lateness.
    is_forgiven = choice.in_time or (log.received >= context.deadline(edition) and not is_late)
    shifts = [ruling_on(log, "shift", str(choice.minutes))] if choice.minutes else []
    return [ruling_on(log, "accept", IN_TIME if is_forgiven else ""), *shifts]


def _shifts(context: Context, choice: Choice, logs: Sequence[SubmissionRow]) -> list[DecisionRow]:
    if abs(choice.minutes) > LONGEST_SHIFT:
        raise Mistake("action.shift_too_long")
    if lines := choice.lines:
        log = _require_one(logs, "action.several_logs")
        qsos = read_stored(context, context.edition(edition_of(log)), log).qsos
        if not any(lines[0] <= qso.line <= lines[1] for qso in qsos):
            raise Refusal("action.no_qso_in_lines", first=lines[0], last=lines[1], call=log.station)
    return [ruling_on(log, "shift", str(choice.minutes), lines) for log in logs]


def _require_one(logs: Sequence[SubmissionRow], code: str, **values: int) -> SubmissionRow:
    if len(logs) > 1:
        choices = ", ".join(f"{log.id} ({band_label(log.band) or log.declared or log.file_name})" for log in logs)
        raise Refusal(code, choices=choices, call=logs[0].station, **values)
    return logs[0]


def _category(context: Context, rules: Rules, text: str, logs: Sequence[SubmissionRow]) -> str:
    if len(named := named_categories(rules, text)) != 1:
        raise Mistake("action.unknown_category", text=text, choices=category_choices(rules))
    log = logs[0]
    if len(logs) == 1 and for_band(rules, named, read_stored(context, context.edition(edition_of(log)), log)) != named:
        raise Refusal("action.category_for_other_band", category=named[0], band=band_label(log.band))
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
