"""The text of a .docx or .odt file, unpacked as a stream and only up to a limit."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from scoring.formats.documents.text_rows import IsWorkbook, NoText, row_text
from scoring.formats.limits import MAX_NESTING, MAX_TAGS, MAX_UNPACKED_BYTES
from scoring.formats.notes import Unreadable

# Each set has Word's names for its elements, then OpenDocument's.
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"} | {"line-break": "\n"}
_PARAGRAPHS = frozenset({"p", "h"})
_ROWS = frozenset({"tr", "table-row"})
_CELLS = frozenset({"tc", "table-cell", "covered-table-cell"})
# Tab stops, a second copy of each text box, tracked deletions, and notes in the margin.
_SKIPPED = frozenset({"pPr", "Fallback", "moveFrom", "del", "tracked-changes", "annotation", "note"})
_MOST_REPEATS = 40


def read_text(data: bytes) -> str:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        part = _text_part(archive)
        if part.file_size > MAX_UNPACKED_BYTES:
            raise Unreadable("document_too_large", megabytes=MAX_UNPACKED_BYTES // 1_000_000)
        # Counting the tags is a hundred times quicker than parsing them.
        if sum(chunk.count(b"<") for chunk in _chunks(archive, part)) > MAX_TAGS:
            raise Unreadable("too_much_markup")
        collector = _Collector(is_word=part.filename != "content.xml")
        for chunk in _chunks(archive, part):
            collector.parser.Parse(chunk)
        collector.parser.Parse(b"", True)
    return "".join(collector.texts[0])


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 20):
            yield chunk


def _text_part(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    names = archive.namelist()
    # zipfile stops at the stated size, but only these two methods unpack piece by piece.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
        raise NoText("binary")
    media_type = archive.open("mimetype").read(100) if "mimetype" in names else b""
    for name in names:
        if re.fullmatch(r"word/document\d?\.xml", name) or (name == "content.xml" and b".text" in media_type):
            return archive.getinfo(name)
    if any(name.startswith("xl/") for name in names) or b".spreadsheet" in media_type:
        raise IsWorkbook
    raise NoText("binary" if media_type or "[Content_Types].xml" in names else "archive")


class _Collector:
    """Gathers the text of the XML that its `parser` is fed."""

    def __init__(self, is_word: bool) -> None:
        self.texts: list[list[str]] = [[]]
        """The body's text, then that of each open cell."""
        self._is_word = is_word
        self._rows: list[list[str]] = []
        self._widths: list[int] = []
        """The columns that each open cell covers."""
        self._open: list[str] = []
        self._skipped = 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.StartDoctypeDeclHandler = self._refuse

    def _refuse(self, *_: object) -> None:
        """Gives up on entities and deep nesting. No editor writes them, and both can be made to fill the memory."""
        raise NoText("binary")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(name := tag.rpartition(":")[2])
        if len(self._open) > MAX_NESTING:
            self._refuse()
        if self._skipped or name in _SKIPPED:
            self._skipped += 1
        elif name in _ROWS:
            self._rows.append([])
        elif name in _CELLS:
            self.texts.append([])
            self._widths.append(_count(attributes, "table:number-columns-repeated"))
        elif name == "gridSpan" and self._widths:
            self._widths[-1] = _count(attributes, "w:val")
        elif tag == "text:s":
            self.texts[-1].append(" " * _count(attributes, "text:c"))
        elif name in _CHARACTERS:
            self.texts[-1].append(_CHARACTERS[name])

    def _end(self, _: str) -> None:
        name = self._open.pop()
        if self._skipped:
            self._skipped -= 1
        elif name in _PARAGRAPHS:
            self.texts[-1].append("\n")
        elif name in _CELLS:
            self._rows[-1] += ["".join(self.texts.pop()), *[""] * (self._widths.pop() - 1)]
        elif name in _ROWS:
            self.texts[-1].append(row_text(self._rows.pop()))

    def _characters(self, text: str) -> None:
        is_text = self._open[-1] == "t" if self._is_word else not _PARAGRAPHS.isdisjoint(self._open)
        if is_text and not self._skipped:
            self.texts[-1].append(text)


def _count(attributes: dict[str, str], name: str) -> int:
    return min(int(attributes.get(name, 1)), _MOST_REPEATS)
