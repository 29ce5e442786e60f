"""The files inside Outlook's winmail.dat (MS-OXTNEF). Its text is in the mail's own body as well, and is left.

The `tnefparse` package trusts the counts in the file, so that one damaged byte can keep it looping for hours.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress

from robot.mail.charsets import decode_text
from robot.mail.entity import clean_name

_SIGNATURE = b"\x78\x9f\x3e\x22"
_ATTRIBUTE = struct.Struct("<BHHI")
_CHECKSUM_BYTES = 2
_GUID_BYTES = 16
_MOST_RECORDS = 10_000

_CODE_PAGE, _NEW_FILE, _TITLE, _DATA, _PROPERTIES = 0x9007, 0x9002, 0x8010, 0x800F, 0x9005
_LONG_NAME, _CONTENT, _FIRST_NAMED = 0x3707, 0x3701, 0x8000
_OBJECT, _STRING, _UNICODE, _BINARY, _MANY = 0x0D, 0x1E, 0x1F, 0x102, 0x1000
_FIXED_SIZES = {2: 4, 3: 4, 4: 4, 5: 8, 6: 8, 7: 8, 0x0A: 4, 0x0B: 4, 0x14: 8, 0x40: 8, 0x48: 16}


def is_tnef(data: bytes) -> bool:
    return data.startswith(_SIGNATURE)


def tnef_files(tnef: bytes) -> Iterator[tuple[str, bytes]]:
    """Yields each file's name and content; an attached mail is itself TNEF. Raises ValueError on damaged data."""
    charset, name, content = "", "", b""
    for attribute, value in _attributes(tnef):
        if attribute == _CODE_PAGE:
            charset = f"cp{int.from_bytes(value[:4], 'little')}"
        elif attribute == _NEW_FILE:
            if content:
                yield clean_name(name), content
            name, content = "", b""
        elif attribute == _TITLE:
            name = decode_text(value[:1024].rstrip(b"\0"), charset)
        elif attribute == _DATA:
            content = value
        elif attribute == _PROPERTIES:
            with suppress(struct.error, KeyError):  # Damaged or unknown properties cost only the long name.
                for key, kind, data in _properties(value):
                    if key == _LONG_NAME and kind == _UNICODE:
                        name = data[:1024].decode("utf-16-le", "replace")
                    elif key == _LONG_NAME:
                        name = decode_text(data[:1024].rstrip(b"\0"), charset)
                    elif key == _CONTENT:
                        content = data[_GUID_BYTES:] if kind == _OBJECT else data
    if content:
        yield clean_name(name), content


def _attributes(tnef: bytes) -> Iterator[tuple[int, bytes]]:
    position = len(_SIGNATURE) + 2
    for _ in range(_MOST_RECORDS):
        if position + _ATTRIBUTE.size > len(tnef):  # Some gateways add a line break at the end.
            return
        _level, attribute, _kind, size = _ATTRIBUTE.unpack_from(tnef, position)
        position += _ATTRIBUTE.size
        if position + size > len(tnef):
            raise ValueError("cut short")
        yield attribute, tnef[position : position + size]
        position += size + _CHECKSUM_BYTES
    raise ValueError("too many attributes")


def _properties(block: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yields the id, type and value of each property of variable size. Each step moves on, whatever the counts say."""
    position = 0

    def number() -> int:
        nonlocal position
        position += 4
        return int(struct.unpack_from("<I", block, position - 4)[0])

    def sized() -> bytes:
        nonlocal position
        size = number()
        start, position = position, position + size + -size % 4
        return block[start : start + size]

    for _ in range(number()):
        key, kind = divmod(number(), 0x10000)
        if key >= _FIRST_NAMED:
            position += _GUID_BYTES
            named_by_text = number()
            (sized if named_by_text else number)()
        single = kind & ~_MANY
        if single in (_OBJECT, _STRING, _UNICODE, _BINARY):
            for _ in range(number()):
                yield key, single, sized()
        else:
            count = number() if kind & _MANY else 1
            position += count * _FIXED_SIZES[single]
