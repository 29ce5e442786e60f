"""Every table. A change here needs a migration in `migrations/versions/`; a test holds the two equal."""

import datetime as dt
from typing import Annotated, Any, ClassVar, Literal

from sqlalchemy import ForeignKey, Index, MetaData, Text, UniqueConstraint, false, text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from robot.store.columns import AnyText, Compressed, Messages, UtcTime
from scoring.common.messages import Message

Stage = Literal["open", "closed", "claimed", "unofficial", "official"]
Status = Literal["accepted", "checklog", "superseded", "held", "rejected", "ignored"]
Gate = Literal["passed", "held", "rejected", "ignored"]
MailState = Literal[
    "new", "set_aside", "log", "appeal", "release", "button", "courtesy", "letter", "spam", "bounce", "automatic",
    "copy",
]  # fmt: skip
Delivery = Literal["waiting", "sent", "failed", "bounced"]

Id = Annotated[int, mapped_column(primary_key=True)]
Words = Annotated[str, mapped_column(default="")]
LaterWords = Annotated[str, mapped_column(default="", server_default=text("''"))]
"""A column of words that the first schema lacked."""
Count = Annotated[int, mapped_column(default=0)]
Flag = Annotated[bool, mapped_column(default=False)]
BlobKey = Annotated[str, mapped_column(ForeignKey("blobs.sha256"))]
EditionKey = Annotated[int, mapped_column(ForeignKey("editions.id"), index=True)]
MailKey = Annotated[int, mapped_column(ForeignKey("mails.id"), index=True)]


class Table(DeclarativeBase):
    # SQLite can alter only a constraint that has a name.
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {str: AnyText, dt.datetime: UtcTime, Literal: Text}


class Blob(Table):
    """Original bytes: a mail, a log, a roster, a set of rules. Never changed or deleted."""

    __tablename__ = "blobs"
    sha256: Mapped[str] = mapped_column(primary_key=True)
    data: Mapped[bytes]


class Cursor(Table):
    """How far a folder of the mailbox has been read."""

    __tablename__ = "cursors"
    folder: Mapped[str] = mapped_column(primary_key=True)
    uid_validity: Mapped[int]
    last_uid: Mapped[int]
    since: Mapped[dt.date]


class MailRow(Table):
    __tablename__ = "mails"
    __table_args__ = (Index(None, "state", "arrived"),)
    id: Mapped[Id]
    blob: Mapped[BlobKey] = mapped_column(unique=True)
    arrived: Mapped[dt.datetime]
    size: Mapped[int]
    truncated: Mapped[Flag]
    """Over the size limit: only its header is stored."""
    in_spam: Mapped[Flag]
    state: Mapped[MailState] = mapped_column(default="new")
    sender: Mapped[Words]
    subject: Mapped[Words]
    message_id: Mapped[Words]
    fingerprint: Mapped[Words] = mapped_column(index=True)
    """Equal for two copies of one mail that differ only in what servers added."""
    note: Mapped[Words]
    """For the manager: what the sender wrote, or why it was set aside."""
    passed_at: Mapped[dt.datetime | None]
    """When its words were sent to the committee, as a letter or in a digest."""


class EditionRow(Table):
    __tablename__ = "editions"
    __table_args__ = (UniqueConstraint("contest", "date"),)
    id: Mapped[Id]
    contest: Mapped[str]
    date: Mapped[dt.date]
    stage: Mapped[Stage] = mapped_column(default="open")
    on_hold: Mapped[Flag]
    deadline: Mapped[dt.datetime | None]
    """Set by the manager, or when the edition closes. Until then the rules give it."""
    claimed_at: Mapped[dt.datetime | None]
    unofficial_at: Mapped[dt.datetime | None]
    official_at: Mapped[dt.datetime | None]
    awarded_at: Mapped[dt.datetime | None]
    site_stale: Mapped[Flag]
    reports_due: Mapped[dt.datetime | None]
    """From when those who have had no report, or whose result has changed, are to get one."""
    results_table: Mapped[LaterWords]
    """The key among the blobs of the published table from which it was entered; "" for one judged from logs."""


class RosterRow(Table):
    """A contest's roster as it was from some moment on. Never edited."""

    __tablename__ = "rosters"
    id: Mapped[Id]
    contest: Mapped[str]
    blob: Mapped[BlobKey]
    at: Mapped[dt.datetime]
    author: Mapped[str]


class SubmissionRow(Table):
    """One log, as it was offered. Its id is the receipt number."""

    __tablename__ = "submissions"
    __table_args__ = (Index(None, "station", "edition_id"), Index(None, "sender"))
    id: Mapped[Id]
    edition_id: Mapped[EditionKey | None]
    mail_id: Mapped[MailKey | None]
    received: Mapped[dt.datetime]
    sender: Mapped[Words]
    file_name: Mapped[str]
    blob: Mapped[BlobKey]
    part: Mapped[int | None]
    """Which of the file's logs it is; None if the file cannot be read."""
    call: Mapped[str]
    station: Mapped[str]
    band: Mapped[Words]
    declared: Mapped[str | None]
    """The category that the subject or the header gave."""
    chosen: Mapped[str | None]
    """The category that its sender chose afterwards."""
    category: Mapped[str | None]
    """The category in which it competes, after the rules, the roster and the decisions."""
    check_only: Mapped[Flag]
    qso_count: Mapped[Count]
    claimed_score: Mapped[Count]
    problems: Mapped[list[Message]] = mapped_column(Messages)
    gate: Mapped[Gate]
    """What the intake's policy made of it. A held log passes when its owner confirms it."""
    why: Mapped[LaterWords]
    """The name of the policy's rule that kept it from passing, or "disowned"."""
    unproven: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Its address was typed into a form, and has not confirmed it."""
    status: Mapped[Status] = mapped_column(index=True)
    """Follows from the other columns, the deadline and the decisions: see `robot.editions.ledger`."""
    in_digest: Mapped[Flag] = mapped_column(index=True)

    edition: Mapped[EditionRow | None] = relationship()
    mail: Mapped[MailRow | None] = relationship()


class ReferenceRow(Table):
    """A log that was sent to another organiser. It names its edition by contest and date, and so opens none."""

    __tablename__ = "reference_logs"
    __table_args__ = (UniqueConstraint("contest", "date", "blob", "part"),)
    id: Mapped[Id]
    contest: Mapped[str]
    date: Mapped[dt.date]
    file_name: Mapped[str]
    blob: Mapped[BlobKey]
    part: Mapped[int]
    """Which of the file's logs it is."""
    call: Mapped[str]
    band: Mapped[str]
    qso_count: Mapped[int]
    withdrawn: Mapped[Flag]
    in_use: Mapped[Flag]
    """Whether scoring is given it. Once results are published, this follows `withdrawn` only by a rescoring."""


class DecisionRow(Table):
    __tablename__ = "decisions"
    id: Mapped[Id]
    edition_id: Mapped[EditionKey]
    submission_id: Mapped[int | None] = mapped_column(ForeignKey("submissions.id"))
    action: Mapped[str]
    station: Mapped[str] = mapped_column(index=True)
    band: Mapped[Words]
    value: Mapped[Words]
    quote: Mapped[Words]
    """The text of the QSO line that it is about."""
    reason: Mapped[str]
    made_at: Mapped[dt.datetime]
    undone_at: Mapped[dt.datetime | None]
    author: Mapped[LaterWords]
    first_line: Mapped[int | None]
    last_line: Mapped[int | None]
    """The run of lines that a shift moves, if not the whole log."""
    part_of: Mapped[int | None]
    """The first of the decisions that were made in one action, and are undone together."""
    replaced_by: Mapped[int | None]
    """The decision that overruled it. Undoing that one puts it back in force."""

    edition: Mapped[EditionRow] = relationship()
    submission: Mapped[SubmissionRow | None] = relationship()


class JournalRow(Table):
    """One action that a person took. Never edited."""

    __tablename__ = "journal"
    id: Mapped[Id]
    at: Mapped[dt.datetime]
    author: Mapped[str]
    edition_id: Mapped[EditionKey | None]
    topic: Mapped[str] = mapped_column(index=True)
    """What it was about, as in "log 12". A button is spent once its topic has a newer row."""
    done: Mapped[list[Message]] = mapped_column(Messages)
    """What was done, as sentences to be worded."""
    choice: Mapped[LaterWords]
    """The `Choice` that was performed, as JSON without its files."""


class RunRow(Table):
    """One scoring of an edition. Never edited."""

    __tablename__ = "runs"
    id: Mapped[Id]
    edition_id: Mapped[EditionKey]
    made_at: Mapped[dt.datetime]
    inputs: Mapped[bytes] = mapped_column(Compressed)
    summary: Mapped[bytes] = mapped_column(Compressed)
    flags: Mapped[bytes] = mapped_column(Compressed, deferred=True, default=b"")
    """Only runs of releases 1.0 and 1.1 have them, and nothing reads them."""
    document: Mapped[bytes] = mapped_column(Compressed, deferred=True)
    version: Mapped[str] = mapped_column(server_default="1.0.0")
    """Of the logrobot that made it."""
    groups: Mapped[LaterWords]
    """The receipts of each group of doubtful logs, as JSON."""
    judgement: Mapped[bytes | None] = mapped_column(Compressed, deferred=True)
    """Each line's reason and partner, and all else that explains the document. Releases 1.0 and 1.1 kept none."""


class AppealRow(Table):
    __tablename__ = "appeals"
    id: Mapped[Id]
    edition_id: Mapped[EditionKey]
    mail_id: Mapped[MailKey]
    station: Mapped[Words]
    upheld: Mapped[bool | None]
    """None while it is open, and where it was closed as no appeal."""
    answer: Mapped[Words]
    answered_at: Mapped[dt.datetime | None]

    edition: Mapped[EditionRow] = relationship()
    mail: Mapped[MailRow] = relationship()


class OutgoingRow(Table):
    __tablename__ = "outbox"
    __table_args__ = (Index(None, "recipient", "created"), Index(None, "state", "tried_at"))
    id: Mapped[Id]
    kind: Mapped[str]
    priority: Mapped[int]
    recipient: Mapped[str]
    subject: Mapped[str]
    message_id: Mapped[str] = mapped_column(unique=True)
    created: Mapped[dt.datetime]
    edition_id: Mapped[EditionKey | None]
    mail_id: Mapped[MailKey | None]
    """The mail that it answers or is about."""
    submission_id: Mapped[int | None]
    """The log that it is about, or the first of them."""
    station: Mapped[Words]
    told_what: Mapped[Words] = mapped_column("gist", key="told_what")
    """What it told, in a form that can be compared: a result, an award, or that a reply releases a log."""
    state: Mapped[Delivery] = mapped_column(default="waiting")
    attempts: Mapped[Count]
    tried_at: Mapped[dt.datetime | None]
    """When it was last tried, or sent."""
    error: Mapped[Words]
    message: Mapped[bytes] = mapped_column(Compressed, deferred=True)


class OutageRow(Table):
    """A stretch of time in which one part of the robot's work failed."""

    __tablename__ = "outages"
    id: Mapped[Id]
    part: Mapped[str]
    message: Mapped[str]
    needs_person: Mapped[bool]
    began: Mapped[dt.datetime]
    tried_at: Mapped[dt.datetime]
    attempts: Mapped[Count]
    ended: Mapped[dt.datetime | None] = mapped_column(index=True)
    told: Mapped[Flag]


class LoginRow(Table):
    """A link into the console, or the session for which it was exchanged."""

    __tablename__ = "logins"
    key: Mapped[str] = mapped_column(primary_key=True)
    """The hash of its token."""
    address: Mapped[str]
    is_session: Mapped[bool]
    expires: Mapped[dt.datetime]


class Mark(Table):
    """A named moment: when the robot first ran, or when the manager was told of something or dismissed it."""

    __tablename__ = "marks"
    name: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[dt.datetime]


class Note(Table):
    """A named text, such as the key with which buttons are signed."""

    __tablename__ = "notes"
    name: Mapped[str] = mapped_column(primary_key=True)
    text: Mapped[str]
