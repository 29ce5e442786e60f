"""The rules that look at the whole field: stations with no log or in too few, and QSOs within one's own club."""

from collections import Counter
from itertools import chain, product

from scoring.common.messages import warning
from scoring.entries.results import NO_PERIOD, Line, Presence, Sheet, Verdict
from scoring.entries.roster import Roster
from scoring.rules.edition import Edition
from scoring.rules.long_forms import multiplier_kinds
from scoring.rules.schema import Rules

NOT_APPEARING = frozenset[Verdict]({"excluded", "wrong_mode", "out_of_period", "out_of_band", "busted_call"})


def appears(line: Line) -> bool:
    """Tells whether the station logged appears in the log by this line."""
    return line.verdict not in NOT_APPEARING and line.period != NO_PERIOD and line.station != line.sheet.station


def find_presence(rules: Rules, sheets: list[Sheet]) -> Presence:
    """Works out which stations appear in whose logs."""
    heard: list[dict[str, set[str]]] = [{} for _ in rules.periods]
    for sheet in sheets:
        for period, logs in enumerate(heard):
            lines = sheet.lines
            stations = {line.station for line in lines if line.period == period and line.verdict not in NOT_APPEARING}
            stations.discard(sheet.station)
            if stations:
                logs[sheet.station] = stations | logs[sheet.station] if sheet.station in logs else stations
    return Presence(heard, [Counter(chain(*logs.values())) for logs in heard])


def void_stations_without_log(rules: Rules, sheets: list[Sheet]) -> None:
    """Voids the QSOs with stations that sent no log, where the contest asks for one."""
    if not rules.thresholds.needs_log:
        return
    earning = earning_verdicts(rules)
    for line in [line for sheet in sheets for line in sheet.lines if not line.partner and line.verdict in earning]:
        line.verdict, line.reason = "no_log", warning("verdict.no_log", call=line.qso.call)


def void_rare_stations(rules: Rules, sheets: list[Sheet], presence: Presence) -> None:
    """Voids the QSOs with stations that appear in too few of a period's logs, or of the contest's."""
    rule = rules.thresholds
    code, reasons = "verdict.too_few_logs", []
    if rule.logs_of == "contest":
        code, presence = "verdict.too_few_logs_in_all", _over_all_periods(presence)
    for logs, counts in zip(presence.heard, presence.log_count, strict=True):
        needed = max(rule.min_logs, -(-rule.min_share * len(logs) // 100))
        reasons.append(
            {
                station: warning(code, call=station, count=count, logs=len(logs), needed=needed)
                for station, count in counts.items()
                if count < needed
            }
        )
    rare = set().union(*reasons)
    if not rare:
        return
    earning = earning_verdicts(rules)
    for sheet in sheets:
        for line in [line for line in sheet.lines if line.station in rare and line.verdict in earning]:
            if (reason := reasons[line.period].get(line.station)) and not (
                line.partner and rule.applies_to == "no_log"
            ):
                line.verdict, line.reason = "too_few_logs", reason


def _over_all_periods(presence: Presence) -> Presence:
    """Returns a presence in which each period has what all have together."""
    heard: dict[str, set[str]] = {}
    for logs in presence.heard:
        for station, stations in logs.items():
            heard.setdefault(station, set()).update(stations)
    periods = len(presence.heard)
    return Presence([heard] * periods, [Counter(chain(*heard.values()))] * periods)


def void_own_club(edition: Edition, sheets: list[Sheet], presence: Presence, roster: Roster) -> None:
    """Voids the QSOs of each log that has too many stations of its own club in a period, in both logs."""
    rule = edition.rules.thresholds
    if not rule.own_club_share or not roster:
        return
    everyone = {sheet.station for sheet in sheets}.union(*presence.log_count)
    club_of = {call: member.club for call in everyone if (member := roster.member(call, edition.date)) and member.club}
    over: dict[tuple[str, int], tuple[int, int]] = {}
    for period, logs in enumerate(presence.heard):
        for station in logs.keys() & club_of.keys():
            mates = [*map(club_of.get, logs[station])].count(club_of[station])
            if 100 * mates >= rule.own_club_share * len(logs[station]):
                over[station, period] = (mates, len(logs[station]))
    if not over:
        return
    earning, offenders = earning_verdicts(edition.rules), {station for station, _ in over}
    touched = [line for each in sheets for line in each.lines if each.station in offenders or line.station in offenders]
    for line in [line for line in touched if line.verdict in earning]:
        own = line.sheet.station
        if rule.own_club_voids == "club" and club_of.get(own) != club_of.get(line.station):
            continue
        # Both lines go by both logs' periods, so that neither keeps the QSO by a minute or by the other's verdict.
        periods = (line.period, line.partner.period) if line.partner else (line.period,)
        is_in_theirs = line.partner or own in presence.heard[line.period].get(line.station, ())
        suspects = product((own, line.station) if is_in_theirs else (own,), periods)
        if culprit := next((each for each in suspects if each in over), None):
            mates, stations = over[culprit]
            line.verdict = "own_club"
            line.reason = warning(
                "verdict.own_club", call=culprit[0], mates=mates, stations=stations, share=rule.own_club_share
            )


def earning_verdicts(rules: Rules) -> set[Verdict]:
    """Returns the verdicts that a contest's rules void. A miscopy must not earn where a right QSO would not."""
    miscopy_earns = rules.points.busted_exchange or any(kind.despite_miscopied for kind in multiplier_kinds(rules))
    return {"ok", "unverified", "busted_exchange"} if miscopy_earns else {"ok", "unverified"}
