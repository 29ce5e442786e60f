"""Lays out a table as plain text, for a terminal or a mail."""

import re
from collections.abc import Iterable, Sequence
from itertools import accumulate, compress

_FIGURE = re.compile(r"[-+−]?\d+([.,]\d+)?\.?|-?")
_PADDING_PIXELS = 8
_LETTER_PIXELS = 9
_FIGURE_PIXELS = 8.2
_HEADING_PIXELS = 6.2


def cell_text(value: object) -> str:
    """Writes a value as one line. None is an empty cell, and a float is a percentage or a sum of them."""
    text = "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)


def figure_columns(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Tells for each column whether it holds only figures, and so is set to the right."""
    return [all(map(_FIGURE.fullmatch, column)) for column in zip(*rows, strict=True)]


def table_cells(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> tuple[list[str], list[list[str]]]:
    """Returns the headings and the cells as text, without the columns that are empty all the way down."""
    cells = [[cell_text(value) for value in row] for row in rows]
    kept = [any(column) for column in zip(*cells, strict=True)] or [True] * len(headings)
    return list(compress(headings, kept)), [list(compress(row, kept)) for row in cells]


def fitting_columns(headings: Sequence[str], rows: Sequence[Sequence[str]], pixels: int) -> int:
    """Counts the first columns whose longest words fit side by side in a mail of that width. One always does."""
    widths = []
    for index, heading in enumerate(headings):
        cells = [row[index] for row in rows]
        letter = _FIGURE_PIXELS if all(map(_FIGURE.fullmatch, cells)) else _LETTER_PIXELS
        words = max(_longest_word(" ".join(cells)) * letter, _longest_word(heading) * _HEADING_PIXELS)
        widths.append(_PADDING_PIXELS + words)
    return max(1, sum(width <= pixels for width in accumulate(widths)))


def _longest_word(text: str) -> int:
    return max(map(len, text.split()), default=0)


def text_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    headings, cells = table_cells(headings, rows)
    right = figure_columns(cells) or [False] * len(headings)
    widths = [max(map(len, column)) for column in zip(*([headings] if headings else []), *cells, strict=True)]
    top = [list(headings), ["-" * width for width in widths]] if headings else []
    return "\n".join(
        "  ".join(
            cell.rjust(width) if figures else cell.ljust(width)
            for cell, width, figures in zip(row, widths, right, strict=True)
        ).rstrip()
        for row in top + cells
    )
