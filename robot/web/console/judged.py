"""An edition's results as the console shows them, and a QSO from both sides."""

from typing import NamedTuple

from robot.club.context import Context
from robot.editions.published import published_results
from robot.editions.runs import judge_inputs, present_inputs
from robot.reports.entrant.sentences import LineWording
from robot.store.tables import EditionRow
from scoring.entries.results import Line, Results
from scoring.radio.bands import band_label


class Compared(NamedTuple):
    """One field of a QSO, as each log has it."""

    kind: str
    sender: str
    """The call that sent it, for a field of the exchange."""
    ours: str
    theirs: str
    differs: bool


def results_of(context: Context, edition: EditionRow) -> Results:
    """Returns the latest scoring or, while logs still come in, what the logs so far would give."""
    if edition.stage != "open" and context.store.editions.latest_run(edition):
        return published_results(context, edition)
    return judge_inputs(context, edition, present_inputs(context, edition))


def compared_fields(results: Results, line: Line) -> list[Compared]:
    """Sets each field of a line beside its partner's. Without a partner, their side is empty."""
    rules, other, say = results.edition.rules, line.partner, LineWording(results.edition, public=False)
    is_apart = bool(other and abs(line.minute - other.minute) > rules.crosscheck.tolerance_minutes)
    fields = [Compared("time", "", say.time(line.minute), say.time(other.minute) if other else "", is_apart)]

    def add(kind: str, sender: str, ours: str, theirs: str) -> None:
        if kind == "serial":
            ours, theirs = (each.zfill(3) if each.isdecimal() else each for each in (ours, theirs))
        fields.append(Compared(kind, sender, ours, theirs, other is not None and ours != theirs))

    add("band", "", band_label(line.band), band_label(other.band) if other else "")
    add("mode", "", line.mode, other.mode if other else "")
    own_call, their_call = line.sheet.log.call, other.sheet.log.call if other else line.qso.call
    add("call", their_call, line.qso.call, their_call if other else "")
    for index, field in enumerate(rules.exchange):
        add(field.kind, their_call, line.qso.received[index], other.sheet.sent(other, index) if other else "")
    add("call", own_call, own_call, other.qso.call if other else "")
    for index, field in enumerate(rules.exchange):
        add(field.kind, own_call, line.sheet.sent(line, index), other.qso.received[index] if other else "")
    return fields
