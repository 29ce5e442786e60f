"""Unpacks archives within a budget: ZIP with Python's own library, every other kind with libarchive."""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from scoring.common.messages import Message, MessageError
from scoring.formats.budget import MAX_PARTS, Budget, LimitError
from scoring.formats.limits import MAX_UNPACKED_BYTES

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

File = tuple[str, bytes]


class _Packing(NamedTuple):
    """A kind of archive, its first bytes, and libarchive's names for it."""

    name: str
    signature: bytes
    format: str
    filter: str = "none"
    offset: int = 0


_ZIP_SIGNATURES = (b"PK\3\4", b"PK\5\6")
_KINDS = (
    _Packing("RAR", b"Rar!\x1a\x07\0", "rar"),
    _Packing("RAR", b"Rar!\x1a\x07\1", "rar5"),
    _Packing("7z", b"7z\xbc\xaf\x27\x1c", "7zip"),
    _Packing("gzip", b"\x1f\x8b\x08", "raw", "gzip"),
    _Packing("bzip2", b"1AY&SY", "raw", "bzip2", offset=4),
    _Packing("xz", b"\xfd7zXZ\0", "raw", "xz"),
    _Packing("tar", b"ustar\0", "tar", offset=257),
    _Packing("tar", b"ustar  \0", "tar", offset=257),
)
_DOCUMENT_MARKS = {"[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa"}
_SYSTEM_FILE = r"(?:^|/)(?:__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)"
_DIRECTORY_RECORD = b"PK\1\2"
_ENCRYPTED_FLAG = 0x1
_UTF8_NAME_FLAG = 0x800
_RAR_FILE, _RAR_PASSWORD, _RAR_HAS_DATA = 0x74, 0x4, 0x8000
_RAR5_KEY = rb"(?:\x30\x01\0[\x01\x03]|\x24\x01\0[\0\x02])[\x0c-\x18]"
"""How the record of a file's encryption begins: its length, type, version, flags, and the strength of the key."""
_LONGEST_NAME = 200
_BLOCK_BYTES = 1 << 16


class Unpacked(NamedTuple):
    files: list[File]
    """Each with its bare name, in the order of the archive."""
    problems: list[Message]
    """Why some or all of it could not be unpacked."""


class ArchiveError(MessageError):
    """An archive cannot be read any further. What came with it still can."""


def unpack(name: str, data: bytes, budget: Budget | None = None) -> Unpacked:
    """Returns the files in an archive and in those nested in it, or any other file as it is. Never raises.

    Files that came together share one `budget`.
    """
    found = Unpacked([], [])
    try:
        _unpack_into(found, name, data, budget or Budget(), 0)
    except LimitError as fault:
        found.problems.append(fault.message)
    return found


def _unpack_into(found: Unpacked, name: str, data: bytes, budget: Budget, depth: int) -> None:
    try:
        files = files_in(name, data, budget)
        if files is None:
            found.files.append((name, data))
        for inner_name, inner_data in files or ():
            budget.enter_part(depth + 1)
            _unpack_into(found, inner_name, inner_data, budget, depth + 1)
    except ArchiveError as fault:
        found.problems.append(fault.message)


def files_in(name: str, data: bytes, budget: Budget) -> Iterator[File] | None:
    """Returns the files of one archive, or None for what is no archive. Raises `ArchiveError` and `LimitError`."""
    if data.startswith(_ZIP_SIGNATURES):
        archive = _open_zip(name or "zip", data, budget)
        if _DOCUMENT_MARKS.isdisjoint(archive.namelist()):
            return _zip_files(name or "zip", archive, budget)
        # Its reader unpacks the markup, and refuses more than this unread.
        markup = sum(entry.file_size for entry in archive.infolist() if entry.filename.endswith(".xml"))
        budget.unpack(min(markup, MAX_UNPACKED_BYTES), name)
        return None
    for kind in _KINDS:
        if data.startswith(kind.signature, kind.offset):
            return _other_files(name or kind.name, data, kind, budget)
    return None


def missing_library() -> str:
    """Returns the Debian package that 7z and RAR need and that this machine lacks, or ""."""
    try:
        import libarchive  # noqa: F401
    except Exception:  # Without the C library, the binding raises OSError, AttributeError or TypeError.
        return "libarchive13"
    return ""


def _open_zip(name: str, data: bytes, budget: Budget) -> "ZipFile":
    from zipfile import ZipFile

    # zipfile reads the whole directory at once, and a million entries fill the memory.
    budget.check_room_for(data.count(_DIRECTORY_RECORD))
    try:
        return ZipFile(io.BytesIO(data))
    except Exception:  # A damaged zip raises a dozen kinds, from BadZipFile to NotImplementedError.
        raise ArchiveError("mail.archive_broken", name=name) from None


def _zip_files(name: str, archive: "ZipFile", budget: Budget) -> Iterator[File]:
    from zipfile import ZIP_DEFLATED, ZIP_STORED

    entries = [entry for entry in archive.infolist() if _is_wanted(entry.filename)]
    budget.unpack(sum(entry.file_size for entry in entries), name)
    for entry in entries:
        if entry.flag_bits & _ENCRYPTED_FLAG:
            raise ArchiveError("mail.archive_encrypted", name=name)
        # zipfile unpacks bzip2 and LZMA without a bound, so with them a false size could not be caught in time.
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise ArchiveError("mail.archive_method", name=name)
        try:
            with archive.open(entry) as file:
                # No more than the declared size is unpacked. If that was a lie, the checksum fails.
                data = file.read(entry.file_size + 1)
        except Exception:
            raise ArchiveError("mail.archive_broken", name=name) from None
        yield _bare_name(_zip_entry_name(entry)), data


def _zip_entry_name(entry: "ZipInfo") -> str:
    """Decodes an entry's name. An unmarked one is UTF-8 from a Mac, or in the DOS code page from Windows."""
    if not entry.flag_bits & _UTF8_NAME_FLAG:
        with suppress(UnicodeEncodeError):  # Python 3.12 may have found the name in a Unicode extra field.
            return _decoded_name(entry.filename.encode("cp437"))
    return entry.filename


def _other_files(name: str, data: bytes, kind: _Packing, budget: Budget) -> Iterator[File]:
    if missing_library():
        raise ArchiveError("mail.archive_unsupported", name=name, format=kind.name)
    import libarchive

    is_empty = True
    try:
        with libarchive.memory_reader(data, kind.format, kind.filter) as archive:
            for entry in archive:
                is_empty = False
                # A compressed stream holds one nameless file.
                path = (name.rpartition(".")[0] or name) if kind.format == "raw" else entry.pathname or ""
                path = _decoded_name(path) if isinstance(path, bytes) else path
                # Even an unwanted entry is counted, since in a solid archive it cannot be skipped for free.
                content = _content_of(name, entry, budget)
                if entry.isfile and _is_wanted(path):
                    yield _bare_name(path), content
                else:
                    budget.enter_part(0)
    except (libarchive.ArchiveError, ValueError) as fault:  # ValueError: also a libarchive too old for the format.
        raise ArchiveError(_code_for(str(fault).lower(), data, kind), name=name) from None
    if is_empty:
        raise ArchiveError(_code_for("", data, kind), name=name)


def _content_of(name: str, entry: Any, budget: Budget) -> bytes:
    declared, content = entry.size, bytearray()
    if not entry.isfile and not declared:
        return b""
    for block in entry.get_blocks(_BLOCK_BYTES):
        budget.unpack(len(block), name)
        content += block
        if declared is not None and len(content) > declared:
            break
    # The binding only logs a failed checksum, and goes on with a block of the wrong length.
    if declared is not None and len(content) != declared:
        raise ValueError("wrong length")
    return bytes(content)


def _code_for(libarchive_message: str, data: bytes, kind: _Packing) -> str:
    # libarchive unpacks a RAR's encrypted bytes as if they were plain, and then calls them damaged.
    is_locked = _is_locked_rar(data) if kind.format == "rar" else kind.format == "rar5" and re.search(_RAR5_KEY, data)
    if is_locked or "encrypt" in libarchive_message:
        return "mail.archive_encrypted"
    if re.search("support|not available|codec", libarchive_message):
        return "mail.archive_method"
    return "mail.archive_broken"


def _is_locked_rar(data: bytes) -> bool:
    """Tells whether a file's header, in a RAR of before version 5, has the flag for a password."""
    at = 0
    for _ in range(MAX_PARTS):
        kind, flags, size, packed = struct.unpack("<2xBHHI", data[at : at + 11].ljust(11, b"\0"))
        if kind == _RAR_FILE and flags & _RAR_PASSWORD:
            return True
        at += size + (packed if flags & _RAR_HAS_DATA else 0)
    return False


def _is_wanted(path: str) -> bool:
    return not path.endswith(("/", "\\")) and not re.search(_SYSTEM_FILE, path)


def _decoded_name(stored: bytes) -> str:
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("cp852")


def _bare_name(path: str) -> str:
    """Returns a name without folder, drive or control character. A very long one loses its middle."""
    name = " ".join(re.split(r"[/\\]|^[A-Za-z]:", path)[-1].split())
    name = "".join(filter(str.isprintable, name)).strip()
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME // 2] + name[-_LONGEST_NAME // 2 :]
    return name if name.strip(".") else ""
