"""The results as the public JSON document."""

from collections.abc import Iterator
from typing import Any

import msgspec

from scoring.entries.results import Entry, Results


class _QsoRow(msgspec.Struct, gc=False):
    file: str
    line: int
    call: str
    verdict: str
    points: int


def results_json(results: Results) -> bytes:
    """Returns the results as the JSON document of `logrobot score`."""
    return b"".join(json_pieces(results))


def json_pieces(results: Results) -> Iterator[bytes]:
    """Yields that document an entry at a time, since a large contest's is a hundred megabytes."""
    rules, encode = results.edition.rules, msgspec.json.encode
    yield b'{"contest":%b,"date":%b,"entries":[' % (encode(rules.id), encode(results.edition.date))
    for index, entry in enumerate(results.entries):
        yield b"," * bool(index) + encode(_entry(entry, rules.score.percent))
    clubs = [{"club": club.club, "place": club.place, "score": club.score} for club in results.clubs]
    yield b'],"clubs":%b}' % encode(clubs) if rules.clubs else b"]}"


def _entry(entry: Entry, with_percent: bool) -> dict[str, Any]:
    rows = []
    for sheet in entry.sheets:
        file = sheet.file
        rows += [_QsoRow(file, line.qso.line, line.qso.call, line.verdict, line.points) for line in sheet.lines]
    return {
        "call": entry.call,
        "category": entry.category,
        "status": entry.status,
        "place": entry.place,
        "score": entry.score,
        **({"percent": entry.percent} if with_percent else {}),
        "logs": [{"file": each.file, "shift": each.shift, "clock_offset": each.clock_offset} for each in entry.sheets],
        "qsos": rows,
    }
