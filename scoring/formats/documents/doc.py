"""The text of a Word 97-2003 file. The names in comments are those of Microsoft's specification, MS-DOC."""

import io
import re
from collections.abc import Iterator
from struct import unpack_from

import olefile

from scoring.formats.documents.doc_properties import Properties
from scoring.formats.documents.text_rows import IsWorkbook, NoText, row_text
from scoring.formats.limits import MAX_LINES
from scoring.formats.notes import Unreadable

_WORD_97 = 0xC0
_ENCRYPTED, _SECOND_TABLE = 0x0100, 0x0200
_TEXT_LENGTH_AT, _PIECES_AT = 0x4C, 0x1A2  # ccpText, fcClx
_ONE_BYTE_TEXT = 1 << 30
_PAGE = 512
_CHARACTERS = {0x0B: "\n", 0x0C: "\n", 0x1E: "-"} | dict.fromkeys((1, 2, 5, 8, 0x14, 0x15, 0x1F), "")


def read_text(data: bytes) -> str:
    document, table, overflow = _streams(data)
    properties = Properties(document, table, overflow)
    lines: list[str] = []
    cells: list[str] = []
    cell: list[str] = []
    for count, (text, mark, offset) in enumerate(_runs(document, table, properties)):
        if count > 10 * MAX_LINES:
            raise Unreadable("too_many_lines", limit=MAX_LINES)
        cell.append(text)
        # The end of a row and the end of an empty cell are the same character.
        if mark == "\a" and properties.ends_row(offset):
            lines.append(row_text(cells))
            cells, cell = [], []
        elif mark == "\a":
            cells.append(_visible("".join(cell)))
            cell = []
        elif mark and properties.is_in_table(offset):
            cell.append("\n")
        elif mark:
            lines.append(_visible("".join(cell)) + "\n")
            cell = []
    return "".join(lines) + row_text([*cells, _visible("".join(cell))])


def _streams(data: bytes) -> tuple[bytes, bytes, bytes]:
    """Returns the streams that hold the text, its tables of contents, and what did not fit elsewhere."""
    if unpack_from("<H", data, 30)[0] not in (9, 12) or unpack_from("<I", data, 44)[0] > len(data) // _PAGE:
        raise NoText("binary")  # olefile would believe the sector size and count
    with olefile.OleFileIO(io.BytesIO(data)) as storage:
        if not storage.exists("WordDocument"):
            raise IsWorkbook if storage.exists("Workbook") or storage.exists("Book") else NoText("binary")

        def stream(name: str) -> bytes:
            if max(storage.get_size(name), storage.root.size) > len(data):
                raise NoText("binary")
            return bytes(storage.openstream(name).read())

        document = stream("WordDocument")
        version, flags = unpack_from("<H6xH", document, 2)
        if version < _WORD_97 or flags & _ENCRYPTED:
            raise NoText("binary")
        return (
            document,
            stream("1Table" if flags & _SECOND_TABLE else "0Table"),
            stream("Data") if storage.exists("Data") else b"",
        )


def _runs(document: bytes, table: bytes, properties: Properties) -> Iterator[tuple[str, str, int]]:
    """Yields the body up to each end of a paragraph or cell: the text, that mark or "", and its place in the file."""
    left = min(unpack_from("<I", document, _TEXT_LENGTH_AT)[0], len(document))
    for offset, length, width in _pieces(document, table):
        length = min(length, left)
        left -= length
        raw = document[offset : offset + length * width]
        # One character for each unit, even half an emoji, so that an index gives a place in the file.
        text = (
            raw.decode("cp1252", "replace") if width == 1 else "".join(map(chr, unpack_from(f"<{len(raw) // 2}H", raw)))
        )
        text = _without_deletions(text, offset, width, properties)
        for found in re.finditer("([^\r\a]*)([\r\a]|$)", text):
            yield found[1], found[2], offset + found.start(2) * width


def _without_deletions(text: str, offset: int, width: int, properties: Properties) -> str:
    """Blanks the tracked deletions in a piece with a character that is never shown. The ends of cells stay."""
    parts, end = [], 0
    for first, last in properties.deletions(offset, offset + len(text) * width):
        start = max(end, (first - offset) // width)
        parts.append(text[end:start])
        end = max(start, (last - offset) // width)
        parts.append(re.sub("[^\a]", "\x1f", text[start:end]))
    return "".join(parts) + text[end:]


def _pieces(document: bytes, table: bytes) -> Iterator[tuple[int, int, int]]:
    """Yields the offset, length and character width of each piece of text (PlcPcd)."""
    (at,) = unpack_from("<I", document, _PIECES_AT)
    while table[at] == 1:
        at += 3 + unpack_from("<H", table, at + 1)[0]
    count = (unpack_from("<I", table, at + 1)[0] - 4) // 12
    starts = unpack_from(f"<{count + 1}I", table, at + 5)
    for index in range(count):
        (offset,) = unpack_from("<I", table, at + 5 + 4 * (count + 1) + 8 * index + 2)
        length = max(0, starts[index + 1] - starts[index])
        yield ((offset - _ONE_BYTE_TEXT) // 2, length, 1) if offset & _ONE_BYTE_TEXT else (offset, length, 2)


def _visible(text: str) -> str:
    """Returns text without the instructions of fields, such as a link's address."""
    return re.sub("\x13[^\x13\x14\x15]*", "", text).translate(_CHARACTERS)
