"""One action, with all that it needs. It holds values only, so any door can carry it and the journal can keep it."""

from datetime import date, datetime

from msgspec import Struct

from robot.actions.table import ACTIONS, Action, Target
from robot.club.context import Context
from robot.store.tables import EditionRow, SubmissionRow
from scoring.rules.schema import CHECKLOG


class Choice(Struct, frozen=True, omit_defaults=True):
    """The journal stores it as JSON: never rename a field, and give each a default."""

    action: str
    target: int = 0
    """The number of the row that it is about."""
    value: str = ""
    """A category, locator or code; or keys, numbers or calls, with spaces between them."""
    words: str = ""
    """The reason, or the answer to an appeal."""
    line: int = 0
    lines: tuple[int, int] | None = None
    minutes: int = 0
    in_time: bool = False
    band: str | None = None
    """None for the target log alone. Otherwise it is about all of that station's logs on this band, or on any."""
    everything: bool = False
    count: int = 0
    edition: int = 0
    station: str = ""
    contest: str = ""
    day: date | None = None
    """With `contest`, it names an edition that may have no row yet."""
    moment: datetime | None = None
    """A new deadline, the arrival of imported logs, or when the last of the offered tasks arose."""
    postmark: date | None = None
    address: str = ""
    files: tuple[tuple[str, bytes], ...] = ()
    notify: bool = True
    new_roster: bool = False
    new_countries: bool = False
    keep_clubs: bool = False
    mail: int = 0
    """The mail in which it is asked for."""
    is_proven: bool = True
    """False where only that mail's From, which failed DMARC, says who asks."""

    # The state that it was offered on. A command has none, and acts on the present state.
    turn: int | None = None
    """How many actions its matter had had."""
    stage: str = ""
    results: int = 0
    """A checksum of what a publication would publish."""

    variant: str = ""
    """The name of its label, where that is not the action's."""
    overrules: bool = False
    """Its label says that it goes against a colleague."""
    own_reason: str = ""
    """The name of its default reason, where that is not the action's."""

    @property
    def kind(self) -> Action:
        return ACTIONS[self.action]

    @property
    def topic(self) -> str:
        """Names its matter in the journal, as in "log 12". It is empty for an action that no other excludes."""
        apart = (getattr(self, name) for name in self.kind.apart.split())
        parts = (self.kind.matter, self.target, *(each[0] if isinstance(each, tuple) else each for each in apart))
        return " ".join(str(part) for part in parts if part).lower() if self.kind.matter else ""

    @property
    def lacks_value(self) -> bool:
        """Tells whether a person must still type its value, so that no button can do it."""
        return "value" in self.kind.fields.split() and len(self.value.split()) != 1

    def row(self, context: Context) -> Target | None:
        return context.store.get(self.kind.target, self.target) if self.kind.target and self.target else None

    def edition_row(self, context: Context) -> EditionRow | None:
        row = self.row(context)
        if isinstance(row, EditionRow):
            return row
        if self.edition:
            return context.store.editions.get(self.edition)
        return (
            context.store.editions.find(self.contest, self.day)
            if self.contest and self.day
            else getattr(row, "edition", None)
        )

    def usual_reason(self, context: Context) -> str:
        """Returns the reason that is offered, in the language that the entrants read, or "" if it takes none."""
        name = self.own_reason or self.action.replace("-", "_")
        return context.style.words()(f"digest.reason_{name}") if self.kind.words == "reason" else ""

    def label(self, context: Context, language: str) -> tuple[str, dict[str, object]]:
        """Returns the key of the words on its button, and their values."""
        name = self.variant or self.action.replace("-", "_")
        values: dict[str, object] = {
            "receipt": self.target,
            **{name: getattr(self, name) for name in ("value", "line", "count", "address")},
        }
        values["day"] = context.style.words(language).day(self.day) if self.day else ""
        if self.action in ("category", "choose") and not self.variant:
            log = self.row(context)
            assert isinstance(log, SubmissionRow) and log.edition
            category = context.edition(log.edition).rules.category(self.value)
            values |= {"category": self.value, "name": category.name.get(language, "") if category else ""}
            name = "category_checklog" if self.value == CHECKLOG else "category_named" if values["name"] else "category"
        if self.overrules:
            return "button.overrule", {"label": context.style.words(language)(f"button.{name}", **values)}
        return f"button.{name}", values
