"""Unpacks a zip within a mail's budget, and knows the archives that it cannot open."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress

from robot.mail.entity import clean_name
from robot.mail.limits import Budget
from scoring.common.problems import Problem, error

_OTHER_ARCHIVES = {
    "RAR": re.compile(rb"Rar!\x1a\x07"),
    "7z": re.compile(rb"7z\xbc\xaf\x27\x1c"),
    "gzip": re.compile(rb"\x1f\x8b\x08"),
    "bzip2": re.compile(rb"BZh\d1AY&SY"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "tar": re.compile(rb".{257}ustar[\0 ]", re.DOTALL),
}
_DOCUMENT_MARKS = {"[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa"}
_SYSTEM_FILE = re.compile(r"(?:^|/)(?:__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_DIRECTORY_RECORD = b"PK\x01\x02"
_ENCRYPTED_FLAG = 0x1
_UTF8_NAME_FLAG = 0x800


class ArchiveError(Exception):
    """An archive cannot be read any further. The rest of the mail still can."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.code)
        self.problem = problem


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def other_archive(data: bytes) -> str:
    """The name of an archive format that is not opened, or ""."""
    return next((name for name, magic in _OTHER_ARCHIVES.items() if magic.match(data)), "")


def open_zip(name: str, data: bytes, budget: Budget) -> zipfile.ZipFile | None:
    """None for an office document, which is a zip only inside."""
    # zipfile reads the whole directory at once, and a million entries fill the memory.
    budget.check_room_for(data.count(_DIRECTORY_RECORD))
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # A damaged zip raises a dozen kinds, from BadZipFile to NotImplementedError.
        raise ArchiveError(error("mail.archive_broken", name=name)) from None
    return None if _DOCUMENT_MARKS.intersection(archive.namelist()) else archive


def zip_files(name: str, archive: zipfile.ZipFile, budget: Budget) -> Iterator[tuple[str, bytes]]:
    entries = [
        entry
        for entry in archive.infolist()
        if not entry.filename.endswith(("/", "\\")) and not _SYSTEM_FILE.search(entry.filename)
    ]
    budget.unpack(sum(entry.file_size for entry in entries), name)
    for entry in entries:
        if entry.flag_bits & _ENCRYPTED_FLAG:
            raise ArchiveError(error("mail.archive_encrypted", name=name))
        # zipfile unpacks bzip2 and LZMA without a bound, so with them a false size could not be caught in time.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ArchiveError(error("mail.archive_method", name=name))
        try:
            with archive.open(entry) as file:
                # No more than the declared size is unpacked. If that was a lie, the checksum fails.
                data = file.read(entry.file_size + 1)
        except Exception:
            raise ArchiveError(error("mail.archive_broken", name=name)) from None
        yield clean_name(_entry_name(entry)), data


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """An unmarked name is UTF-8 from a Mac, or in the DOS code page from Windows."""
    if not entry.flag_bits & _UTF8_NAME_FLAG:
        with suppress(UnicodeEncodeError):  # Python 3.12 may have found the name in a Unicode extra field.
            stored = entry.filename.encode("cp437")
            with suppress(UnicodeDecodeError):
                return stored.decode()
            return stored.decode("cp852")
    return entry.filename
