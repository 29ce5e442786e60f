"""What the robot remembers beside its records. The names are stored, so none may change."""

from datetime import datetime

from sqlalchemy import bindparam, delete, insert
from sqlalchemy.orm import Session

from robot.store.direct import read_column, read_rows, stored_moment
from robot.store.tables import Mark, Note

_SET_MARK, _SET_NOTE = (insert(table).prefix_with("OR REPLACE") for table in (Mark, Note))
_REMOVE_MARK, _REMOVE_NOTE = (delete(table).where(table.name == bindparam("name")) for table in (Mark, Note))


class _NotedMoment:
    def __init__(self, session: Session, name: str) -> None:
        self._session, self._name = session, name

    def get(self) -> datetime | None:
        stored = _read(self._session, "SELECT at FROM marks WHERE name = ?", self._name)
        return stored_moment(stored) if stored else None

    def set(self, at: datetime) -> None:
        self._session.connection().execute(_SET_MARK, {"name": self._name, "at": at})

    def remove(self) -> None:
        self._session.connection().execute(_REMOVE_MARK, {"name": self._name})


class _NotedText:
    def __init__(self, session: Session, name: str) -> None:
        self._session, self._name = session, name

    def get(self) -> str:
        return _read(self._session, "SELECT text FROM notes WHERE name = ?", self._name)

    def set(self, text: str) -> None:
        self._session.connection().execute(_SET_NOTE, {"name": self._name, "text": text})

    def remove(self) -> None:
        self._session.connection().execute(_REMOVE_NOTE, {"name": self._name})


class NotedMoments:
    """One moment for each of many things."""

    def __init__(self, session: Session, prefix: str) -> None:
        self._session, self._prefix = session, f"{prefix} "

    def __getitem__(self, key: str | int) -> _NotedMoment:
        return _NotedMoment(self._session, f"{self._prefix}{key}")

    def all(self) -> dict[str, datetime]:
        rows = read_rows(self._session, "SELECT name, at FROM marks WHERE name LIKE ? || '%'", self._prefix)
        return {name.removeprefix(self._prefix): stored_moment(at) for name, at in rows}


class _NotedTexts:
    """One text for each of many things."""

    def __init__(self, session: Session, prefix: str) -> None:
        self._session, self._prefix = session, prefix

    def __getitem__(self, key: str | int) -> _NotedText:
        return _NotedText(self._session, f"{self._prefix} {key}")


FIRST_RUN, LAST_TICK, CLOCK_BELIEVED, TRACE = "first run", "last tick", "clock last believed", "trace of a restore"
"""The names that a restore reads from a database which is not open."""


class RobotNotes:
    def __init__(self, session: Session) -> None:
        self.secret = _NotedText(session, "secret")
        self.first_run = _NotedMoment(session, FIRST_RUN)
        self.last_tick = _NotedMoment(session, LAST_TICK)
        self.clock_believed = _NotedMoment(session, CLOCK_BELIEVED)
        """The last tick whose time was not in doubt."""
        self.clock_probed = _NotedMoment(session, "clock last probed")
        self.night_of = NotedMoments(session, "night of the")
        """By job, "digest" or "backup", the last night for which it was done."""
        self.committee = _NotedText(session, "committee")
        """The members' addresses at the last tick."""
        self.last_digest = _NotedMoment(session, "last digest")

        self.told = NotedMoments(session, "told")
        """By a task's key, when the committee was last told of it."""
        self.template_told = NotedMoments(session, "template told")
        """By a club's template and its content, when the manager was told that the shipped one stands in for it."""
        self.dismissed = NotedMoments(session, "dismissed")
        self.reminded = NotedMoments(session, "reminded")
        self.closing_mail_owed = NotedMoments(session, "closing mail owed")
        self.proof_owed = NotedMoments(session, "proof owed")
        self.bulletin_owed = NotedMoments(session, "bulletin owed")
        self.appeals_from = NotedMoments(session, "appeals from")
        """By edition, when its time for appeals begins because its reports were late."""
        self.gone_on = NotedMoments(session, "gone on")
        """By a task's key, when a member said to publish all the same."""
        self.gone_without = NotedMoments(session, "gone without")
        """By contest and day, the editions that a member said to close the year without."""
        self.conduct_unsettled = NotedMoments(session, "conduct unsettled")
        """The official editions that were published with a task about conduct still on the list."""
        self.forwarded_from = _NotedTexts(session, "forwarded from")
        """By mail, the address from which its sender had the log."""
        self.report_address = _NotedTexts(session, "report address")
        """By receipt, where its reports go in place of its sender."""
        self.diplomas_owed = NotedMoments(session, "diplomas owed")
        self.answers_owed = _NotedText(session, "answers owed")
        """The outcomes of members' buttons that wait to be answered together, as JSON."""
        self.set_aside = NotedMoments(session, "set aside")

        self.calendar_on_site = _NotedText(session, "calendar on the site")
        self.files_on_site = _NotedText(session, "files on the site")
        """How many files each folder of the site had when it was last written, as JSON."""
        self.last_site_upload = _NotedMoment(session, "last upload of the site")
        self.sending_limit_met = _NotedMoment(session, "sending limit first met")
        self.sending_resumes = _NotedMoment(session, "sending resumes")
        self.refusals_in_a_row = _NotedText(session, "refusals in a row")
        """The mails that the SMTP server has refused since it last took one, as JSON."""
        self.logs_through = _NotedTexts(session, "logs through")
        """By a mailing list's address, how many logs came through it."""

        self.results_compared_by = _NotedText(session, "results compared by")
        """The version that last compared the published results with its own."""
        self.last_poll_before_upgrade = _NotedText(session, "last poll before the upgrade")
        self.folders_noted = _NotedMoment(session, "folders noted")
        self.old_mail_in = _NotedTexts(session, "old mail in")

        self.restored = _NotedMoment(session, "restored")
        """Once a backup has been restored, rows may have other numbers than their buttons say."""
        self.restore_trace = _NotedText(session, TRACE)
        """What the replaced database knew, until the robot has caught up."""
        self.recovery_reached = _NotedMoment(session, "recovery has reached")


def _read(session: Session, query: str, name: str) -> str:
    return next(iter(read_column(session, query, name)), "")
