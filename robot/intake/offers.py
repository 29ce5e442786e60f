"""A log on its way in: as it was read, what the checks made of it, and what its sender is told."""

from datetime import date

from msgspec import Struct

from robot.editions.claims import Claim
from robot.intake.subject import Subject
from scoring.common.log import Log
from scoring.common.messages import Message
from scoring.entries.roster import Member, Roster
from scoring.rules.edition import Edition


class Offer(Struct, kw_only=True, eq=False):
    """One log, or one file that could not be read as a log."""

    file_name: str
    """Empty for a log that was pasted."""
    data: bytes
    format: str = ""
    is_log: bool = True
    """False where nothing in the file looks like a log."""
    part: int | None = None
    """Which of the file's logs it is; None if the file cannot be read."""
    call: str = ""
    """The log's. For a file that cannot be read, the one in the subject or in its name."""
    problems: list[Message] = []

    # What the checks work on. `check_offers` drops these, so that an offer is small when it leaves the sandbox.
    log: Log | None = None
    edition: Edition | None = None
    subject: Subject | None = None
    """None where there is no mail."""
    roster: Roster | None = None
    came_in: tuple[str, bytes] | None = None
    """The archive or the mail from which the file was unpacked."""
    fits_no_edition: bool = False
    open_instead: Edition | None = None
    """The contest's edition that takes logs now, if that is not this log's."""

    field: str = ""
    """The name of the form's field in which this log's category is chosen."""
    meant: list[str] = []
    """The categories that the subject plainly gives."""
    possible: list[str] = []
    """The categories that other words of the subject spell."""
    of_other_bands: list[str] = []
    """The categories that the subject plainly gives, if none of them is for this log's band."""
    in_header: str | None = None
    declared: str | None = None
    """The category that stands: the subject's, or else the header's."""
    beside: list[str] = []
    """The categories of all this station's logs in the same delivery."""

    contest: str = ""
    """Empty where no edition fits."""
    day: date | None = None
    band: str = ""
    locator: str = ""
    qso_count: int = 0
    claim: Claim | None = None
    right_days: dict[date, date] = {}
    """For a log with the dates of another day: what each would be in the edition that takes logs."""
    packed: bytes = b""
    """The log, as `robot.editions.readings` keeps it."""
    first_lines: list[tuple[str, ...]] = []
    """As they were understood, where the reading leaves room for doubt."""

    @property
    def member(self) -> Member | None:
        return self.roster.member(self.call, self.edition.date) if self.roster and self.edition else None

    @property
    def has_other_dates(self) -> bool:
        return any(problem.code in ("checks.other_dates", "intake.other_edition_open") for problem in self.problems)

    @property
    def errors(self) -> list[Message]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def warnings(self) -> list[Message]:
        return [problem for problem in self.problems if problem.severity == "warning"]
