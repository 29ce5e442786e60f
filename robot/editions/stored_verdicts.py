"""Rebuilds the results of a stored run that today's code reads or judges otherwise.

Every verdict, point, score and place is the stored one. A reason or a sum of today's is kept only where it leads to
the same outcome; elsewhere the results say that they cannot explain it.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from msgspec.structs import replace

from robot.editions.run_document import Document, StoredEntry, StoredLog, StoredQso
from scoring.common.log import Qso
from scoring.common.messages import warning
from scoring.crosscheck.thresholds import find_presence
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Line, Results, Sheet, Submission
from scoring.entries.roster import Member
from scoring.entries.screen import Screen
from scoring.entries.sheets import log_band, new_sheet
from scoring.score.scorer import Scorer
from scoring.season.summary import Row, Summary

_WITHOUT_PARTNER = ("not_in_log", "unverified")

# The ways to know a stored line in today's reading of its file, the surest first.
_LIKENESSES: tuple[Callable[[Qso | StoredQso], object], ...] = (
    lambda qso: (qso.line, qso.call),
    lambda qso: qso.call,
    lambda qso: qso.line,
)


def as_stored(
    today: Results,
    submissions: Mapping[str, list[Submission]],
    decisions: Sequence[Decision],
    document: Document,
    summary: Summary,
    version: str,
) -> Results:
    """Returns the results that `document` and `summary` hold. `submissions` are the run's logs, by station."""
    rebuilder = _Rebuilder(today, submissions, decisions, version)
    entries = [rebuilder.entry(stored, row) for stored, row in zip(document.entries, summary.entries, strict=True)]
    rebuilder.pair_lines()
    rules, sheets = today.edition.rules, [sheet for entry in entries for sheet in entry.sheets]
    presence = find_presence(rules, sheets)
    scorer = Scorer(today.edition, sheets, presence)
    for entry, stored in zip(entries, document.entries, strict=True):
        scorer.points.give(entry)  # for the kilometres, which are not stored
        for line, qso in zip(entry.lines, stored.qsos, strict=True):
            line.points = qso.points
        scorer.add_up(entry)
        if entry.score != stored.score:
            entry.tallies, entry.score = [], stored.score
            entry.sheets[0].notes.append(warning("published.score", version=version))
    return replace(today, entries=entries, presence=presence)


class _Rebuilder:
    """Makes the stored entries out of today's reading of their files."""

    def __init__(
        self, today: Results, submissions: Mapping[str, list[Submission]], decisions: Sequence[Decision], version: str
    ) -> None:
        self._rules = today.edition.rules
        self._screen = Screen(today.edition)
        self._decisions = decisions
        self._version = version
        self._unused = {station: list(own) for station, own in submissions.items()}
        self._todays = {sheet.submission.receipt: (entry, sheet) for entry in today.entries for sheet in entry.sheets}
        self._rebuilt: dict[Line, Line] = {}
        """For each of today's lines, the line that stands in its place."""

    def entry(self, stored: StoredEntry, row: Row) -> Entry:
        """Makes an entry with its stored verdicts and standing, as yet without points."""
        files = self._files(stored, row.station)
        parts = zip(files, stored.logs, _split_lines(stored.qsos, files), strict=True)
        sheets = [self._sheet(row, submission, log, qsos) for submission, log, qsos in parts]
        entry = Entry(stored.call, row.station, stored.category, stored.status, sheets)
        entry.place, entry.percent = stored.place, stored.percent
        entry.decisions = [each for each in self._decisions if any(sheet.is_under(each) for sheet in sheets)]
        entry.member = Member(row.station, row.club, member=row.member) if row.club else None
        todays = next((self._todays[file.receipt][0] for file in files if file.receipt in self._todays), None)
        if todays:
            entry.member = todays.member
        if todays and todays.status == stored.status:
            entry.reason = todays.reason
        elif stored.status != "ranked":
            entry.reason = warning("published.status", version=self._version)
        return entry

    def pair_lines(self) -> None:
        """Gives each line the partner that it has today, unless the stored verdicts say that there was none."""
        for todays, line in self._rebuilt.items():
            partner = todays.partner
            if partner and not partner.sheet.is_reference:
                partner = self._rebuilt.get(partner)
            if partner and line.verdict not in _WITHOUT_PARTNER and partner.verdict not in _WITHOUT_PARTNER:
                line.partner, line.agrees = partner, todays.agrees
                line.ahead = todays.ahead if partner.sheet.is_reference else line.minute - partner.minute

    def _files(self, stored: StoredEntry, station: str) -> list[Submission]:
        """Finds the submission behind each of an entry's logs. Two may have one name, so more than names decide."""
        unused = self._unused.get(station, [])
        known = {(qso.line, qso.call) for qso in stored.qsos}

        def likelihood(file: Submission) -> tuple[bool, int, int]:
            in_category = file.receipt in self._todays and self._todays[file.receipt][0].category == stored.category
            return in_category, sum((qso.line, qso.call) in known for qso in file.log.qsos), file.sequence

        by_name: dict[str, list[Submission]] = defaultdict(list)
        for log in stored.logs:
            likeliest = max((each for each in unused if each.file == log.file), key=likelihood)
            unused.remove(likeliest)
            by_name[log.file].append(likeliest)
        for namesakes in by_name.values():
            namesakes.sort(key=lambda each: (log_band(self._rules, each.log), each.sequence))
        return [by_name[log.file].pop(0) for log in stored.logs]

    def _sheet(self, row: Row, submission: Submission, log: StoredLog, stored: list[StoredQso]) -> Sheet:
        """Makes a sheet of exactly the stored lines."""
        found = _find_qsos(stored, submission.log.qsos)
        blank = ("",) * len(self._rules.exchange)
        unread = Qso(0, 0, submission.log.band, 0, "", "", blank, blank)
        qsos = [replace(qso or unread, line=each.line, call=each.call) for qso, each in zip(found, stored, strict=True)]
        content = replace(submission.log, qsos=qsos)
        if not all(qso and qso.line == each.line for qso, each in zip(found, stored, strict=True)):
            content.text = ""  # Its lines may be numbered otherwise, so none is quoted from it.
        sheet = new_sheet(self._rules, replace(submission, log=content), self._decisions)
        sheet.station, sheet.category = row.station, row.category
        sheet.shift, sheet.clock_offset = log.shift, log.clock_offset
        self._screen.lay_out(sheet)

        todays = self._todays[submission.receipt][1] if submission.receipt in self._todays else None
        if todays and (todays.shift, todays.category) == (sheet.shift, sheet.category):
            sheet.notes = list(todays.notes)
        todays_lines = {id(line.qso): line for line in todays.lines} if todays else {}
        for line, qso, each in zip(sheet.lines, found, stored, strict=True):
            line.verdict = each.verdict
            line.reason = warning("published.verdict" if qso else "published.unread", version=self._version)
            if not qso:
                line.minute = 0
            if todays_line := todays_lines.get(id(qso)):
                self._rebuilt[todays_line] = line
                if todays_line.verdict == each.verdict:
                    line.reason = todays_line.reason
        if len(qsos) < len(submission.log.qsos):
            left_out = len(submission.log.qsos) - len(qsos)
            sheet.notes.append(warning("published.left_out", count=left_out, version=self._version))
        return sheet


def _split_lines(qsos: Sequence[StoredQso], files: list[Submission]) -> list[list[StoredQso]]:
    """Deals an entry's lines to its logs, in which they follow one another with rising line numbers."""
    if [qso.call for qso in qsos] == [qso.call for file in files for qso in file.log.qsos]:
        remaining = iter(qsos)
        return [list(islice(remaining, len(file.log.qsos))) for file in files]
    known = [{(qso.line, qso.call) for qso in file.log.qsos} for file in files]
    parts: list[list[StoredQso]] = [[] for _ in files]
    at = 0
    for qso in qsos:
        later = next((index for index in range(at + 1, len(files)) if files[index].file == qso.file), None)
        if later is not None:
            key = (qso.line, qso.call)
            starts_again = bool(parts[at]) and qso.line < parts[at][-1].line
            if files[at].file != qso.file or starts_again or (key in known[later] and key not in known[at]):
                at = later
        parts[at].append(qso)
    return parts


def _find_qsos(stored: list[StoredQso], read: list[Qso]) -> list[Qso | None]:
    """Finds each stored line among the QSOs that are read today."""
    if [qso.call for qso in stored] == [qso.call for qso in read]:
        return list(read)
    found: list[Qso | None] = [None] * len(stored)
    for likeness in _LIKENESSES:
        taken = set(map(id, found))
        waiting: dict[object, list[Qso]] = defaultdict(list)
        for qso in reversed(read):
            if id(qso) not in taken:
                waiting[likeness(qso)].append(qso)
        for index, each in enumerate(stored):
            if not found[index] and (alike := waiting.get(likeness(each))):
                found[index] = alike.pop()
    return found
