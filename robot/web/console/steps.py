"""What a member can do from the console: for each step, its fields, and the action that they are passed to."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

from robot.actions import appeals, decisions, editions, logs, mails, references, rosters
from robot.actions.action import Action, Arguments, Outcome, edition_of
from robot.club.contest import Contest
from robot.club.context import Context
from robot.mail.addresses import is_address
from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, OutgoingRow, SubmissionRow, Table
from robot.text.refusal import Mistake, Refusal
from robot.web.delivery import unpacked

Call = Callable[[str, bool], Outcome]
"""An action with its arguments. It is given the author, and whether to keep what it does."""


class Form:
    """A step's values. Each method reads one, and raises `Mistake` if it is wrong."""

    def __init__(self, context: Context, action: str, values: Mapping[str, str]) -> None:
        self.context = context
        self.action = action
        self._values = values

    def call(self, action: Action[Arguments], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Call:
        return lambda author, keep: (action if keep else action.preview)(self.context, author, *args, **kwargs)

    def text(self, name: str) -> str:
        return self._values.get(name, "").replace("\r\n", "\n").strip()

    def number(self, name: str) -> int:
        text = self.text(name).replace("−", "-") or "0"
        if not re.fullmatch(r"[-+]?[0-9]{1,9}", text):
            raise Mistake("console.bad_number", text=text[:20])
        return int(text)

    def lines(self) -> tuple[int, int] | None:
        if not (text := self.text("lines")):
            return None
        if not (found := re.fullmatch(r"([1-9][0-9]{0,8}) ?[-–] ?([1-9][0-9]{0,8})", text)):
            raise Mistake("console.bad_lines")
        return int(found[1]), int(found[2])

    def day(self, name: str) -> date:
        try:
            day = date.fromisoformat(self.text(name))
        except ValueError:
            day = date.min
        if not 1980 <= day.year < 2200:
            raise Mistake("console.bad_day")
        return day

    def deadline(self) -> datetime:
        """Reads a day and a local time of it, in which 24:00 is its end."""
        found = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])|(24)[:.]00", self.text("time"))
        if not found:
            raise Mistake("console.bad_time")
        midnight = datetime.combine(self.day("day"), datetime.min.time(), self.context.config.zone)
        return (midnight + timedelta(hours=int(found[1] or found[3]), minutes=int(found[2] or 0))).astimezone(UTC)

    def address(self, name: str) -> str:
        if (address := self.text(name).lower()) and not is_address(address):
            raise Mistake("console.bad_address")
        return address

    def contest(self) -> Contest:
        if not (contest := self.context.config.contests.get(self.text("contest"))):
            raise Mistake("web.bad_request")
        return contest

    def edition(self) -> EditionRow:
        if not (edition := self.context.store.editions.get(self.number("edition"))):
            raise Mistake("web.bad_request")
        return edition


class Step(NamedTuple):
    table: type[Table] | None
    """Of the row that it is about."""
    bind: Callable[[Form, Any], Call]
    fields: tuple[str, ...] = ()
    """Those that a person fills in. One that ends in ? may stay empty."""
    words: str = ""
    """"reason" or "answer", where the entrant reads the committee's words."""


def _accept(form: Form, log: SubmissionRow) -> Call:
    return form.call(logs.accept_log, log.id, form.text("reason"), bool(form.text("in_time")), form.number("minutes"))


def _on_entry(form: Form, log: SubmissionRow) -> Call:
    band = "" if form.action in ("unrank", "disqualify") else log.band
    reason, value = form.text("reason"), form.text("value")
    return form.call(decisions.decide_on_entry, edition_of(log), form.action, log.station, reason, value, band, log.id)


def _on_qso(form: Form, log: SubmissionRow) -> Call:
    line, reason = form.number("value"), form.text("reason")
    return form.call(decisions.decide_on_qso, edition_of(log), form.action, log.station, line, reason, receipt=log.id)


def _shift(form: Form, log: SubmissionRow) -> Call:
    minutes, reason = form.number("minutes"), form.text("reason")
    return form.call(decisions.shift_clock, edition_of(log), log.station, minutes, reason, "", log.id, form.lines())


def _on_group(form: Form, edition: EditionRow) -> Call:
    return form.call(
        logs.rule_on_group, edition, form.text("value"), form.action == "accept-group", form.text("reason")
    )


def _answer(form: Form, appeal: AppealRow) -> Call:
    return form.call(appeals.answer_appeal, appeal.id, form.action == "upheld", form.text("answer"))


def _advance(form: Form, edition: EditionRow) -> Call:
    if edition.stage != form.text("value"):
        raise Refusal("console.stage_has_changed")
    return form.call(editions.advance, edition)


def _paper(form: Form, edition: EditionRow) -> Call:
    file, postmark, sender = unpacked(form.text("file")), form.day("postmark"), form.address("sender")
    return form.call(logs.enter_paper_log, form.context.edition(edition), file, postmark, form.text("reason"), sender)


def _import_references(form: Form, edition: EditionRow) -> Call:
    files = [unpacked(each) for each in form.text("file").split()]
    return form.call(references.import_references, form.context.edition(edition), files)


def _withdraw_references(form: Form, edition: EditionRow) -> Call:
    names = None if form.text("value") == "all" else form.text("value").split() or [""]
    return form.call(references.withdraw_references, edition.contest, edition.date, names)


STEPS = {
    "accept": Step(SubmissionRow, _accept, words="reason"),
    "refuse": Step(
        SubmissionRow, lambda form, log: form.call(logs.refuse_log, log.id, form.text("reason")), (), "reason"
    ),
    **dict.fromkeys(("category", "locator", "code"), Step(SubmissionRow, _on_entry, ("value",), "reason")),
    **dict.fromkeys(("checklog", "unrank", "disqualify"), Step(SubmissionRow, _on_entry, words="reason")),
    **dict.fromkeys(("restore", "void"), Step(SubmissionRow, _on_qso, words="reason")),
    "shift": Step(SubmissionRow, _shift, ("minutes", "lines?"), "reason"),
    **dict.fromkeys(("accept-group", "refuse-group"), Step(EditionRow, _on_group, words="reason")),
    "undo": Step(DecisionRow, lambda form, decision: form.call(decisions.undo, decision.id)),
    **dict.fromkeys(("upheld", "rejected"), Step(AppealRow, _answer, words="answer")),
    "no-appeal": Step(AppealRow, lambda form, appeal: form.call(appeals.close_appeal, appeal.id)),
    "reopen": Step(AppealRow, lambda form, appeal: form.call(appeals.reopen_appeal, appeal.id)),
    "make-appeal": Step(
        MailRow, lambda form, mail: form.call(appeals.make_appeal, mail.id, form.edition(), form.text("call"))
    ),
    "replay": Step(MailRow, lambda form, mail: form.call(mails.replay, [mail.id])),
    "resend": Step(OutgoingRow, lambda form, row: form.call(mails.resend, row.id)),
    "dismiss": Step(None, lambda form, _: form.call(mails.dismiss, form.text("value").split() or [""])),
    "recall": Step(None, lambda form, _: form.call(mails.recall, form.text("value"))),
    "hold": Step(EditionRow, lambda form, edition: form.call(editions.hold, edition)),
    "resume": Step(EditionRow, lambda form, edition: form.call(editions.resume, edition)),
    "advance": Step(EditionRow, _advance),
    "rescore": Step(EditionRow, lambda form, edition: form.call(editions.rescore, edition, notify=True)),
    "awards": Step(EditionRow, lambda form, edition: form.call(editions.send_awards, edition)),
    "extend": Step(
        None,
        lambda form, _: form.call(editions.extend, form.contest(), form.day("date"), form.deadline()),
        ("day", "time"),
    ),
    "roster": Step(
        None, lambda form, _: form.call(rosters.replace_roster, form.contest(), unpacked(form.text("file"))[1])
    ),
    "roster-back": Step(None, lambda form, _: form.call(rosters.restore_roster, form.contest())),
    "references": Step(EditionRow, _import_references),
    "withdraw": Step(EditionRow, _withdraw_references),
    "paper": Step(EditionRow, _paper, ("postmark", "sender?"), "reason"),
}
