"""Who moved between two scoring runs, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import msgspec
from msgspec import Struct

from robot.editions.runs import inputs_of
from robot.store.tables import RunRow
from scoring.radio.calls import home_call


class _Qso(Struct, frozen=True):
    line: int
    call: str
    verdict: str
    points: int


class Standing(Struct, frozen=True):
    category: str | None
    status: str
    place: int | None
    score: int
    percent: float | None = None


class _Entry(Standing, frozen=True, kw_only=True):
    call: str
    qsos: tuple[_Qso, ...]

    @property
    def standing(self) -> Standing:
        return Standing(self.category, self.status, self.place, self.score, self.percent)


class _Document(Struct):
    entries: list[_Entry]


class Move(Struct):
    call: str
    before: Standing | None
    after: Standing | None
    why: list[str]


def changed_inputs(old: RunRow, new: RunRow) -> list[str]:
    before, after = inputs_of(old), inputs_of(new)
    changes = {
        "logs added": sorted({number for number, _ in set(after.logs) - set(before.logs)}),
        "logs dropped": sorted(dict(before.logs).keys() - dict(after.logs).keys()),
        "decisions made": sorted(each.number for each in set(after.decisions) - set(before.decisions)),
        "decisions undone": sorted(each.number for each in set(before.decisions) - set(after.decisions)),
    }
    told = [f"{name}: no. {', '.join(map(str, numbers))}" for name, numbers in changes.items() if numbers]
    return told + ["the rules"] * (before.rules != after.rules) + ["the roster"] * (before.roster != after.roster)


def moves(old: RunRow, new: RunRow) -> list[Move]:
    before, after = _by_station(old), _by_station(new)
    decisions = set(inputs_of(old).decisions) ^ set(inputs_of(new).decisions)
    found = []
    for station in after | before:
        decided = [f"decision {each.number} ({each.action})" for each in decisions if each.station == station]
        for was, now in _pairs(before.get(station, []), after.get(station, [])):
            move = Move("", was and was.standing, now and now.standing, [*sorted(decided), *_reasons(was, now)])
            if move.before != move.after:
                move.call = next(entry.call for entry in (now, was) if entry)
                move.why = move.why or [_indirect_reason(was, now)]
                found.append(move)
    return found


def _by_station(run: RunRow) -> dict[str, list[_Entry]]:
    entries = defaultdict(list)
    for entry in msgspec.json.decode(run.document, type=_Document).entries:
        entries[home_call(entry.call)].append(entry)
    return entries


def _pairs(before: list[_Entry], after: list[_Entry]) -> Iterator[tuple[_Entry | None, _Entry | None]]:
    """One station's entries: by category where it is unchanged, and the rest in order."""
    before, unmatched = list(before), []
    for now in after:
        if was := next((entry for entry in before if entry.category == now.category), None):
            before.remove(was)
            yield was, now
        else:
            unmatched.append(now)
    for now in unmatched:
        yield (before.pop(0) if before else None), now
    yield from ((was, None) for was in before)


def _reasons(was: _Entry | None, now: _Entry | None) -> Iterator[str]:
    if not was or not now:
        yield "a new log" if now else "its log no longer stands"
    elif Counter((qso.line, qso.call) for qso in was.qsos) != Counter((qso.line, qso.call) for qso in now.qsos):
        yield "its log was replaced"
    else:
        # An entry's logs may share a file name, so lines are matched by their order.
        earlier, later = (sorted(entry.qsos, key=lambda qso: (qso.line, qso.call)) for entry in (was, now))
        for old, qso in zip(earlier, later, strict=True):
            if old.verdict != qso.verdict:
                yield f"line {qso.line}, {qso.call}: {old.verdict} -> {qso.verdict}"


def _indirect_reason(was: _Entry | None, now: _Entry | None) -> str:
    if was and now and (was.category, was.status) != (now.category, now.status):
        return "its category or status changed"
    if was and now and was.score != now.score:
        return "the same verdicts give other points or multipliers"
    return "others in the category moved"
