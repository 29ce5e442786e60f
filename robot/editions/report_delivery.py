"""Who has had their report, and for how long. Nobody's place is final before they could appeal against it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from robot.club.context import Context
from robot.editions.reports import WHILE_HELD, result_in_brief
from robot.editions.runs import latest_run, summary_of
from robot.editions.schedule import appeals_end
from robot.store.tables import EditionRow, OutgoingRow
from scoring.season.summary import Row

_DAY = timedelta(days=1)


def unsent_reports(context: Context, edition: EditionRow) -> list[str]:
    """Lists the stations whose first report has not left. A bad address holds up nobody, unless all are refused."""
    reports = _reports(context, edition)
    if len(reports) > 1 and all(row.state == "failed" for own in reports.values() for row in own):
        return list(reports)
    return [station for station, own in reports.items() if all(_is_held_up(context, row) for row in own)]


def just_moved(context: Context, edition: EditionRow) -> list[str]:
    """Lists the stations whose place has changed since the unofficial results, and who have not known it for a day."""
    reports, rows = _reports(context, edition), defaultdict[str, list[Row]](list)
    if not reports:
        return []
    for row in summary_of(latest_run(context, edition)).entries:
        rows[row.station].append(row)
    published, moved = min(own[0].created for own in reports.values()), []
    for station, entries in rows.items():
        own, place = reports.get(station, []), _place_in(result_in_brief(entries))
        told = own[max((at + 1 for at, row in enumerate(own) if _place_in(row.told_what) != place), default=0) :]
        if not told:
            # Once the owed reports are written, a station without one has no address.
            is_news = edition.reports_due is not None and (bool(own) or any(each.place for each in entries))
        else:
            first = told[0]
            left = (
                first.created if _may_have_left(context, first) else first.tried_at if first.state == "sent" else None
            )
            is_fresh = left is not None and context.now < left + _DAY
            is_news = (first is not own[0] or first.created > published) and (is_fresh or _is_held_up(context, first))
        if is_news:
            moved.append(station)
    return moved


def lengthen_appeals(context: Context, edition: EditionRow) -> None:
    """Has the time for appeals run from now, while the first reports are more than a day late.

    Those that wait give the last day for appeals, so they are written anew whenever that changes.
    """
    store = context.store
    if edition.stage != "unofficial" or not edition.unofficial_at or context.now <= edition.unofficial_at + _DAY:
        return
    if not any(
        _is_held_up(context, own[0])
        for own in _reports(context, edition).values()
        if own[0].created <= _first_written(context, edition)
    ):
        return
    rules = context.edition(edition)
    if rules.days_after(context.now, rules.rules.timeline.appeal_days) > appeals_end(context, edition):
        with store.transaction():
            store.notes.appeals_from[edition.id].set(context.now)
            store.outbox.withdraw("report", edition.id)
            edition.reports_due, edition.site_stale = context.now, True


def _first_written(context: Context, edition: EditionRow) -> datetime:
    """Returns by when the first reports were written. A later first report is that of a log which came in later."""
    assert edition.unofficial_at
    return context.store.notes.appeals_from[edition.id].get() or edition.unofficial_at + _DAY


def _reports(context: Context, edition: EditionRow) -> dict[str, list[OutgoingRow]]:
    by_station = defaultdict(list)
    for row in context.store.outbox.of_edition("report", edition.id):
        by_station[row.station].append(row)
    return by_station


def _is_held_up(context: Context, row: OutgoingRow) -> bool:
    """Tells whether a mail waits for the robot or its account, and not for its own recipient's server."""
    if _may_have_left(context, row):
        return False
    outages = context.store.outages.ongoing() if row.state == "waiting" and row.error else {}
    return row.state == "waiting" and (not row.error or "sending" in outages or "sending_limit" in outages)


def _may_have_left(context: Context, row: OutgoingRow) -> bool:
    """Tells whether a restore wrote a mail again, and found no trace of its going. It is taken to have gone then."""
    restored = context.store.notes.restored.get() if row.state == "waiting" and not row.attempts else None
    return restored is not None and row.created < restored


def _place_in(result: str) -> Sequence[str]:
    """Takes the scores out of what `result_in_brief` wrote, which leaves each entry's category, status and place."""
    return [entry.rsplit(" ", 2)[0] for entry in result.removesuffix(WHILE_HELD).split("; ")]
