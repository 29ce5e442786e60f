"""What an action did, or why it did nothing. It holds values only, and so outlives a preview's rollback."""

from msgspec import Struct

from robot.actions.choice import Choice
from robot.editions.moves import ClubMove, Move
from robot.store.tables import Status, SubmissionRow
from scoring.common.messages import Message


class LogFacts(Struct):
    """A log as lists show it. These are the keys of `logs --json`."""

    call: str | None
    category: str | None
    status: Status
    received: str
    receipt: int
    band: str | None
    file: str
    sender: str | None
    mail: int | None
    qso_count: int
    claimed_score: int


def facts_of(log: SubmissionRow) -> LogFacts:
    return LogFacts(
        *(
            log.call or None,
            log.category,
            log.status,
            log.received.isoformat(),
            log.id,
            log.band or None,
            log.file_name,
        ),
        *(log.sender or None, log.mail_id, log.qso_count, log.claimed_score),
    )


class Outcome(Struct):
    edition: int = 0
    """The number of the edition that it was about, if any."""
    done: list[Message] = []
    """What was done. The journal keeps it."""
    cautions: list[Message] = []
    """What the person should know before confirming, such as whose decision it overrules."""
    refusal: Message | None = None
    details: list[Message] = []
    """What caused the refusal: the errors in a file, or who has acted on the matter since it was offered."""
    is_mistake: bool = False
    """The refusal is of the request itself, and not of how things stand."""
    is_idle: bool = False
    """Things were so already, and nothing was recorded."""
    logs: list[tuple[LogFacts, list[Message]]] = []
    """Those that it brought in, each with its problems."""
    differences: list[Message] = []
    """What differs in a new roster."""
    changes: list[Message] = []
    """What the scoring was given anew."""
    moves: list[Move] | None = None
    """Who moved, or would in results that are not scored yet or are official. None where that was not worked out."""
    club_moves: list[ClubMove] = []
    is_scored: bool = False
    """The edition's stored results show it."""
    mailed: list[str] = []
    """The stations to which a report goes."""
    follows: list[Message] = []
    """What the robot does next, or leaves undone."""
    undo: Choice | None = None
    further: list[Choice] = []
    """What else fits now."""

    @property
    def offers(self) -> list[Choice]:
        return [*filter(None, [self.undo]), *self.further]
