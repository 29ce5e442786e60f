"""The roster: each call's club, licence class and membership, and how they change over time."""

from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct, structs

from scoring.common.messages import Given, InputError, Message, message, sentences
from scoring.radio.calls import home_call

__all__ = ["Member", "Roster", "read_roster"]


class Member(Struct, frozen=True):
    call: str
    """The home call that the station has on the day."""
    club: str = ""
    licence_class: str | None = ""
    """"1", "2" or "3" however the roster spells them; any other class in upper case. None without that column."""
    club_station: bool | None = False
    """None where the roster has no such column."""
    member: bool = False
    email: str = ""
    name: str = ""
    address: str = ""
    """The postal address, on one line."""


class RosterLine(NamedTuple):
    line: int
    member: Member
    since: date = date.min
    previous_call: str = ""


class Roster:
    """Looks stations up by call and day. Its length is the number of calls, so one without rows is falsy."""

    def __init__(
        self, rows: Iterable[RosterLine] = (), warnings: Iterable[Message] = (), notes: Iterable[Message] = ()
    ) -> None:
        self.notes = tuple(notes)
        """Which of the file's columns were used, and what is assumed for want of one."""
        self.warnings = tuple(warnings)
        """What the manager should check in the file, each as a message that names the line and the cure."""
        self._rows: dict[str, list[RosterLine]] = {}
        self._changes: dict[str, RosterLine] = {}
        """By the call that was given up."""
        for row in sorted(rows, key=lambda row: row.since):
            self._add(row)
        for call in self._rows:
            _check_transfers(self._history(call))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def calls(self) -> set[str]:
        return set(self._rows)

    def rows_of(self, call: str) -> list[RosterLine]:
        """Returns the rows under a home call, oldest first."""
        return self._rows.get(call, [])

    def member(self, call: str, day: date) -> Member | None:
        """Returns the row in force on that day, for a station's present call or a previous one."""
        call = self.current_call(call, day)
        if row := self._in_force(call, day):
            return row.member
        history = self._history(call)
        if earlier := [row for row in history if row.since <= day]:
            return earlier[-1].member
        # The station is listed under its new call only; until the change it was the same under the old one.
        first = history[0] if history else self._changes.get(call)
        return structs.replace(first.member, call=first.previous_call) if first and first.previous_call else None

    def current_call(self, call: str, day: date) -> str:
        """Returns the home call, after every change of call up to that day."""
        call, seen = home_call(call.upper()), set()
        while call not in seen and (change := self._changes.get(call)) and change.since <= day:
            own = self._in_force(call, day)
            if own and own.since > change.since:
                break  # the call was issued again
            seen.add(call)
            call = change.member.call
        return call

    def _in_force(self, call: str, day: date) -> RosterLine | None:
        return next((row for row in reversed(self._rows.get(call, ())) if row.since <= day), None)

    def _history(self, call: str) -> list[RosterLine]:
        """Returns a station's rows under this call and its earlier ones, oldest first."""
        rows = history = self._rows.get(call, [])
        seen = {call}
        while (change := next((row for row in rows if row.previous_call), None)) and change.previous_call not in seen:
            seen.add(change.previous_call)
            rows = [row for row in self._rows.get(change.previous_call, ()) if row.since <= change.since]
            history = rows + history
        return history

    def _add(self, row: RosterLine) -> None:
        call = row.member.call
        rows = self._rows.setdefault(call, [])
        if rows and rows[-1].since == row.since and rows[-1].member != row.member:
            raise _mistake(row, "mistakes.roster_twice", line=rows[-1].line)
        rows.append(row)
        if row.previous_call and (other := self._changes.setdefault(row.previous_call, row)).member.call != call:
            raise _mistake(
                row,
                "mistakes.roster_previous_call",
                previous=row.previous_call,
                other=other.member.call,
                line=other.line,
            )


def _check_transfers(history: list[RosterLine]) -> None:
    in_clubs = [row for row in history if row.member.club]
    transfers = [new for old, new in pairwise(in_clubs) if new.member.club != old.member.club]
    for first, second in pairwise(transfers):
        if first.since.year == second.since.year:
            raise _mistake(second, "mistakes.roster_transfer", year=second.since.year, line=first.line)


def _mistake(row: RosterLine, code: str, **values: Given) -> InputError:
    place = message("mistakes.roster_line", line=row.line)
    return InputError(sentences(place, message(code, call=row.member.call, **values)))


def read_roster(data: bytes) -> Roster:
    """Reads a spreadsheet or a CSV file. A mistake raises `InputError`, which names its line and cure."""
    from scoring.formats.roster_rows import read_rows

    entries, warnings, notes = read_rows(data)
    rows = (
        RosterLine(line, Member(**details), since, previous_call) for line, details, since, previous_call in entries
    )
    return Roster(rows, warnings, notes)
