"""Reads a log in any format that entrants send. `read_file` is the way in."""

from collections.abc import Callable

from scoring.common.log import Log, Reading
from scoring.common.messages import error
from scoring.formats import limits
from scoring.formats.cabrillo import read_cabrillo
from scoring.formats.hints import Hints
from scoring.formats.notes import Notes, Unreadable
from scoring.formats.sniff import container_of, format_of, is_binary, is_web_page
from scoring.formats.text import CODE_PAGES, decode_as, encoding_of

__all__ = ["Hints", "read_file"]

_NO_HINTS = Hints()
_ENOUGH_TO_TELL_THE_FORMAT = 100_000
_LONGEST_DETAILS = 120


def read_file(data: bytes, hints: Hints = _NO_HINTS) -> Reading:
    """Returns the logs in a file, and what was wrong with it. Never raises: an unusable file has an error."""
    container = container_of(data)
    if container in ("zip", "ole", "rtf"):
        return _read_document(data, container, hints)
    if container:
        return _no_log(container)
    is_too_large = len(data) > limits.MAX_FILE_BYTES
    if is_too_large:
        data = data[:_ENOUGH_TO_TELL_THE_FORMAT]
    encoding = encoding_of(data)
    if is_binary(data, encoding):
        return _no_log("binary")
    text = decode_as(data, encoding)
    if is_too_large:
        return _over_limit(text, _too_large())
    if is_web_page(text):
        if text.count("<") > limits.MAX_TAGS:
            return _over_limit("", Unreadable("too_much_markup"))
        from scoring.formats.documents.html import read_text

        text = read_text(text)
    return _read_text(text, hints, encoding)


def _read_document(data: bytes, container: str, hints: Hints) -> Reading:
    from scoring.formats.documents import NoText, text_of

    if len(data) > limits.MAX_FILE_BYTES:
        return _over_limit("", _too_large())
    try:
        return _read_text(text_of(data, container), hints)
    except NoText as other:
        return _no_log(other.kind)
    except Unreadable as refusal:
        return _over_limit("", refusal)


def _too_large() -> Unreadable:
    return Unreadable("file_too_large", megabytes=limits.MAX_FILE_BYTES // 1_000_000)


def _no_log(kind: str) -> Reading:
    return Reading(kind, [], [error(f"reading.is_{kind}")], is_log=False)


def _over_limit(text: str, refusal: Unreadable) -> Reading:
    start = text[:_ENOUGH_TO_TELL_THE_FORMAT]
    name = format_of(start, start.split("\n"))
    return Reading(name or "text", [], [refusal.message], is_log=bool(name))


def _read_text(text: str, hints: Hints, encoding: str = "") -> Reading:
    if not text or text.isspace():
        return _no_log("empty")
    lines = text.split("\n", limits.MAX_LINES + 1)
    if len(lines) > limits.MAX_LINES + 1:
        return _over_limit(text, Unreadable("too_many_lines", limit=limits.MAX_LINES))
    name = format_of(text, lines)
    reading = _read_as(name or "table", text, lines, hints, encoding)
    if name == "cabrillo" and _has_no_qsos(reading):
        # Some type their QSOs as a table under a Cabrillo header.
        table = _read_as("table", text, lines, hints, encoding)
        return table if table.accepted else reading
    return reading


def _has_no_qsos(reading: Reading) -> bool:
    return any(problem.code == "reading.no_qsos" for problem in reading.problems)


def _read_as(name: str, text: str, lines: list[str], hints: Hints, encoding: str) -> Reading:
    notes = Notes(lines)
    try:
        if name in ("cabrillo", "edi"):
            _check_line_lengths(lines)
        logs = _reader(name)(text, lines, hints, notes)
    except Unreadable as refusal:
        return Reading(name, [], [refusal.message])
    if not logs:
        return _no_log("text")
    if not any(log.qsos for log in logs):
        notes.refuse("no_qsos")
    header = logs[0].header
    if encoding in CODE_PAGES and (guessed := [each for each in (header.name, header.address) if not each.isascii()]):
        notes.warn("letters_as_read", details=", ".join(guessed)[:_LONGEST_DETAILS])
    for log in logs:
        log.is_doubtful = notes.is_doubtful
    problems = notes.problems()
    return Reading(name, [] if problems and problems[0].severity == "error" else logs, problems)


def _check_line_lengths(lines: list[str]) -> None:
    longest = max(lines, key=len)
    if len(longest) > limits.MAX_LINE_LENGTH:
        raise Unreadable("line_too_long", lines.index(longest) + 1, limit=limits.MAX_LINE_LENGTH)


def _reader(name: str) -> Callable[[str, list[str], Hints, Notes], list[Log]]:
    """Returns a format's reader, imported only when a file needs it so that `check` and `score` start quickly."""
    if name == "edi":
        from scoring.formats.edi import read_edi

        return read_edi
    if name == "adif":
        from scoring.formats.adif import read_adif

        return read_adif
    if name == "table":
        from scoring.formats.table.log import read_table

        return read_table
    return read_cabrillo
