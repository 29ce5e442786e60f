"""The standing EDI files of an edition as one zip, which is what the IARU's VHF robot takes."""

import re
from collections import Counter

from robot.club.context import Context
from robot.editions.published import read_today
from robot.reports.zips import zipped
from robot.store.contests import STANDING
from robot.store.tables import EditionRow, SubmissionRow
from robot.system.errors import Refused
from scoring.common.log import Log
from scoring.radio.bands import band_label

_FIRST_LINE = rb'[ \t"]*\[ *REG.?TEST'


def edi_bundle(context: Context, edition: EditionRow) -> bytes:
    """Packs each standing EDI log as its sender wrote it, one file for each call and band."""
    files, names = [], Counter[str]()
    for row, log in _standing_logs(context, edition):
        if log and log.format == "edi":
            band = band_label(log.band).replace(" ", "")
            name = re.sub(r"[^A-Za-z0-9_]+", "-", f"{log.call}_{band}").rstrip("_")
            names[name] += 1
            suffix = f"_{names[name]}" if names[name] > 1 else ""
            files.append((f"{name}{suffix}.edi", _edi_file(context.store.blobs.get(row.blob), log)))
    if not files:
        raise Refused(f"No EDI log stands in {context.title(edition)}. `logs` lists its logs, and `export` saves one.")
    return zipped(sorted(files), edition.date)


def logs_without_edi(context: Context, edition: EditionRow) -> list[SubmissionRow]:
    """Lists the standing logs that the bundle lacks, because they came in another format."""
    return [row for row, log in _standing_logs(context, edition) if not log or log.format != "edi"]


def _standing_logs(context: Context, edition: EditionRow) -> list[tuple[SubmissionRow, Log | None]]:
    rows = [row for row in context.store.submissions.of_edition(edition) if row.status in STANDING]
    return [(row, read_today(context, context.edition(edition), row)) for row in rows]


def _edi_file(original: bytes, log: Log) -> bytes:
    """Returns a log's own section of a file: byte for byte, or as UTF-8 where it came in a document or in UTF-16."""
    text = [line.encode(errors="replace") + b"\r\n" for line in log.text.rstrip("\n").split("\n")]
    lines = original.removeprefix(b"\xef\xbb\xbf").splitlines(keepends=True)
    starts = _section_starts(text)
    is_plain = b"\0" not in original and not original.lstrip().startswith((b"{\\rtf", b"<"))
    if not is_plain or len(_section_starts(lines)) != len(starts):
        lines, original = text, b"".join(text)
    if len(starts) < 2:
        return original
    first_qso = log.qsos[0].line if log.qsos else 0
    section = max(sum(start < first_qso for start in starts) - 1, 0)
    edges = [*_section_starts(lines), len(lines)]
    return b"".join(lines[edges[section] : edges[section + 1]])


def _section_starts(lines: list[bytes]) -> list[int]:
    return [index for index, line in enumerate(lines) if re.match(_FIRST_LINE, line, re.IGNORECASE)]
