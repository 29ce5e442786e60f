"""What judging gives: lines with verdicts, in sheets, in entries."""

from collections.abc import Sequence
from typing import Literal, get_args

from msgspec import Struct

from scoring.common.log import Log, Qso
from scoring.common.messages import Message
from scoring.entries.decisions import Decision
from scoring.entries.roster import Member, Roster
from scoring.rules.edition import Edition
from scoring.rules.schema import Fault, Rules

Status = Literal["ranked", "unranked", "checklog", "disqualified"]

Counting = Literal["ok", "unverified", "restored"]
Screened = Literal["excluded", "dupe", "wrong_mode", "out_of_period", "out_of_band"]
"""The verdicts of lines that are not checked against the other log."""
Voided = Literal["ineligible", "partner_error", "no_log", "too_few_logs", "own_club", "voided"]
"""The verdicts of lines that are right, and yet do not count."""
Verdict = Literal[Counting, Screened, Fault, Voided]
"""A QSO line gets the first verdict that fits it. These words are public, and stored runs hold them.

- restored: The committee gave the QSO back.
- voided: The committee took it away.
- excluded: The entrant wrote it as `X-QSO`.
- wrong_mode: No period allows the mode.
- out_of_period: The time is in no period that allows the mode.
- out_of_band: The contest does not use the band.
- dupe: The entrant marked it as one, which goes before the three above; or an earlier QSO with that station passed the
  checks below and was not lost to the partner's error; or the repeat came too soon.
- incomplete: A part of the received exchange is missing, or the locator is not valid.
- busted_call: The QSO is in the log of a station with another call.
- not_in_log: The other station's log does not have it on that band and in that mode.
- time_mismatch: The two logs' times are further apart than the tolerance. Both stations lose it.
- busted_exchange: What was received is not what was sent, or it is a code that is not on the list and that the other
  log does not confirm.
- ok: The other log confirms it.
- unverified: The other station sent no log, or on VHF none for that band.

If the rules ask for it, an `ok` or `unverified` line can then be lost in these ways, in this order.

- partner_error: The other station miscopied, even on a line that is a dupe, and `crosscheck.miscopy_costs` is `both`.
- ineligible: The contest does not count this kind of QSO, such as one between two stations abroad.
- no_log: The other station sent no log, and the contest needs both.
- too_few_logs: The station worked appears in too few logs. Check logs count for this, but no line that is `excluded`,
  `wrong_mode`, `out_of_period`, `out_of_band` or `busted_call`.
- own_club: One of the two logs has too many stations of its own club in that period. Both lose the QSO, even if that
  log's own line has another fault or lies outside the period.
"""

COUNTING = frozenset[Verdict](get_args(Counting))
MISCOPIES = frozenset[Verdict]({"busted_call", "busted_exchange", "incomplete"})
NO_PERIOD = -1


class Submission(Struct):
    """A log that was sent in."""

    file: str
    log: Log
    category: str | None = None
    """As declared beside the log, in a subject; None leaves it to the log's header."""
    late: bool = False
    sequence: int = 0
    """The order of arrival. Of two logs that cannot both stand, the later by sequence, then by file, does."""
    receipt: int = 0
    """The caller's own number for it."""


class Line(Struct, eq=False):
    """A QSO line under judgement."""

    qso: Qso
    sheet: "Sheet"
    station: str
    """The home call of the station logged."""
    minute: int
    """The time after any shift of the log's clock."""
    period: int
    """An index into the rules' periods, or `NO_PERIOD`."""
    band: str
    mode: str
    verdict: Literal[Verdict, ""]
    """Empty until it is judged."""
    partner: "Line | None" = None
    """The other station's line for this QSO."""
    points: int = 0
    """What it earns before multipliers, even in a period that its single-mode entry does not score."""
    km: int = 0
    reason: Message | None = None
    """Why it does not count, or why the committee restored it."""
    ahead: int = 0
    """How many minutes later it is than its partner."""
    agrees: bool = False
    """Whether it has its partner's call right, and the two give the same, whole exchanges."""
    case: int = 0
    """Which of the contest's cases of points it fits."""

    @property
    def worked(self) -> str:
        """The station that it counts as a QSO with: for a restored miscopy, the true one."""
        return self.partner.sheet.station if self.verdict == "restored" and self.partner else self.station

    def received(self, index: int) -> str:
        """Returns a received field as it counts: for a restored miscopy, what the partner says it sent."""
        if self.verdict == "restored" and self.partner and (sent := self.partner.sheet.stated(self.partner, index)):
            return sent
        return self.qso.received[index]

    def __repr__(self) -> str:
        return f"<{self.sheet.file}:{self.qso.line} {self.qso.call} {self.verdict}>"


class Sheet(Struct, eq=False):
    """A log that stands in the edition."""

    submission: Submission
    station: str
    band: str
    """Its band, in a contest with one log a band; else ""."""
    category: str | None
    lines: list[Line] = []
    """In the order of the file."""
    shift: int = 0
    """Minutes added to every logged time."""
    shift_is_decided: bool = False
    """Whether the committee set `shift`, so that the test for local time leaves it alone."""
    run_shifts: dict[tuple[int, int], int] = {}
    """Further minutes that the committee adds to runs of lines, by their first and last line number."""
    clock_offset: int | None = None
    """How many minutes its times, after the shift, run ahead of its partners'; None with too few partners to tell."""
    corrected: dict[int, str] = {}
    """What the committee says that it sent, by field index."""
    notes: list[Message] = []
    """What the judging did to it or found in it, for its sender and the committee."""
    is_reference: bool = False
    """Whether it was sent to another organiser. It is in no entry, and its lines are paired but not judged."""

    @property
    def file(self) -> str:
        return self.submission.file

    @property
    def log(self) -> Log:
        return self.submission.log

    def is_under(self, decision: Decision) -> bool:
        """Tells whether a decision is about this sheet."""
        return decision.covers(self.station, self.band, self.submission.receipt)

    def sent(self, line: Line, index: int) -> str:
        """Returns a field that a line sent, with the committee's correction."""
        return self.corrected.get(index) or line.qso.sent[index]

    def stated(self, line: Line, index: int) -> str:
        """Returns a sent field that may be held against a partner: "" for one that the reader only inferred."""
        return self.corrected.get(index) or ("" if index in line.qso.inferred else line.qso.sent[index])

    def own_locator(self, rules: Rules) -> str:
        """Returns the locator that the station sent, with the committee's correction."""
        index = rules.field_index("locator")
        return self.sent(self.lines[0], index) if index is not None and self.lines else self.log.locator

    def __repr__(self) -> str:
        return f"<{self.file}>"


class KindTally(Struct):
    """The multipliers of one kind in one part of a score."""

    won: list[str]
    too_rare: list[str]
    """Those that were worked, but are in too few logs."""


class Tally(Struct):
    """The arithmetic of one part of a score: a period, a band, or the whole contest."""

    label: str
    """Such as "CW" or "144 MHz"; "" for the whole contest."""
    qsos: int
    points: int
    penalties: int
    multipliers: int | None
    """None in a contest that has none."""
    score: int
    kinds: list[KindTally] = []
    """One for each of the contest's kinds of multiplier."""

    @property
    def won(self) -> list[str]:
        return [name for kind in self.kinds for name in kind.won]

    @property
    def too_rare(self) -> list[str]:
        return [name for kind in self.kinds for name in kind.too_rare]


class Entry(Struct, eq=False):
    """One call in one category."""

    call: str
    station: str
    category: str | None
    status: Status
    sheets: list[Sheet]
    member: Member | None = None
    reason: Message | None = None
    """Why it is not ranked."""
    tallies: list[Tally] = []
    score: int = 0
    all_periods_score: int = 0
    """What a single-mode entry would score with its other lines too."""
    place: int | None = None
    percent: float | None = None
    decisions: list[Decision] = []
    claimed: int | None = None
    """The claimed score that was published, for an entry of a stored run."""

    @property
    def lines(self) -> list[Line]:
        lines: list[Line] = []
        for sheet in self.sheets:
            lines += sheet.lines
        return lines


class ClubResult(Struct):
    """A club's row in the club table."""

    club: str
    place: int
    score: float
    stations: list[tuple[str, float]] = []
    """The calls that count, with what each brings."""


class Presence(Struct):
    """Which stations appear in whose logs, for each period."""

    heard: list[dict[str, set[str]]]
    """For a station with a log, the stations that appear in it."""
    log_count: list[dict[str, int]]
    """For any station, the number of logs in which it appears."""


class Results(Struct):
    """A judged edition."""

    edition: Edition
    entries: list[Entry]
    """By category, then by place."""
    clubs: list[ClubResult]
    presence: Presence
    lapsed: list[Decision] = []
    """Decisions that fit no standing log or line."""
    references: list[Sheet] = []
    """The reference logs that stand. They are not among the `sheets`."""
    roster: Roster | None = None
    decisions: Sequence[Decision] = ()

    @property
    def sheets(self) -> list[Sheet]:
        return [sheet for entry in self.entries for sheet in entry.sheets]
