"""The mail that carries a station's diplomas, and the one that lists the prizes for the committee."""

import re
from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from robot.reports.diplomas import citation
from robot.reports.diplomas.sheet import diploma_pdf
from robot.reports.diplomas.signer import COMMITTEE, Signer
from robot.reports.entrant.phrases import table_name
from robot.reports.letters import Letter, manager_subject, render_letter, subject_line
from robot.text.style import Style
from robot.text.tables import cell_text
from scoring.rules.schema import Rules
from scoring.season.awards import Award

_PDF = "application/pdf"
_LONGEST_PART_OF_NAME = 40


def diploma_letter(
    style: Style,
    rules: Rules,
    awards: Sequence[Award],
    when: date | int,
    signer: Signer = COMMITTEE,
    mail_style: Style | None = None,
) -> Letter:
    """Writes the mail for one station's awards, at least one, with a PDF for each that has a diploma.

    The diplomas are in the club's `style`, and the mail in `mail_style` where its reader needs another.
    """
    pdfs: dict[str, bytes] = {}
    for award in awards:
        if award.diploma:
            name = _file_stem("diploma", rules.id, str(when), award.call, award.category)
            if name in pdfs:
                name += f"-{len(pdfs) + 1}"
            pdfs[name] = diploma_pdf(style, rules, award, when, signer)
    style = mail_style or style
    what = subject_line(style, "diploma.subject" if pdfs else "diploma.subject_prize")
    shown = style.words().day(when) if isinstance(when, date) else when
    subject = cell_text(f"{rules.name} {shown}, {awards[0].call}: {what}")
    letter = render_letter(style, "diploma", "diploma", subject, rules=rules, awards=awards, when=when, cite=citation)
    return replace(letter, attachments=[(f"{name}.pdf", _PDF, pdf) for name, pdf in pdfs.items()])


def prize_letter(
    style: Style,
    occasion: str,
    prizes: Sequence[tuple[Award, str]],
    sent: int,
    unreachable: Sequence[str],
    diplomas: tuple[str, bytes],
    send_command: str,
    is_repeated: bool,
) -> Letter:
    """Writes the committee's mail. Each prize comes with a postal address; `diplomas` is a name and a PDF of all."""
    name, pdf = diplomas
    letter = render_letter(
        style,
        "notice",
        "prizes",
        manager_subject(style, "digest.prizes_subject", occasion=occasion),
        occasion=occasion,
        prizes=prizes,
        sent=sent,
        unreachable=unreachable,
        send_command=send_command,
        is_repeated=is_repeated,
        attached=bool(pdf),
        ordinal=citation.ordinal,
        table_name=table_name,
    )
    return replace(letter, attachments=[(f"{_file_stem('diplome', name)}.pdf", _PDF, pdf)] if pdf else [])


def _file_stem(*parts: str) -> str:
    return "-".join(re.findall("[A-Za-z0-9]+", " ".join(part[:_LONGEST_PART_OF_NAME] for part in parts)))
