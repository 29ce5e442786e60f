"""How far an edition's results have come."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from msgspec import Struct

from scoring.common.messages import Message

Stage = Literal["closed", "claimed", "unofficial", "official"]


class Correction(NamedTuple):
    """A change in an edition's results after they became official."""

    edition: date
    made: date
    calls: tuple[str, ...]
    """The stations and clubs whose place or score it changed."""


class Publication(Struct, frozen=True):
    """What a report or a page must know of the publication that it belongs to."""

    stage: Stage
    appeal_until: datetime | None = None
    site_url: str = ""
    """The address of the site's top folder."""
    changed: bool = False
    """Whether a report replaces an earlier one."""
    why: tuple[Message, ...] = ()
    """Why the station's result changed, for the top of a changed report."""
    appeals_over: bool = False
    """Whether `appeal_until` has passed."""
    is_extended: bool = False
    """Whether the time for appeals is longer, because the reports left late."""
    corrections: tuple[Correction, ...] = ()

    @property
    def has_results(self) -> bool:
        """Tells whether anything of the cross-check may be public."""
        return self.stage in ("unofficial", "official")
