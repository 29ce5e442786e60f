"""A log on its way through the checks."""

from msgspec import Struct

from robot.intake.subject import Subject
from scoring.common.log import Log
from scoring.common.problems import Problem
from scoring.entries.roster import Member
from scoring.rules.edition import Edition


class Draft(Struct, kw_only=True, eq=False):
    file_name: str
    """Empty for a log that was pasted into the mail."""
    data: bytes
    call: str
    """The log's; for a file that cannot be read, the subject's."""
    edition: Edition | None
    log: Log | None = None
    part: int | None = None
    """Which of the file's logs it is."""
    found: list[Problem] = []
    """What was found wrong while the mail and the file were read."""
    subject: Subject | None = None
    """None for a log that the manager brings in."""
    has_roster: bool = False
    member: Member | None = None
    named: list[str] = []
    """The categories that the subject gives."""
    in_header: str | None = None
    """The category that the header gives."""
    declared: str | None = None
    """The one that stands."""
    beside: list[str] = []
    """The categories of all this station's logs in the same mail."""
    open_instead: Edition | None = None
    """The contest's edition that takes logs now, if that is not this log's."""

    @property
    def qso_count(self) -> int:
        return len(self.log.qsos) if self.log else 0
