"""After a restore, repeats the uploads and the actions that did not come by mail, each at its own time."""

import logging
from collections import Counter
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import groupby

import msgspec
from msgspec.structs import replace

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.effects.perform import perform
from robot.intake.uploads import check_upload, mail_upload, submit_upload
from robot.outbox.queue import tell_committee
from robot.reports.letters import manager_subject, render_letter
from robot.store.tables import EditionRow
from robot.store.trace import ByHand, PastAction, PastLog
from robot.system.filenames import safe_name
from scoring.common.messages import InputError, Message, message, sentences

logger = logging.getLogger(__name__)

_SECOND = timedelta(seconds=1)
_KEPT_IN_FILES = ("roster", "roster-back")
"""A restore leaves the roster as it is, so these need no repeating."""


class CarryOver:
    """What has been repeated is known by its rows, so a recovery that is cut short repeats nothing twice."""

    def __init__(self, context: Context, by_hand: ByHand, present: datetime) -> None:
        self._context, self._by_hand, self._present = context, by_hand, present
        self._actions = self._unrepeated()
        uploads = groupby((log for log in by_hand.logs if log.is_upload), lambda log: (log.received, log.sender))
        self._uploads = [list(logs) for _, logs in uploads]

    @property
    def moments(self) -> set[datetime]:
        return {action.at for action in self._actions} | {logs[0].received for logs in self._uploads}

    def repeat_until(self, moment: datetime) -> None:
        """Repeats, in their order, all that were done by a moment. One that does not fit yet is tried at the next call.

        What is dated after the present was done by another clock, and goes in as soon as it fits.
        """
        for logs in [each for each in self._uploads if not moment < each[0].received <= self._present]:
            self._uploads.remove(logs)
            self._upload(logs)
        for action in list(self._actions):
            if moment < action.at <= self._present:
                break
            if self._repeat(action) or action.at < moment:
                self._actions.remove(action)
            else:
                break

    def finish(self) -> None:
        """Repeats the rest, and tells the committee of whatever could not be."""
        context = self._context
        self.repeat_until(self._present)
        for action in self._actions[1:]:
            self._repeat(action)
        left = [
            message(
                "years.action_not_carried", at=context.local(each.at), author=each.author, done=sentences(*each.done)
            )
            for each in self._unrepeated()
        ]
        left += [self._save(log) for log in self._by_hand.logs if not context.store.submissions.get(log.receipt)]
        if left:
            subject = manager_subject(context.manager_style, "years.not_carried_title")
            letter = render_letter(context.manager_style, "notice", "not_carried", subject, left=left)
            with context.store.transaction():
                tell_committee(context, lambda _: letter)

    def _unrepeated(self) -> list[PastAction]:
        journal = self._context.store.journal.since(
            min((each.at for each in self._by_hand.actions), default=self._present) - _SECOND
        )
        done, left = Counter((row.at, row.author, _without_numbers(row.done)) for row in journal), []
        for action in self._by_hand.actions:
            key = (action.at, action.author, _without_numbers(action.done))
            done[key] -= 1
            if done[key] < 0 and not (action.choice and _choice_of(action).action in _KEPT_IN_FILES):
                left.append(action)
        return left

    def _repeat(self, action: PastAction) -> bool:
        """Does an action again if it would do just what it did then. A row's number may now be another's."""
        store = self._context.store
        if not action.choice:
            return False
        choice, edition = _choice_of(action), action.edition and store.editions.find(*action.edition)
        try:
            choice = replace(choice, files=tuple((name, store.blobs.get(key.decode())) for name, key in choice.files))
        except IndexError:  # The file was in the damaged part.
            return False
        if edition and choice.kind.target is EditionRow:
            choice = replace(choice, target=edition.id)
        if edition and choice.edition:
            choice = replace(choice, edition=edition.id)
        then = Context(self._context.config, store, action.at)
        try:
            tried = perform(then, action.author, choice, preview=True)
            if tried.refusal or _without_numbers(tried.done) != _without_numbers(action.done):
                return False
            return not perform(then, action.author, choice).refusal
        except (InputError, KeyError) as fault:  # The configuration has changed since.
            logger.warning("Cannot repeat %s: %s", choice.action, fault)
            return False

    def _upload(self, logs: list[PastLog]) -> None:
        store, first = self._context.store, logs[0]
        then = Context(self._context.config, store, first.received)
        with suppress(IndexError):
            files = list(dict.fromkeys((log.file_name, store.blobs.get(log.blob)) for log in logs))
            if not store.submissions.get(first.receipt):
                offers = check_upload(then, files, {})
                if [offer.declared for offer in offers] != [log.category for log in logs]:
                    offers = check_upload(then, files, {"category": " ".join({log.category or "" for log in logs})})
                then.atomically(lambda: mail_upload(then, submit_upload(then, offers, first.sender), lambda _: True))

    def _save(self, log: PastLog) -> Message:
        path = self._context.config.data_dir / "not-restored" / f"{log.receipt}-{safe_name(log.file_name)}"
        try:
            data = self._context.store.blobs.get(log.blob)
        except IndexError:
            return message("years.log_lost", call=log.call, receipt=log.receipt)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
        return message("years.log_not_carried", call=log.call, receipt=log.receipt, path=path)


def _choice_of(action: PastAction) -> Choice:
    return msgspec.json.decode(action.choice, type=Choice)


def _without_numbers(done: list[Message]) -> bytes:
    """Returns what an action said, without the numbers that it gave to new rows."""
    return msgspec.json.encode([(each.code, each.values | {"number": 0}) for each in done])
