"""Writes a log's QSOs in a random layout, as people type them or as programs export them."""

import html
import io
from random import Random
from typing import NamedTuple

from scoring.common.log import from_minute
from tests.formats.samples import word_file, xlsx_file

CYRILLIC = str.maketrans("abcdefghijklmnoprstuvzABCDEFGHIJKLMNOPRSTUVZ", "абцдефгхијклмнопрстувзАБЦДЕФГХИЈКЛМНОПРСТУВЗ")
DITTOS = ['"', "''", ",,", "-", "-||-", "-//-", "=", "isto", "„", "--", "do.", "-II-"]
NAMES = ["Pera", "Mika", "Jovan", "Ana", "Novi Sad", "Zoran", "Bata"]
REMARKS = ["", "", "", "", "QRM", "slab signal", "tnx", "QSB; QRN", "QRP 5W", "ponovio 2 puta, jedva"]
FIELD_HEADINGS = {
    "report": ("RST", "RST"),
    "serial": ("broj", "nr"),
    "code": ("okrug", "code"),
    "locator": ("lokator", "loc"),
}


class Column(NamedTuple):
    headings: tuple[str, str]
    """In Serbian and in English."""
    cells: list[str]
    repeats: bool = False


def write(log, fields, chance: Random) -> bytes:
    columns = _columns(log, fields, chance)
    if chance.random() < 0.4:
        mark = chance.choice(DITTOS)
        columns = [with_dittos(column, mark) if column.repeats else column for column in columns]
    rows = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    if chance.random() < 0.6:
        language = chance.randrange(2)
        headings = [column.headings[language] for column in columns]
        is_cyrillic = language == 0 and chance.random() < 0.3
        rows.insert(0, [heading.translate(CYRILLIC) for heading in headings] if is_cyrillic else headings)
    return _contained(f"Pozivni znak: {log.call}" + (f"   Opseg: {log.band}" if log.band else ""), rows, chance)


def _columns(log, fields, chance):
    qsos = log.qsos
    sent, received = _exchanges(qsos, fields, chance)
    if chance.random() < 0.25:
        sent, received = received, sent
    call = [Column(("Znak", "Call"), [qso.call for qso in qsos])]
    paired = [[*pair] for pair in zip(sent, received, strict=True)]
    middle = chance.choice(
        [[call, sent, received]] * 3 + [[sent, call, received], [call, *paired], [sent, received, call]]
    )
    optional = [
        Column(("Datum", "Date"), stamps(qsos, chance.choice(["%d.%m.%Y.", "%Y-%m-%d", "%m/%d/%y", "%d.%m."])), True),
        Column(("Vrsta rada", "Mode"), [qso.mode for qso in qsos], True),
        Column(("Frekvencija", "Freq"), [str(qso.khz or 144300) for qso in qsos]),
        Column(("Moj znak", "My call"), [log.call] * len(qsos), True),
    ]
    groups = [_times(qsos, chance), *middle]
    for column in optional:
        if chance.random() < 0.4:
            groups.insert(chance.choice([0, 0, 1, chance.randint(0, len(groups))]), [column])
    if chance.random() < 0.1:
        chance.shuffle(groups)
    for column in chance.sample(extras(qsos, chance), chance.choice([0, 1, 1, 2, 3])):
        group = chance.choice(groups)
        is_time = group[0].headings[0] == "Sat"
        group.insert(0 if is_time else chance.randint(0, len(group)), column)
    return [column for group in groups for column in group]


def _exchanges(qsos, fields, chance):
    width, zero = chance.choice([3, 3, 1]), chance.choice("00000O")
    empty, glue = chance.choice(["", "", "-", "/"]), chance.choice([None] * 5 + ["", "/", " "])
    sides = []
    for side, names in (("sent", ("Predato", "Sent")), ("received", ("Primljeno", "Rcvd"))):
        columns = []
        for index, field in enumerate(fields):
            cells = [getattr(qso, side)[index] for qso in qsos]
            if field.kind == "serial":
                cells = [cell and cell.zfill(width).replace("0", zero) for cell in cells]
            headings = tuple(f"{name} {word}" for name, word in zip(names, FIELD_HEADINGS[field.kind], strict=True))
            repeats = field.kind == "report" or (side == "sent" and field.kind != "serial")
            columns.append(Column(headings, [cell or (empty if glue is None else "") for cell in cells], repeats))
        if glue is not None:
            columns = [
                Column(names, [glue.join(filter(None, row)) for row in zip(*(it.cells for it in columns), strict=True)])
            ]
        sides.append(columns)
    return sides


def stamps(qsos, form):
    return [f"{from_minute(qso.minute):{form}}" for qso in qsos]


def _times(qsos, chance):
    form = chance.choice(["%H%M", "%H:%M", "%H.%M", "%H:%M:%S", "%H,%M", "apart", "decimal", "minutes", "fraction"])
    if form == "apart":
        minutes = stamps(qsos, chance.choice(["%M", "%-M"]))
        return [Column(("Sat", "Hour"), stamps(qsos, "%H"), True), Column(("Minut", "Min"), minutes)]
    cells = stamps(qsos, form if "%" in form else "%H%M")
    if form == "decimal":
        cells = [f"{cell[:2]},{cell[2:]}".rstrip("0").rstrip(",") for cell in cells]
    elif form == "minutes":
        cells = [cell[2:] if cell[:2] == above[:2] else cell for cell, above in zip(cells, ["", *cells], strict=False)]
    elif form == "fraction":
        cells = [f"{qso.minute % 1440 / 1440:.9f}" for qso in qsos]
    return [Column(("Vreme", "Time"), cells)]


def extras(qsos, chance):
    points = [3 if qso.mode == "CW" else 2 for qso in qsos]
    codes = [qso.received[-1] for qso in qsos]
    return [
        Column(("Rb", "#"), [str(number) for number in range(1, len(qsos) + 1)]),
        Column(("Poeni", "Pts"), list(map(str, points))),
        Column(("Ukupno", "Total"), [str(sum(points[: at + 1])) for at in range(len(qsos))]),
        Column(
            ("Množitelj", "Mult"),
            [code if code.isalpha() and code not in codes[:at] else "" for at, code in enumerate(codes)],
        ),
        Column(("Ime", "Name"), [chance.choice(NAMES) for _ in qsos]),
        Column(("Napomena", "Remarks"), [chance.choice(REMARKS) for _ in qsos]),
        Column(("Snaga", "Power"), [chance.choice(["100", "10", "40", "100W"])] * len(qsos), True),
        Column(("Operator", "Op"), ["YU9OPR"] * len(qsos), True),
        Column(("Polje", "Square"), [chance.choice(["KN04", "JN95", "KN03"]) for _ in qsos]),
        Column(("QSL", "QSL"), [chance.choice(["da", "ne"]) for _ in qsos]),
        Column(("Dan", "Day"), stamps(qsos, "%d"), True),
        Column(("Km", "Km"), [str(chance.randint(5, 600)) for _ in qsos]),
    ]


def with_dittos(column, mark):
    pairs = zip(column.cells, ["", *column.cells], strict=False)
    return column._replace(cells=[mark if cell == above != "" else cell for cell, above in pairs])


def _contained(title, rows, chance):
    container = chance.choice(["aligned", "aligned", "spaces", ";", ",", "\t", "|", "docx", "xlsx", "html"])
    if container == "docx":
        return word_file([title], rows)
    if container == "xlsx":
        return xlsx_file({"Dnevnik": [[title], *rows]})
    if container == "html":
        body = "".join("<tr>" + "".join(f"<td>{html.escape(cell)}" for cell in row) for row in rows)
        return f"<html><p>{title}</p><table>{body}</table></html>".encode()
    out = io.StringIO()
    print(title, file=out)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        if container == "aligned":
            print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)), file=out)
        elif container == "spaces":
            print(*filter(None, row), file=out)
        else:
            print(
                *(f'"{cell}"' if container in cell and cell not in DITTOS[4:] else cell for cell in row),
                sep=container,
                file=out,
            )
    return out.getvalue().encode(chance.choice(["utf-8", "utf-16"]))
