"""What was read of each stored log, kept in the data folder's cache so that no file is read twice.

A log is kept under a name made of its file, of all that the readers were told, and of logrobot's version. Whatever is
not there, as after an upgrade, a restore or a change of the exchange, is read afresh in the sandbox.
"""

import marshal
import shutil
import sys
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import astuple, replace

from robot.system.sandbox import Crash, map_in_sandbox
from robot.system.version import VERSION
from scoring.common.log import Log, Qso
from scoring.entries.files import hints_for
from scoring.formats import Hints, read_file
from scoring.rules.edition import Edition

if TYPE_CHECKING:  # `check` packs logs too, and opens no database.
    from robot.club.context import Context
    from robot.store.tables import ReferenceRow, SubmissionRow

    LogRow = SubmissionRow | ReferenceRow

UNREADABLE = b""
_LAYOUT = 2
"""Raise it when `pack_log` or the readers change within one version."""
_DECODER = msgspec.msgpack.Decoder(Log)


def pack_log(log: Log) -> bytes:
    # marshal keeps a repeated word as one object, which makes the log smaller and quicker to unpack and to judge.
    columns = [*zip(*[astuple(replace(qso, call=sys.intern(qso.call))) for qso in log.qsos], strict=True)]
    return zlib.compress(marshal.dumps((msgspec.msgpack.encode(replace(log, qsos=[])), columns)), 1)


def unpack_log(packed: bytes) -> Log:
    rest, columns = marshal.loads(zlib.decompress(packed))
    return replace(_DECODER.decode(rest), qsos=list(map(Qso, *columns)) if columns else [])


class Readings:
    """The packed logs of stored files, as they are read for one edition."""

    def __init__(self, context: "Context", edition: Edition) -> None:
        self._context = context
        self._edition = edition
        self._hints = hints_for(edition)
        self._told = sha256(msgspec.json.encode(self._hints)).hexdigest()
        self._folder = context.config.data_dir / "cache" / f"logs-{VERSION}-{_LAYOUT}-{marshal.version}"

    def keep(self, row: "LogRow", packed: bytes) -> None:
        _write(self._folder, self._name(row), packed)

    def of(self, rows: "Sequence[LogRow]") -> list[bytes]:
        """Returns each row's packed log, or `UNREADABLE`. Any reading is `Context.slow` work."""
        names = list(map(self._name, rows))
        found = {name: self._kept(name) for name in names}
        if None in found.values():
            found |= self._read_afresh([*rows, *self._others()])
        return [found[name] or UNREADABLE for name in names]

    def _name(self, row: "LogRow") -> str:
        return sha256(f"{row.blob} {row.part} {row.call} {self._told}".encode(errors="replace")).hexdigest()

    def _kept(self, name: str) -> bytes | None:
        with suppress(OSError), (self._folder / name).open("rb") as file:
            checksum, packed = file.read(4), file.read()
            if checksum == _checksum(packed):
                return packed
        return None

    def _others(self) -> "list[LogRow]":
        """Lists what a transaction may ask for next, since it can begin again only a few times."""
        store = self._context.store
        edition = store.in_transaction and store.editions.find(self._edition.rules.id, self._edition.date)
        return [log for log in store.submissions.of_edition(edition) if log.part is not None] if edition else []

    def _read_afresh(self, rows: "Iterable[LogRow]") -> dict[str, bytes]:
        blobs, by_name = self._context.store.blobs, {self._name(row): row for row in rows}
        files = {
            name: (blobs.get(row.blob), replace(self._hints, call=row.call), row.part)
            for name, row in by_name.items()
            if self._kept(name) is None
        }
        read = self._context.slow(("readings", frozenset(files)), partial(_read_and_keep, self._folder, files))
        return {name: read.get(name) or self._kept(name) or UNREADABLE for name in by_name}


def _read_and_keep(folder: Path, files: Mapping[str, tuple[bytes, Hints, int | None]]) -> dict[str, bytes]:
    """Reads files in the sandbox. A crash may be the machine's fault, so it is not kept."""
    with closing(map_in_sandbox(_read, files.values())) as results:
        read = {name: each for name, each in zip(files, results, strict=True) if not isinstance(each, Crash)}
    for name, packed in read.items():
        _write(folder, name, packed)
    return read


def _read(file: tuple[bytes, Hints, int | None]) -> bytes:
    data, hints, part = file
    logs = [] if part is None else read_file(data, hints).logs[part:]
    return pack_log(logs[0]) if logs else UNREADABLE


def _write(folder: Path, name: str, packed: bytes) -> None:
    # A file that is not written, or only half, costs no more than another reading.
    with suppress(OSError):
        if not folder.is_dir():
            folder.parent.mkdir(mode=0o700, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
            for of_other_version in set(folder.parent.glob("logs-*")) - {folder}:
                shutil.rmtree(of_other_version, ignore_errors=True)
        (folder / name).touch(mode=0o600)
        (folder / name).write_bytes(_checksum(packed) + packed)


def _checksum(packed: bytes) -> bytes:
    return zlib.crc32(packed).to_bytes(4)
