"""Puts the site's files on disk, so that a visitor never meets half of one.

A file whose content is unchanged keeps its time, so that a copy to a hosting sends only what is new.
"""

import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

from scoring.common.messages import InputError

File = tuple[str, bytes]
"""A relative path and its content."""


def file_stem(text: str) -> str:
    """Makes a name that is safe in any path or link, and differs for different texts."""
    if re.fullmatch(r"[A-Z0-9]{1,20}", text):
        return text
    return f"{re.sub('[^A-Z0-9]', '', text)[:20]}_{sha256(ascii(text).encode()).hexdigest()[:8]}"


def diploma_path(holder: str, category: str | None) -> str:
    """Returns where a station's or a club's diploma is, from the folder of its edition or year."""
    return f"diplomas/{file_stem(holder)}-{file_stem(category or 'NONE')}.pdf"


@contextmanager
def explain_faults(folder: Path) -> Iterator[None]:
    """Turns a fault of the disk into an error that names the cause and the cure."""
    try:
        yield
    except OSError as fault:
        raise InputError("mistakes.site_not_written", path=str(fault.filename or folder), cause=fault) from None


def write_files(folder: Path, files: Iterable[File]) -> bool:
    """Writes files among the others in a folder. Returns whether any was new or different."""
    changed = False
    with explain_faults(folder):
        for name, content in files:
            path = folder / name
            if _holds(path, content):
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{path.name}.new")
            draft.write_bytes(content)
            draft.replace(path)
            changed = True
    return changed


@contextmanager
def draft_folder(draft: Path, files: Iterable[File]) -> Iterator[None]:
    """Makes a folder of just these files, which is gone afterwards."""
    with explain_faults(draft.parent):
        _remove(draft)
        try:
            write_files(draft, files)
            yield
        finally:
            _remove(draft)


def replace_folder(folder: Path, files: Iterable[File]) -> None:
    """Replaces a folder as a whole. With no files it goes, and if they cannot be made it stays as it was."""
    draft, old = (folder.with_name(f".{folder.name}.{suffix}") for suffix in ("new", "old"))
    with draft_folder(draft, files):
        for path in draft.rglob("*"):
            former = folder / path.relative_to(draft)
            if path.is_file() and _holds(former, path.read_bytes()):
                shutil.copystat(former, path)
        _remove(old)
        if folder.exists():
            folder.rename(old)
        if draft.exists():
            draft.rename(folder)
        _remove(old)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _remove(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)
