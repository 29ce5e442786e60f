"""Tells what a file is by what it holds."""

import re

from scoring.formats.cabrillo import QSO_TAG
from scoring.formats.limits import MORE_THAN_A_LETTER_CITES

_SIGNATURES = {
    "image": (b"\xff\xd8\xff", b"\x89PNG", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"),
    "zip": (b"PK\3\4", b"PK\5\6"),
    "ole": (b"\xd0\xcf\x11\xe0",),
    "rtf": (b"{\\rtf", b"\xef\xbb\xbf{\\rtf"),
    "archive": (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"\x78\x9f\x3e\x22"),
    "binary": (b"SQLite format 3",),
}
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\v\f\r\x1a\x1b"))
_FEWEST_BARE_QSO_LINES = 4


def container_of(data: bytes) -> str:
    """Returns a kind that may hold text ("zip", "ole", "rtf"), a kind that cannot, or "" for plain text."""
    for kind, signatures in _SIGNATURES.items():
        if data.startswith(signatures):
            return kind
    if data[:1024].lstrip().startswith(b"%PDF-"):
        return "pdf"
    is_bitmap = data.startswith(b"BM") and data[6:10] == bytes(4)
    return "image" if is_bitmap or data[8:12] in (b"WEBP", b"heic", b"heix", b"mif1", b"avif") else ""


def is_binary(data: bytes, encoding: str) -> bool:
    start = data[:8192].rstrip(b"\0")
    if encoding.startswith(("utf-16", "utf-32")):
        start = start.decode(encoding, "ignore").encode()
    return sum(map(start.count, filter(start.__contains__, _CONTROLS))) > 2 + len(start) / 50


def is_web_page(text: str) -> bool:
    """Tells whether text has its lines in HTML tags. A log inside `<pre>` reads well as it is."""
    if "<" not in text[:2000] or not re.search(r"(?i)<(?:html|body|table)\b", text[:100_000]):
        return False
    return not format_of(text, []) and bool(re.search(r"(?i)<t[dh]\b", text) or not re.search(r"(?i)<pre\b", text))


def format_of(text: str, lines: list[str]) -> str:
    """Returns "cabrillo", "edi" or "adif", or "" for other text, which may yet hold a table."""
    if text.startswith("START-OF-LOG") and "\nQSO:" in text:
        return "cabrillo"
    capitals = text.upper()

    def has_line(pattern: str) -> bool:
        return bool(re.search(rf'^[ \t"]*(?:{pattern})', capitals, re.MULTILINE))

    if has_line(r"\[ *REG.?TEST *[;,\]\t]|\[ *QSO ?RECORDS") or (has_line("PCALL *=") and has_line("PWWLO *=")):
        return "edi"
    if re.search(r"<CALL:[0-9]", capitals) and re.search(r"<EOR>|<TIME_ON:", capitals):
        return "adif"
    if has_line(r"START[-_ ]OF[-_ ]LOG *(?:[:;,]|[0-9.]*\s*$)"):
        return "cabrillo"
    qsos = sum(1 for line in lines if QSO_TAG.match(line) and sum(map(str.isdigit, line)) > 10)
    if qsos and has_line(r"CALLSIGN *:|END[-_ ]OF[-_ ]LOG"):
        return "cabrillo"
    # With no header at all, only their number tells a log's lines from those that an appeal cites.
    others = sum(1 for line in lines if line.strip()) - qsos
    is_log = qsos >= MORE_THAN_A_LETTER_CITES or (qsos >= _FEWEST_BARE_QSO_LINES and qsos > 2 * others)
    return "cabrillo" if is_log or (qsos and not others) else ""
