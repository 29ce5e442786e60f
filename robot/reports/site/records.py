"""The page of a contest's records, from its official results."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from msgspec import Struct

from robot.reports.result_tables import PastEdition
from robot.reports.site.files import replace_folder
from robot.reports.site.pages import page_files
from robot.text.style import Style
from scoring.rules.schema import Rules
from scoring.score.standings import places

_PLACES = 3
_MOST_ROWS = 10


class Record(Struct, frozen=True):
    value: int
    station: str = ""
    date: dt.date | None = None


def write_records(folder: Path, style: Style, rules: Rules, editions: Iterable[PastEdition]) -> None:
    """Replaces `<folder>/<contest>/records/`, and removes it while the contest has no official results."""
    summaries = [each.summary for each in editions if each.official and each.rules.id == rules.id]
    ranked = [(summary.date, row) for summary in summaries for row in summary.entries if row.place]
    scores: dict[str | None, list[Record]] = defaultdict(list, {category.id: [] for category in rules.categories})
    for day, row in ranked:
        scores[row.category].append(Record(row.score, row.station, day))
    wins = Counter(row.station for _, row in ranked if row.place == 1)
    logs = [Record(len({row.station for row in each.entries}), date=each.date) for each in summaries]
    files = page_files(
        style,
        "records",
        "index",
        "../../",
        rules=rules,
        dates=[summary.date for summary in summaries],
        scores={category: _best(records) for category, records in scores.items()},
        qsos=_best(Record(row.counted, row.station, day) for day, row in ranked),
        wins=_best(Record(count, station) for station, count in wins.items() if count > 1),
        turnout=_best(logs) if len(logs) > 1 else [],
    )
    replace_folder(folder / rules.id / "records", files if summaries else ())


def _best(records: Iterable[Record]) -> list[tuple[int, Record]]:
    """Returns the first three places. Equal records share one, and the earliest come first."""
    ordered = sorted((each for each in records if each.value > 0), key=lambda each: -each.value)
    placed = zip(places([each.value for each in ordered]), ordered, strict=True)
    return [(place, record) for place, record in placed if place <= _PLACES][:_MOST_ROWS]
