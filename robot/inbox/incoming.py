"""One mail that is being decided: who wrote it, in answer to what, and how they are answered."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

from robot.actions.buttons import Button, is_button
from robot.club.context import Context
from robot.editions.owners import spellings_of
from robot.inbox.contents import Contents
from robot.inbox.phrases import Said, read_words
from robot.inbox.quotations import Additions, find_additions
from robot.intake.subject import Subject
from robot.intake.submissions import Origin
from robot.mail.parse import parse_mail
from robot.outbox.allowance import FIRST_ANSWER, may_answer
from robot.outbox.queue import Priority, enqueue
from robot.reports.letters import Letter, bare_subject, reply_subject
from robot.reports.replies import notice_letter
from robot.store.tables import EditionRow, MailRow, MailState, OutgoingRow, SubmissionRow
from robot.tasks.letters import pass_on
from scoring.common.messages import Given, Message
from scoring.radio.calls import home_call

_LOGS_REMEMBERED = 200
_THREAD_REMEMBERED = timedelta(days=60)


class Incoming:
    def __init__(self, context: Context, row: MailRow, contents: Contents) -> None:
        self.context = context
        self.row = row
        self.contents = contents
        self.envelope = envelope = contents.envelope
        self.sender = spellings_of(context, envelope.sender)[0]
        self.is_person = bool(self.sender) and not envelope.automatic
        self.is_person &= self.sender != context.config.smtp.address.lower()

    @property
    def origin(self) -> Origin:
        if not self.envelope.dmarc_failed:
            return Origin(self.sender, self.row.arrived, self.row)
        return Origin(self.sender, self.row.arrived, self.row, "excused" if self.envelope.dmarc_excused else "failed")

    @cached_property
    def _parent_by_id(self) -> OutgoingRow | None:
        return self.context.store.outbox.with_message_id(self.envelope.references)

    @cached_property
    def parent(self) -> OutgoingRow | None:
        """The robot's mail that this one answers, unless that is about a contest which the robot no longer serves."""
        store, subject = self.context.store, bare_subject(self.envelope.subject)
        parent = self._parent_by_id
        if not parent and subject != self.envelope.subject.strip():
            # Old mail programs keep only the subject, and some providers replace the robot's Message-ID.
            recent = store.outbox.to_recipient(self.sender, self.context.now - _THREAD_REMEMBERED)
            parent = next((row for row in reversed(recent) if _is_same(bare_subject(row.subject), subject)), None)
        edition = store.editions.get(parent.edition_id) if parent and parent.edition_id else None
        return None if edition and edition.contest not in self.context.config.contests else parent

    @cached_property
    def additions(self) -> Additions:
        """What the sender has typed into the quotation of the robot's mail."""
        if not self.contents.quotation or not self.is_person or not self.parent:
            return Additions()
        written = parse_mail(self.context.store.outbox.message(self.parent))
        return find_additions(self.contents.quotation, [self.parent.subject, *written.bodies])

    @property
    def is_proven(self) -> bool:
        """Tells whether the sender passed DMARC, or shows that they got the robot's mail."""
        return self.origin.dmarc != "failed" or bool(self._parent_by_id and self._parent_by_id.recipient == self.sender)

    @cached_property
    def parent_edition(self) -> EditionRow | None:
        number = self.parent and self.parent.edition_id
        return self.context.store.editions.get(number) if number else None

    @cached_property
    def own_logs(self) -> list[SubmissionRow]:
        """The logs that came from this address, the newest first."""
        if not self.sender:
            return []
        logs = self.context.store.submissions.of_sender(self.sender, _LOGS_REMEMBERED)
        return [log for log in logs if not log.edition or log.edition.contest in self.context.config.contests]

    @cached_property
    def parent_logs(self) -> list[SubmissionRow]:
        """The logs that the answered mail was about."""
        parent, submissions = self.parent, self.context.store.submissions
        if not parent:
            return []
        logs = list(submissions.of_mail(parent.mail_id)) if parent.mail_id else []
        if not logs and parent.submission_id and (log := submissions.get(parent.submission_id)):
            logs = submissions.sent_with(log)
        if not logs and parent.station:
            logs = list(submissions.of_station(parent.station, self.parent_edition))
        return [log for log in logs if parent.station in ("", log.station)]

    @cached_property
    def said(self) -> Said:
        return self.read(self.contents.note)

    @cached_property
    def new_subject(self) -> str:
        """The subject, unless it only repeats that of the answered mail."""
        subject = bare_subject(self.envelope.subject)
        return "" if self.parent and _is_same(bare_subject(self.parent.subject), subject) else subject

    def read(self, text: str) -> Said:
        if not text.strip():
            return read_words("")
        calls = [offer.call for offer in self.contents.offers if offer.part is not None]
        calls = calls or [log.call for log in (*self.parent_logs, *self.own_logs)]
        return read_words(text, {self.envelope.name, *map(home_call, calls)})

    def logs_concerned(self, edition: EditionRow | None = None) -> list[SubmissionRow]:
        """Lists the logs that the mail is most likely about: of the answered mail, or else the sender's latest."""
        named = set(map(home_call, Subject(self.envelope.subject, self.contents.note).calls()))
        for logs in (self.parent_logs, self.own_logs):
            logs = [log for log in logs if edition in (None, log.edition)]
            if logs:
                logs = [log for log in logs if log.edition is logs[0].edition]
                logs = [log for log in logs if log.station in named] or logs
                return [log for log in logs if log.status != "superseded"] or logs[:1]
        return []

    def reply(
        self, letter: Letter, log: SubmissionRow | None = None, told_what: str = "", edition: EditionRow | None = None
    ) -> None:
        """Queues an answer, if the sender is a person who has not had too many."""
        is_member = told_what == FIRST_ANSWER and self.sender in self.context.config.committee
        if self.is_person and (
            is_member or may_answer(self.context, self.sender, is_first_answer=told_what == FIRST_ANSWER)
        ):
            enqueue(
                self.context,
                letter,
                self.sender,
                Priority.REPLY,
                answers=self.row,
                references=self.envelope.references,
                edition=log.edition if log else edition,
                station=log.station if log else "",
                told_what=told_what,
                submission=log,
            )

    @property
    def reply_subject(self) -> str:
        """Empty for a button, or a reply to the answer would press it again."""
        return "" if is_button(self.envelope.subject) else reply_subject(self.envelope.subject)

    def notify(
        self,
        name: str,
        /,
        *,
        log: SubmissionRow | None = None,
        told_what: str = "",
        remarks: Sequence[tuple[str, Message]] = (),
        buttons: Sequence[Button] = (),
        **values: Given,
    ) -> None:
        """Answers with the notice `reply.<name>`."""
        calls = [each.call for each in self.own_logs] or Subject(self.envelope.subject).calls()
        call = log.call if log else next(iter(calls), "")
        # Nothing says which language a stranger reads.
        is_stranger = not call and self.sender not in self.context.config.committee
        style = self.context.style.with_english() if is_stranger else self.context.style_for(call)
        self.reply(notice_letter(style, self.reply_subject, name, remarks, buttons, **values), log, told_what)

    def pass_on(self, logs: Sequence[SubmissionRow] | None = None) -> MailState:
        """Gives the mail to the committee, and returns the state of a letter."""
        if self.contents.other_text and not self.parent:
            self.row.note = f"{self.row.note}\n\n{self.contents.other_text}".strip()
        pass_on(self.context, self.row, self.contents.files, self.logs_concerned() if logs is None else logs)
        return "letter"


def _is_same(subject: str, other: str) -> bool:
    return subject.split() == other.split()
