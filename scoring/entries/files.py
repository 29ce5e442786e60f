"""Reads log files from disk."""

import os
from pathlib import Path

from scoring.common.log import Reading
from scoring.formats import Hints, read_file
from scoring.formats.callsigns import calls_in
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.rules.edition import Edition


def read_log(data: bytes, edition: Edition | None = None, file_name: str = "") -> Reading:
    """The logs in a file. Only logs that were read for an edition can be judged in it."""
    call = next(iter(calls_in(file_name.rpartition("/")[2].partition(".")[0].replace("_", " "))), "")
    return read_file(data, Hints(edition.rules.exchange, edition.date, call) if edition else Hints(call=call))


def file_bytes(path: Path) -> bytes:
    """Enough of a file to read it, or to refuse it as too large."""
    with path.open("rb") as file:
        start = file.read(1 << 16)
        return start + file.read(MAX_FILE_BYTES) if len(start) == 1 << 16 else start


def files_under(folder: Path) -> dict[str, Path]:
    """Every file in a folder and below it, by its relative name, in the order of those names."""
    found = {}
    for parent, _, names in os.walk(folder):
        place = Path(parent).relative_to(folder).parts
        for name in names:
            if (path := Path(parent, name)).is_file():
                # An old archive can leave names that are not UTF-8.
                found[os.fsencode("/".join((*place, name))).decode("utf-8", "backslashreplace")] = path
    return dict(sorted(found.items()))
