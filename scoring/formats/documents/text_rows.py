"""What the readers of documents share: how a table's row becomes a line, and how they say that there is no text."""

_MOST_LINES_IN_A_CELL = 3


class NoText(Exception):
    """The file is no document. `kind` is a `Reading.format`."""

    def __init__(self, kind: str) -> None:
        self.kind = kind


class IsWorkbook(Exception):
    """The container holds a spreadsheet, which has a reader of its own."""


def row_text(cells: list[str]) -> str:
    """Returns a row as one line. A cell with many lines is a frame around pasted text, and keeps them."""
    cells = [cell.strip() for cell in cells]
    if any(cell.count("\n") >= _MOST_LINES_IN_A_CELL for cell in cells):
        return "\n".join(cells) + "\n"
    return "\t".join(" ".join(cell.split()) for cell in cells) + "\n"
