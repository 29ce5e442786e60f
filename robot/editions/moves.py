"""Who moved between two scoring runs, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import msgspec
from msgspec import Struct

from robot.editions.inputs import inputs_of
from robot.editions.run_document import StoredClub, StoredEntry, read_clubs, read_document
from robot.store.tables import RunRow
from scoring.common.messages import Message, warning
from scoring.radio.calls import home_call
from scoring.rules.schema import Rules


class Standing(Struct, frozen=True):
    category: str | None
    status: str
    place: int | None
    score: int
    percent: float | None = None


class Move(Struct):
    call: str
    before: Standing | None
    after: Standing | None
    why: list[Message]

    @property
    def changes_place(self) -> bool:
        before, after = (each and (each.category, each.place) for each in (self.before, self.after))
        return before != after and any(each and each.place for each in (self.before, self.after))


class ClubMove(Struct):
    club: str
    before: StoredClub | None
    after: StoredClub | None


def changed_inputs(old: RunRow, new: RunRow) -> list[Message]:
    """Says what the newer run was given that the older was not."""
    before, after = inputs_of(old), inputs_of(new)
    numbered = {
        "logs_added": {number for number, _ in set(after.logs) - set(before.logs)},
        "logs_dropped": dict(before.logs).keys() - dict(after.logs).keys(),
        "categories_chosen": {number for number, _ in set(after.chosen) - set(before.chosen)},
        "decisions_made": {each.number for each in set(after.decisions) - set(before.decisions)},
        "decisions_undone": {each.number for each in set(before.decisions) - set(after.decisions)},
    }
    changes = [
        warning(f"move.{name}", numbers=", ".join(map(str, sorted(numbers))))
        for name, numbers in numbered.items()
        if numbers
    ]
    if before.rules != after.rules:
        changes.append(warning("move.rules_keys", keys=changed_keys(before.rules, after.rules)))
    others = {"roster": before.roster != after.roster}
    others["references"] = before.references != after.references
    others["countries"] = before.countries != after.countries
    others["version"] = old.version != new.version
    return changes + [warning(f"move.{name}") for name, has_changed in others.items() if has_changed]


def changed_keys(old: Rules, new: Rules) -> str:
    """Names the keys of a rules file that differ, as in "period.start, points.each"."""

    def differing(path: str, was: object, now: object) -> Iterator[str]:
        if isinstance(was, dict) and isinstance(now, dict):
            for key in now | was:
                yield from differing(f"{path}.{key}", was.get(key), now.get(key))
        elif isinstance(was, list | tuple) and isinstance(now, list | tuple) and len(was) == len(now):
            for pair in zip(was, now, strict=True):
                yield from differing(path, *pair)
        elif was != now:
            yield path.removeprefix(".")

    return ", ".join(dict.fromkeys(differing("", msgspec.to_builtins(old), msgspec.to_builtins(new))))


def moves(old: RunRow, new: RunRow) -> list[Move]:
    """Lists each entry whose category, status, place or score differs between two runs."""
    before, after = _by_station(old), _by_station(new)
    decided = defaultdict(list)
    for each in sorted(set(inputs_of(old).decisions) ^ set(inputs_of(new).decisions), key=lambda each: each.number):
        decided[each.station].append(warning("move.decision", number=each.number, what_words=f"move.{each.action}"))
    found = []
    for station in after | before:
        for was, now in _pairs(before.get(station, []), after.get(station, [])):
            move = Move("", _standing(was), _standing(now), [])
            if move.before != move.after:
                move.call = next(entry.call for entry in (now, was) if entry)
                move.why = [*decided[station], *_reasons(was, now)] or [warning(_indirect_reason(was, now))]
                found.append(move)
    return found


def club_moves(old: RunRow, new: RunRow) -> list[ClubMove]:
    """Lists each club whose row in the club table comes, goes or differs between two runs."""
    before, after = ({each.club: each for each in read_clubs(run.document)} for run in (old, new))
    found = (ClubMove(club, before.get(club), after.get(club)) for club in after | before)
    return [move for move in found if move.before != move.after]


def _standing(entry: StoredEntry | None) -> Standing | None:
    return Standing(entry.category, entry.status, entry.place, entry.score, entry.percent) if entry else None


def _by_station(run: RunRow) -> dict[str, list[StoredEntry]]:
    entries = defaultdict(list)
    for entry in read_document(run.document).entries:
        entries[home_call(entry.call)].append(entry)
    return entries


def _pairs(
    before: list[StoredEntry], after: list[StoredEntry]
) -> Iterator[tuple[StoredEntry | None, StoredEntry | None]]:
    """Pairs one station's entries: by category where it is unchanged, and the rest in order."""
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


def _reasons(was: StoredEntry | None, now: StoredEntry | None) -> Iterator[Message]:
    if not was or not now:
        yield warning("move.new_log" if now else "move.log_gone")
    elif Counter((qso.line, qso.call) for qso in was.qsos) != Counter((qso.line, qso.call) for qso in now.qsos):
        yield warning("move.log_replaced")
    else:
        # An entry's logs may share a file name, so lines are matched by their order.
        earlier, later = (sorted(entry.qsos, key=lambda qso: (qso.line, qso.call)) for entry in (was, now))
        for old, qso in zip(earlier, later, strict=True):
            # That a QSO is now confirmed, or no longer, moves nobody where it earns the same.
            is_idle = {old.verdict, qso.verdict} == {"ok", "unverified"} and old.points == qso.points
            if old.verdict != qso.verdict and not is_idle:
                verdicts = {"old_words": f"verdict.label_{old.verdict}", "new_words": f"verdict.label_{qso.verdict}"}
                yield warning("move.line", None, "", number=qso.line, call=qso.call, **verdicts)


def _indirect_reason(was: StoredEntry | None, now: StoredEntry | None) -> str:
    if was and now and (was.category, was.status) != (now.category, now.status):
        return "move.category_changed"
    if was and now and was.score != now.score:
        return "move.other_points"
    return "move.others_moved"
