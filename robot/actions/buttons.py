"""Writes a choice as a button, a mail link whose subject is `logrobot ACTION [ARGUMENTS] CODE`, and reads it back.

The code holds the number of the row that the button is about, the state that it was offered on, and a signature over
what that row is, the action and the recipient. Nothing is stored for a button, so one that was sent after a backup
still works when that backup is restored. Where the row then has another number, the signature finds it.
"""

import hmac
import re
from base64 import b32decode, b32encode
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, get_args
from urllib.parse import quote
from zlib import crc32

import msgspec

from robot.actions.choice import Choice
from robot.actions.table import ACTIONS, Target
from robot.club.context import Context
from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, OutgoingRow, Stage, SubmissionRow
from robot.text.style import Style

_FARTHEST_MOVE = 2000
_KEYED: dict[str, type[Target]] = {"log": SubmissionRow, "mail": MailRow, "aside": MailRow, "sent": OutgoingRow}
"""The tasks whose keys hold a row's number, as "mail-12" does."""
_SIGNATURE_BYTES = 10
_ADDED = r"(?:\[[^\]]*\]|\([^)]*\)|\{[^}]*\}|\*+[^*]+\*+|(?:re|odg|aw|одг|ext|external|spam) ?(?:\[\d+\])? ?:) ?"
"""What a mail program or a filter puts around a subject."""
_SUBJECT = re.compile(
    rf"(?:{_ADDED})*+logrobot ((?a:[a-z-]+))((?: \S+){{0,3}}?) ((?a:[a-z2-7]{{16,90}}))(?: ?{_ADDED})*+", re.IGNORECASE
)
_BY_COMMITTEE = [1]
"""The figures by which the committee's `category` differs from an entrant's, which is the action `choose`."""
_STAGES = get_args(Stage)


class Button(NamedTuple):
    href: str
    subject: str
    body: str
    label: str
    """The key of its wording."""
    values: dict[str, object]
    needs_words: bool
    """Its body has a label with no default."""


def is_button(subject: str) -> bool:
    """Tells whether a subject has the form of a button's."""
    return _parts(subject) is not None


class Buttons:
    """Makes and reads the buttons of one recipient."""

    def __init__(self, context: Context, recipient: str, language: str = "") -> None:
        self._context = context
        self._recipient = recipient.lower()
        self._language = language or context.style.languages[0]

    def all(self, choices: Iterable[Choice]) -> list[Button]:
        """Makes the buttons of those choices that need nothing but words."""
        return [self.make(choice) for choice in choices if choice.kind.button and not choice.lacks_value]

    def make(self, choice: Choice) -> Button:
        context, row = self._context, choice.row(self._context)
        verb = "category" if choice.action == "choose" else choice.action
        named = {"number": choice.target, "call": getattr(row, "station", "")}.get(choice.kind.button or "")
        arguments = [str(each) for each in (named, choice.value or choice.line) if each]
        if not row and (keyed := _keyed_row(arguments)):
            row = context.store.get(*keyed)
        turn = context.store.journal.count(choice.topic) if choice.topic else 0
        payload = msgspec.msgpack.encode([row.id if row else 0, turn, *self._figures(choice)])
        code = b32encode(payload + self._signature(verb, arguments, row, payload)).decode().rstrip("=")
        subject = " ".join(["logrobot", verb, *arguments, code])
        default = choice.words or choice.usual_reason(context)
        body = _body(context.style, self._language, choice, default)
        # The empty line parts the body from a signature that the mail program adds.
        fields = f"subject={quote(subject)}&body=" + quote(f"{body}\n\n".replace("\n", "\r\n"))
        href = f"mailto:{quote(context.config.smtp.address, '@')}?{fields}"
        needs_words = bool(choice.kind.words) and not default
        return Button(href, subject, body, *choice.label(context, self._language), needs_words)

    def read(self, subject: str) -> Choice | None:
        """Returns the choice that a subject stands for, or None if it is no button of this recipient's."""
        if not (parts := _parts(subject)):
            return None
        verb, arguments, code = parts
        try:
            signed = b32decode(code + "=" * (-len(code) % 8))
            payload, signature = signed[:-_SIGNATURE_BYTES], signed[-_SIGNATURE_BYTES:]
            number, turn, *figures = msgspec.msgpack.decode(payload, type=list[int])
        except (ValueError, msgspec.DecodeError):
            return None
        # The last letter has spare bits, so two codes could stand for the same bytes.
        if b32encode(signed).decode().rstrip("=") != code or not 0 <= number < 2**62:
            return None
        keyed = None if ACTIONS[verb].target else _keyed_row(arguments)
        for row in self._candidates(keyed[0] if keyed else ACTIONS[verb].target, number):
            if hmac.compare_digest(signature, self._signature(verb, arguments, row, payload)):
                break
        else:
            return None
        last = f"{arguments[0].partition('-')[0]}-{row.id}" if keyed and row else "".join(arguments[-1:])
        action = "choose" if verb == "category" and figures != _BY_COMMITTEE else verb
        fields = self._fields(action, last, figures)
        return None if fields is None else Choice(action, row.id if row and not keyed else 0, turn=turn, **fields)

    def reference(self, target: Target) -> str:
        """Returns a short word that only this recipient can know of a row, to put into a subject."""
        return b32encode(self._signature("reference", [], target, b"")[:5]).decode()

    def _figures(self, choice: Choice) -> list[int]:
        """Writes as numbers the fields that the subject does not show."""
        if choice.action == "category":
            return _BY_COMMITTEE
        store, figures = self._context.store, []
        for name in choice.kind.fields.split():
            match name, getattr(choice, name):
                case "value" | "line", _:
                    pass
                case "edition", _:
                    # A restore may give the numbers of an edition and a log to others.
                    figures.append(_checksum(choice.edition_row(self._context)))
                case "station", station:
                    logs = store.submissions.of_station(station, choice.edition_row(self._context)) if station else []
                    figures.append(_checksum(logs[0] if logs else None))
                case "stage", stage:
                    figures.append(_STAGES.index(stage))
                case "lines", lines:
                    figures += lines or ()
                case _, datetime() as moment:
                    figures.append(int(moment.timestamp()))
                case _, date() as day:
                    figures.append(day.toordinal())
                case _, number:
                    figures.append(int(number or 0))
        return figures if any(figures) else []

    def _fields(self, action: str, shown: str, figures: list[int]) -> dict[str, Any] | None:
        """Reads what `_figures` wrote. Returns None where the edition that they name is not there."""
        store, fields, rest = self._context.store, dict[str, Any](), iter([*figures, 0, 0, 0])
        for name in ACTIONS[action].fields.split():
            if name == "value":
                fields[name] = shown if ACTIONS[action].target is SubmissionRow else shown.lower()
            elif name == "line":
                fields[name] = int(shown)
            elif name == "lines":
                fields[name] = (first, next(rest)) if (first := next(rest)) else None
            elif name == "edition":
                checksum, editions = next(rest), store.editions.of_contests(self._context.config.contests)
                if not (edition := next((each for each in editions if _checksum(each) == checksum), None)):
                    return None
                checksum, logs = next(rest), store.submissions.of_edition(edition)
                fields[name] = edition.id
                fields["station"] = next((log.station for log in logs if _checksum(log) == checksum), "")
            elif name not in ("station", "day"):
                read: Any = {"stage": _STAGES.__getitem__, "in_time": bool, "moment": _moment}.get(name, int)
                fields[name] = read(next(rest))
        return fields

    def _candidates(self, table: type[Target] | None, number: int) -> Iterator[Target | None]:
        store = self._context.store
        yield store.get(table, number) if table else None
        if table and store.notes.restored.get():
            yield from store.near(table, number, _FARTHEST_MOVE)

    def _signature(self, verb: str, arguments: Iterable[str], target: Target | None, payload: bytes) -> bytes:
        signed = (self._recipient, verb, [each.upper() for each in arguments], _identity(target), payload)
        return hmac.digest(self._context.store.secret, msgspec.json.encode(signed), "sha256")[:_SIGNATURE_BYTES]


def _body(style: Style, language: str, choice: Choice, default: str) -> str:
    """Writes the label, the default and the end mark, or else a line for spam filters, which dislike an empty mail."""
    words = style.words(language)
    if not choice.kind.words:
        return words("button.just_send")
    return f"{words(f'button.line_{choice.kind.words}')}: {default}\n{words('button.end_mark')}"


def _parts(subject: str) -> tuple[str, list[str], str] | None:
    """Splits a button's subject. Mail programs may have folded it, and written + or %20 for a space."""
    found = _SUBJECT.fullmatch(" ".join(subject[:300].replace("+", " ").replace("%20", " ").split()))
    if not found or (verb := found[1].lower()) not in ACTIONS or not ACTIONS[verb].button:
        return None
    return verb, found[2].upper().split(), found[3].upper()


def _moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _keyed_row(arguments: Iterable[str]) -> tuple[type[Target], int] | None:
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
