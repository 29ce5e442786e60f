"""Queries on editions and on what belongs to them."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import Select, bindparam, func, insert, or_, select, update
from sqlalchemy.orm import Session, make_transient_to_detached

from robot.store.direct import changed_rows, has_rows, loaded_rows, read_column, read_rows, stored_moment
from robot.store.tables import (
    AppealRow,
    DecisionRow,
    EditionRow,
    JournalRow,
    OutgoingRow,
    RunRow,
    Status,
    SubmissionRow,
)
from robot.store.trace import kept_receipt

STANDING: tuple[Status, ...] = ("accepted", "checklog")
TAKEN: tuple[Status, ...] = (*STANDING, "superseded")

# These run many times in a tick, and SQLAlchemy takes longer to build a query than SQLite to answer it.
_EDITION = select(EditionRow).where(EditionRow.contest == bindparam("contest"), EditionRow.date == bindparam("day"))
_ADD_SUBMISSION = insert(SubmissionRow)
_SUBMISSION_COLUMNS = SubmissionRow.__table__.columns.keys()
_BY_ARRIVAL = select(SubmissionRow).order_by(SubmissionRow.received, SubmissionRow.id)
_OF_STATION = _BY_ARRIVAL.where(
    SubmissionRow.station == bindparam("station"), SubmissionRow.edition_id.is_not_distinct_from(bindparam("edition"))
)
_OF_EDITION = _BY_ARRIVAL.where(SubmissionRow.edition_id == bindparam("edition"))
_WITH_RECEIPTS = select(SubmissionRow).where(SubmissionRow.id.in_(bindparam("receipts", expanding=True)))
_RUNS = select(RunRow).where(RunRow.edition_id == bindparam("edition")).order_by(RunRow.id.desc())
_BY_DATE = select(EditionRow).order_by(EditionRow.date, EditionRow.contest)
_OF_CONTESTS = _BY_DATE.where(EditionRow.contest.in_(bindparam("contests", expanding=True)))
_HAS_LOG = select(SubmissionRow.id).where(SubmissionRow.edition_id == EditionRow.id).exists()
_WITH_LOGS = _OF_CONTESTS.where(_HAS_LOG | (EditionRow.results_table != ""))
_UNFINISHED = _OF_CONTESTS.where(EditionRow.awarded_at.is_(None))
_WITH_WORK = _OF_CONTESTS.where(EditionRow.awarded_at.is_(None) | EditionRow.reports_due.is_not(None))
_WITH_STALE_SITE = _OF_CONTESTS.where(EditionRow.site_stale)
_SCORED_SINCE_AWARDS = _OF_CONTESTS.where(
    select(RunRow.id).where(RunRow.edition_id == EditionRow.id, RunRow.made_at > EditionRow.awarded_at).exists()
)
_OF_YEAR = _BY_DATE.where(
    EditionRow.contest == bindparam("contest"), EditionRow.date.between(bindparam("first"), bindparam("last"))
)
_APPEALS = select(AppealRow).where(AppealRow.edition_id == bindparam("edition")).order_by(AppealRow.id)
_RECEIPTS_OF_STATION = "SELECT id FROM submissions WHERE station = ? AND edition_id IS ? ORDER BY received, id"
_SENDERS = """SELECT sender, max(received) FROM submissions
    WHERE station = ? AND status IN (?, ?) AND sender != '' AND NOT unproven
    GROUP BY sender ORDER BY max(received) DESC, max(id) DESC"""
_ACCEPTANCES = select(DecisionRow).where(
    DecisionRow.station == bindparam("station"), DecisionRow.action == "accept", DecisionRow.undone_at.is_(None)
)
_DECISIONS = select(DecisionRow).where(DecisionRow.edition_id == bindparam("edition")).order_by(DecisionRow.id)
ACTIONS_TOLD = select(JournalRow).where(JournalRow.done != []).order_by(JournalRow.id.desc())


class Editions:
    """Queries on editions, listed by date. An edition has a row from its first log on."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._last_run: RunRow | None = None
        self._found: dict[tuple[str, date], EditionRow | None] = {}

    def get(self, number: int) -> EditionRow | None:
        return self._session.get(EditionRow, number)

    def find(self, contest: str, day: date) -> EditionRow | None:
        # Asked twice for every mail. A row that was rolled back has left the session, and is looked up again.
        row = self._found.get((contest, day))
        if row is None or row not in self._session:
            row = self._found[contest, day] = self._session.scalar(_EDITION, {"contest": contest, "day": day})
        return row

    def find_or_add(self, contest: str, day: date) -> EditionRow:
        row = self.find(contest, day)
        if not row:
            # Kept from the start: a copy that was loaded later would stay in the session after a rollback.
            row = self._found[contest, day] = EditionRow(contest=contest, date=day)
            self._session.add(row)
            self._session.flush()
        return row

    def of_contests(self, contests: Collection[str]) -> Sequence[EditionRow]:
        return self._listed(_OF_CONTESTS, contests)

    def with_logs(self, contest: str) -> Sequence[EditionRow]:
        """Lists the editions that have a log or a table. One that was only extended beforehand has neither."""
        return self._listed(_WITH_LOGS, [contest])

    def runs(self, edition: EditionRow) -> Sequence[RunRow]:
        """Lists an edition's scoring runs, the newest first."""
        return self._session.scalars(_RUNS, {"edition": edition.id}).all()

    def of_year(self, contest: str, year: int) -> Sequence[EditionRow]:
        days = {"first": date(year, 1, 1), "last": date(year, 12, 31)}
        return self._session.scalars(_OF_YEAR, {"contest": contest, **days}).all()

    def unfinished(self, contests: Collection[str]) -> Sequence[EditionRow]:
        """Lists the editions whose diplomas have not gone out."""
        return self._listed(_UNFINISHED, contests)

    def with_work(self, contests: Collection[str]) -> Sequence[EditionRow]:
        """Lists the unfinished editions, and those that owe reports after a new scoring."""
        return self._listed(_WITH_WORK, contests)

    def decided_since_official(self, contests: Collection[str]) -> Sequence[tuple[EditionRow, datetime]]:
        """Lists the editions with a decision made or undone since they became official, each with the latest time."""
        if not has_rows(self._session, "SELECT 1 FROM decisions"):
            return []
        changed = func.max(func.coalesce(DecisionRow.undone_at, DecisionRow.made_at))
        query = select(EditionRow, changed).join(DecisionRow).where(EditionRow.contest.in_(contests))
        query = query.group_by(EditionRow.id).having(changed >= EditionRow.official_at)
        return [(edition, latest) for edition, latest in self._session.execute(query)]

    def published_contests(self) -> Sequence[str]:
        """Lists the contests that have public results, also those that the configuration has lost."""
        query = select(EditionRow.contest).where(EditionRow.stage.not_in(("open", "closed"))).distinct()
        return self._session.scalars(query).all()

    def scored_since_awards(self, contests: Collection[str]) -> Sequence[EditionRow]:
        """Lists the editions that have been scored again since their diplomas went."""
        return self._listed(_SCORED_SINCE_AWARDS, contests)

    def any_unofficial(self) -> bool:
        return bool(read_rows(self._session, "SELECT 1 FROM editions WHERE stage = 'unofficial' LIMIT 1"))

    def with_stale_site(self, contests: Collection[str]) -> Sequence[EditionRow]:
        return self._listed(_WITH_STALE_SITE, contests)

    def delete_runs(self, runs: Iterable[RunRow]) -> None:
        """Deletes the runs of a table that is taken back."""
        for run in runs:
            self._session.delete(run)
        self._session.flush()

    def reopen_or_delete(self, edition: EditionRow) -> None:
        """Deletes an edition that has no runs. One that a stray log or an appeal names is opened anew instead."""
        session, naming = self._session, (SubmissionRow.edition_id, AppealRow.edition_id)
        if any(session.scalar(select(column).where(column == edition.id)) for column in naming):
            edition.stage, edition.deadline = "open", None
            edition.claimed_at = edition.unofficial_at = edition.official_at = edition.awarded_at = None
            return
        for table in (JournalRow, OutgoingRow):
            session.execute(update(table).where(table.edition_id == edition.id).values(edition_id=None))
        session.delete(edition)
        session.flush()

    def latest_run(self, edition: EditionRow) -> RunRow | None:
        self._session.flush()
        (number,) = read_column(self._session, "SELECT max(id) FROM runs WHERE edition_id = ?", edition.id)
        if number is None:
            return None
        # The session forgets a row that nobody holds, and one step asks for the same run many times.
        self._last_run = self._session.get(RunRow, number)
        return self._last_run

    def forget_run(self) -> None:
        """Lets go of the run that `latest_run` holds. After a rollback, another may be given its number."""
        self._last_run = None

    def _listed(self, query: Select[Any], contests: Collection[str]) -> Sequence[EditionRow]:
        return self._session.scalars(query, {"contests": list(contests)}).all()


class Submissions:
    """Queries on submissions, listed in the order of arrival."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def add(self, log: SubmissionRow) -> SubmissionRow:
        """Stores a new log, and gives it its receipt number. A flush, as in `Store.add`, takes five times as long."""
        session = self._session
        log.edition_id, log.mail_id = (row.id if row else None for row in (log.edition, log.mail))
        given = {name: value for name, value in vars(log).items() if name in _SUBMISSION_COLUMNS}
        if number := kept_receipt(session, log):
            given["id"] = number
        inserted = session.connection().execute(_ADD_SUBMISSION, given)
        stored: Any = inserted.last_inserted_params()
        for name in _SUBMISSION_COLUMNS - given.keys():
            setattr(log, name, stored.get(name))
        log.id = inserted.lastrowid
        # The session does not know that it was new, and so keeps a log that was rolled back under this number.
        if undone := session.identity_map.get(session.identity_key(SubmissionRow, log.id)):
            session.expunge(undone)
        make_transient_to_detached(log)
        session.add(log)
        return log

    def get(self, receipt: int) -> SubmissionRow | None:
        return self._session.get(SubmissionRow, receipt)

    def with_receipts(self, receipts: Iterable[int]) -> dict[int, SubmissionRow]:
        return {log.id: log for log in self._session.scalars(_WITH_RECEIPTS, {"receipts": list(receipts)})}

    def of_edition(self, edition: EditionRow) -> Sequence[SubmissionRow]:
        return self._session.scalars(_OF_EDITION, {"edition": edition.id}).all()

    def of_station(self, station: str, edition: EditionRow | None) -> Sequence[SubmissionRow]:
        number = edition.id if edition else None
        logs = loaded_rows(
            self._session, SubmissionRow, read_column(self._session, _RECEIPTS_OF_STATION, station, number)
        )
        if logs is not None:
            return logs
        return self._session.scalars(_OF_STATION, {"station": station, "edition": number}).all()

    def of_mail(self, mail_id: int) -> Sequence[SubmissionRow]:
        return self._session.scalars(_BY_ARRIVAL.where(SubmissionRow.mail_id == mail_id)).all()

    def sent_with(self, log: SubmissionRow) -> list[SubmissionRow]:
        """Lists the logs of one station that came in the same delivery as this one, itself included."""
        own = self.of_station(log.station, log.edition)
        return [each for each in own if (each.sender, each.received) == (log.sender, log.received)]

    def with_status(self, status: Status, since: datetime) -> Sequence[SubmissionRow]:
        if not has_rows(self._session, "SELECT 1 FROM submissions WHERE status = ?", status):
            return []
        query = _BY_ARRIVAL.where(SubmissionRow.status == status, SubmissionRow.received >= since)
        return self._session.scalars(query).all()

    def not_in_digest(self) -> Sequence[SubmissionRow]:
        return self._session.scalars(_BY_ARRIVAL.where(SubmissionRow.in_digest.is_(False))).all()

    def of_sender(self, address: str, count: int) -> Sequence[SubmissionRow]:
        """Lists the latest logs from an address, the newest first."""
        query = select(SubmissionRow).where(SubmissionRow.sender == address).order_by(SubmissionRow.id.desc())
        return self._session.scalars(query.limit(count)).all()

    def senders_before(self, station: str, edition: EditionRow) -> Sequence[str]:
        """Lists the proven addresses of a station's logs that came in time for an earlier edition.

        A late log of an old edition, which anyone can send, proves nothing.
        """
        log = SubmissionRow
        query = select(log.sender).join(EditionRow).where(log.station == station, EditionRow.date < edition.date)
        is_standing = log.status.in_(STANDING) & (log.received < EditionRow.deadline)
        return self._session.scalars(query.where(is_standing, ~log.unproven)).all()

    def senders_at(self, domains: Collection[str]) -> list[str]:
        """Lists the addresses in these domains that have sent a log, the earliest first."""
        is_there = or_(*(SubmissionRow.sender.endswith(f"@{domain}") for domain in domains))
        query = select(SubmissionRow.sender).where(is_there).group_by(SubmissionRow.sender)
        return list(self._session.scalars(query.order_by(func.min(SubmissionRow.id))))

    def senders(self, station: str) -> dict[str, datetime]:
        """Returns the proven addresses from which a standing log of a station came, and when, the latest first."""
        if any(log.station == station for log in changed_rows(self._session, SubmissionRow)):
            self._session.flush()
        return {sender: stored_moment(last) for sender, last in read_rows(self._session, _SENDERS, station, *STANDING)}


class Decisions:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, number: int) -> DecisionRow | None:
        return self._session.get(DecisionRow, number)

    def of_edition(self, edition: EditionRow) -> Sequence[DecisionRow]:
        if not read_rows(self._session, "SELECT 1 FROM decisions WHERE edition_id = ? LIMIT 1", edition.id):
            return []
        return self._session.scalars(_DECISIONS, {"edition": edition.id}).all()

    def in_force(self, edition: EditionRow) -> list[DecisionRow]:
        return [decision for decision in self.of_edition(edition) if not decision.undone_at]

    def acceptances(self, station: str) -> Sequence[DecisionRow]:
        """Lists the decisions in force that accept a log of a station, in any edition."""
        return self._session.scalars(_ACCEPTANCES, {"station": station}).all()


class Appeals:
    def __init__(self, session: Session) -> None:
        self._session = session

    def get(self, number: int) -> AppealRow | None:
        return self._session.get(AppealRow, number)

    def of_edition(self, edition: EditionRow) -> Sequence[AppealRow]:
        if not has_rows(self._session, "SELECT 1 FROM appeals WHERE edition_id = ?", edition.id):
            return []
        return self._session.scalars(_APPEALS, {"edition": edition.id}).all()

    def still_open(self, edition: EditionRow) -> list[AppealRow]:
        return [appeal for appeal in self.of_edition(edition) if not appeal.answered_at]

    def of_mail(self, mail_id: int) -> AppealRow | None:
        return self._session.scalar(select(AppealRow).where(AppealRow.mail_id == mail_id))


class Journal:
    def __init__(self, session: Session) -> None:
        self._session = session

    def count(self, topic: str) -> int:
        return len(read_rows(self._session, "SELECT 1 FROM journal WHERE topic = ?", topic))

    def last_on(self, topic: str) -> JournalRow | None:
        """Finds the last action on a matter. One that settled several has an empty row after it for each."""
        last = select(func.max(JournalRow.id)).where(JournalRow.topic == topic).scalar_subquery()
        return self._session.scalar(ACTIONS_TOLD.where(JournalRow.id <= last).limit(1))

    def after_turn(self, topic: str, turn: int) -> Sequence[JournalRow]:
        """Lists the actions on a matter, but for so many of the first."""
        return self._session.scalars(
            select(JournalRow).filter_by(topic=topic).order_by(JournalRow.id).offset(turn)
        ).all()

    def latest_of(self, edition: EditionRow, count: int) -> Sequence[JournalRow]:
        return self._session.scalars(ACTIONS_TOLD.where(JournalRow.edition_id == edition.id).limit(count)).all()[::-1]

    def since(self, moment: datetime) -> Sequence[JournalRow]:
        return self._session.scalars(select(JournalRow).where(JournalRow.at > moment).order_by(JournalRow.id)).all()
