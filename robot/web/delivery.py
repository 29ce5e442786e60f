"""The files of an upload form. Between the check and the sending they travel in the page, so nothing is stored."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping, Sequence
from datetime import date

from flask import abort, request
from werkzeug.datastructures import FileStorage

from robot.intake.files import File
from robot.mail.limits import MB
from scoring.formats.sniff import container_of, is_binary
from scoring.formats.text import decode, encoding_of, tidy

MOST_MEGABYTES = 18
"""As much as the largest mail holds, once it is encoded."""
_MOST_EDITED_BYTES = 300_000
_LONGEST_NAME = 200
_SPELLINGS_OF_A_DAY = (
    "%Y-%m-%d", "%Y%m%d", "%y%m%d", "%Y/%m/%d", "%Y.%m.%d",
    "%d.%m.%Y", "%d.%m.%y", "%d. %m. %Y", "%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y", "%-d.%-m.%Y", "%-d. %-m. %Y",
)  # fmt: skip


def delivered_files() -> list[File]:
    """Returns the files just chosen, or else the text that was typed or changed, or else the files that were kept."""
    if chosen := _chosen_files():
        return [(_plain_name(each.filename or ""), each.read()) for each in chosen]
    kept = [unpacked(each) for each in " ".join(request.form.getlist("kept")).split()]
    # A script may give the log as a plain field.
    text = tidy(request.form.get("text") or request.form.get("log", ""))
    if not text.strip() or text.strip() == editable_text(kept).strip():
        return kept
    return [(kept[0][0] if len(kept) == 1 else "", text.encode(errors="replace"))]


def chosen_categories() -> dict[str, str]:
    """Returns the form's categories by field. Those that a page offered for its logs do not pass to new files."""
    kinds = "category" if _chosen_files() else "category(-.*)?"
    return {name: value.strip() for name, value in request.form.items() if re.fullmatch(kinds, name) and value.strip()}


def with_days(files: Sequence[File], right_days: Mapping[date, date]) -> list[File]:
    """Returns the files with other dates, each spelt as it was. Only a small, plain file is changed."""
    spelt = {f"{old:{way}}": f"{new:{way}}" for way in _SPELLINGS_OF_A_DAY[::-1] for old, new in right_days.items()}
    wrong = re.compile(rf"(?<!\d)(?:{'|'.join(map(re.escape, spelt))})(?!\d)")
    changed = []
    for name, data in files:
        text, count = wrong.subn(lambda day: spelt[day[0]], editable_text([(name, data)]))
        changed.append((name, text.encode(errors="replace") if count else data))
    return changed


def size_of(files: Sequence[File]) -> int:
    """Returns the files' size in whole megabytes, rounded up."""
    return -(-sum(len(data) for _, data in files) // MB)


def packed(files: Sequence[File]) -> list[str]:
    """Writes each file as the value of a hidden field `kept`."""
    return [".".join(urlsafe_b64encode(part).decode() for part in (name.encode(), data)) for name, data in files]


def editable_text(files: Sequence[File]) -> str:
    """Returns the text of a single plain file, which can be mended in the page, or else ""."""
    if len(files) != 1:
        return ""
    data = files[0][1]
    if len(data) > _MOST_EDITED_BYTES or container_of(data) or is_binary(data, encoding_of(data)):
        return ""
    return decode(data)


def unpacked(value: str) -> File:
    """Reads what `packed` wrote."""
    try:
        name, data = map(urlsafe_b64decode, value.split("."))
        return _plain_name(name.decode()), data
    except ValueError:
        abort(400)


def _chosen_files() -> list[FileStorage]:
    """A field in which nothing was chosen comes as a file with no name and no content."""
    files = request.files.getlist("log")
    chosen = [each for each in files if each.filename or each.read(1)]
    for each in files:
        each.seek(0)
    return chosen


def _plain_name(name: str) -> str:
    """Drops the folders that an old browser sends, and whatever is not printable."""
    return "".join(filter(str.isprintable, name.replace("\\", "/").rpartition("/")[2]))[-_LONGEST_NAME:]
