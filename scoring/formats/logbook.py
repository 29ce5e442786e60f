"""Picks one station's contest out of a whole logbook, which may hold other days and other own calls."""

from collections import Counter

from scoring.common.log import Qso
from scoring.formats.hints import Hints
from scoring.formats.notes import Notes
from scoring.radio.calls import home_call


def calls_in_contest(qsos: list[Qso], own_calls: list[str], hints: Hints) -> list[str]:
    """Returns the own calls of the contest's QSOs, the likeliest first: the hinted one, then the commonest."""
    near = [own for qso, own in zip(qsos, own_calls, strict=True) if own and hints.is_near(qso.minute)]
    calls = [call for call, _ in Counter(near or filter(None, own_calls)).most_common()]
    return sorted(calls, key=lambda call: home_call(call) != home_call(hints.call.upper()))


def contest_qsos(qsos: list[Qso], own_calls: list[str], call: str, hints: Hints, notes: Notes) -> list[Qso]:
    """Returns the QSOs without those of other stations and the everyday ones of other days, and names the rest.

    A QSO with a wrong date still has its exchange, and one with a mistyped own call has its place among the sent
    serials. Both stay.
    """
    is_own = [not own or home_call(own) == home_call(call) for own in own_calls]
    in_contest = [qso for qso, mine in zip(qsos, is_own, strict=True) if mine and hints.is_near(qso.minute)]
    serial_at = [at for at, field in enumerate(hints.exchange) if field.kind == "serial"]
    serials = {qso.sent[at] for qso in in_contest for at in serial_at} - {""}
    uses = Counter(own_calls)
    out_of_turn = Counter(
        own
        for qso, own in zip(qsos, own_calls, strict=True)
        if serials and any(qso.sent[at] in serials or not qso.sent[at] for at in serial_at)
    )
    kept = []
    for qso, own, mine in zip(qsos, own_calls, is_own, strict=True):
        is_near = hints.is_near(qso.minute)
        has_own_serials = uses[own] > 1 and 2 * out_of_turn[own] >= min(uses[own], len(serials)) > 0
        if in_contest and not mine and (not is_near or has_own_serials):
            notes.leave_out("other_station", qso.line, call=call, other=own)
        elif in_contest and not is_near and not has_exchange(qso, hints):
            notes.leave_out("other_days", qso.line)
        else:
            kept.append(qso)
            if call and not mine:
                notes.warn("own_call_differs", qso.line, call=call, other=own)
    return kept


def has_exchange(qso: Qso, hints: Hints) -> bool:
    """Tells whether more than reports were exchanged. A logbook gives a locator or a district to any QSO."""
    if serial_at := [at for at, field in enumerate(hints.exchange) if field.kind == "serial"]:
        return any(qso.sent[at] or qso.received[at] for at in serial_at)
    beyond_report = [at for at, field in enumerate(hints.exchange) if field.kind != "report"]
    return not beyond_report or any(qso.received[at] for at in beyond_report)
