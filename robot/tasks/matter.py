"""One thing that waits for a person, and the items that like matters make."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from enum import IntEnum
from hashlib import sha256
from typing import NamedTuple

from msgspec import Struct

from robot.store.tables import EditionRow, MailRow
from robot.tasks.choices import Choice

REMARKS = "remarks"
"""The key by which `dismiss` takes all the remarks at once."""


def name_in(edition: EditionRow | None, *particulars: object) -> str:
    """Makes a short name for a key. It holds no row's number, which a restored backup could give to another row."""
    return short_hash(*((edition.contest, str(edition.date)) if edition else ()), *particulars)


def short_hash(*values: object) -> str:
    return sha256(repr(values).encode()).hexdigest()[:8]


class Weight(IntEnum):
    """What is at stake in a matter, the most first."""

    BLOCKS = 0
    """The official results wait for it."""
    LEADS = 1
    """A log's fault that its sender can still mend, before the deadline."""
    PLACE = 2
    QSOS = 3
    WORK = 4
    """The robot's own work, such as a mail that it could not read or deliver."""
    WORDS = 5
    """Somebody has written."""
    NOTHING = 6


class Matter(Struct):
    key: str
    """What `dismiss` takes."""
    kind: str
    """Matters of one kind and edition are one item, whose title is `digest.item_<kind>`."""
    weight: Weight
    since: datetime
    text: str
    """What it is, and the QSOs that it costs. It leaves out the edition."""
    choices: Sequence[Choice]
    edition: EditionRow | None = None
    qsos: int = 0
    """The QSOs at stake. Two matters may have some in common, so these are never added up."""
    places: str = ""
    """A sentence on the places that it could change."""
    brief: str = ""
    """What a mail has in place of a long `text`."""
    details: Sequence[str] = ()
    mail: MailRow | None = None
    """The person's mail that it is, whose subject and note are to be shown as a quotation."""
    once: bool = False
    """A digest lists it once, where other matters are listed until they are settled."""

    @property
    def is_remark(self) -> bool:
        return self.weight == Weight.NOTHING

    @property
    def item_key(self) -> str:
        """What `dismiss` takes for all those of its item that a mail has listed."""
        return f"all-{name_in(self.edition, self.kind)}"


class Item(NamedTuple):
    """Like matters, the costliest first."""

    key: str
    kind: str
    edition: EditionRow | None
    matters: list[Matter]


def items_of(matters: Iterable[Matter]) -> list[Item]:
    """Gathers ranked matters into items, each where its first matter stands. Remarks are in none."""
    alike = defaultdict(list)
    for matter in matters:
        if not matter.is_remark:
            alike[matter.item_key].append(matter)
    return [Item(key, own[0].kind, own[0].edition, own) for key, own in alike.items()]
