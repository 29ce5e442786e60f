"""The logs received and the claimed results. Nothing here may depend on the cross-check."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from robot.reports.entrant.quotes import rebuilt_line, word
from robot.reports.site.files import File, file_stem
from scoring.entries.admission import check_log_reason
from scoring.entries.results import Entry, Results, Sheet
from scoring.radio.bands import band_label
from scoring.rules.schema import CHECKLOG, Rules
from scoring.season.summary import Summary


class ClaimedResult(Struct):
    call: str
    category: str | None
    qsos: int
    claimed: int


class Received(Struct):
    call: str
    category: str | None
    band: str
    locator: str
    qsos: int
    path: str
    """Where its public log is, from the edition's folder."""


def claims(results: Results, summary: Summary) -> list[ClaimedResult]:
    """Lists the claimed results by category, then by score. A check log claims nothing."""
    rules = results.edition.rules
    order = {category.id: index for index, category in enumerate(rules.categories)}
    table = [
        ClaimedResult(row.call, row.category, row.qsos, row.claimed)
        for entry, row in zip(results.entries, summary.entries, strict=True)
        if entry.status in ("ranked", "unranked") or _entered_as(rules, entry, entry.sheets[0]) != CHECKLOG
    ]
    return sorted(
        table,
        key=lambda each: (order.get(each.category or "", len(order)), each.category or "", -each.claimed, each.call),
    )


def received_logs(rules: Rules, entries: list[Entry]) -> dict[Sheet, Received]:
    """Describes each standing log, in the order of the calls."""
    sheets = {sheet: entry for entry in entries for sheet in entry.sheets}
    taken: Counter[str] = Counter()
    logs = {}
    for sheet in sorted(sheets, key=lambda sheet: (sheet.station, sheet.band)):
        band = band_label(sheet.band)
        stem = f"{file_stem(sheet.station)}-{word(band.replace(' ', '').upper()).strip('?')}".rstrip("-")
        taken[stem] += 1
        path = f"logs/{stem}.txt" if taken[stem] == 1 else f"logs/{stem}-{taken[stem]}.txt"
        locator = word(sheet.log.locator) if sheet.log.locator and rules.field_index("locator") is not None else ""
        logs[sheet] = Received(
            sheet.log.call, _entered_as(rules, sheets[sheet], sheet), band, locator, len(sheet.log.qsos), path
        )
    return logs


def public_logs(rules: Rules, logs: dict[Sheet, Received]) -> Iterator[File]:
    """Rebuilds each log as Cabrillo from the QSOs that were read, with the times as logged."""
    for sheet, log in logs.items():
        header = {
            "CONTEST": rules.id,
            "CALLSIGN": word(log.call),
            "CATEGORY": log.category,
            "GRID-LOCATOR": log.locator,
        }
        lines = [
            "START-OF-LOG: 3.0",
            *(f"{tag}: {value}" for tag, value in header.items() if value),
            *(rebuilt_line(rules, log.call, qso) for qso in sheet.log.qsos if qso.minute),
            "END-OF-LOG:",
        ]
        yield log.path, "".join(f"{line}\r\n" for line in lines).encode()


def _entered_as(rules: Rules, entry: Entry, sheet: Sheet) -> str | None:
    """Returns a log's category, or `CHECKLOG` where the committee says so or the log alone shows it."""
    decided = [each.action for each in entry.decisions if each.action in ("category", "checklog")]
    if decided[-1:] == ["checklog"] or check_log_reason(rules, sheet.category, sheet.log, sheet.submission.late):
        return CHECKLOG
    return sheet.category
