"""Turns what the cross-check found into tasks."""

from collections.abc import Iterator, Sequence

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.store.tables import EditionRow, SubmissionRow
from robot.tasks.briefs import in_brief, in_full, place_at_stake
from robot.tasks.choices import category_choices, dismissal, show_choices
from robot.tasks.doubts import unsettled_groups
from robot.tasks.on_logs import about_log, log_name
from robot.tasks.survey import Survey
from robot.tasks.task import Task, Weight, name_in, short_hash, verbatim
from scoring.common.messages import Message, message
from scoring.review.flag import Flag
from scoring.review.stakes import PlaceChange, Stake

_NAMED_OF_A_GROUP = 12
_KIND_OF_ACTION = {
    "shift": "clock",
    "void": "doubt",
    "category": "category",
    "locator": "own_exchange",
    "code": "own_exchange",
    "unrank": "breach",
    "disqualify": "breach",
}


def flag_tasks(context: Context, edition: EditionRow, surveyed: Survey) -> Iterator[Task]:
    store = context.store
    logs = {log.id: log for log in store.submissions.of_edition(edition)}
    of_station = {log.station: log for log in logs.values() if log.status in ("accepted", "checklog", "held")}
    decided = {(each.action, each.station) for each in store.decisions.in_force(edition)}
    dismissed = store.notes.dismissed.all()
    for finding in surveyed.findings:
        flag = finding.flags[0]
        log = logs.get(flag.receipt) or of_station.get(flag.station)
        identity = (flag.station, flag.band, flag.problem.code, flag.line)
        name, name_in_release_1_0 = name_in(edition, *identity, flag.lines), short_hash(edition.id, *identity)
        is_ruled_on = flag.action in ("disqualify", "unrank") and (flag.action, flag.station) in decided
        if not log or is_ruled_on or f"flag-{name}" in dismissed or f"flag-{name_in_release_1_0}" in dismissed:
            continue
        weight, who = _weight(edition, finding), log_name(log) if flag.receipt else flag.station
        is_remark = weight == Weight.NOTHING
        # A remark that was dismissed comes back if it gets a cost.
        key = f"remark-{name}" if is_remark else f"flag-{name}"
        # Its sender may be anyone, so the committee is told who that is.
        is_thin = flag.problem.code == "review.costs_not_in_log" and log.status != "held"
        source = [message("digest.log_came_from", **about_log(log))] if is_thin else []
        yield Task(
            key,
            _kind(flag),
            weight,
            log.received,
            _of(who, in_full(finding.flags)) + source,
            [*_choices(context, finding.flags, log), *[Choice("refuse", log.id)] * is_thin, dismissal(key)],
            edition,
            qsos=sum(each.cost for each in finding.flags),
            places=[] if is_remark else [place_at_stake(first, log.call) for first in finding.changes[:1]],
            brief=[] if is_remark else _of(who, in_brief(finding.flags)) + source,
            remedy=_remedy(flag, log),
            cause=flag.problem.code,
        )


def group_tasks(context: Context, edition: EditionRow, surveyed: Survey) -> Iterator[Task]:
    for key, receipts in unsettled_groups(context, edition).items():
        logs = list(context.store.submissions.with_receipts(receipts).values())
        calls, senders = (listed([getattr(log, name) for log in logs]) for name in ("station", "sender"))
        doubt = next((each for each in surveyed.doubts if receipts[0] in each.group.receipts), None)
        details = [message("digest.group_senders", senders=senders)] if any(log.sender for log in logs) else []
        if doubt and doubt.group.confirmed_by:
            details.append(message("digest.group_confirmed", calls=listed(doubt.group.confirmed_by)))
        changes = place_changes_in_words(doubt.changes) if doubt and doubt.changes else None
        places = message("digest.group_places", changes=changes) if changes else message("digest.group_same_places")
        yield Task(
            key,
            "group",
            Weight.BLOCKS,
            max(log.received for log in logs),
            [message("digest.group", count=len(logs), calls=calls)],
            [Choice(action, edition.id, key) for action in ("accept-group", "refuse-group")],
            edition,
            qsos=sum(log.qso_count for log in logs),
            places=[places] if doubt else [],
            details=details,
        )


def _weight(edition: EditionRow, finding: Stake) -> Weight:
    flag, is_open = finding.flags[0], edition.stage == "open"
    if flag.leads and is_open:
        return Weight.LEADS
    # While logs are still coming, the next one may confirm a doubted QSO, and the places are those of a few logs.
    if finding.changes and not (is_open and flag.action == "void"):
        return Weight.PLACE
    return Weight.QSOS if flag.cost else Weight.NOTHING


def _kind(flag: Flag) -> str:
    return _KIND_OF_ACTION.get(flag.action) or ("losses" if flag.receipt and not flag.line else "lost_qso")


def _choices(context: Context, flags: Sequence[Flag], log: SubmissionRow) -> list[Choice]:
    flag = flags[0]
    if flag.action == "shift":
        return _remedy(flag, log)
    if flag.action == "category":
        return category_choices(context, log)
    if flag.line and (flag.action or flag.cost):
        action = flag.action or "restore"
        return [Choice(action, log.id, line=each.line or 0, variant=f"{action}_line") for each in flags]
    if flag.action in ("locator", "code") and not flag.value:
        return [Choice(flag.action, log.id), *show_choices(log)]
    return [Choice(flag.action, log.id, flag.value)] if flag.action else show_choices(log)


def _remedy(flag: Flag, log: SubmissionRow) -> list[Choice]:
    """Lists what settles a flag whose evidence leaves nothing to weigh: a clock's shift, or a rule's plain breach."""
    if flag.action == "shift":
        return [Choice("shift", log.id, minutes=int(flag.value), lines=flag.lines)]
    return [Choice(flag.action, log.id, line=line) for line in flag.like_lines]


def _of(who: str, text: list[Message]) -> list[Message]:
    return [message("digest.of_station", call=who, text=text[0]), *text[1:]]


def place_changes_in_words(changes: Sequence[PlaceChange]) -> Message:
    none = message("digest.no_place")
    return _first_of(
        [
            message("digest.place_change", call=each.call, before=each.before or none, after=each.after or none)
            for each in changes
        ]
    )


def listed(names: Sequence[str]) -> Message:
    return _first_of(list(map(verbatim, sorted(set(names) - {""}))))


def _first_of(names: Sequence[Message]) -> Message:
    named, more = names[:_NAMED_OF_A_GROUP], len(names) - _NAMED_OF_A_GROUP
    return message("digest.and_more", named=named, count=more) if more > 0 else message("digest.verbatim", text=named)
