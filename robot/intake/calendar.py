"""Tells which contest and edition a log is for, by its dates and format. Its CONTEST line is never asked."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta

from robot.club.contest import Contest
from robot.intake.subject import Subject
from scoring.common.log import Log
from scoring.entries.screen import LOCAL_TIME_SHIFTS
from scoring.formats.moments import MINUTES_A_DAY, day_of
from scoring.rules.edition import Edition

_QSOS_OF_AN_ENTRY = 3


class OpenCalendar:
    """The editions that a log may be for.

    `stored` gives the deadline of each edition that has logs. `since` is the robot's first day.
    """

    def __init__(self, contests: Iterable[Contest], stored: Mapping[tuple[str, date], datetime], since: date) -> None:
        self.contests = {contest.id: contest for contest in contests}
        self._stored = stored
        self._since = datetime.combine(since, time(), UTC)
        self._on_calendar: set[tuple[str, date]] = set()
        self._by_year: dict[int, list[Edition]] = {}

    def for_log(self, log: Log, arrived: datetime, subject: Subject) -> Edition | None:
        """Finds the edition that holds most of a log's QSOs, or else the one that it was most likely meant for."""
        days = _qsos_by_day(log)
        years = {year for day in days for year in (day.year - 1, day.year) if 1980 <= year <= arrived.year}
        held = {
            edition: count
            for edition in self._begun(years, arrived)
            if (count := sum(days[day] for day in _days_of(edition)))
        }
        if self.open_at(arrived):
            # A log dated before the robot's time, sent while logs are being taken, has the wrong dates.
            held = {edition: count for edition, count in held.items() if self._is_known(edition)}
        if len(held) < 2:
            return next(iter(held), None) or self.likeliest(log.format, arrived, subject)
        fits = {edition: _fits(edition, log) for edition in held}
        # A logger that was never cleared sends earlier editions along with the one that is meant.
        entered = [edition for edition in held if held[edition] >= _QSOS_OF_AN_ENTRY and fits[edition]]
        latest = {edition.rules.id: edition for edition in entered}.values()
        return max(
            held,
            key=lambda edition: (
                log.format in edition.rules.logs.formats,
                edition in latest and self.is_open(edition, arrived),
                edition in latest,
                fits[edition],
                held[edition],
                subject.names_contest(edition.rules),
            ),
        )

    def likeliest(self, log_format: str, arrived: datetime, subject: Subject) -> Edition | None:
        """Picks the edition for a file whose dates do not say."""
        return max(
            filter(self._is_known, self._begun((arrived.year - 1, arrived.year), arrived)),
            key=lambda edition: (
                self.is_open(edition, arrived),
                log_format in edition.rules.logs.formats,
                subject.names_contest(edition.rules),
                # The day from which a contest was moved stays stored, with the logs that were refused for it.
                (edition.rules.id, edition.date) in self._on_calendar or not self.is_open(edition, arrived),
                edition.start,
            ),
            default=None,
        )

    def open_at(self, moment: datetime) -> list[Edition]:
        return [each for each in self.begun_by(moment) if self.is_open(each, moment)]

    def begun_by(self, moment: datetime) -> list[Edition]:
        """Lists the editions of this year and the last that have begun."""
        return self._begun((moment.year - 1, moment.year), moment)

    def deadline(self, edition: Edition) -> datetime:
        return self._stored.get((edition.rules.id, edition.date), edition.deadline)

    def is_open(self, edition: Edition, moment: datetime) -> bool:
        return moment < self.deadline(edition)

    def _is_known(self, edition: Edition) -> bool:
        return (edition.rules.id, edition.date) in self._stored or edition.deadline > self._since

    def _begun(self, years: Iterable[int], moment: datetime) -> list[Edition]:
        return [edition for year in sorted(years) for edition in self._of_year(year) if edition.start <= moment]

    def _of_year(self, year: int) -> list[Edition]:
        if year not in self._by_year:
            dates = {(name, day) for name, each in self.contests.items() for day in each.dates(year)}
            self._on_calendar |= dates
            dates |= {(name, day) for name, day in self._stored if day.year == year}
            self._by_year[year] = [self.contests[name].edition(day) for name, day in sorted(dates)]
        return self._by_year[year]


def right_days(log: Log, dated_for: Edition, meant: Edition) -> dict[date, date]:
    """Pairs a log's days with those of another edition. Returns nothing where they cannot be told one for one."""
    logged, right = sorted(_qsos_by_day(log)), _days_of(meant)
    if set(logged) <= set(_days_of(dated_for)):
        logged = _days_of(dated_for)
    return dict(zip(logged, right, strict=True)) if len(logged) == len(right) and logged != right else {}


def _qsos_by_day(log: Log) -> Counter[date]:
    counts = Counter([qso.minute // MINUTES_A_DAY for qso in log.qsos])
    last = (date.max - timedelta(days=1) - date(1970, 1, 1)).days
    return Counter({day_of(day * MINUTES_A_DAY): count for day, count in counts.items() if 0 <= day < last})


def _days_of(edition: Edition) -> list[date]:
    return [edition.date + timedelta(days=days) for days in range((edition.last_day - edition.date).days + 1)]


def _fits(edition: Edition, log: Log) -> int:
    """Counts the QSOs in the edition's periods, modes and bands, whether the log is in UTC or in local time."""
    qsos = [qso for qso in log.qsos if qso.band in ("", *edition.rules.bands)]
    return max(
        sum(
            start <= qso.minute + shift < end and qso.mode in ("", *period.modes)
            for period, start, end in edition.windows
            for qso in qsos
        )
        for shift in (0, *LOCAL_TIME_SHIFTS)
    )
