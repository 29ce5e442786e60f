"""A run's whole judgement as bytes: each line's reason and partner, and each entry's sums. The QSOs are not in it."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, Literal

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, replace

from scoring.common.log import Log
from scoring.common.messages import Message
from scoring.entries.decisions import Decision
from scoring.entries.results import ClubResult, Entry, Line, Presence, Results, Sheet, Submission, Verdict
from scoring.rules.edition import Edition


class _KeptLine(Struct, array_like=True, gc=False):
    """A `Line`. It is stored without names, so a new field goes at the end, with a default."""

    partner: int | None
    """Its place among the lines of all the sheets."""
    station: str
    minute: int
    period: int
    band: str
    mode: str
    verdict: Literal[Verdict, ""]
    points: int
    km: int
    reason: Message | None
    ahead: int
    agrees: bool
    case: int


class _Judgement(Struct):
    """`Results` whose sheets have neither lines nor QSOs."""

    entries: list[Entry]
    references: list[Sheet]
    lines: list[list[_KeptLine]]
    """Of each of the entries' sheets, and then of each reference."""
    clubs: list[ClubResult]
    presence: Presence
    lapsed: list[Decision]


_values_of = attrgetter(*_KeptLine.__struct_fields__[1:])


def pack_judgement(results: Results) -> bytes:
    sheets = results.sheets + results.references
    places: dict[Line | None, int] = {
        line: place for place, line in enumerate(line for sheet in sheets for line in sheet.lines)
    }
    judgement = _Judgement(
        [replace(entry, sheets=list(map(_emptied, entry.sheets))) for entry in results.entries],
        list(map(_emptied, results.references)),
        [[_KeptLine(places.get(line.partner), *_values_of(line)) for line in sheet.lines] for sheet in sheets],
        results.clubs,
        results.presence,
        results.lapsed,
    )
    return msgspec.msgpack.encode(judgement)


def unpack_judgement(
    packed: bytes, edition: Edition, submissions: Sequence[Submission], references: Sequence[Submission]
) -> Results:
    """Puts a judgement back on its logs. Raises `ValueError` or `KeyError` where they have other QSOs today."""
    kept = msgspec.msgpack.decode(packed, type=_Judgement)
    results = Results(edition, kept.entries, kept.clubs, kept.presence, kept.lapsed, kept.references)
    logs = {(False, each.receipt): each.log for each in submissions}
    logs |= {(True, each.receipt): each.log for each in references}
    lines: list[tuple[Line, int | None]] = []
    for sheet, own in zip(results.sheets + results.references, kept.lines, strict=True):
        sheet.submission.log = logs[sheet.is_reference, sheet.submission.receipt]
        for qso, each in zip(sheet.log.qsos, own, strict=True):
            values: dict[str, Any] = asdict(each) | {"partner": None}
            sheet.lines.append(Line(qso, sheet, **values))
            lines.append((sheet.lines[-1], each.partner))
    for line, partner in lines:
        if partner is not None:
            line.partner = lines[partner][0]
    return results


def _emptied(sheet: Sheet) -> Sheet:
    return replace(sheet, lines=[], submission=replace(sheet.submission, log=Log(sheet.log.format, "", [])))
