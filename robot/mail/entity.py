"""One MIME entity, a mail or a part of one: its fields, its decoded content and its subparts.

`email.parser` builds the whole tree line by line before any limit can be applied, and its header classes raise on
real mail. Here a level is split only when the walk reaches it.
"""

import binascii
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from urllib.parse import unquote_to_bytes

from robot.mail.charsets import decode_base64, decode_text, decode_words, one_line
from robot.mail.limits import MAX_HEADER_BYTES

_LONGEST_FIELD = 4096
_LONGEST_NAME = 200
_MOST_OUTER_PARTS = 6
_HEADER_START = re.compile(rb"From |[!-9;-~]{1,100}[ \t]{0,10}:")
HEADER_END = re.compile(rb"\n\r?\n")
_LAST_FIELD_END = re.compile(rb"\n(?:(?=START-OF-LOG:)|(?![ \t]|[!-9;-~]{1,100}[ \t]{0,10}:))")
_FIELD = re.compile(rb"^([!-9;-~]{1,100})[ \t]{0,10}:(.*(?:\n[ \t].*)*+)", re.MULTILINE)
_PARAMETER = re.compile(r"""[;\s]([\w-]+)(?:\*(\d{1,3}))?(\*)?\s*=\s*(?:"((?:[^"\\]|\\.)*+)"|([^;]*))""", re.ASCII)
_UUENCODED = re.compile(rb"^begin [0-7]{3,4} (.{1,200})\n((?:[ -`]{0,90}\r?\n)++)end\b", re.MULTILINE)


class Entity:
    """A mail or one of its parts. Its fields are read at once, and its content when it is asked for."""

    def __init__(self, raw: bytes | memoryview, default_type: str = "text/plain") -> None:
        self._raw = memoryview(raw)  # With slices of bytes, each level of a forwarded mail would hold a copy.
        self._body_start = _body_start(raw)
        self.header_too_large = self._body_start > MAX_HEADER_BYTES
        self._fields: dict[str, bytes] = {}
        for name, value in _FIELD.findall(raw, 0, min(self._body_start, MAX_HEADER_BYTES)):
            self._fields.setdefault(name.decode().lower(), value)
        declared = re.match(r"[\w.+-]+/[\w.+-]+", self.field("content-type"))
        self.media_type = declared[0].lower() if declared else default_type

    def has(self, name: str) -> bool:
        return name in self._fields

    def field(self, name: str) -> str:
        """Returns the topmost field of that lower-case name, unfolded. Encoded words are left as they are."""
        return decode_text(self._unfolded(name)).strip()

    def keyword(self, name: str) -> str:
        """Returns the first word of a field, in lower case."""
        return re.split(r"[\s;(,]", self.field(name).lower(), maxsplit=1)[0]

    @property
    def subject(self) -> str:
        return one_line(decode_words(self.field("subject")))

    def parameter(self, field: str, name: str) -> str:
        """Returns a parameter, with RFC 2231 undone. An unquoted value runs to the next semicolon, spaces and all."""
        plain, charset = b"", ""
        sections: dict[int, bytes] = {}
        # Latin-1 carries the bytes through unchanged, until their charset is known.
        for key, number, extended, quoted, bare in _PARAMETER.findall(self._unfolded(field).decode("latin-1")):
            if key.lower() != name:
                continue
            value = (re.sub(r'\\(["\\])', r"\1", quoted) or bare.strip(' \t"')).encode("latin-1")
            if extended and not int(number or 0) and value.count(b"'") >= 2:
                declared, _language, value = value.split(b"'", 2)
                charset = declared.decode("latin-1")
            if number or extended:
                sections[int(number or 0)] = unquote_to_bytes(value) if extended else value
            else:
                plain = plain or value
        return decode_text(b"".join(value for _, value in sorted(sections.items())) or plain, charset)

    @property
    def file_name(self) -> str:
        name = self.parameter("content-disposition", "filename") or self.parameter("content-type", "name")
        return clean_name(decode_words(name))

    def content(self) -> bytes:
        return bytes(self._decoded())

    def enclosed(self) -> "Entity":
        """Returns the content, read as a mail."""
        return Entity(self._decoded())

    def _decoded(self) -> bytes | memoryview:
        body = self._raw[self._body_start :]
        match self.keyword("content-transfer-encoding").strip('"'):
            case "base64":
                return decode_base64(body)
            case "quoted-printable":
                return binascii.a2b_qp(body)
            case "x-uuencode" | "uuencode" | "x-uue" | "uue":
                return next((data for _, data in uuencoded_files(bytes(body))), body)
        return body

    def subparts(self) -> Iterator[memoryview]:
        """Yields the parts of a multipart; none if its boundary never occurs. The closing delimiter may be missing."""
        boundary = self.parameter("content-type", "boundary").strip().encode()
        if not boundary:
            return
        delimiter = re.compile(rb"\n--" + re.escape(boundary) + rb"(--)?[ \t]*+(?=\r?\n|\Z)")
        start = None
        for found in delimiter.finditer(self._raw, max(0, self._body_start - 1)):
            if start is not None:
                part = self._raw[start : found.start()]
                yield part[:-1] if bytes(part[-1:]) == b"\r" else part
            if found[1]:
                return
            start = found.end() + (2 if self._raw[found.end() :][:1].tobytes() == b"\r" else 1)
        if start is not None:
            yield self._raw[start:]

    def outer_parts(self, levels: int = 3) -> Iterator["Entity"]:
        """Yields the first parts of the first few levels of multiparts, without entering a forwarded mail."""
        if levels and self.media_type.startswith("multipart/"):
            for raw in islice(self.subparts(), _MOST_OUTER_PARTS):
                part = Entity(raw)
                yield part
                yield from part.outer_parts(levels - 1)

    def _unfolded(self, name: str) -> bytes:
        return self._fields.get(name, b"")[:_LONGEST_FIELD].translate(None, b"\r\n\0")


def _body_start(raw: bytes | memoryview) -> int:
    if not _HEADER_START.match(raw):
        return 2 if raw[:2] == b"\r\n" else 1 if raw[:1] == b"\n" else 0
    # Some scripts leave out the empty line below the header.
    end = HEADER_END.search(raw, 0, MAX_HEADER_BYTES + 1) or _LAST_FIELD_END.search(raw, 0, MAX_HEADER_BYTES + 200)
    return end.end() if end else len(raw)


def clean_name(name: str) -> str:
    """Returns a file name without folder, drive or control character. A very long one loses its middle."""
    name = re.sub(r"^[A-Za-z]:", "", one_line(re.split(r"[/\\]", name)[-1])).strip()
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME // 2] + name[-_LONGEST_NAME // 2 :]
    return name if name.strip(".") else ""


def uuencoded_files(text: bytes) -> Iterator[tuple[str, bytes]]:
    """Yields the files between `begin 644 NAME` and `end`, as old Outlook and packet-radio gateways send them."""
    for found in _UUENCODED.finditer(text):
        with suppress(binascii.Error):  # Ordinary text that only looks like such a block.
            # Encoders pad a line beyond the length that its first character gives.
            lines = (line[: 1 + (((line[0] - 32) & 63) * 4 + 2) // 3] for line in found[2].splitlines() if line)
            yield clean_name(decode_text(found[1])), b"".join(map(binascii.a2b_uu, lines))
