"""The actions that fit a matter, as data. Each door shows them in its own way: as buttons, commands or forms."""

from collections.abc import Sequence

from msgspec import Struct

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.schedule import STAGES
from robot.reports.buttons import Button, Buttons, Target
from robot.reports.replies import BY_COMMITTEE, fitting_categories
from robot.store.tables import AppealRow, EditionRow, MailRow, SubmissionRow
from scoring.rules.schema import CHECKLOG

_WITH_A_REASON = (
    "accept", "refuse", "shift", "restore", "void", "category", "checklog", "unrank", "disqualify", "locator", "code",
    "accept-group", "refuse-group",
)  # fmt: skip


class Choice(Struct, frozen=True):
    """An action, with all that it needs but a person's own words."""

    action: str
    """As buttons name it."""
    target: Target | None
    value: str = ""
    """The category, locator or code, the number of a QSO's line, or the key of a matter or a group."""
    minutes: int = 0
    """For `shift`, and for an `accept` that shifts too."""
    lines: tuple[int, int] | None = None
    in_time: bool = False
    edition: EditionRow | None = None
    log: SubmissionRow | None = None
    """These two say what an appeal that is made of a letter is about."""
    variant: str = ""
    """The name of its label, where that is not the action's."""
    own_reason: str = ""
    """The name of its default reason, where that is not the action's."""

    @property
    def label(self) -> str:
        """The key of its wording, which `label_values` fill."""
        return f"button.{self.variant or self.action.replace('-', '_')}"

    @property
    def label_values(self) -> dict[str, object]:
        return dict.fromkeys(("value", "category", "line"), self.value)

    @property
    def reason(self) -> str:
        """The key of its default reason, or "" if it needs none."""
        name = self.own_reason or self.action.replace("-", "_")
        return f"digest.reason_{name}" if self.action in _WITH_A_REASON else ""

    @property
    def lacks_value(self) -> bool:
        """Tells whether a person must still type the locator or the code, so that no button can do it."""
        return self.action in ("locator", "code") and not self.value


def dismissal(key: str) -> Choice:
    return Choice("dismiss", None, key)


def appeal_choices(appeal: AppealRow) -> list[Choice]:
    return [Choice(action, appeal) for action in ("upheld", "rejected", "no-appeal")]


def letter_choices(context: Context, mail: MailRow, logs: Sequence[SubmissionRow]) -> list[Choice]:
    """Lists what fits a letter that is no appeal. It can be made one while any results can still be disputed."""
    running = [each for each in context.store.editions.unfinished(context.config.contests) if each.stage != "official"]
    own = [log.edition for log in logs]
    choices = [dismissal(f"mail-{mail.id}")]
    if edition := max(running, key=lambda each: (each.stage == "unofficial", each in own), default=None):
        log = next((log for log in logs if log.edition is edition), None)
        choices.insert(0, Choice("make-appeal", mail, edition=edition, log=log))
    return choices


def ruling_choices(context: Context, log: SubmissionRow) -> list[Choice]:
    """Lists the ways to let a log in or leave it out, as far as they fit its status."""
    if not log.edition or log.part is None:
        return []
    is_late, choices = Ledger(context, log.edition).is_late(log), []
    if log.status in ("held", "rejected", "ignored"):
        choices.append(Choice("accept", log, variant="accept_checklog" if is_late else ""))
    if is_late and log.status != "superseded":
        choices.append(Choice("accept", log, in_time=True, variant="accept_in_time"))
    if log.status == "held":
        choices.append(Choice("refuse", log, own_reason="refuse_late" if log.why == "after_results" else ""))
    return choices


def category_choices(context: Context, log: SubmissionRow) -> list[Choice]:
    """Lists the categories that a log could change to, and then the check log."""
    assert log.edition
    fitting = fitting_categories(context.contest(log.edition).rules, log)
    choices = [Choice("category", log, each.id, variant="category_id") for each in fitting if each.id != log.category]
    return [*choices, Choice("category", log, CHECKLOG, variant="category_checklog")]


def buttons_for(buttons: Buttons, choices: Sequence[Choice]) -> list[Button]:
    """Makes one recipient's buttons of the choices that need nothing but words."""
    return [_button(buttons, choice) for choice in choices if not choice.lacks_value]


def _button(buttons: Buttons, choice: Choice) -> Button:
    target, action = choice.target, choice.action
    arguments: list[object] = [choice.value] if choice.value else []
    if isinstance(target, SubmissionRow) and action not in ("accept", "refuse", "category"):
        arguments.insert(0, target.station)
    elif target and not arguments and not isinstance(target, EditionRow):
        arguments = [target.id]
    made = buttons.make(
        action,
        target,
        *arguments,
        figures=_figures(choice),
        reason=choice.reason.removeprefix("digest.reason_"),
    )
    return made._replace(label=choice.label, values=choice.label_values)


def _figures(choice: Choice) -> list[int]:
    """Lists what travels in a button's code, as `robot.inbox.presses` reads it."""
    if choice.action == "shift":
        return [choice.minutes, *(choice.lines or ())]
    if choice.action == "category":
        return [BY_COMMITTEE]
    if choice.action == "advance" and isinstance(choice.target, EditionRow):
        return [STAGES.index(choice.target.stage)]
    if choice.edition:
        return [choice.edition.id, choice.log.id if choice.log else 0]
    return [int(choice.in_time), choice.minutes] if choice.in_time or choice.minutes else []
