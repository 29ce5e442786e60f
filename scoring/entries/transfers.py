"""Dates the changes of club that a new list of members shows, so that earlier editions keep the old club."""

import csv
import io
from datetime import date

from msgspec import structs

from scoring.common.messages import InputError
from scoring.entries.roster import Roster, RosterLine

_HEADINGS = {"licence_class": "class"}


def undated_changes(old: Roster, new: Roster, today: date) -> list[str]:
    """Lists the calls whose earlier club or call the new list, which gives them no dates, would lose."""
    return [call for call in sorted(new.calls) if _dated_rows(old, new, call, today) != new.rows_of(call)]


def with_dated_changes(old: Roster, new: Roster, today: date) -> bytes:
    """Returns the new list as CSV, in which each such station has its old club until today. Raises `InputError`."""
    rows = []
    for call in sorted(new.calls):
        rows += (own := _dated_rows(old, new, call, today))
        try:
            Roster(own)
        except InputError:
            raise InputError("roster.second_transfer", call=call) from None
    # A column that the list lacks stays out, since an empty cell would say no.
    names = [
        name for name in rows[0].member.__struct_fields__ if any(getattr(row.member, name) is not None for row in rows)
    ]
    writer = csv.writer(text := io.StringIO(), delimiter=";")
    writer.writerow([*(_HEADINGS.get(name, name) for name in names), "from", "previous_call"])
    for row in rows:
        details = (_cell(getattr(row.member, name)) for name in names)
        writer.writerow([*details, "" if row.since == date.min else row.since, row.previous_call])
    return text.getvalue().encode("utf-8-sig")


def _dated_rows(old: Roster, new: Roster, call: str, today: date) -> list[RosterLine]:
    """Returns a station's rows: the new list's details, with the clubs and the calls that the old list knew."""
    rows, earlier = new.rows_of(call), [row for row in old.rows_of(call) if row.since < today or row.previous_call]
    present = rows[0]
    if not earlier or any(row.since != date.min for row in rows):
        return rows
    if all(row.member.club == present.member.club and not row.previous_call for row in earlier):
        return rows
    kept = [row._replace(member=structs.replace(present.member, club=row.member.club)) for row in earlier]
    return kept if kept[-1].member.club == present.member.club else [*kept, present._replace(since=today)]


def _cell(value: str | bool | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    # The apostrophe keeps a spreadsheet from taking it for a formula.
    return f"'{value}" if value and value[0] in "=+-@'" else value or ""
