"""What each line earns before multipliers."""

from scoring.entries.results import COUNTING, Line, Sheet
from scoring.radio.locators import distance_km
from scoring.rules.schema import Rules


def received_value(line: Line, index: int) -> str:
    """Returns a field as it counts: for a restored miscopy, what the partner says it sent."""
    if line.verdict == "restored" and line.partner and (sent := line.partner.sheet.sent(line.partner, index)):
        return sent
    return line.qso.received[index]


def give_points(rules: Rules, sheet: Sheet) -> None:
    """Gives each line of a sheet its points and its distance."""
    rule, locator = rules.points, rules.field_index("locator")
    by_mode: dict[str, int] = {str(mode): points for mode, points in rule.by_mode.items()}
    corrected = sheet.corrected.get(locator) if locator is not None else None
    for line in sheet.lines:
        full = by_mode.get(line.mode, rule.per_qso)
        if rule.by_band:
            full *= rule.by_band.get(line.band, 1)
        if locator is not None:
            there = line.qso.received[locator] if line.verdict == "ok" else received_value(line, locator)
            line.km = distance_km(corrected or line.qso.sent[locator], there)
            full *= line.km if rule.per_km else 1
        line.points = full if line.verdict == "ok" else _lesser_points(rules, line, full)


def _lesser_points(rules: Rules, line: Line, full: int) -> int:
    rule = rules.points
    if line.verdict == "unverified" and rule.unverified is not None:
        return rule.unverified
    if line.verdict in COUNTING:
        return full
    if line.verdict == "dupe" and not line.qso.mark:
        return -rules.dupes.penalty_factor * full
    if line.verdict == "busted_exchange" and rule.busted_exchange:
        return rule.busted_exchange
    return -rule.penalty if line.verdict in rule.penalised else 0
