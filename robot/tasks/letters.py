"""Passes a person's mail on to the committee: whole, with its sender's entry and the buttons that fit."""

import mimetypes
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.ledger import Ledger
from robot.editions.runs import summary_of, under_way
from robot.intake.files import File
from robot.intake.subject import Subject
from robot.outbox.queue import tell_committee
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.contests import STANDING
from robot.store.tables import AppealRow, MailRow, SubmissionRow
from robot.tasks.choices import appeal_choices, category_choices, letter_choices, ruling_choices
from robot.tasks.lost_qsos import LostQso, lost_qsos
from scoring.radio.bands import band_label
from scoring.radio.calls import home_call

LETTERS_AN_HOUR = 5
"""Further ones wait for the digest, so that a flood costs no sending budget."""
MOST_ATTACHED_BYTES = 15_000_000
"""Encoded, this is about as large a mail as providers carry."""
_LOGS_SHOWN = 6
_NAMED_SHOWN = 3


def pass_on(context: Context, mail: MailRow, files: Sequence[File], logs: Sequence[SubmissionRow]) -> None:
    """Mails a letter or an appeal to each member, unless too many have gone this hour. `logs` are what it is about."""
    recent = context.store.outbox.to_recipient(context.config.committee[0], context.now - timedelta(hours=1))
    if sum(row.kind == "letter" for row in recent) < LETTERS_AN_HOUR:
        tell_committee(context, partial(_letter, context, mail, files, logs[:_LOGS_SHOWN]), about=mail)
        mail.passed_at = context.now


def names_sender(log: SubmissionRow, mail: MailRow) -> bool:
    """Tells whether a mail's writer goes by a log's call. An earlier log that was refused may be anyone's test."""
    return log.status != "rejected" or log.mail_id == mail.id


def restore_choices(context: Context, appeal: AppealRow) -> list[Choice]:
    """Lists a choice for each of the first QSOs that an appellant has lost."""
    lost, _ = lost_qsos(context, appeal.edition, appeal.station, appeal.mail.note)
    return [choice for qso in lost for choice in _restoring(qso)]


def _letter(
    context: Context, mail: MailRow, files: Sequence[File], logs: Sequence[SubmissionRow], address: str
) -> Letter:
    style, buttons = context.manager_style, Buttons(context, address)
    appeal = context.store.appeals.of_mail(mail.id)
    calls = ", ".join(dict.fromkeys(log.call for log in logs if log.call and (appeal or names_sender(log, mail))))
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
        named=[_entry(context, buttons, log, None) for log in _named_logs(context, mail, logs)],
        lost=[(qso, buttons.all(_restoring(qso))) for qso in lost],
        more_lost=more_lost,
        buttons=buttons.all(appeal_choices(appeal) if appeal else letter_choices(context, mail, logs)),
    )
    return replace(letter, attachments=attached)


def _pressed(context: Context, mail: MailRow) -> str:
    """Returns the key of the label of an entrant's button on ownership, if the mail is a press of one."""
    press = Buttons(context, mail.sender).read(mail.subject)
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


def _named_logs(context: Context, mail: MailRow, own: Sequence[SubmissionRow]) -> list[SubmissionRow]:
    """Lists the other entrants' standing logs that a letter names, as a protest does."""
    store, running = context.store, under_way(context)
    edition = next((log.edition for log in own if log.edition), None)
    edition = edition or max(running, key=lambda each: (each.stage == "unofficial", each.date), default=None)
    stations = dict.fromkeys(map(home_call, Subject(mail.subject, *mail.note.splitlines()[:200]).calls()))
    others = [station for station in stations if all(log.station != station for log in own)] if edition else []
    logs = (log for station in others for log in store.submissions.of_station(station, edition))
    return [log for log in logs if log.status == "accepted"][:_NAMED_SHOWN]


def _entry(context: Context, buttons: Buttons, log: SubmissionRow, writer: str | None) -> dict[str, Any]:
    """Gathers a log's state and its buttons. `writer` is None for a log that the letter only names."""
    edition = log.edition
    run = context.store.editions.latest_run(edition) if edition and log.status in STANDING else None
    rows = [row for row in summary_of(run).entries if row.station == log.station] if run else []
    choices = ruling_choices(context, log)
    if writer is None:
        choices += [Choice(action, log.id) for action in ("disqualify", "unrank", "checklog", "refuse")]
    elif log.status in STANDING and log.sender != writer:
        choices.append(Choice("refuse", log.id))  # Its call's owner may be saying that it is not theirs.
    if edition and writer is not None and log.status in STANDING and not Ledger(context, edition).is_late(log):
        choices += category_choices(context, log)
    return {
        "log": log,
        "band": band_label(log.band),
        "title": context.title(edition) if edition else "?",
        "result": next((row for row in rows if row.category == log.category), None),
        "buttons": buttons.all(choices),
    }


def _restoring(qso: LostQso) -> list[Choice]:
    return [Choice("restore", qso.receipt, line=qso.line)] if qso.can_count else []
