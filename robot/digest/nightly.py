"""The manager's nightly digest."""

from datetime import datetime

from robot.club.context import Context
from robot.digest.matters import Matters
from robot.digest.overview import coming_editions, missing_logs, overview
from robot.digest.uncorrected import KEPT_IN_SIGHT
from robot.outbox.queue import tell_manager
from robot.reports.letters import manager_subject, render_letter
from robot.store.tables import EditionRow
from scoring.radio.bands import band_label

_SIGN_OF_LIFE_DAYS = 7


def send_digest(context: Context, night: datetime) -> bool:
    """Only if something untold happened before `night`, or after a silent week. Returns whether it was sent."""
    store, style, zone = context.store, context.manager_style, context.config.zone
    previous = store.marks.get("last digest") or store.marks.get("first run") or context.now
    found = Matters(context, style.words())
    matters = found.all()
    untold = [matter for matter in matters if not store.marks.get(f"told {matter.key}")]
    logs, outages = store.submissions.not_in_digest(), store.outages.untold()
    moved = [each for each in store.editions.of_contests(context.config.contests) if _was_published(each, previous)]
    times = [matter.since for matter in untold] + [log.received for log in logs] + [each.began for each in outages]
    has_news = any(time < night for time in times) or bool(moved)
    silent_days = (night.astimezone(zone).date() - previous.astimezone(zone).date()).days
    if not has_news and silent_days < _SIGN_OF_LIFE_DAYS:
        return False
    listed = [matter for matter in matters if matter in untold or not matter.once]
    editions = [each for each in found.editions if each.stage != "official" and each not in moved] + moved
    day = style.words().day(context.now.astimezone(zone).date())
    pressing = sum(not matter.is_remark for matter in listed)
    key = "digest.subject" if has_news or listed else "digest.subject_quiet"
    letter = render_letter(
        style,
        "digest",
        "digest",
        manager_subject(style, key, day=day, matters=pressing, logs=len(logs)),
        day=day,
        zone=zone,
        matters=listed,
        listed_before=sum(not matter.is_remark for matter in matters) - pressing,
        status_command=context.command("status"),
        outages=outages,
        logs=logs,
        band_label=band_label,
        spam=store.mails.in_state("spam", previous),
        editions=[overview(context, each) for each in editions],
        missing={each: missing_logs(found.provisional(each)) for each in editions if each.stage in ("open", "closed")},
        coming=coming_editions(context),
    )
    tell_manager(context, letter)
    for matter in untold:
        store.marks.set(f"told {matter.key}", context.now)
    store.marks.set("last digest", context.now)
    for mail in store.mails.in_state("letter", context.now - KEPT_IN_SIGHT):
        mail.passed_at = mail.passed_at or context.now
    for log in logs:
        log.in_digest = True
    for outage in outages:
        outage.told = True
    return True


def _was_published(edition: EditionRow, since: datetime) -> bool:
    return any(at and at > since for at in (edition.claimed_at, edition.unofficial_at, edition.official_at))
