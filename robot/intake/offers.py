"""A log after its checks: all that is stored of it, and all that its sender is told."""

from datetime import date

from msgspec import Struct

from robot.store.tables import SubmissionRow
from scoring.common.problems import Problem
from scoring.entries.results import Tally


class Offer(Struct, kw_only=True):
    file_name: str
    data: bytes
    part: int | None
    contest: str = ""
    """Empty where no edition fits."""
    day: date | None = None
    call: str = ""
    band: str = ""
    locator: str = ""
    declared: str | None = None
    category: str | None = None
    check_only: bool = False
    qso_count: int = 0
    by_period: dict[str, int] = {}
    tallies: list[Tally] = []
    claimed_score: int = 0
    first_lines: list[tuple[str, ...]] = []
    """As they were understood, for a format that leaves room for doubt."""
    problems: list[Problem] = []

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "warning"]


class Receipt(Struct):
    """An offer, once it is stored."""

    offer: Offer
    log: SubmissionRow
    late: bool = False
    too_late: bool = False
    """It can no longer serve even as a check log."""
    replaces: list[SubmissionRow] = []
    beside: list[SubmissionRow] = []
    """The station's other standing logs for the same band; beside a refused log, only its sender's own."""
