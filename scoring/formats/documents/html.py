"""HTML as text: the body of a mail, or a web page, which is also what some programs save as .xls or .doc.

`html.parser` takes quadratic time over unclosed tags, and raises on some of Word's `<![if ...]>` markup.
"""

import re
from collections.abc import Iterator
from html import unescape

from scoring.formats.documents.text_rows import row_text
from scoring.formats.text import tidy

_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<(style|script|title|xml|del)\b.*?(?:</\1\s*>|(?=<body\b)|\Z)|<[!?][^<>]*+>"
    r"|<(/?[a-z][a-z0-9]*+(?::\w++)?+)(?=[\s/>])([^<>]*+)>",
    re.IGNORECASE | re.DOTALL | re.ASCII,
)
_KEEPS_WHITESPACE = re.compile(r"white-space\s*:\s*(?:pre|break-spaces)", re.IGNORECASE)
_BLOCKS = frozenset({"p", "div", "pre", "li", "ul", "ol", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6"})
_WIDEST_CELL = 20


def read_text(page: str) -> str:
    """Returns a page's paragraphs and rows, one on each line, as every kind of document is read."""
    builder = _DocumentLines()
    for text, tag, attributes in _pieces(page):
        builder.text.append(text)
        if tag.lstrip("/") in _BLOCKS or tag.lstrip("/") == "br":
            builder.break_line()
        elif tag in ("td", "th"):
            span = re.search(r"(?i)colspan=\W?([0-9]{1,3})", attributes)
            builder.open_cell(min(int(span[1]), _WIDEST_CELL) if span else 1)
        elif tag.lstrip("/") in ("tr", "table"):
            builder.end_row()
    builder.end_row()
    return tidy("".join(builder.lines))


def mail_text(html: str) -> str:
    """Returns a mail's body as its sender saw it. A table's row is a line with tabs."""
    builder = _MailLines()
    for text, tag, _ in _pieces(html):
        builder.write(text)
        builder.meet(tag)
    builder.end_line()
    return "\n".join(builder.lines)


def _pieces(html: str) -> Iterator[tuple[str, str, str]]:
    """Yields each text that a browser shows, and the name and attributes of the tag after it, if there is one."""
    position = 0
    preformatted: list[str] = []  # The open tags from the one that keeps whitespace inwards.
    for markup in _MARKUP.finditer(html):
        tag, attributes = (markup[2] or "").lower(), markup[3] or ""
        yield _shown(html[position : markup.start()], bool(preformatted)), tag, attributes
        position = markup.end()
        if not preformatted:
            preformatted = [tag] if tag == "pre" or _KEEPS_WHITESPACE.search(attributes) else []
        elif tag == preformatted[0]:
            preformatted.append(tag)
        elif tag == f"/{preformatted[0]}":
            preformatted.pop()
    yield _shown(html[position:], bool(preformatted)), "", ""


def _shown(source: str, keeps_whitespace: bool) -> str:
    if not source:
        return ""
    if not keeps_whitespace:
        source = re.sub(r"[ \t\r\n]+", " ", source)
    # Longer than any character's number, and `int` refuses thousands of digits.
    return unescape(re.sub(r"&#\d{9,}", "", source)).replace("\r\n", "\n")


class _DocumentLines:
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


class _MailLines:
    """Makes the lines that a sender saw, with the blank ones, and with `>` before a quotation."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._cells: list[list[str]] = [[]]
        """The line being written. Outside a table it has one cell."""
        self._cells_opened = 0
        self._break_pending = False
        self._quote_depth = 0

    def write(self, text: str) -> None:
        for number, piece in enumerate(text.split("\n")):
            if number:
                self.end_line(even_empty=True)
            if piece.strip(" ") and self._break_pending:
                self.end_line()
            if piece and (piece != " " or self._cells[-1]):
                self._cells[-1].append(piece)

    def meet(self, tag: str) -> None:
        if tag == "br":
            self._break(even_empty=True)
        elif tag in ("td", "th"):
            if self._cells_opened:
                self._cells.append([])
            self._cells_opened += 1
            self._break_pending = False
        elif tag.lstrip("/") in ("tr", "table", "blockquote"):
            self.end_line()
            self._cells_opened = 0
            self._quote_depth = max(0, self._quote_depth + (tag == "blockquote") - (tag == "/blockquote"))
        elif tag.lstrip("/") in _BLOCKS:
            self._break(even_empty=False)

    def _break(self, even_empty: bool) -> None:
        if self._cells_opened:
            # Word wraps each cell's text in a paragraph, so a break counts only if more text follows in the cell.
            self._break_pending = bool(self._cells[-1])
        else:
            self.end_line(even_empty)

    def end_line(self, even_empty: bool = False) -> None:
        cells = ["".join(cell).replace("\xa0", " ").strip(" ") for cell in self._cells]
        if even_empty or any(cells):
            self.lines.append("> " * bool(self._quote_depth) + "\t".join(cells))
        self._cells = [[]]
        self._break_pending = False
