"""One thing that waits for a person, and the groups that like tasks make."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from enum import IntEnum
from hashlib import sha256
from typing import NamedTuple

from msgspec import Struct

from robot.actions.choice import Choice
from robot.store.tables import EditionRow, MailRow
from robot.text.words import Words
from scoring.common.messages import Message, message

REMARKS = "remarks"
"""The key by which `dismiss` takes all the remarks at once."""


def name_in(edition: EditionRow | None, *particulars: object) -> str:
    """Makes a short name for a key. It holds no row's number, which a restored backup could give to another row."""
    return short_hash(*((edition.contest, str(edition.date)) if edition else ()), *particulars)


def short_hash(*values: object) -> str:
    return sha256(repr(values).encode()).hexdigest()[:8]


class Weight(IntEnum):
    """What is at stake in a task, the most first."""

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


class Task(Struct):
    key: str
    """What `dismiss` takes."""
    kind: str
    """Tasks of one kind and edition are one group, whose title is `digest.item_<kind>`."""
    weight: Weight
    since: datetime
    text: Sequence[Message]
    """What it is, and the QSOs that it costs. It leaves out the edition."""
    choices: Sequence[Choice]
    edition: EditionRow | None = None
    qsos: int = 0
    """The QSOs at stake. Two tasks may have some in common, so these are never added up."""
    places: Sequence[Message] = ()
    """The places that it could change."""
    brief: Sequence[Message] = ()
    """What a mail has in place of a long `text` and its `details`."""
    details: Sequence[Message] = ()
    mail: MailRow | None = None
    """The person's mail that it is, whose subject and note are to be shown as a quotation."""
    once: bool = False
    """A digest lists it once, where other tasks are listed until they are settled."""
    remedy: Sequence[Choice] = ()
    """What `accept-all` does for it, together with the tasks that have the same `cause`."""
    cause: str = ""

    @property
    def is_remark(self) -> bool:
        return self.weight == Weight.NOTHING

    @property
    def title(self) -> Message:
        return message(f"digest.item_{self.kind}", count=1)

    def worded(self, words: Words, briefly: bool = False) -> tuple[str, str, list[str]]:
        """Returns its text, the places at stake and its details, as the committee is to read them."""
        say = words.reworded("console").problem
        text, details = (self.brief, ()) if briefly and self.brief else (self.text, self.details)
        return " ".join(map(say, text)), " ".join(map(say, self.places)), list(map(say, details))

    @property
    def group_key(self) -> str:
        """What `dismiss` takes for all those of its group that a mail has listed."""
        return f"all-{name_in(self.edition, self.kind)}"

    @property
    def like_key(self) -> str:
        return f"like-{name_in(self.edition, self.cause)}"


def verbatim(text: str) -> Message:
    """Makes a message of a text that is not ours, such as a server's answer."""
    return message("digest.verbatim", text=text)


class TaskGroup(NamedTuple):
    """Tasks of one kind, the costliest first."""

    key: str
    kind: str
    edition: EditionRow | None
    tasks: list[Task]

    @property
    def for_all(self) -> list[Choice]:
        """Lists a choice for each set of like tasks that one press can settle."""
        alike = defaultdict(list)
        for task in self.tasks:
            if task.remedy:
                alike[task.like_key].append(task)
        return [_for_all(key, own) for key, own in alike.items() if len(own) > 1 or len(own[0].remedy) > 1]


def groups_of_tasks(tasks: Iterable[Task]) -> list[TaskGroup]:
    """Gathers ranked tasks into groups, each where its first task stands. Remarks are in none."""
    alike = defaultdict(list)
    for task in tasks:
        if not task.is_remark:
            alike[task.group_key].append(task)
    return [TaskGroup(key, own[0].kind, own[0].edition, own) for key, own in alike.items()]


def _for_all(key: str, tasks: list[Task]) -> Choice:
    action, count = tasks[0].remedy[0].action, sum(len(task.remedy) for task in tasks)
    assert tasks[0].edition
    latest = max(task.since for task in tasks)
    return Choice(
        "accept-all", tasks[0].edition.id, key, count=count, moment=latest, variant=f"{action}_all", own_reason=action
    )
