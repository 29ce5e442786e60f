"""What a report says of one entry, worked out once for all languages."""

from msgspec import Struct

from scoring.entries.results import COUNTING, Entry, Line, Tally
from scoring.judgement import claim_of
from scoring.radio.locators import is_locator
from scoring.rules.edition import Edition
from scoring.score.points import received_value
from scoring.score.tallies import scored_lines


class Part(Struct):
    """A period or a band, as scored and as claimed."""

    tally: Tally
    claimed: int
    lost: list[str]
    """The multipliers that went with lost QSOs."""


class Loss(Struct):
    line: Line
    claimed: int
    """Its points, had it been confirmed."""


class Distances(Struct):
    km: int
    best: Line
    best_locator: str
    squares: list[str]


class Findings(Struct):
    entry: Entry
    claimed: int
    declared: int | None
    """The score that the logs' headers give."""
    parts: list[Part]
    lines: list[Line]
    """Those in the category's modes and bands."""
    counted: list[Line]
    losses: list[Loss]
    outside: int
    """The number of lines in other modes or bands."""
    outside_losses: list[Loss]
    distances: Distances | None


def examine(edition: Edition, entry: Entry) -> Findings:
    claim = claim_of(edition, entry)
    everything, lines = entry.lines, scored_lines(edition.rules, entry)
    scored = set(lines)
    pairs = zip(everything, claim.lines, strict=True)
    losses = [Loss(line, alone.points) for line, alone in pairs if line.verdict not in COUNTING]
    counted = [line for line in lines if line.verdict in COUNTING]
    declared = [score for sheet in entry.sheets if (score := sheet.log.header.claimed_score) is not None]
    return Findings(
        entry=entry,
        claimed=claim.score,
        declared=sum(declared) if len(declared) == len(entry.sheets) else None,
        parts=_parts(entry.tallies, claim.tallies),
        lines=lines,
        counted=counted,
        losses=[loss for loss in losses if loss.line in scored],
        outside=len(everything) - len(lines),
        outside_losses=[loss for loss in losses if loss.line not in scored],
        distances=_distances(counted, edition.rules.field_index("locator")),
    )


def _parts(final: list[Tally], claimed: list[Tally]) -> list[Part]:
    """A shifted clock can leave a part on one side only."""
    scored, alone = ({tally.label: tally for tally in tallies} for tallies in (final, claimed))
    parts = []
    for label in scored | alone:
        nothing = Tally(label, 0, 0, 0, None, 0, [], [])
        tally, claim = scored.get(label, nothing), alone.get(label, nothing)
        parts.append(Part(tally, claim.score, sorted(set(claim.won).difference(tally.won, tally.too_rare))))
    return parts


def _distances(counted: list[Line], index: int | None) -> Distances | None:
    if index is None or not any(line.km for line in counted):
        return None
    best = max(counted, key=lambda line: line.km)
    squares = {locator[:4] for line in counted if is_locator(locator := received_value(line, index))}
    return Distances(sum(line.km for line in counted), best, received_value(best, index), sorted(squares))
