"""Bytes to text, in a world where the declared charset is often missing, unknown or wrong."""

import binascii
import codecs
import re
from contextlib import suppress

from scoring.formats.text import decode

# Latin-1 is what a program declares when it does not know. The others are Python's own, and no charsets.
_NOT_BELIEVED = {"ascii", "iso8859-1", "idna", "punycode", "unicode-escape", "raw-unicode-escape", "charmap"}
_SURROGATE = re.compile("[\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_ENCODED_WORD = re.compile(r"=\?([^?\s*]*)(?:\*[^?\s]*)?\?([bq])\?([^?]*)\?=", re.IGNORECASE)
_PADDING_INSIDE = re.compile(rb"=\s*+[^=\s]")
_NOT_BASE64 = bytes(byte for byte in range(256) if not re.match(rb"[A-Za-z0-9+/=]", bytes([byte])))


def decode_text(data: bytes, charset: str = "") -> str:
    """Decodes by the declared charset where that can be believed and works, and by detection otherwise."""
    # Real mail declares "unknown-8bit", or "utf-8" over cp1250.
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(charset.strip()).name
        if codec not in _NOT_BELIEVED:
            return _SURROGATE.sub("\ufffd", data.decode(codec)).removeprefix("\ufeff")
    return data.decode() if data.isascii() and b"\0" not in data else decode(data)


def decode_base64(data: bytes | memoryview) -> bytes:
    """Decodes base64, even with stray characters, missing padding, or pieces that were encoded one by one."""
    if not _PADDING_INSIDE.search(data):
        with suppress(binascii.Error):  # The padding is missing.
            return binascii.a2b_base64(data)
    decoded = bytearray()
    for found in re.finditer(rb"[^=]{2,}", bytes(data).translate(None, _NOT_BASE64)):
        piece = found[0]
        decoded += binascii.a2b_base64((piece[:-1] if len(piece) % 4 == 1 else piece) + b"==")
    return bytes(decoded)


def decode_words(field: str) -> str:
    """Decodes RFC 2047 words. `email.header` raises on bad base64, and garbles raw text beside an encoded word."""
    pieces: list[tuple[str, bytes] | str] = []
    position = 0
    for word in _ENCODED_WORD.finditer(field):
        between, position = field[position : word.start()], word.end()
        if between.strip() or not pieces:
            pieces.append(between)
        charset, encoded = word[1].lower(), word[3].encode(errors="replace")
        data = decode_base64(encoded) if word[2] in "bB" else binascii.a2b_qp(encoded, header=True)
        last = pieces[-1]
        if isinstance(last, tuple) and last[0] == charset:  # Some mailers cut a word in the middle of a letter.
            pieces[-1] = (charset, last[1] + data)
        else:
            pieces.append((charset, data))
    pieces.append(field[position:])
    return "".join(piece if isinstance(piece, str) else decode_text(piece[1], piece[0]) for piece in pieces)


def one_line(text: str) -> str:
    """Returns the text with no line break, control character or run of spaces."""
    return " ".join(_INVISIBLE.sub("", _CONTROL.sub(" ", text)).split())
