"""Writes the least of a .doc file, with a table's rows marked as Word 2003 marks them and LibreOffice does not.

Word keeps the properties of a row's end in the stream `Data`, and the paragraph only points there (sprmPTableProps).
The names in comments are those of Microsoft's specifications, MS-DOC and MS-CFB.
"""

from struct import pack, pack_into

PAGE = 512
STREAM_BYTES = 8192
"""Large enough to be kept in whole sectors."""
TEXT_AT, PROPERTIES_AT = 1024, 4096
PARAGRAPHS_A_PAGE = 16
IN_TABLE = pack("<HB", 0x2416, 1)  # sprmPFInTable
ROW_END = pack("<HB", 0x2417, 1)  # sprmPFTtp
SEE_DATA = pack("<HI", 0x646B, 16)  # sprmPTableProps
END, NONE = 0xFFFFFFFE, 0xFFFFFFFF


def word_97_file(titles, rows):
    paragraphs = [(f"{title}\r", b"") for title in titles]
    for row in rows:
        paragraphs += [*((f"{cell}\a", IN_TABLE) for cell in row), ("\a", SEE_DATA)]
    text = "".join(text for text, _ in paragraphs)
    bounds = [TEXT_AT]
    for part, _ in paragraphs:
        bounds.append(bounds[-1] + 2 * len(part))

    document = bytearray(STREAM_BYTES)
    document[TEXT_AT : bounds[-1]] = text.encode("utf-16-le")
    firsts = range(0, len(paragraphs), PARAGRAPHS_A_PAGE)
    pages = range(PROPERTIES_AT // PAGE, PROPERTIES_AT // PAGE + len(firsts))
    for page, first in zip(pages, firsts, strict=True):
        lists = [listed for _, listed in paragraphs[first : first + PARAGRAPHS_A_PAGE]]
        document[page * PAGE : (page + 1) * PAGE] = _page(bounds[first : first + len(lists) + 1], lists)
    index = pack(f"<{2 * len(pages) + 1}I", *(bounds[first] for first in firsts), bounds[-1], *pages)  # PlcBtePapx
    pieces = pack("<BI2IHIH", 2, 16, 0, len(text), 0, TEXT_AT, 0)  # Clx
    pack_into("<HH", document, 0, 0xA5EC, 0xC1)
    pack_into("<I", document, 0x4C, len(text))
    pack_into("<II", document, 0x102, 0, len(index))
    pack_into("<II", document, 0x1A2, len(index), len(pieces))
    data = bytes(16) + pack("<H", len(IN_TABLE + ROW_END)) + IN_TABLE + ROW_END
    return _compound_file({"Data": data, "0Table": index + pieces, "WordDocument": bytes(document)})


def _page(bounds, lists):
    """Returns a PapxFkp."""
    page = bytearray(PAGE)
    pack_into(f"<{len(bounds)}I", page, 0, *bounds)
    for at, listed in enumerate(lists):
        if listed:
            start = 400 if listed == IN_TABLE else 420
            page[4 * len(bounds) + 13 * at] = start // 2
            size = bytes([(len(listed) + 3) // 2]) if len(listed) % 2 else bytes([0, (len(listed) + 2) // 2])
            entry = size + bytes(2) + listed
            page[start : start + len(entry)] = entry
    page[-1] = len(lists)
    return page


def _compound_file(streams):
    """Returns the header, one sector each for the chains and the directory, and the streams."""
    sectors = STREAM_BYTES // PAGE
    chains, directory = [0xFFFFFFFD, END], _entry("Root Entry", 5, NONE, 1, END, 0)
    for number, name in enumerate(streams, 1):
        directory += _entry(name, 2, number + 1 if number < len(streams) else NONE, NONE, len(chains), STREAM_BYTES)
        chains += [*range(len(chains) + 1, len(chains) + sectors), END]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += pack("<10I", 0, 1, 1, 0, 4096, END, 0, END, 0, 0)
    tables = [header, pack(f"<{len(chains)}I", *chains), directory]
    return b"".join(
        [*(table.ljust(PAGE, b"\xff") for table in tables), *(it.ljust(STREAM_BYTES, b"\0") for it in streams.values())]
    )


def _entry(name, kind, sibling, child, start, size):
    return pack(
        "<64sHBB3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, NONE, sibling, child, start, size
    )
