"""Lays out a diploma on a sheet of A4, lengthwise."""

from collections.abc import Sequence
from datetime import date
from io import BytesIO
from pathlib import Path

from msgspec.structs import replace
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from robot.reports.diplomas import citation, ornaments
from robot.reports.diplomas.fonts import draw_text
from robot.reports.diplomas.look import Look, read_look
from robot.reports.diplomas.pictures import read_picture
from robot.reports.diplomas.signer import COMMITTEE, Signer
from robot.reports.entrant.phrases import edition_labels, figure
from robot.text.style import Style
from robot.text.tables import cell_text
from robot.text.words import Words
from scoring.rules.schema import Rules
from scoring.season.awards import Award

_WIDTH, _HEIGHT = landscape(A4)
_MIDDLE = _WIDTH / 2
_LOGO_POINTS, _LOGO_PIXELS = 82, 400
_BACKGROUND_PIXELS = 2400

# Streams are then stored as bytes. As text they are a quarter larger, and slow to make.
rl_config.useA85 = 0


def diploma_pdf(style: Style, rules: Rules, award: Award, when: date | int, signer: Signer = COMMITTEE) -> bytes:
    """Renders a diploma. `when` is the edition's date or the season's year. The same arguments give the same bytes."""
    return diplomas_pdf(style, rules, [award], when, signer)


def public_diploma_pdf(style: Style, rules: Rules, award: Award, when: date | int) -> bytes:
    """Renders a diploma for the site, which names no person: neither its holder nor its signer."""
    w = style.words()
    signer = Signer(w("diploma.public_signature"), w("diploma.public_signed_as"))
    return diploma_pdf(style, rules, replace(award, name=""), when, signer)


def diplomas_pdf(
    style: Style, rules: Rules, awards: Sequence[Award], when: date | int, signer: Signer, *, is_proof: bool = False
) -> bytes:
    """Renders one PDF with a page for each award. A proof has that word across each."""
    w, look, output = style.words(), read_look(style), BytesIO()
    canvas = Canvas(output, (_WIDTH, _HEIGHT), invariant=1, pageCompression=1)
    title = citation.occasion(w, rules, when)
    canvas.setTitle(cell_text(f"{awards[0].call}, {title}" if len(awards) == 1 else title))
    canvas.setAuthor(rules.organiser or rules.name)
    # As a form, the paper and its pictures are stored once for all pages.
    canvas.beginForm("paper")
    _draw_paper(canvas, look, style.logo)
    canvas.endForm()
    for award in awards:
        canvas.doForm("paper")
        _draw_heading(canvas, look, w, rules, award, when)
        # Without a row of places to make room for, the middle of the sheet sits lower.
        top = 386 if award.edition_places else 358
        _draw_holder(canvas, look, w, award, top)
        _draw_merit(canvas, look, style, rules, award, top - (138 if award.name else 120))
        _draw_edition_places(canvas, look, w, award)
        _draw_foot(canvas, look, w, award, signer)
        if is_proof:
            ornaments.draw_stamp(canvas, w("diploma.stamp_proof"), _WIDTH, _HEIGHT)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def _draw_paper(canvas: Canvas, look: Look, logo: Path | None) -> None:
    canvas.setFillColor(HexColor(look.paper))
    canvas.rect(0, 0, _WIDTH, _HEIGHT, stroke=0, fill=1)
    if look.background:
        picture = read_picture(Path(look.background), _BACKGROUND_PIXELS)
        # A photograph stored without loss would make the mail ten times larger.
        stored = BytesIO()
        picture.save(stored, "JPEG" if picture.mode == "RGB" else "PNG", quality=88)
        stored.seek(0)
        canvas.drawImage(ImageReader(stored), 0, 0, _WIDTH, _HEIGHT, "auto")
    if look.frame:
        ornaments.draw_frame(canvas, look, _WIDTH, _HEIGHT)
    if logo:
        image = ImageReader(read_picture(logo, _LOGO_PIXELS))
        canvas.drawImage(image, 68, _HEIGHT - 64 - _LOGO_POINTS, _LOGO_POINTS, _LOGO_POINTS, "auto", True)


def _draw_heading(canvas: Canvas, look: Look, w: Words, rules: Rules, award: Award, when: date | int) -> None:
    title = w("diploma.title_turnout" if citation.is_for_turnout(award) else "diploma.title")
    draw_text(canvas, rules.organiser.upper(), (_MIDDLE, 516), 11.5, look.ink, room=500, spacing=0.18)
    draw_text(canvas, title, (_MIDDLE, 461), 50, look.main, "bold", room=500, spacing=0.16)
    draw_text(canvas, citation.occasion(w, rules, when), (_MIDDLE, 427), 21, look.main)
    canvas.setStrokeColor(HexColor(look.accent))
    canvas.setLineWidth(0.8)
    canvas.line(_MIDDLE - 130, 411, _MIDDLE + 130, 411)


def _draw_holder(canvas: Canvas, look: Look, w: Words, award: Award, top: float) -> None:
    to = w("diploma.to_station" if award.station else "diploma.to_club")
    draw_text(canvas, to, (_MIDDLE, top), 13, look.ink, "italic")
    draw_text(canvas, award.call, (_MIDDLE, top - 58), 58, look.main, "bold", spacing=0.04)
    ornaments.draw_morse(canvas, award.call, (_MIDDLE, top - 77), look.accent, room=520)
    draw_text(canvas, award.name, (_MIDDLE, top - 104), 20, look.ink, room=680)


def _draw_merit(canvas: Canvas, look: Look, style: Style, rules: Rules, award: Award, top: float) -> None:
    """Draws what the award is for: in the first language, and in small print in the others."""
    first, *others = map(style.words, style.languages)
    draw_text(canvas, citation.merit(first, award), (_MIDDLE, top), 22, look.main, "bold")
    draw_text(canvas, citation.category(first, rules, award), (_MIDDLE, top - 21), 13, look.ink)
    translations = (f"{citation.merit(w, award)} {citation.category(w, rules, award)}" for w in others)
    draw_text(canvas, " · ".join(translations), (_MIDDLE, top - 37), 10, look.ink, "italic")


def _draw_edition_places(canvas: Canvas, look: Look, w: Words, award: Award) -> None:
    if not award.edition_places:
        return
    days, places = zip(*award.edition_places, strict=True)
    step = min(46, 660 / len(days))
    draw_text(canvas, w("diploma.edition_places"), (_MIDDLE, 188), 7.5, look.ink, spacing=0.14)
    for index, (label, place) in enumerate(zip(edition_labels(w, days), places, strict=True)):
        x = _MIDDLE + (index - (len(days) - 1) / 2) * step
        draw_text(canvas, citation.ordinal(w, place), (x, 172), 12, look.main, "bold", room=step - 2)
        draw_text(canvas, label, (x, 161), 8.5, look.ink, room=step - 2)


def _draw_foot(canvas: Canvas, look: Look, w: Words, award: Award, signer: Signer) -> None:
    metals = {1: look.accent, 2: look.silver, 3: look.bronze}
    ornaments.draw_medal(canvas, look, (_MIDDLE, 106), metals.get(award.place or 0, look.main))
    seal, size = (str(award.place), 28) if award.place else (w("diploma.seal"), 18)
    draw_text(canvas, seal, (_MIDDLE, 106 - 0.36 * size), size, look.paper, "bold", room=42)
    sides = {
        _MIDDLE - 215: (figure(w, award.score), w("diploma.score")),
        _MIDDLE + 215: (signer.name or w("diploma.signature"), signer.title or w("diploma.signed_as")),
    }
    for x, (above, below) in sides.items():
        draw_text(canvas, above, (x, 104), 14, look.main, "bold", room=190)
        canvas.setStrokeColor(HexColor(look.accent))
        canvas.line(x - 95, 96, x + 95, 96)
        draw_text(canvas, below, (x, 82), 10, look.ink, "italic", room=190)
