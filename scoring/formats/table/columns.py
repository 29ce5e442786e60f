"""One column of a table, and the measures by which it is weighed."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from scoring.formats.evidence import numbers_in, running, share, steadiness
from scoring.formats.marks import DITTO
from scoring.formats.table.grid import Grid, Placed
from scoring.formats.table.words import REPORT, Kind, Word
from scoring.formats.text import latin, plain


class Column:
    def __init__(self, at: int, kind: Kind, words: Sequence[Word | None], terms: frozenset[str]) -> None:
        self.at, self.kind = at, kind
        self.terms = terms
        """What its heading names."""
        self.marks = [word.text if word and word.kind == "mark" else "" for word in words]
        self.written = [word.text if word and word.kind != "mark" else "" for word in words]
        self.above: list[str] = []
        """For each row, the last value written in it or above it."""
        for text in self.written:
            self.above.append(text or (self.above[-1] if self.above else ""))
        self.cells = [
            above if mark == DITTO else text
            for text, mark, above in zip(self.written, self.marks, self.above, strict=True)
        ]
        self.values = [cell for cell in self.cells if cell]

    def share(self, test: Callable[[str], object]) -> float:
        return share(test, self.values)

    @property
    def fill(self) -> float:
        return len(self.values) / len(self.cells)

    @cached_property
    def numbers(self) -> list[int]:
        return numbers_in(re.sub("[OT]", "0", latin(value)) for value in self.values)

    @cached_property
    def running(self) -> float:
        return running(self.numbers) * min(1, 1.2 * self.fill)

    @cached_property
    def steadiness(self) -> float:
        return steadiness(list(map(plain, self.values)))

    @cached_property
    def likeness_to_reports(self) -> float:
        """Returns near 1 for a column of reports. Most are the best ones, which tells them from serials."""
        best = self.share(lambda value: REPORT.fullmatch(latin(value)) and value[:2] in ("59", "5N", "57", "58", "55"))
        return self.share(lambda value: REPORT.fullmatch(latin(value))) * min(1, best / 0.5)


def columns_of(grid: Grid, laid: list[Placed], terms: list[frozenset[str]]) -> list[Column]:
    """Returns the columns that hold more than marks, numbered from 0."""
    kept = [at for at, slot in enumerate(grid.slots) if slot.kind != "mark"]
    return [Column(rank, grid.slots[at].kind, [row[at] for row in laid], terms[at]) for rank, at in enumerate(kept)]
