import bz2
import gzip
import io
import lzma
import random
import struct
import sys
import zlib

import libarchive
import pytest

import scoring
from scoring.formats import budget
from scoring.formats.archives import missing_library, unpack
from tests.formats.samples import FIXTURES
from tests.support.mails import zipped

LOG = (FIXTURES / "cabrillo.log").read_bytes()


def packed(files, kind="7zip"):
    out = io.BytesIO()
    with libarchive.custom_writer(out.write, kind) as archive:
        for name, data in files.items():
            archive.add_file_from_memory(name, len(data), data)
    return out.getvalue()


def codes(name, data):
    return [problem.code for problem in unpack(name, data).problems]


def test_a_file_that_is_no_archive_comes_back_as_it_is():
    document = zipped({"[Content_Types].xml": b"", "word/document.xml": b""})
    assert unpack("a/b.log", LOG) == ([("a/b.log", LOG)], [])
    assert unpack("b.docx", document) == ([("b.docx", document)], [])


@pytest.mark.parametrize("kind", ["7zip", "ustar", "gnutar", "zip"])
def test_an_archive_gives_its_files_by_their_bare_names(kind):
    files = {"logs/YU1AA.log": LOG, "logs/Thumbs.db": b"1", "more.zip": zipped({"b.log": b"73"})}
    assert unpack("logs", packed(files, kind)) == ([("YU1AA.log", LOG), ("b.log", b"73")], [])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_named_after_its_archive(compress):
    assert unpack("YU1AA.log.gz", compress(LOG)) == ([("YU1AA.log", LOG)], [])
    assert unpack("logs.tgz", compress(packed({"a.log": LOG}, "ustar"))) == ([("a.log", LOG)], [])


def test_a_bomb_is_refused():
    assert codes("a.gz", gzip.compress(bytes(budget.MAX_UNPACKED_BYTES + 1), 1)) == ["mail.archive_too_large"]
    crowded = packed({f"{number}.log": b"1" for number in range(budget.MAX_PARTS + 1)})
    assert codes("a.7z", crowded) == ["mail.too_many_parts"]
    nested = LOG
    for _ in range(budget.MAX_NESTING + 1):
        nested = gzip.compress(packed({"a": nested}, "ustar"))
    assert codes("a.tgz", nested) == ["mail.too_deep"]


def test_a_damaged_archive_never_gives_a_damaged_log():
    chance, whole = random.Random(1), packed({"a.log": LOG})
    for _ in range(300):
        data = bytearray(whole)
        data[chance.randrange(8, len(data))] ^= 1 << chance.randrange(8)
        files, problems = unpack("a.7z", bytes(data))
        assert [content for _, content in files] == [LOG] or (problems and not files)


def test_without_libarchive_the_sender_and_the_manager_are_told(monkeypatch):
    archive = packed({"a.log": LOG})
    assert missing_library() == ""
    monkeypatch.setitem(sys.modules, "libarchive", None)
    assert (codes("a.7z", archive), missing_library()) == (["mail.archive_unsupported"], "libarchive13")
    assert unpack("a.zip", zipped({"a.log": LOG})).files == [("a.log", LOG)]


def test_read_log_reads_the_log_in_an_archive():
    assert scoring.read_log(zipped({"readme.txt": b"73", "a.log": LOG})) == scoring.read_log(LOG)
    assert len(scoring.read_log(packed({"a.log": LOG, "b.log": LOG})).logs) == 2
    assert [problem.code for problem in scoring.read_log(zipped({"a.log": LOG})[:-30]).problems] == [
        "mail.archive_broken"
    ]


def rar4(is_locked, content):
    """Returns a RAR of one stored file, whose checksum is that of LOG."""

    def block(kind, flags, body):
        header = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
        return struct.pack("<H", zlib.crc32(header) & 0xFFFF) + header

    sizes = struct.pack("<IIBIIBBHI", len(content), len(LOG), 2, zlib.crc32(LOG), 0, 29, 0x30, 5, 0x20)
    file = block(0x74, 0x8404, sizes + b"a.log" + bytes(8)) if is_locked else block(0x74, 0x8000, sizes + b"a.log")
    return b"Rar!\x1a\x07\0" + block(0x73, 0, bytes(6)) + file + content + block(0x7B, 0x4000, b"")


def rar5(is_locked, content):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128, value >> 7])

    def block(body):
        header = number(len(body)) + body
        return struct.pack("<I", zlib.crc32(header)) + header

    key = b"\x30\1\0\1\x0f" + bytes(44) if is_locked else b""
    sizes = (b"\2\3" + number(len(key)) if key else b"\2\2") + number(len(content)) + b"\4" + number(len(LOG))
    file = block(sizes + b"\x20" + struct.pack("<I", zlib.crc32(LOG)) + b"\0\0\5a.log" + key)
    return b"Rar!\x1a\x07\1\0" + block(b"\1\0\0") + file + content + block(b"\5\0\0")


@pytest.mark.parametrize("rar", [rar4, rar5])
def test_a_rar_with_a_password_is_told_from_a_damaged_one(rar):
    noise = random.Random(1).randbytes(len(LOG) + -len(LOG) % 16)
    assert unpack("a.rar", rar(False, LOG)) == ([("a.log", LOG)], [])
    assert codes("a.rar", rar(False, LOG)[:-100]) == ["mail.archive_broken"]
    assert codes("a.rar", rar(True, noise)) == ["mail.archive_encrypted"]
