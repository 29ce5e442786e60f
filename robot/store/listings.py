"""The lists through which a person looks, the newest first."""

from collections.abc import Collection, Sequence

from sqlalchemy import String, cast, or_, select
from sqlalchemy.orm import Session, selectinload

from robot.store.contests import ACTIONS_TOLD
from robot.store.tables import AppealRow, JournalRow, MailRow, MailState, OutgoingRow, RosterRow, SubmissionRow
from scoring.radio.calls import home_call


class Listings:
    def __init__(self, session: Session) -> None:
        self._session = session

    def logs(self, text: str, status: str, edition: int, skip: int, count: int) -> Sequence[SubmissionRow]:
        """Lists the logs with each word of `text` in their call, sender or file's name, or as their receipt."""
        log = SubmissionRow
        query = select(log).options(selectinload(log.edition)).order_by(log.id.desc())
        for word in text.split():
            within = (column.icontains(word, autoescape=True) for column in (log.call, log.sender, log.file_name))
            query = query.where(or_(*within, log.station == home_call(word.upper()), cast(log.id, String) == word))
        if status:
            query = query.where(log.status == status)
        if edition:
            query = query.where(log.edition_id == edition)
        return self._session.scalars(query.offset(skip).limit(count)).all()

    def appeals(self, count: int) -> Sequence[AppealRow]:
        """Lists appeals, the open ones first."""
        query = select(AppealRow).order_by(AppealRow.answered_at.is_not(None), AppealRow.id.desc())
        return self._session.scalars(query.limit(count)).all()

    def mails(self, states: Collection[MailState], skip: int, count: int) -> Sequence[MailRow]:
        query = select(MailRow).where(MailRow.state.in_(states)).order_by(MailRow.id.desc())
        return self._session.scalars(query.offset(skip).limit(count)).all()

    def mails_without_log(self, text: str, count: int) -> Sequence[MailRow]:
        """Lists the mails that brought no log, with each word of `text` in their sender, subject or words."""
        mail = MailRow
        query = select(mail).where(mail.state.not_in(("log", "button", "copy"))).order_by(mail.id.desc())
        for word in text.split():
            forms, columns = (word, home_call(word.upper())), (mail.sender, mail.subject, mail.note)
            query = query.where(or_(*(column.icontains(form, autoescape=True) for form in forms for column in columns)))
        return self._session.scalars(query.limit(count)).all()

    def outgoing(self, skip: int, count: int) -> Sequence[OutgoingRow]:
        """Lists the robot's mails, those that have not arrived first."""
        query = select(OutgoingRow).order_by(OutgoingRow.state == "sent", OutgoingRow.id.desc())
        return self._session.scalars(query.offset(skip).limit(count)).all()

    def outgoing_about(self, log: SubmissionRow) -> Sequence[OutgoingRow]:
        about = [OutgoingRow.submission_id == log.id]
        if log.mail_id:
            about.append(OutgoingRow.mail_id == log.mail_id)
        if log.station:
            about.append((OutgoingRow.edition_id == log.edition_id) & (OutgoingRow.station == log.station))
        return self._session.scalars(select(OutgoingRow).where(or_(*about)).order_by(OutgoingRow.id.desc())).all()

    def journal(self, skip: int, count: int) -> Sequence[JournalRow]:
        return self._session.scalars(ACTIONS_TOLD.offset(skip).limit(count)).all()

    def rosters(self, contest: str) -> Sequence[RosterRow]:
        """Lists the versions of a contest's roster, the newest first."""
        query = select(RosterRow).where(RosterRow.contest == contest).order_by(RosterRow.id.desc())
        return self._session.scalars(query).all()
