"""Looks up how the text of a Word 97-2003 file is formatted. The names in comments are those of MS-DOC."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from struct import unpack_from

_CHARACTER_PAGES_AT, _PARAGRAPH_PAGES_AT = 0xFA, 0x102  # fcPlcfBteChpx, fcPlcfBtePapx
_PAGE = 512
_DELETED = 0x0800  # sprmCFRMarkDel
_IN_TABLE = 0x2416  # sprmPFInTable
_ROW_END = 0x2417  # sprmPFTtp
_KEPT_ELSEWHERE = (0x6646, 0x646B)  # sprmPHugePapx, sprmPTableProps
_LONG_OPERAND = 0xD608  # sprmTDefTable
_OPERAND_BYTES = (1, 1, 2, 4, 2, 2, 0, 3)
"""By the top three bits of a property's code; 0 where the operand gives its own length."""
_MOST_PROPERTIES = 300


class Properties:
    """Answers for a place in the `document` stream."""

    def __init__(self, document: bytes, table: bytes, overflow: bytes) -> None:
        self._document, self._overflow = document, overflow
        self._paragraph_starts, self._paragraph_pages = _pages(document, table, _PARAGRAPH_PAGES_AT)
        self._deletions = sorted(self._deleted_runs(_pages(document, table, _CHARACTER_PAGES_AT)[1]))
        self._switched_on = cache(self._switches)

    def ends_row(self, offset: int) -> bool:
        return _ROW_END in self._switched_on(self._paragraph(offset))

    def is_in_table(self, offset: int) -> bool:
        return _IN_TABLE in self._switched_on(self._paragraph(offset))

    def deletions(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Yields the start and end of each tracked deletion that touches a stretch."""
        for at in range(max(0, bisect_right(self._deletions, (start, 0)) - 1), len(self._deletions)):
            first, last = self._deletions[at]
            if first >= end:
                return
            if last > start:
                yield first, min(last, end)

    def _page(self, number: int) -> bytes:
        return self._document[number * _PAGE : (number + 1) * _PAGE]

    def _paragraph(self, offset: int) -> bytes:
        """Returns a paragraph's list of properties (PapxFkp), without the style that precedes it."""
        page = self._page(self._paragraph_pages[bisect_right(self._paragraph_starts, offset) - 1])
        count = page[-1]
        index = bisect_right(unpack_from(f"<{count}I", page), offset) - 1
        start = 2 * page[4 * (count + 1) + 13 * index]
        if not start:
            return b""
        if page[start]:
            return page[start + 3 : start + 2 * page[start]]
        return page[start + 4 : start + 2 + 2 * page[start + 1]]

    def _switches(self, listed: bytes) -> frozenset[int]:
        """Returns the properties that a list switches on. A long list, as a row's is, goes on in another stream."""
        found = dict(_properties(listed))
        for code in _KEPT_ELSEWHERE:
            at = int.from_bytes(found.get(code, b""), "little")
            if code in found and at + 2 <= len(self._overflow):
                (length,) = unpack_from("<H", self._overflow, at)
                found |= _properties(self._overflow[at + 2 : at + 2 + length])
        return frozenset(code for code, operand in found.items() if operand in (b"\1", b"\x81"))

    def _deleted_runs(self, pages: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        """Yields the runs of characters (ChpxFkp) that are marked as deleted."""
        for page in filter(None, map(self._page, set(pages))):
            count = page[-1]
            bounds = unpack_from(f"<{count + 1}I", page)
            for index in range(count):
                start = 2 * page[4 * (count + 1) + index]
                listed = page[start + 1 : start + 1 + page[start]] if start else b""
                if dict(_properties(listed)).get(_DELETED) in (b"\1", b"\x81"):
                    yield bounds[index], bounds[index + 1]


def _pages(document: bytes, table: bytes, pointer_at: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Returns where the text of each page of properties starts, and the pages' numbers (PlcBtePapx, PlcBteChpx)."""
    at, size = unpack_from("<II", document, pointer_at)
    count = max(0, (size - 4) // 8)
    return unpack_from(f"<{count}I", table, at), unpack_from(f"<{count}I", table, at + 4 * (count + 1))


def _properties(listed: bytes) -> Iterator[tuple[int, bytes]]:
    """Yields the code and operand of each property (Prl)."""
    at = 0
    for _ in range(_MOST_PROPERTIES):
        if at + 3 > len(listed):
            return
        (code,) = unpack_from("<H", listed, at)
        width = 2 if code == _LONG_OPERAND else 1
        length = _OPERAND_BYTES[code >> 13] or 1 + int.from_bytes(listed[at + 2 : at + 2 + width], "little")
        yield code, listed[at + 2 : at + 2 + length]
        at += 2 + length
