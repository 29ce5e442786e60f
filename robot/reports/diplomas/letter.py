"""The mail that carries a station's diplomas."""

import re
from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from robot.reports.diplomas import citation
from robot.reports.diplomas.sheet import diploma_pdf
from robot.reports.letters import Letter, render_letter, subject_line
from robot.text.style import Style
from robot.text.tables import cell_text
from scoring.rules.schema import Rules
from scoring.season.awards import Award


def diploma_letter(style: Style, rules: Rules, awards: Sequence[Award], when: date | int) -> Letter:
    """Takes one station's awards, at least one, and attaches a PDF for each that has a diploma."""
    attachments: dict[str, bytes] = {}
    for award in (award for award in awards if award.diploma):
        parts = ("diploma", rules.id, str(when), award.call, award.category)
        name = "-".join(re.findall("[A-Za-z0-9]+", " ".join(part[:40] for part in parts)))
        attachments[f"{name}-{len(attachments) + 1}" if name in attachments else name] = diploma_pdf(
            style, rules, award, when
        )
    what = subject_line(style, "diploma.subject" if attachments else "diploma.subject_prize")
    subject = cell_text(f"{rules.name} {when}, {awards[0].call}: {what}")
    letter = render_letter(style, "diploma", "diploma", subject, rules=rules, awards=awards, when=when, cite=citation)
    return replace(letter, attachments=[(f"{name}.pdf", "application/pdf", pdf) for name, pdf in attachments.items()])
