"""One thing that waits for a person."""

from collections.abc import Sequence
from datetime import datetime

from msgspec import Struct

from robot.club.context import Context
from robot.store.tables import EditionRow
from robot.text.words import Words

REMARKS = "remarks"
"""The key by which `dismiss` takes all the remarks at once."""


class Matter(Struct):
    key: str
    """What `dismiss` takes."""
    since: datetime
    text: str
    command: str
    """One or more lines, each of which would settle it."""
    details: Sequence[str] = ()
    once: bool = False
    """A digest lists it once, where other matters are listed until they are settled."""
    is_remark: bool = False
    """The committee should know of it, but it calls for no particular decision."""


def decision_command(
    context: Context, words: Words, action: str, *arguments: object, edition: EditionRow | None = None
) -> str:
    return context.command("decide", action, *arguments, "--reason", words(f"digest.reason_{action}"), edition=edition)
