"""The text of a web page, which is also what some programs save under the name .xls or .doc."""

import re
from html import unescape

from scoring.formats.documents.text_rows import row_text
from scoring.formats.text import tidy

# Unlike html.parser, this stays linear on tags that are never closed.
_TAG = re.compile(r"<(!--|/?[A-Za-z][\w:]{0,20}+|[!?])([^<>]*+)>")
_UNSEEN = frozenset({"head", "script", "style", "del", "xml"})
_BLOCKS = frozenset({"br", "p", "div", "li", "pre", "caption", "h1", "h2", "h3", "h4", "h5", "h6"})
_WIDEST_CELL = 20


def read_text(page: str) -> str:
    builder = _Builder()
    end, unseen, keeps_spaces = 0, "", False
    for tag in _TAG.finditer(page):
        if not unseen:
            text = page[end : tag.start()]
            builder.text.append(unescape(text if keeps_spaces else re.sub("[ \t\n]+", " ", text)))
        end, name = tag.end(), tag[1].lower()
        if unseen:
            unseen = "" if name in (f"/{unseen}", "body") else unseen
        elif name in _UNSEEN:
            unseen = name
        elif name.lstrip("/") in _BLOCKS:
            keeps_spaces = name == "pre" or (keeps_spaces and name != "/pre")
            builder.break_line()
        elif name in ("td", "th"):
            span = re.search(r"(?i)colspan=\W?([0-9]{1,3})", tag[2])
            builder.open_cell(min(int(span[1]), _WIDEST_CELL) if span else 1)
        elif name.lstrip("/") in ("tr", "table"):
            builder.end_row()
    builder.text.append("" if unseen else unescape(page[end:]))
    builder.end_row()
    return tidy("".join(builder.lines))


class _Builder:
    """Makes lines of text and cells, whose end tags HTML lets a page leave out."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.text: list[str] = []
        self._cells: list[str] = []
        self._width = 0
        """Of the open cell; 0 outside one."""

    def break_line(self) -> None:
        if self._width:
            self.text.append("\n")
        else:
            self._end_text()

    def open_cell(self, width: int) -> None:
        self._end_text()
        self._width = max(1, width)

    def end_row(self) -> None:
        self._end_text()
        if self._cells:
            self.lines.append(row_text(self._cells))
        self._cells = []

    def _end_text(self) -> None:
        text = "".join(self.text)
        if self._width:
            self._cells += [re.sub(r"\n[ \n]*", "\n", text), *[""] * (self._width - 1)]
        elif text.strip():
            self.lines.append(text.strip("\n") + "\n")
        self.text, self._width = [], 0
