"""Reads log files for an edition, and finds them on disk."""

import os
from datetime import timedelta
from functools import lru_cache
from pathlib import Path

from msgspec.structs import replace

from scoring.common.log import Reading
from scoring.formats import Hints, read_file
from scoring.formats.archives import unpack
from scoring.formats.budget import MAX_UNPACKED_BYTES
from scoring.formats.callsigns import calls_in
from scoring.formats.hints import Span
from scoring.rules.edition import Edition


def read_log(data: bytes, edition: Edition | None = None, file_name: str = "") -> Reading:
    """Returns the logs in a file or an archive. Only logs that were read for an edition can be judged in it."""
    files, problems = unpack(file_name, data)
    readings = [read_for(content, edition, _call_in(name) or _call_in(file_name)) for name, content in files]
    of_logs = [reading for reading in readings if reading.is_log]
    if not problems and len(of_logs) <= 1:
        return (of_logs or readings or [read_file(b"")])[0]
    problems += [problem for reading in of_logs for problem in reading.problems]
    problems.sort(key=lambda problem: problem.severity != "error")
    is_refused = bool(problems) and problems[0].severity == "error"
    logs = [] if is_refused else [log for reading in of_logs for log in reading.logs]
    return Reading(of_logs[0].format if of_logs else "archive", logs, problems, is_log=bool(of_logs))


def read_for(data: bytes, edition: Edition | None, call: str) -> Reading:
    """Reads one unpacked file by an edition's rules. `call` is for a log that names its own call nowhere."""
    return read_file(data, hints_for(edition, call) if edition else Hints(call=call))


def hints_for(edition: Edition, call: str = "") -> Hints:
    """Returns all that the readers are told of an edition."""
    return replace(_hints_of(edition), call=call)


@lru_cache(4)
def _hints_of(edition: Edition) -> Hints:
    periods = tuple(Span(window.start, window.end, window.period.modes) for window in edition.windows)
    offset = (edition.start.astimezone(edition.zone).utcoffset() or timedelta()) // timedelta(minutes=1)
    rules = edition.rules
    return Hints(rules.exchange, edition.date, "", periods, offset, rules.home_prefixes, rules.bands)


def _call_in(file_name: str) -> str:
    return next(iter(calls_in(file_name.rpartition("/")[2].partition(".")[0].replace("_", " "))), "")


def file_bytes(path: Path) -> bytes:
    """Returns enough of a file or an archive to read it, or to refuse it as too large."""
    with path.open("rb") as file:
        start = file.read(1 << 16)
        return start + file.read(MAX_UNPACKED_BYTES) if len(start) == 1 << 16 else start


def files_under(folder: Path) -> dict[str, Path]:
    """Returns every file in a folder and below it, by its relative name, in the order of those names."""
    found = {}
    for parent, _, names in os.walk(folder):
        within = Path(parent)
        place = within.relative_to(folder).parts
        for name in names:
            if (path := within / name).is_file():
                # An old archive can leave names that are not UTF-8.
                found[os.fsencode("/".join((*place, name))).decode("utf-8", "backslashreplace")] = path
    return dict(sorted(found.items()))
