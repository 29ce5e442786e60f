"""Sets a line of text so that it fits. reportlab's own fonts have no č, ć, đ or Cyrillic, so these are Noto's."""

import unicodedata
from functools import cache
from io import BytesIO
from typing import Literal

import pymupdf_fonts
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

Face = Literal["regular", "bold", "italic"]

_FONT_CODES = {"regular": "notos", "bold": "notosbo", "italic": "notosit"}
_LEAST_SCALE = 0.5
_MOST_CHARACTERS = 300


@cache
def font_of(face: Face) -> TTFont:
    font = TTFont(f"Noto-{face}", BytesIO(pymupdf_fonts.myfont(_FONT_CODES[face])))
    pdfmetrics.registerFont(font)
    return font


def draw_text(
    canvas: Canvas,
    text: str,
    middle: tuple[float, float],
    size: float,
    colour: str,
    face: Face = "regular",
    *,
    room: float = 620,
    spacing: float = 0,
    opacity: float | None = None,
) -> None:
    """Centres text on a point of its baseline. Too long for `room`, it shrinks, and at half its size is cut short.

    `spacing` is added between letters, as a share of the size.
    """
    font, text = font_of(face), printable(text[:_MOST_CHARACTERS])

    def width(text: str) -> float:
        return font.stringWidth(text, 1) + spacing * (len(text) - 1)

    if not text:
        return
    while width(text) * size * _LEAST_SCALE > room:
        text = text[:-2].rstrip() + "…"
    size = min(size, room / max(width(text), 1))
    canvas.setFont(font.fontName, size)
    canvas.setFillColor(HexColor(colour), opacity)
    canvas.drawString(middle[0] - width(text) * size / 2, middle[1], text, charSpace=spacing * size)


def printable(text: str) -> str:
    """Returns text as one line, without the characters that the fonts lack."""
    glyphs = font_of("regular").face.charToGlyph
    words = unicodedata.normalize("NFC", text).split()
    return " ".join(
        "".join(each for each in word if each.isprintable() and ord(each) in glyphs) for word in words
    ).strip()
