"""The figures for a chart of a station's rate and losses. `templates/site/chart.svg` draws it."""

from msgspec import Struct

from scoring.common.log import from_minute, to_minute
from scoring.entries.results import COUNTING, Line
from scoring.rules.edition import Edition

_BAR_MINUTES = (5, 10, 15, 30, 60, 120, 240, 720)
_MOST_BARS = 24
_MOST_TIME_LABELS = 6
_GRID_LINES = 4


class Bar(Struct):
    time: str
    labelled: bool
    counted: int = 0
    lost: int = 0


class Chart(Struct):
    minutes: int
    """The length of one bar."""
    bars: list[Bar]
    scale: list[int]
    """The numbers of QSOs at which a line is drawn, from zero up."""
    periods: list[tuple[str, float]]
    """Each period's name, and where it starts, counted in bars."""


def rate_chart(edition: Edition, lines: list[Line]) -> Chart | None:
    """Counts the QSOs in each stretch of the contest. Returns None where no line falls in its time."""
    start, end = to_minute(edition.start), to_minute(edition.end)
    fitting = (minutes for minutes in _BAR_MINUTES if end - start <= minutes * _MOST_BARS)
    minutes = next(fitting, _divide_up(end - start, _MOST_BARS * 1440) * 1440)
    starts = range(start, end, minutes)
    every = _divide_up(len(starts), _MOST_TIME_LABELS)
    form = "%H:%M" if minutes < _BAR_MINUTES[-2] else "%d.%m."
    bars = [Bar(from_minute(minute).strftime(form), at % every == 0) for at, minute in enumerate(starts)]
    for line in lines:
        if start <= line.minute < end:
            bar = bars[(line.minute - start) // minutes]
            bar.counted += line.verdict in COUNTING
            bar.lost += line.verdict not in COUNTING
    highest = max(bar.counted + bar.lost for bar in bars)
    if not highest:
        return None
    step = _divide_up(highest, _GRID_LINES)
    periods = [(window.period.name, (window.start - start) / minutes) for window in edition.windows]
    return Chart(minutes, bars, list(range(0, highest + step, step)), periods if len(periods) > 1 else [])


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
