"""Buttons: mail links whose subject is `logrobot ACTION [ARGUMENTS] CODE`.

The code holds the number of the row that the button is about, and a signature over what that row is, the action and the
recipient. Nothing is stored for a button, so one that was sent after a backup still works when that backup is restored.
Where the row then has another number, the signature finds it.
"""

import hmac
import re
from base64 import b32decode, b32encode
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote
from zlib import crc32

import msgspec

from robot.club.context import Context
from robot.reports.letters import bare_subject
from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, OutgoingRow, SubmissionRow
from robot.text.style import Style

Target = SubmissionRow | AppealRow | MailRow | DecisionRow | EditionRow | OutgoingRow

_FARTHEST_MOVE = 2000
_KEYED: dict[str, type[Target]] = {"log": SubmissionRow, "mail": MailRow, "aside": MailRow, "sent": OutgoingRow}
"""The matters whose keys hold a row's number, as "mail-12" does."""
_SIGNATURE_BYTES = 10
_SUBJECT = re.compile(r"logrobot ([a-z-]+)((?: \S+){0,3}) ([a-z2-7]{16,90})", re.IGNORECASE | re.ASCII)


class _Kind(NamedTuple):
    target: type[Target] | None
    topic: str
    """Buttons that share a topic on one row exclude each other: once one is pressed, the others are spent."""
    asks: str = ""
    """"reason", "answer" or "appeal", where the action needs words."""


_KINDS = {
    "category": _Kind(SubmissionRow, "category"),
    "mine": _Kind(SubmissionRow, "log"),
    "not-mine": _Kind(SubmissionRow, "log"),
    "appeal": _Kind(SubmissionRow, "report", "appeal"),
    "accept": _Kind(SubmissionRow, "log", "reason"),
    "refuse": _Kind(SubmissionRow, "log", "reason"),
    "shift": _Kind(SubmissionRow, "shift", "reason"),
    "restore": _Kind(SubmissionRow, "qso", "reason"),
    "void": _Kind(SubmissionRow, "qso", "reason"),
    "checklog": _Kind(SubmissionRow, "standing", "reason"),
    "unrank": _Kind(SubmissionRow, "standing", "reason"),
    "disqualify": _Kind(SubmissionRow, "standing", "reason"),
    "locator": _Kind(SubmissionRow, "locator", "reason"),
    "code": _Kind(SubmissionRow, "code", "reason"),
    "accept-group": _Kind(EditionRow, "group", "reason"),
    "refuse-group": _Kind(EditionRow, "group", "reason"),
    "upheld": _Kind(AppealRow, "appeal", "answer"),
    "rejected": _Kind(AppealRow, "appeal", "answer"),
    "no-appeal": _Kind(AppealRow, "appeal"),
    "reopen": _Kind(AppealRow, "appeal"),
    "make-appeal": _Kind(MailRow, "letter"),
    "show": _Kind(MailRow, "show"),
    "replay": _Kind(MailRow, "replay"),
    "resend": _Kind(OutgoingRow, "resend"),
    "dismiss": _Kind(None, "matter"),
    "recall": _Kind(None, "matter"),
    "undo": _Kind(DecisionRow, "decision"),
    "hold": _Kind(EditionRow, "hold"),
    "resume": _Kind(EditionRow, "hold"),
    "advance": _Kind(EditionRow, "stage"),
    "rescore": _Kind(EditionRow, "rescore"),
}


class Button(NamedTuple):
    href: str
    subject: str
    body: str
    label: str
    """The key of its wording."""
    values: dict[str, object]


class Press(NamedTuple):
    """A button that came back unchanged, from the address that got it."""

    action: str
    arguments: list[str]
    """In upper case."""
    target: Target | None
    figures: list[int]
    topic: str
    is_spent: bool
    """Its matter has been acted on since the button was made."""


def topic_of(action: str, target: Target | None, detail: object = "") -> str:
    """Names the matter that an action is about. `detail` tells apart the lines, keys or choices on one row."""
    return " ".join(str(part) for part in (_KINDS[action].topic, target and target.id, detail) if part).lower()


def is_button(subject: str) -> bool:
    """Tells whether a subject has the form of a button's."""
    found = _SUBJECT.fullmatch(_plain(subject))
    return found is not None and found[1].lower() in _KINDS


class Buttons:
    """Makes and checks the buttons of one recipient."""

    def __init__(self, context: Context, recipient: str, style: Style | None = None) -> None:
        self._context = context
        self._recipient = recipient.lower()
        self._style = style or context.style
        self._secret = context.store.secret
        self._link = f"mailto:{quote(context.config.smtp.address, '@')}"

    def make(
        self,
        action: str,
        target: Target | None,
        *arguments: object,
        figures: Sequence[int] = (),
        label: str = "",
        reason: str = "",
        **values: object,
    ) -> Button:
        """Makes a button. `figures` travel in its code, and `values` fill `button.<label>`, by default the action's.

        `reason` names the default reason, `digest.reason_<reason>`, where that is not the action's own.
        """
        words = [str(each) for each in arguments]
        turn = self._context.store.journal.count(_topic(action, target, words, figures))
        if not target and (keyed := _keyed_row(words)):
            target = self._context.store.get(*keyed)
        if action == "make-appeal":
            figures = self._lasting_figures(*figures)
        payload = msgspec.msgpack.encode([target.id if target else 0, turn, *figures])
        code = b32encode(payload + self._signature(action, words, target, payload)).decode().rstrip("=")
        subject, body = " ".join(["logrobot", action, *words, code]), self._body(action, reason)
        href = f"{self._link}?subject={quote(subject)}"
        if body:
            # The empty line parts the words from a signature that the mail program adds.
            href += "&body=" + quote(f"{body}\r\n\r\n")
        return Button(href, subject, body, f"button.{label or action.replace('-', '_')}", values)

    def check(self, subject: str) -> Press | None:
        """Returns the press that a subject stands for, or None if it is no button of this recipient's."""
        found = _SUBJECT.fullmatch(_plain(subject))
        if not found or not (kind := _KINDS.get(action := found[1].lower())):
            return None
        arguments, code = found[2].upper().split(), found[3].upper()
        try:
            signed = b32decode(code + "=" * (-len(code) % 8))
            payload, signature = signed[:-_SIGNATURE_BYTES], signed[-_SIGNATURE_BYTES:]
            number, turn, *figures = msgspec.msgpack.decode(payload, type=list[int])
        except (ValueError, msgspec.DecodeError):
            return None
        # The last letter has spare bits, so two codes could stand for the same bytes.
        if b32encode(signed).decode().rstrip("=") != code or not 0 <= number < 2**62:
            return None
        keyed = None if kind.target else _keyed_row(arguments)
        for target in self._candidates(keyed[0] if keyed else kind.target, number):
            if hmac.compare_digest(signature, self._signature(action, arguments, target, payload)):
                break
        else:
            return None
        if keyed and target:
            arguments, target = [f"{arguments[0].partition('-')[0]}-{target.id}"], None
        if action == "make-appeal" and not (figures := self._present_figures(*figures)):
            return None
        topic = _topic(action, target, arguments, figures)
        return Press(action, arguments, target, figures, topic, self._context.store.journal.count(topic) > turn)

    def reference(self, target: Target) -> str:
        """Returns a short word that only this recipient can know of a row, to put into a subject."""
        return b32encode(self._signature("reference", [], target, b"")[:5]).decode()

    def _candidates(self, table: type[Target] | None, number: int) -> Iterator[Target | None]:
        store = self._context.store
        yield store.get(table, number) if table else None
        if table and store.notes.restored.get():
            yield from store.near(table, number, _FARTHEST_MOVE)

    def _lasting_figures(self, edition: int, receipt: int) -> list[int]:
        """Turns the numbers of an edition and a log into checksums of what they are."""
        store = self._context.store
        return [_checksum(store.editions.get(edition)), _checksum(store.submissions.get(receipt))]

    def _present_figures(self, of_edition: int, of_log: int) -> list[int]:
        """Turns those checksums back into numbers. It returns none if the edition is not there."""
        store = self._context.store
        for edition in store.editions.of_contests(self._context.config.contests):
            if _checksum(edition) == of_edition:
                logs = store.submissions.of_edition(edition)
                return [edition.id, next((log.id for log in logs if _checksum(log) == of_log), 0)]
        return []

    def _signature(self, action: str, arguments: Iterable[str], target: Target | None, payload: bytes) -> bytes:
        signed = (self._recipient, action, [each.upper() for each in arguments], _identity(target), payload)
        return hmac.digest(self._secret, msgspec.json.encode(signed), "sha256")[:_SIGNATURE_BYTES]

    def _body(self, action: str, reason: str) -> str:
        asks, words = "reason" if reason else _KINDS[action].asks, self._style.words()
        if not asks:
            return ""
        default = words(f"digest.reason_{reason or action.replace('-', '_')}") if asks == "reason" else ""
        return f"{words(f'button.line_{asks}')}: {default}"


def _topic(action: str, target: Target | None, arguments: Sequence[str], figures: Sequence[int]) -> str:
    if action in ("category", "dismiss", "recall", "accept-group", "refuse-group", "restore", "void"):
        return topic_of(action, target, arguments[-1] if arguments else "")
    if action == "shift":
        return topic_of(action, target, figures[1] if len(figures) > 1 else "")
    return topic_of(action, target)


def _keyed_row(arguments: Sequence[str]) -> tuple[type[Target], int] | None:
    found = re.fullmatch(r"([a-z]+)-(\d{1,15})", " ".join(arguments).lower())
    return (_KEYED[found[1]], int(found[2])) if found and found[1] in _KEYED else None


def _checksum(target: Target | None) -> int:
    return crc32(_identity(target).encode(errors="replace"))


def _identity(target: Target | None) -> str:
    """Describes a row by what it is. After a restore, its number may have gone to another."""
    match target:
        case SubmissionRow():
            return f"{target.blob} {target.part} {target.sender} {target.received.timestamp():.0f}"
        case AppealRow():
            return target.mail.blob
        case MailRow():
            return target.blob
        case DecisionRow():
            about = (_identity(target.edition), _identity(target.submission), target.station, target.band)
            return repr((*about, target.action, target.value, target.quote, target.first_line))
        case EditionRow():
            return f"{target.contest} {target.date}"
        case OutgoingRow():
            return target.message_id
    return ""


def _plain(subject: str) -> str:
    """Undoes what mail programs do to a link's subject: "Re:", folding, and + or %20 for a space."""
    spaced = " ".join(subject[:300].replace("+", " ").replace("%20", " ").split())
    return bare_subject(spaced)
