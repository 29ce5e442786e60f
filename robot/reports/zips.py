"""Packs files into a zip."""

from collections.abc import Iterable
from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_EARLIEST = date(1980, 1, 1)
_READABLE_FILE = 0o100644 << 16


def zipped(files: Iterable[tuple[str, bytes]], day: date) -> bytes:
    """Packs names and contents, all dated `day`, so that the same files give the same bytes."""
    output, day = BytesIO(), max(day, _EARLIEST)
    with ZipFile(output, "w") as archive:
        for name, content in files:
            member = ZipInfo(name, (day.year, day.month, day.day, 0, 0, 0))
            member.external_attr = _READABLE_FILE
            archive.writestr(member, content, ZIP_DEFLATED)
    return output.getvalue()
