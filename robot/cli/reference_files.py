"""The files that `import --reference` and `score --reference` are pointed at."""

from collections.abc import Iterable
from pathlib import Path

from robot.intake.files import File
from robot.intake.foreign_logs import counted
from scoring.common.messages import Message
from scoring.entries.files import file_bytes, files_under


def reference_files(paths: Iterable[Path]) -> tuple[list[File], list[Message]]:
    """Returns these files and all in these folders, and a sentence on those that cannot be opened."""
    files, unopened = [], []
    for given in paths:
        for name, path in (files_under(given) if given.is_dir() else {given.name: given}).items():
            try:
                files.append((name, file_bytes(path)))
            except OSError:
                unopened.append(name)
    return files, [counted("unopened", unopened)] if unopened else []
