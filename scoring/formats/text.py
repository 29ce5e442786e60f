"""Bytes to text, in whatever encoding an editor saved them, and text to the Latin letters of calls and codes."""

import codecs
import re
import unicodedata
from io import IncrementalNewlineDecoder

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = ("cp1250", "cp1251", "cp852", "cp1252")
"""In the order in which a tie is settled."""

SHEET_BREAK = "\f"
"""The line between two sheets in the text of a workbook."""

_SPACES = "\u00a0\u2007\u2009\u202f"
_INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"
_LOOK_ALIKES = "АВЕЅІЈКМНОРСТУХ"
# Ř is the byte of a Western Ø, read as cp1250.
_TO_ASCII = str.maketrans(_LOOK_ALIKES + "Ø∅⌀Ř–—−‐‑", "ABESIJKMHOPCTYX0000-----", "\u0338")
_SOUNDS = dict(zip("абвгдђежзијклмнопрстћуфхцчш", "abvgdđežzijklmnoprstćufhcčš", strict=True))
_SOUNDS |= {"љ": "lj", "њ": "nj", "џ": "dž"}
_BY_SOUND = str.maketrans(_SOUNDS | {letter.upper(): sound.upper() for letter, sound in _SOUNDS.items()})
_NO_DIACRITICS = str.maketrans({"Č": "C", "Ć": "C", "Š": "S", "Ž": "Z", "Đ": "DJ"})


def decode(data: bytes) -> str:
    """Returns the text of a file, with "\\n" line ends and plain spaces. Never fails."""
    return decode_as(data, encoding_of(data))


def decode_as(data: bytes, encoding: str) -> str:
    return tidy(data.decode(encoding, "replace"))


def tidy(text: str) -> str:
    """Returns text with "\\n" line ends and plain spaces."""
    if "\r" in text:
        text = _with_plain_line_ends(text)
    if not text.isascii():
        text = _replaced(_replaced(text, _SPACES, " "), _INVISIBLE, "")
        text = unicodedata.normalize("NFC", text.replace("\u2028", "\n"))
    if "\x1b" in text:
        text = re.sub("\x1b\\[[0-9;]{0,20}m", "", text)  # a terminal's colours
    # DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    return _replaced(text, "\x1a\0", "")


def _with_plain_line_ends(text: str) -> str:
    decoder = IncrementalNewlineDecoder(None, translate=True)
    plain_ends = decoder.decode(text, final=True)
    if decoder.newlines == "\r\n":
        return plain_ends
    # A Windows file that went through a text-mode copy has each CR twice.
    return decoder.decode(text.replace("\r\r\n", "\n"), final=True)


def _replaced(text: str, characters: str, by: str) -> str:
    # `in` is many times quicker than a `replace` that finds nothing.
    for character in filter(text.__contains__, characters):
        text = text.replace(character, by)
    return text


def encoding_of(data: bytes) -> str:
    """Returns a codec's name. One of `CODE_PAGES` is a guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000].rstrip(b"\0")
    if b"\0" in start or b"\4" in start:
        # In UTF-16 the high byte is 0 or 1 for Latin letters and 4 for Cyrillic ones.
        even, odd = (sum(map(half.count, (0, 1, 4))) for half in (start[::2], start[1::2]))
        if abs(odd - even) > len(start) / 4:
            return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if sound > 2 * damaged:
        return "utf-8"
    accented = b" ".join([line for line in data[:200_000].splitlines() if not line.isascii()])
    words = [word[:40] for word in re.findall(rb"[A-Za-z\x80-\xff]+", accented) if not word.isascii()][:300]
    return max(CODE_PAGES, key=lambda page: sum(_likelihood(word.decode(page, "replace")) for word in words))


def _likelihood(word: str) -> float:
    """Weighs how much a word looks like one of the region's. General detectors need far more text than a name."""
    has_latin = any(letter.isascii() for letter in word)
    score = 0.5 if len(word) > 1 and word.isupper() else 0.0
    if not (word.islower() or word.isupper() or word.istitle()):
        score -= 2
    for letter in word:
        small = letter.lower()
        if letter.isascii():
            continue
        if small in "čćšžđ":
            score += 3
        elif small in _SOUNDS or small in "йщъыьэюя":
            stands_for_latin = letter in _LOOK_ALIKES and word.isupper()
            score += 2.5 if not has_latin else 1.5 if stands_for_latin else -3
        elif letter in "Ø\u00a0„“”–—°’":
            score += 2.6 if letter == "\u00a0" else 2
        elif small in "áéíóúöüőűäåøăâîşţ":
            score += 1
        elif not letter.isalpha():
            score -= 3
    return score


def latin(text: str) -> str:
    """Returns text in upper case, with Cyrillic look-alikes, slashed zeros and dashes as their ASCII twins."""
    return text.upper() if text.isascii() else text.upper().translate(_TO_ASCII)


def transliterate(text: str) -> str:
    """Returns Serbian Cyrillic in Latin letters, by sound."""
    return text.translate(_BY_SOUND)


def plain(text: str) -> str:
    """Returns a Serbian word in either script as upper-case ASCII, to look it up: `Члан` and `član` are `CLAN`."""
    return text.upper() if text.isascii() else transliterate(text).upper().translate(_NO_DIACRITICS)
