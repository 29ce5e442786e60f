"""The robot's short answers to entrants. Before publication, none of them shows anything from another's log."""

from collections.abc import Sequence
from typing import Any, Protocol

from robot.actions.buttons import Button
from robot.club.context import Context
from robot.reports.letters import Kind, Letter, render_letter, subject_line
from robot.store.tables import AppealRow, Status, SubmissionRow
from robot.text.style import Style
from scoring.common.messages import Given, Message, message
from scoring.radio.bands import band_label
from scoring.radio.calls import is_home
from scoring.rules.schema import Category, Rules

KINDS: dict[Status, Kind] = {
    "rejected": "rejected",
    "held": "held",
    "accepted": "accepted",
    "superseded": "accepted",
    "checklog": "checklog",
    "ignored": "ignored",
}
"""Where one mail's logs fare differently, it is filed under the first of these."""


def about_log(context: Context, log: SubmissionRow) -> dict[str, Any]:
    """Gathers what `mail/log_facts.jinja` shows."""
    edition = context.edition(log.edition) if log.edition else None
    return {
        "log": log,
        "edition": edition,
        "deadline": context.deadline(log.edition) if log.edition else None,
        "zone": edition.zone if edition else context.config.zone,
        "band": band_label(log.band),
        "category": edition.rules.category(log.category) if edition else None,
    }


class _Log(Protocol):
    @property
    def call(self) -> str: ...
    @property
    def band(self) -> str: ...


class _Claim(Protocol):
    @property
    def status(self) -> str: ...
    @property
    def reason(self) -> Message | None: ...
    @property
    def scores_little(self) -> bool: ...


def headline(log: SubmissionRow, claim: _Claim | None) -> str:
    """Returns the truth in a word: a status, or `no_place` or `little` for an accepted log."""
    if log.status == "accepted" and claim:
        if claim.scores_little:
            return "little"
        if claim.status != "ranked":
            return "no_place"
    return log.status


def fitting_categories(rules: Rules, log: _Log) -> list[Category]:
    """Lists the categories that are open to a log's band and country."""
    on_band = [each for each in rules.categories if not each.bands or log.band in ("", *each.bands)]
    is_abroad = not is_home(log.call, rules.home_prefixes)
    if is_abroad and rules.conditions.abroad == "checklog":
        return []
    is_abroad = is_abroad and any(each.abroad for each in on_band)
    return [each for each in on_band if each.abroad == is_abroad]


def status_letter(
    context: Context,
    log: SubmissionRow,
    late: bool,
    cause: str,
    reason: str = "",
    claim: _Claim | None = None,
    notes: Sequence[Message] = (),
    **buttons: Sequence[Button],
) -> Letter:
    """Tells a log's present status. `reply.because_<cause>` says why it is told, and `claim` how its entry fares."""
    style = context.style_for(log.call)
    own = context.store.submissions.of_station(log.station, log.edition) if late and log.status == "checklog" else ()
    is_beside = any(each.status == "accepted" and each.band == log.band for each in own)
    title = "late_beside" if is_beside else log.status
    subject = f"{log.call}: {subject_line(style, f'reply.title_{title}')}"
    why_not = claim.reason if claim else None
    values = about_log(context, log) | {"late": late, "cause": cause, "reason": reason, "claim": claim}
    values["headline"] = title if is_beside else headline(log, claim)
    values["notes"] = [*notes, why_not] if why_not and not late else notes
    values |= {"categories": (), "ownership": ()} | buttons
    return render_letter(style, KINDS[log.status], "status", subject, **values)


def notice_letter(
    style: Style,
    subject: str,
    name: str,
    remarks: Sequence[tuple[str, Message]] = (),
    buttons: Sequence[Button] = (),
    **values: Given,
) -> Letter:
    """Writes a notice whose words are `reply.<name>_title` and `reply.<name>`."""
    subject = subject or subject_line(style, f"reply.{name}_title")
    sentence = message(f"reply.{name}", **values)
    return render_letter(
        style, "notice", "notice", subject, name=name, remarks=remarks, buttons=buttons, sentence=sentence
    )


def appeal_letter(context: Context, subject: str, appeal: AppealRow, has_log: bool = False) -> Letter:
    """Writes the acknowledgement of an appeal, or its answer once there is one."""
    edition, style = context.edition(appeal.edition), context.style_for(appeal.station)
    subject = subject or subject_line(style, "reply.appeal_subject", number=appeal.id)
    return render_letter(style, "appeal", "appeal", subject, appeal=appeal, edition=edition, has_log=has_log)
