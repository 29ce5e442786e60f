"""The standing EDI files of an edition as one zip, which is what the IARU's VHF robot takes."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from robot.club.context import Context
from robot.editions.published import published_results, read_today
from robot.reports.zips import zipped
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, SubmissionRow
from robot.text.refusal import Refusal
from scoring.common.log import Log, from_minute
from scoring.entries.results import NO_PERIOD, Line
from scoring.radio.bands import band_label
from scoring.radio.calls import is_home

_FIRST_LINE = rb'[ \t"]*\[ *REG.?TEST'


def edi_bundle(context: Context, edition: EditionRow) -> bytes:
    """Packs each standing EDI log as its sender wrote it, one file for each call and band."""
    logs = [(log, context.store.blobs.get(row.blob)) for row, log in _standing_logs(context, edition) if log]
    files = [(log, _edi_file(original, log)) for log, original in logs if log.format == "edi"]
    if not files:
        raise Refusal("command.no_edi_log", edition=context.name_of(edition))
    return _packed(files, edition)


def iaru_bundle(context: Context, edition: EditionRow) -> bytes:
    """Packs the home stations' EDI logs, with the dates and times that they were judged by. Returns b"" for none."""
    results, files = published_results(context, edition), []
    rows = {row.id: row for row in context.store.submissions.of_edition(edition)}
    for sheet in results.sheets:
        log, row = sheet.log, rows[sheet.submission.receipt]
        # A held log may be an impostor's, and one without its text is no longer read as it was published.
        is_sound = log.format == "edi" and log.text and row.status in STANDING
        if is_sound and is_home(log.call, results.edition.rules.home_prefixes):
            files.append((log, _edi_file(context.store.blobs.get(row.blob), log, sheet.lines)))
    return _packed(files, edition) if files else b""


def _packed(logs: list[tuple[Log, bytes]], edition: EditionRow) -> bytes:
    files, names = [], Counter[str]()
    for log, content in logs:
        band = band_label(log.band).replace(" ", "")
        name = re.sub(r"[^A-Za-z0-9_]+", "-", f"{log.call}_{band}").rstrip("_")
        names[name] += 1
        suffix = f"_{names[name]}" if names[name] > 1 else ""
        files.append((f"{name}{suffix}.edi", content))
    return zipped(sorted(files), edition.date)


def logs_without_edi(context: Context, edition: EditionRow) -> list[SubmissionRow]:
    """Lists the standing logs that the bundle lacks, because they came in another format."""
    return [row for row, log in _standing_logs(context, edition) if not log or log.format != "edi"]


def _standing_logs(context: Context, edition: EditionRow) -> list[tuple[SubmissionRow, Log | None]]:
    rows = [row for row in context.store.submissions.of_edition(edition) if row.status in STANDING]
    return [(row, read_today(context, context.edition(edition), row)) for row in rows]


def _edi_file(original: bytes, log: Log, judged: Sequence[Line] = ()) -> bytes:
    """Returns a log's own section of a file: byte for byte, or as UTF-8 where it came in a document or in UTF-16.

    Those of the `judged` lines that were moved in time get their new date and time.
    """
    text = [line.encode(errors="replace") + b"\r\n" for line in log.text.rstrip("\n").split("\n")]
    lines = original.removeprefix(b"\xef\xbb\xbf").splitlines(keepends=True)
    starts, moved = _section_starts(text), [line for line in judged if line.minute != line.qso.minute]
    is_plain = b"\0" not in original and not original.lstrip().startswith((b"{\\rtf", b"<"))
    is_numbered_alike = all(_record(lines, line) == _record(text, line) for line in moved)
    if not is_plain or not is_numbered_alike or len(_section_starts(lines)) != len(starts):
        lines, original = text, b"".join(text)
    if len(starts) < 2 and not moved:
        return original
    for line in moved:
        lines[line.qso.line - 1] = _with_time(lines[line.qso.line - 1], from_minute(line.minute))
    if len(starts) > 1:
        first_qso = log.qsos[0].line if log.qsos else 0
        section = max(sum(start < first_qso for start in starts) - 1, 0)
        edges = [*_section_starts(lines), len(lines)]
        lines = lines[edges[section] : edges[section + 1]]
    return _with_days(b"".join(lines), judged) if moved else b"".join(lines)


def _record(lines: list[bytes], line: Line) -> bytes:
    return b"".join(lines[line.qso.line - 1 : line.qso.line]).strip()


def _with_time(record: bytes, moment: datetime) -> bytes:
    """Replaces the first two cells of a QSO record, whichever separator it has."""
    separator = b";" if record.count(b";") > 3 else max(b";", b"\t", b",", key=record.count)
    quote = b'"' * (record.startswith(b'"') and not record.split(separator)[0].endswith(b'"'))
    return quote + separator.join([*f"{moment:%y%m%d %H%M}".encode().split(), *record.split(separator)[2:]])


def _with_days(file: bytes, judged: Sequence[Line]) -> bytes:
    """Mends the header's dates, if the QSOs in the contest no longer lie between them."""
    days = sorted(f"{from_minute(line.minute):%Y%m%d}".encode() for line in judged if line.period != NO_PERIOD)
    given = re.search(rb"(?im)^TDate=(\d{8});(\d{8})", file)
    if not days or (given and given[1] <= days[0] and days[-1] <= given[2]):
        return file
    return re.sub(rb"(?im)^TDate=[^\r\n]*", b"TDate=%b;%b" % (days[0], days[-1]), file, count=1)


def _section_starts(lines: list[bytes]) -> list[int]:
    return [index for index, line in enumerate(lines) if re.match(_FIRST_LINE, line, re.IGNORECASE)]
