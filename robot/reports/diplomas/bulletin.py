"""Lays out the results of an edition or of a year on sheets of A4, in the diplomas' look."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor, Whiter
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, LongTable, Paragraph, SimpleDocTemplate, Spacer

from robot.reports.diplomas import citation, ornaments
from robot.reports.diplomas.fonts import Face, draw_text, font_of, printable
from robot.reports.diplomas.look import Look, read_look
from robot.reports.diplomas.pictures import read_picture
from robot.reports.diplomas.signer import Signer
from robot.reports.result_tables import (
    PastEdition,
    PastYear,
    ResultTable,
    check_logs,
    edition_legend,
    edition_notices,
    edition_tables,
    year_notices,
    year_tables,
)
from robot.text.style import Style
from robot.text.words import Words

_WIDTH, _HEIGHT = A4
_MARGIN = 42
_ROOM = _WIDTH - 2 * _MARGIN
_FRAME_PADDING = 6
_TITLE_HEIGHT = 112
_LOGO_POINTS, _LOGO_PIXELS = 58, 300
_TABLE_SIZE = 9
_CELL_PADDING = 0.45
"""On each side, as a share of the font's size."""
_WIDEST_CELL = 24
"""In characters. Only a log's mistake makes a call or a club longer."""
_LEAST_ROOM_FOR_TABLE = 110


class _Contents(NamedTuple):
    occasion: str
    stage: str
    is_final: bool
    notices: list[str]
    tables: list[ResultTable]
    last_words: list[str]


def bulletin_pdf(
    style: Style, results: PastEdition | PastYear, signer: Signer | None = None, language: str = ""
) -> bytes:
    """Renders a bulletin. Without a `signer` it names no person. One that is not final says so across every page."""
    w, look, output = style.words(language), read_look(style), BytesIO()
    contents, organiser = _contents(w, results), results.rules.organiser

    def draw_page(canvas: Canvas, _: object) -> None:
        if not contents.is_final:
            ornaments.draw_stamp(canvas, w("diploma.stamp_unofficial"), _WIDTH, _HEIGHT)
        foot = f"{contents.occasion} · {contents.stage} · {w('diploma.page', number=canvas.getPageNumber())}"
        draw_text(canvas, foot, (_WIDTH / 2, 28), 8, look.ink, "italic", room=_ROOM)

    def draw_first_page(canvas: Canvas, document: object) -> None:
        _draw_title(canvas, style, look, organiser, contents)
        draw_page(canvas, document)

    story: list[Flowable] = [Spacer(0, _TITLE_HEIGHT), *(_paragraph(each, look.ink, 9.5) for each in contents.notices)]
    for table in contents.tables:
        story += _section(w, look, table)
    ending: list[Flowable] = [Spacer(0, 12), *(_paragraph(each, look.ink) for each in contents.last_words if each)]
    if contents.is_final:
        name, title = (
            (signer.name, signer.title) if signer else (w("diploma.public_signature"), w("diploma.public_signed_as"))
        )
        signature = f"{name or w('diploma.signature')}, {title or w('diploma.signed_as')}"
        ending.append(_paragraph(signature, look.main, 10, "bold", alignment=2, spaceBefore=16))
    side = _MARGIN - _FRAME_PADDING
    SimpleDocTemplate(
        output,
        pagesize=A4,
        leftMargin=side,
        rightMargin=side,
        topMargin=side,
        bottomMargin=_MARGIN,
        title=printable(f"{contents.occasion}: {contents.stage}"),
        author=organiser or results.rules.name,
        invariant=1,
        pageCompression=1,
    ).build([*story, KeepTogether(ending)], draw_first_page, draw_page)
    return output.getvalue()


def _contents(w: Words, results: PastEdition | PastYear) -> _Contents:
    if isinstance(results, PastYear):
        occasion = citation.occasion(w, results.rules, results.year)
        stage = f"{w('site.season')}: {w('site.season_final' if results.final else 'site.season_running').lower()}"
        return _Contents(occasion, stage, results.final, year_notices(w, results), year_tables(w, results), [])
    calls = ", ".join(row.call for row in check_logs(results.summary))
    return _Contents(
        citation.occasion(w, results.rules, results.summary.date),
        w("site.stage_official" if results.official else "site.stage_unofficial"),
        results.official,
        edition_notices(w, results),
        edition_tables(w, results),
        [calls and f"{w('report.check_logs')}: {calls}.", edition_legend(w, results)],
    )


def _draw_title(canvas: Canvas, style: Style, look: Look, organiser: str, contents: _Contents) -> None:
    middle, room = _WIDTH / 2, _ROOM - (2 * _LOGO_POINTS + 16) * bool(style.logo)
    ornaments.draw_band(canvas, look, _WIDTH, _HEIGHT)
    if style.logo:
        image = ImageReader(read_picture(style.logo, _LOGO_PIXELS))
        canvas.drawImage(image, _MARGIN, _HEIGHT - 62 - _LOGO_POINTS, _LOGO_POINTS, _LOGO_POINTS, "auto", True)
    draw_text(canvas, organiser.upper(), (middle, _HEIGHT - 68), 9.5, look.ink, room=room, spacing=0.18)
    draw_text(canvas, contents.occasion, (middle, _HEIGHT - 98), 23, look.main, "bold", room=room)
    draw_text(canvas, contents.stage.upper(), (middle, _HEIGHT - 122), 12, look.main, room=room, spacing=0.16)
    canvas.setStrokeColor(HexColor(look.accent))
    canvas.setLineWidth(0.8)
    canvas.line(middle - 130, _HEIGHT - 136, middle + 130, _HEIGHT - 136)


def _section(w: Words, look: Look, table: ResultTable) -> Iterator[Flowable]:
    yield CondPageBreak(_LEAST_ROOM_FOR_TABLE)
    yield _paragraph(table.title, look.main, 12.5, "bold", spaceBefore=14, spaceAfter=4)
    if table.rule:
        yield _paragraph(table.rule, look.ink, spaceAfter=5)
    if table.rows:
        yield _grid(w, look, table)
    yield from (_paragraph(note, look.ink, spaceBefore=4) for note in table.notes)


def _grid(w: Words, look: Look, table: ResultTable) -> LongTable:
    """Sets a table across the page, in type as small as it needs."""
    kinds = ["figure", "call", *(each.kind for each in table.headings)]
    top = [
        "#",
        w("site.column_club" if table.of_clubs else "site.column_call"),
        *(each.text for each in table.headings),
    ]
    over = ["", "", *(text for first, length in table.spans for text in (first.over, *[""] * (length - 1)))]
    head = [over, top] if table.spans else [top]
    body = [[str(row.place or "–"), f"{row.call}\n{row.remark}", *row.cells] for row in table.rows]
    cells: list[list[Any]] = [[_cell(text, kind) for text, kind in zip(row, kinds, strict=True)] for row in head + body]
    widths = [
        _widest(column[len(head) - 1 :], kind) + 2 * _CELL_PADDING
        for column, kind in zip(zip(*cells, strict=True), kinds, strict=True)
    ]
    size = min(_TABLE_SIZE, _ROOM / sum(widths))
    # A list of stations takes the room that is left. Otherwise all columns but the place's share it.
    growing = [kinds.index("list")] if "list" in kinds else range(1, len(kinds))
    spare = (_ROOM - size * sum(widths)) / len(growing)
    main, first = HexColor(look.main), len(head)
    commands: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), font_of("regular").fontName, size, 1.25 * size),
        ("TEXTCOLOR", (0, 0), (-1, -1), HexColor(look.ink)),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING * size) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.2) for side in ("TOP", "BOTTOM")),
        ("BACKGROUND", (0, 0), (-1, first - 1), main),
        ("TEXTCOLOR", (0, 0), (-1, first - 1), HexColor(look.paper)),
        ("LINEBELOW", (0, first), (-1, -1), 0.3, Whiter(main, 0.25)),
    ]
    for at, kind in enumerate(kinds):
        commands.append(("ALIGN", (at, 0), (at, -1), "RIGHT" if kind in ("figure", "score") else "LEFT"))
        if kind in ("call", "score"):
            commands.append(("FONTNAME", (at, first), (at, -1), font_of("bold").fontName))
    at = 2
    for heading, length in table.spans:
        if heading.over:
            span = (at, 0), (at + length - 1, 0)
            commands += [("SPAN", *span), ("ALIGN", *span, "CENTER"), ("LINEBELOW", *span, 0.5, HexColor(look.accent))]
            commands += [("LINEBEFORE", (x, 0), (x, -1), 0.3, Whiter(main, 0.25)) for x in (at, at + length)]
        at += length
    metals = {1: look.accent, 2: look.silver, 3: look.bronze}
    for y, row in enumerate(table.rows, first):
        if row.place in metals:
            commands.append(("BACKGROUND", (0, y), (0, y), Whiter(HexColor(metals[row.place]), 0.55)))
        if row.remark:
            call = _paragraph(cells[y][1].partition("\n")[0], look.ink, size, "bold", splitLongWords=0)
            cells[y][1] = [call, _paragraph(row.remark, look.ink, 0.85 * size, "italic")]
        for x, kind in enumerate(kinds):
            if kind == "list":
                cells[y][x] = _paragraph(cells[y][x].replace("\n", " · "), look.ink, size)
            elif x - 2 in row.struck:
                cells[y][x] = _paragraph(cells[y][x], look.silver, size, tag="strike", alignment=2, splitLongWords=0)
    columns = [size * width + spare * (at in growing) for at, width in enumerate(widths)]
    return LongTable(cells, columns, style=commands, repeatRows=first, splitInRow=1)


def _cell(text: str, kind: str) -> str:
    lines = [line for line in map(printable, text.split("\n")) if line]
    return "\n".join(
        line if kind == "list" or len(line) <= _WIDEST_CELL else f"{line[:_WIDEST_CELL]}…" for line in lines
    )


def _widest(cells: Sequence[str], kind: str) -> float:
    font = font_of("bold" if kind in ("call", "score") else "regular")
    return float(max(font.stringWidth(line, 1) for cell in cells for line in cell.split("\n")))


def _paragraph(
    text: str, colour: str, size: float = 8.5, face: Face = "regular", tag: str = "span", **layout: Any
) -> Paragraph:
    layout |= {"fontName": font_of(face).fontName, "fontSize": size, "leading": 1.25 * size}
    return Paragraph(
        f"<{tag}>{escape(printable(text))}</{tag}>", ParagraphStyle("", textColor=HexColor(colour), **layout)
    )
