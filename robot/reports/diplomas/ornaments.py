"""The drawn parts of a diploma: a frame of waves, the call in Morse code, and a medal."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from math import atan2, cos, degrees, hypot, pi, radians, sin

from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from robot.reports.diplomas.fonts import draw_text
from robot.reports.diplomas.look import Look

Point = tuple[float, float]

_MARGIN, _BAND = 20, 22
_WAVELENGTH = 44
_WAVES = 4
_STAMP = "#b3261e"
_MORSE = dict(
    zip(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/",
        ".- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --.. "  # noqa: SIM905
        "----- .---- ..--- ...-- ....- ..... -.... --... ---.. ----. -..-.".split(),
        strict=True,
    )
)


def draw_frame(canvas: Canvas, look: Look, width: float, height: float) -> None:
    """Draws a band of waves around the sheet, with a rosette in each corner."""

    def border(inset: float, colour: str, thickness: float) -> None:
        canvas.setStrokeColor(HexColor(colour))
        canvas.setLineWidth(thickness)
        canvas.rect(inset, inset, width - 2 * inset, height - 2 * inset)

    middle = _MARGIN + _BAND / 2
    border(middle, look.main, _BAND)
    border(_MARGIN + _BAND + 4, look.accent, 1.4)
    border(_MARGIN + _BAND + 7.5, look.accent, 0.4)
    corners = [(middle, middle), (width - middle, middle), (width - middle, height - middle), (middle, height - middle)]
    for start, end in pairwise([*corners, corners[0]]):
        for wave in _waves(start, end):
            canvas.drawPath(wave)
    for x, y in corners:
        canvas.setFillColor(HexColor(look.main))
        canvas.rect(x - 15, y - 15, 30, 30, stroke=1, fill=1)
        for radius in (11, 7.5):
            canvas.circle(x, y, radius)
        canvas.setFillColor(HexColor(look.accent))
        canvas.circle(x, y, 3.5, stroke=0, fill=1)


def draw_band(canvas: Canvas, look: Look, width: float, height: float) -> None:
    """Draws the frame's band of waves across the top of a sheet."""
    start, end = (
        (_MARGIN + _BAND, height - _MARGIN - _BAND / 2),
        (width - _MARGIN - _BAND, height - _MARGIN - _BAND / 2),
    )
    canvas.setFillColor(HexColor(look.main))
    canvas.rect(start[0], start[1] - _BAND / 2, end[0] - start[0], _BAND, stroke=0, fill=1)
    canvas.setStrokeColor(HexColor(look.accent))
    canvas.setLineWidth(0.4)
    for wave in _waves(start, end):
        canvas.drawPath(wave)


def draw_stamp(canvas: Canvas, text: str, width: float, height: float) -> None:
    """Writes across a sheet, faintly, that it is not final."""
    canvas.saveState()
    canvas.translate(width / 2, height / 2)
    canvas.rotate(degrees(atan2(height, width)))
    draw_text(canvas, text, (0, -25), 84, _STAMP, "bold", room=0.75 * hypot(width, height), spacing=0.1, opacity=0.13)
    canvas.restoreState()


@cache
def _waves(start: Point, end: Point) -> list[PDFPathObject]:
    """Makes the waves along one side. They are kept, because they take longer than the rest of a diploma."""
    length = hypot(end[0] - start[0], end[1] - start[1])
    along_x, along_y = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    cycles = round(length / _WAVELENGTH)
    steps = 24 * cycles
    waves = []
    for wave in range(_WAVES):
        points = []
        for step in range(steps + 1):
            far, off = length * step / steps, 0.34 * _BAND * sin(2 * pi * (cycles * step / steps + wave / _WAVES))
            points.append((start[0] + far * along_x - off * along_y, start[1] + far * along_y + off * along_x))
        waves.append(_path(points))
    return waves


def _path(points: Iterable[Point]) -> PDFPathObject:
    path = PDFPathObject()
    first, *rest = ((round(x, 2), round(y, 2)) for x, y in points)
    path.moveTo(*first)
    for point in rest:
        path.lineTo(*point)
    return path


def draw_morse(canvas: Canvas, call: str, middle: Point, colour: str, room: float) -> None:
    """Draws a call in Morse code, in true timing: a dash and the gap between letters are three dots long."""
    marks, time = [], 0
    for letter in call.upper():
        for sign in _MORSE.get(letter, ""):
            length = 1 if sign == "." else 3
            marks.append((time, length))
            time += length + 1
        time += 2
    if not marks:
        return
    total = sum(marks[-1])
    dot = min(3.4, room / total)
    canvas.setFillColor(HexColor(colour))
    for start, length in marks:
        canvas.roundRect(middle[0] + (start - total / 2) * dot, middle[1], length * dot, dot, dot / 2, stroke=0, fill=1)


def draw_medal(canvas: Canvas, look: Look, middle: Point, colour: str) -> None:
    """Draws a seal in a laurel wreath, with room for two figures."""
    canvas.saveState()
    canvas.translate(*middle)
    canvas.setFillColor(HexColor(colour))
    edge = ((2 * pi * step / 240, 31 + 1.3 * cos(2 * pi * step / 8)) for step in range(240))
    canvas.drawPath(_path((radius * cos(angle), radius * sin(angle)) for angle, radius in edge), stroke=0, fill=1)
    canvas.setStrokeColor(HexColor(look.paper))
    canvas.setLineWidth(0.8)
    canvas.circle(0, 0, 25.5)
    canvas.setFillColor(HexColor(look.accent))
    for _ in ("right", "left"):
        for angle in map(radians, range(-80, 45, 15)):
            for lean in (-38, 14):
                _draw_leaf(canvas, (39 * cos(angle), 39 * sin(angle)), degrees(angle) + 90 + lean)
        canvas.scale(-1, 1)
    canvas.restoreState()


def _draw_leaf(canvas: Canvas, stem: Point, direction: float) -> None:
    canvas.saveState()
    canvas.translate(*stem)
    canvas.rotate(direction)
    path = canvas.beginPath()
    path.moveTo(0, 0)
    path.curveTo(3, 3, 8, 2.6, 12, 0)
    path.curveTo(8, -2.6, 3, -3, 0, 0)
    canvas.drawPath(path, stroke=0, fill=1)
    canvas.restoreState()
