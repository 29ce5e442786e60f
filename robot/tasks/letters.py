"""Passes a person's mail on to the committee: whole, with its sender's entry and the buttons that fit."""

import mimetypes
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.runs import summary_of
from robot.intake.files import File
from robot.outbox.queue import tell_committee
from robot.reports.buttons import Buttons
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.reports.replies import category_buttons
from robot.store.contests import STANDING
from robot.store.tables import AppealRow, MailRow, SubmissionRow
from robot.tasks.choices import Choice, appeal_choices, buttons_for, letter_choices, ruling_choices
from robot.tasks.lost_qsos import LostQso, lost_qsos
from scoring.radio.bands import band_label

LETTERS_AN_HOUR = 5
"""Further ones wait for the digest, so that a flood costs no sending budget."""
MOST_ATTACHED_BYTES = 15_000_000
"""Encoded, this is about as large a mail as providers carry."""
_LOGS_SHOWN = 6


def pass_on(context: Context, mail: MailRow, files: Sequence[File], logs: Sequence[SubmissionRow]) -> None:
    """Mails a letter or an appeal to each member, unless too many have gone this hour. `logs` are what it is about."""
    recent = context.store.outbox.to_recipient(context.config.committee[0], context.now - timedelta(hours=1))
    if sum(row.kind == "letter" for row in recent) < LETTERS_AN_HOUR:
        tell_committee(context, partial(_letter, context, mail, files, logs[:_LOGS_SHOWN]), about=mail)
        mail.passed_at = context.now


def restore_choices(context: Context, appeal: AppealRow) -> list[Choice]:
    """Lists a choice for each of the first QSOs that an appellant has lost."""
    lost, _ = lost_qsos(context, appeal.edition, appeal.station, appeal.mail.note)
    return [_restoring(context, qso) for qso in lost]


def _letter(
    context: Context, mail: MailRow, files: Sequence[File], logs: Sequence[SubmissionRow], address: str
) -> Letter:
    style, buttons = context.manager_style, Buttons(context, address)
    appeal = context.store.appeals.of_mail(mail.id)
    calls = ", ".join(dict.fromkeys(log.call for log in logs if log.call))
    who = {"number": appeal.id if appeal else mail.id, "who": calls or mail.sender or "?"}
    edition = logs[0].edition if logs else None
    lost, more_lost = lost_qsos(context, edition, logs[0].station, mail.note) if edition else ([], 0)
    attached, left_out = _attachments(files)
    letter = render_letter(
        style,
        "letter",
        "letter",
        manager_subject(style, "letter.appeal" if appeal else "letter.letter", **who),
        mail=mail,
        appeal=appeal,
        pressed=_pressed(context, mail),
        who=who,
        zone=context.config.zone,
        left_out=left_out,
        entries=[_entry(context, buttons, log, mail.sender) for log in logs],
        lost=[(qso, *buttons_for(buttons, [_restoring(context, qso)])) for qso in lost],
        more_lost=more_lost,
        buttons=buttons_for(buttons, appeal_choices(appeal) if appeal else letter_choices(context, mail, logs)),
    )
    return replace(letter, attachments=attached)


def _pressed(context: Context, mail: MailRow) -> str:
    """Returns the key of the label of an entrant's button on ownership, if the mail is a press of one."""
    press = Buttons(context, mail.sender).check(mail.subject)
    return f"button.{press.action.replace('-', '_')}" if press and press.action in ("mine", "not-mine") else ""


def _attachments(files: Sequence[File]) -> tuple[list[tuple[str, str, bytes]], list[str]]:
    """Returns the files that fit into one mail, and the names of the others."""
    attached, left_out, room = [], [], MOST_ATTACHED_BYTES
    for name, data in files:
        if len(data) > room:
            left_out.append(name)
            continue
        room -= len(data)
        kind = mimetypes.guess_type(name)[0] or ""
        # A stranger's text or page must not be shown as a part of the robot's own mail.
        is_safe_to_show = kind in ("image/jpeg", "image/png", "application/pdf")
        attached.append((name, kind if is_safe_to_show else "application/octet-stream", data))
    return attached, left_out


def _entry(context: Context, buttons: Buttons, log: SubmissionRow, writer: str) -> dict[str, Any]:
    edition = log.edition
    run = context.store.editions.latest_run(edition) if edition and log.status in STANDING else None
    rows = [row for row in summary_of(run).entries if row.station == log.station] if run else []
    choices = ruling_choices(context, log)
    if log.status in STANDING and log.sender != writer:
        choices.append(Choice("refuse", log))  # Its call's owner may be saying that it is not theirs.
    made = buttons_for(buttons, choices)
    if edition and log.status in STANDING and not Ledger(context, edition).is_late(log):
        made += category_buttons(context, buttons, log, by_committee=True)
    return {
        "log": log,
        "band": band_label(log.band),
        "title": context.title(edition) if edition else "?",
        "result": next((row for row in rows if row.category == log.category), None),
        "buttons": made,
    }


def _restoring(context: Context, qso: LostQso) -> Choice:
    return Choice("restore", context.store.submissions.get(qso.receipt), str(qso.line))
