"""What a report says of one entry, worked out once for all languages."""

from itertools import zip_longest
from operator import attrgetter

from msgspec import Struct

from scoring.entries.results import COUNTING, Entry, KindTally, Line, Tally
from scoring.judgement import claim_of
from scoring.radio.locators import is_locator
from scoring.rules.edition import Edition
from scoring.rules.long_forms import points_cases, scores_distance
from scoring.rules.schema import PointsCase, Rules
from scoring.score.points import second_mode_lines
from scoring.score.tallies import scored_lines


class Kind(Struct):
    """What became of one kind of multiplier in a part."""

    won: list[str]
    lost: list[str]
    """Those that went with lost QSOs."""
    too_rare: list[str]
    gained: list[str]
    """Those that are won, and that the claim lacks."""


class Case(Struct):
    """The counting QSOs that fit one case of the points."""

    case: PointsCase
    qsos: int
    points: int


class PartBesideClaim(Struct):
    """A period or a band, as scored and as claimed."""

    tally: Tally
    claim: Tally | None
    """None where the parts of the published claim are not known."""
    kinds: list[Kind]

    @property
    def lost(self) -> list[str]:
        """The multipliers of all kinds that went with lost QSOs."""
        return [name for kind in self.kinds for name in kind.lost]

    @property
    def gained(self) -> list[str]:
        return [name for kind in self.kinds for name in kind.gained]

    @property
    def changes(self) -> dict[str, int]:
        """By how much checking has changed the claim's points, penalties and multipliers, where it has."""
        names = ("points", "penalties", "multipliers") if self.claim else ()
        changes = {name: (getattr(self.tally, name) or 0) - (getattr(self.claim, name) or 0) for name in names}
        return {name: change for name, change in changes.items() if change}


class Loss(Struct):
    """A line that does not count, or that earns less than a confirmed one."""

    line: Line
    claimed: int
    """Its points, had it been confirmed."""
    repeat: Line | None = None
    """A later QSO with that station, which counts in its place."""
    is_made_good: bool = False
    """Whether that repeat earns just what this line would have."""

    @property
    def points_lost(self) -> int:
        return 0 if self.is_made_good else max(self.claimed - max(self.line.points, 0), 0)

    @property
    def is_in_claim(self) -> bool:
        """Tells whether the log alone shows what it costs, so that the claim holds its penalty already."""
        return self.claimed == self.line.points

    @property
    def is_plain(self) -> bool:
        """Tells whether lost points and a penalty say all of how it differs from the claim."""
        return self.is_in_claim or self.claimed >= max(self.line.points, 0)


class Distances(Struct):
    """The kilometres, the best DX and the squares of an entry."""

    km: int
    best: Line
    best_locator: str
    squares: list[str]


class Findings(Struct):
    """An entry's figures, and the lines that cost it points."""

    entry: Entry
    claimed: int
    declared: int | None
    """The score that the logs' headers give."""
    parts: list[PartBesideClaim]
    lines: list[Line]
    """Those in the category's modes and bands."""
    counted: list[Line]
    losses: list[Loss]
    reduced: list[Loss]
    """The lines that count, but earn less because the other station sent no log."""
    other_changes: list[Loss]
    """The other lines that count and earn otherwise than in the claim, as after a correction of the log."""
    without_distance: list[Line]
    """The lines that count, but earn nothing because the log has no locator of its own."""
    outside: int
    """The number of lines in other modes or bands."""
    outside_losses: list[Loss]
    distances: Distances | None
    cases: list[Case]
    """Empty unless the contest lists cases of points."""
    bonuses: int
    """The number of QSOs that earn the bonus for a second mode."""


def findings_of(edition: Edition, entry: Entry) -> Findings:
    """Compares an entry as it was judged with its claim."""
    rules, claim = edition.rules, claim_of(edition, entry)
    everything, lines = entry.lines, scored_lines(rules, entry)
    scored = set(lines)
    alone = dict(zip(everything, claim.lines, strict=True))
    losses = _losses(rules, alone)
    claimed = claim.score if entry.claimed is None else entry.claimed
    counted = [line for line in lines if line.verdict in COUNTING]
    # A published score that today's judging does not reproduce comes without its arithmetic.
    adds_up = sum(tally.score for tally in entry.tallies) == entry.score and bool(entry.tallies or not counted)
    unverified = (Loss(line, alone[line].points) for line in counted if line.verdict == "unverified")
    reduced = [loss for loss in unverified if rules.points.unverified is not None and loss.line.points < loss.claimed]
    explained = {loss.line for loss in reduced} | {loss.repeat for loss in losses if loss.is_made_good}
    changed = [line for line in counted if line.points != alone[line].points and line not in explained]
    declared = [score for sheet in entry.sheets if (score := sheet.log.header.claimed_score) is not None]
    return Findings(
        entry=entry,
        claimed=claimed,
        declared=sum(declared) if len(declared) == len(entry.sheets) else None,
        parts=_parts(entry.tallies, claim.tallies, claimed == claim.score) if adds_up else [],
        lines=lines,
        counted=counted,
        losses=[loss for loss in losses if loss.line in scored],
        reduced=reduced,
        other_changes=[Loss(line, alone[line].points) for line in changed],
        without_distance=[line for line in counted if scores_distance(rules) and not line.km and not line.points],
        outside=len(everything) - len(lines),
        outside_losses=[loss for loss in losses if loss.line not in scored],
        distances=_distances(rules, counted),
        cases=_cases(rules, counted) if rules.points.cases else [],
        bonuses=len(second_mode_lines(lines)) if rules.points.second_mode_bonus else 0,
    )


def _losses(rules: Rules, alone: dict[Line, Line]) -> list[Loss]:
    """Returns the lines that do not count. `alone` maps each judged line to the same line of the claim."""
    dupe_key = attrgetter("station", *rules.dupes.per)
    repeats = {
        dupe_key(line): line for line, claim in alone.items() if line.verdict in COUNTING and claim.verdict == "dupe"
    }
    losses = []
    for line, claim in alone.items():
        if line.verdict not in COUNTING:
            repeat = repeats.pop(dupe_key(line), None) if claim.verdict == "ok" else None
            is_made_good = bool(repeat and line.points <= 0 and repeat.points - alone[repeat].points == claim.points)
            losses.append(Loss(line, claim.points, repeat, is_made_good))
    return losses


def _parts(final: list[Tally], claimed: list[Tally], show_claim: bool) -> list[PartBesideClaim]:
    """Sets each tally beside its claim. A shifted clock can leave a part on one side only."""
    scored, alone = ({tally.label: tally for tally in tallies} for tallies in (final, claimed))
    parts = []
    for label in scored | alone:
        nothing = Tally(label, 0, 0, 0, None, 0)
        tally, claim = scored.get(label, nothing), alone.get(label, nothing)
        kinds = [
            _kind(kind, hoped) for kind, hoped in zip_longest(tally.kinds, claim.kinds, fillvalue=KindTally([], []))
        ]
        parts.append(PartBesideClaim(tally, claim if show_claim else None, kinds))
    return parts


def _kind(final: KindTally, claimed: KindTally) -> Kind:
    lost = set(claimed.won).difference(final.won, final.too_rare)
    return Kind(final.won, sorted(lost), final.too_rare, sorted(set(final.won).difference(claimed.won)))


def _cases(rules: Rules, counted: list[Line]) -> list[Case]:
    cases = [Case(case, 0, 0) for case in points_cases(rules)]
    for line in counted:
        cases[line.case].qsos += 1
        cases[line.case].points += line.points
    return [case for case in cases if case.qsos]


def _distances(rules: Rules, counted: list[Line]) -> Distances | None:
    index = rules.field_index("locator")
    if index is None or not any(line.km for line in counted):
        return None
    best = max(counted, key=lambda line: line.km)
    squares = {locator[:4] for line in counted if is_locator(locator := line.received(index), rules.locator_length)}
    return Distances(sum(line.km for line in counted), best, best.received(index), sorted(squares))
