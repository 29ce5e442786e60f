"""Puts the site's files on disk, so that a visitor never meets half of one."""

import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

from scoring.common.problems import InputError

File = tuple[str, bytes]
"""A relative path and its content."""


def file_stem(text: str) -> str:
    """A name that is safe in any path or link, and differs for different texts."""
    if re.fullmatch(r"[A-Z0-9]{1,20}", text):
        return text
    return f"{re.sub('[^A-Z0-9]', '', text)[:20]}_{sha256(ascii(text).encode()).hexdigest()[:8]}"


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as fault:
        raise InputError(
            f"The site cannot be written to {fault.filename or folder}: {fault.strerror or fault}. "
            "Choose a folder that may be written to, and check the free space."
        ) from None


def write_files(folder: Path, files: Iterable[File]) -> None:
    """Leaves other files in the folder alone."""
    with writing(folder):
        for name, content in files:
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{path.name}.new")
            draft.write_bytes(content)
            draft.replace(path)


@contextmanager
def drafted(draft: Path, files: Iterable[File]) -> Iterator[None]:
    """A folder of just these files, which is gone afterwards."""
    with writing(draft.parent):
        _remove(draft)
        try:
            write_files(draft, files)
            yield
        finally:
            _remove(draft)


def replace_folder(folder: Path, files: Iterable[File]) -> None:
    """With no files, the folder goes. If they cannot be made, it stays as it was."""
    draft, old = (folder.with_name(f".{folder.name}.{suffix}") for suffix in ("new", "old"))
    with drafted(draft, files):
        _remove(old)
        if folder.exists():
            folder.rename(old)
        if draft.exists():
            draft.rename(folder)
        _remove(old)


def _remove(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)
