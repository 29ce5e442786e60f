"""Which actions fit a thing as it stands. Each door shows them in its own way: as buttons, commands or links."""

from collections.abc import Sequence
from zlib import crc32

import msgspec

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.owners import entrants_address
from robot.editions.prize_giving import PrizeGiving
from robot.editions.runs import has_competitors, latest_run, present_inputs
from robot.reports.replies import fitting_categories
from robot.store.tables import AppealRow, EditionRow, MailRow, SubmissionRow
from robot.tasks.uncorrected import meant_day, misdated_logs
from scoring.rules.schema import CHECKLOG


def dismissal(key: str) -> Choice:
    return Choice("dismiss", value=key)


def publishing(context: Context, action: str, edition: EditionRow) -> Choice:
    """Offers an action that cannot be taken back, on the edition's present stage and results."""
    published: object = None
    if action in ("awards", "close-year"):
        runs = map(context.store.editions.latest_run, PrizeGiving(context, edition).editions)
        published = [run.summary for run in runs if run]
    elif edition.stage != "open":
        published = present_inputs(context, edition, new_rules=action == "rescore")
    results = crc32(msgspec.json.encode((edition.on_hold, published)))
    return Choice(action, edition.id, stage=edition.stage if action == "advance" else "", results=results)


def has_disputable_results(context: Context, edition: EditionRow) -> bool:
    """Tells whether an edition has unofficial results. One that a stray late log has opened has none."""
    return edition.stage == "unofficial" and has_competitors(latest_run(context, edition))


def appeal_choices(appeal: AppealRow) -> list[Choice]:
    return [Choice(action, appeal.id) for action in ("upheld", "rejected", "no-appeal")]


def letter_choices(context: Context, mail: MailRow, logs: Sequence[SubmissionRow]) -> list[Choice]:
    """Lists what fits a letter that is no appeal. It can be made one while any results can be disputed."""
    editions = context.store.editions.unfinished(context.config.contests)
    own, choices = [log.edition for log in logs], [dismissal(f"mail-{mail.id}")]
    if edition := max(
        (each for each in editions if has_disputable_results(context, each)), key=own.__contains__, default=None
    ):
        station = next((log.station for log in logs if log.edition is edition), "")
        choices.insert(0, Choice("make-appeal", mail.id, edition=edition.id, station=station))
    return choices


def ruling_choices(context: Context, log: SubmissionRow) -> list[Choice]:
    """Lists the ways to let a log in or leave it out, as far as they fit its status."""
    if not log.edition or log.part is None:
        return []
    if day := misdated_logs(context).get(log) if meant_day(log) else None:
        return [Choice("redate", log.id, day=day)]
    is_late, choices = Ledger(context, log.edition).is_late(log), []
    if log.status in ("held", "rejected", "ignored"):
        choices.append(Choice("accept", log.id, variant="accept_checklog" if is_late else ""))
    if is_late and log.status != "superseded":
        choices.append(Choice("accept", log.id, in_time=True, variant="accept_in_time"))
    if log.status == "held":
        choices.append(Choice("refuse", log.id, own_reason="refuse_late" if log.why == "after_results" else ""))
    return choices


def category_choices(context: Context, log: SubmissionRow) -> list[Choice]:
    """Lists the categories that a log could change to, and then the check log."""
    assert log.edition
    names = [*(each.id for each in fitting_categories(context.edition(log.edition).rules, log)), CHECKLOG]
    return [Choice("category", log.id, name) for name in names if name != log.category]


def show_choices(log: SubmissionRow) -> list[Choice]:
    """Lists the choice that shows the mail in which a log came, if it came in one."""
    return [Choice("show", log.mail_id, variant="show_log")] if log.mail_id else []


def address_choices(context: Context, log: SubmissionRow) -> list[Choice]:
    """Lists the choice that sends a forwarded log's reports to its entrant, where an address is known."""
    address = entrants_address(context, log)
    return [Choice("report-to", log.id, address=address)] if address else []


def fitting_now(context: Context, choice: Choice, is_done: bool) -> list[Choice]:
    """Lists what to offer on a choice's target once it has been done or refused, apart from its undoing."""
    row = choice.row(context)
    appeal = context.store.appeals.of_mail(row.id) if isinstance(row, MailRow) else row
    if isinstance(appeal, AppealRow) and not appeal.answered_at:
        return appeal_choices(appeal)
    if isinstance(appeal, AppealRow):
        return [] if is_done or appeal.edition.stage == "official" else [Choice("reopen", appeal.id)]
    if isinstance(row, MailRow) and row.state in ("letter", "spam"):
        return letter_choices(context, row, [])
    if isinstance(row, EditionRow) and choice.action in ("hold", "resume") and not is_done and row.stage != "official":
        return [Choice("resume" if row.on_hold else "hold", row.id)]
    if isinstance(row, SubmissionRow) and is_done and choice.action == "accept":
        return address_choices(context, row)
    return ruling_choices(context, row) if isinstance(row, SubmissionRow) and not is_done else []
