"""A paper log as it is typed into the grid: its fields, what is wrong with them, and the file that they make."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, time, timedelta
from itertools import zip_longest
from typing import NamedTuple

from robot.intake.files import File
from scoring.common.exchange import Field
from scoring.common.log import from_minute, to_minute
from scoring.formats.edi_record import MODE_CODES
from scoring.formats.marks import FIXED_COLUMNS
from scoring.formats.text import latin
from scoring.radio.bands import BANDS, band_label
from scoring.radio.calls import home_call, is_call
from scoring.rules.edition import Edition
from scoring.rules.schema import Rules

MOST_ROWS = 500
_LONGEST_CELL = 20
_LONGEST_ITEM = 200
# Each is both a Python and an HTML pattern, for text in upper case.
_TIME = r"([01]?[0-9]|2[0-3])[:.]?[0-5][0-9]"
_CALL = r"([A-Z0-9]+\/)?[A-Z0-9]*[A-Z][0-9]+[A-Z0-9]*[A-Z](\/[A-Z0-9]+)*"
_PATTERNS = {"report": r"[1-5][1-9][1-9AS]?", "serial": r"[0-9]{1,5}", "locator": r"[A-R]{2}[0-9]{2}[A-X]{2}"}
_IN_EACH_QSO = ("report", "serial")
_CABRILLO_MODES = {"SSB": "PH", "RTTY": "RY", "DIGI": "DG"}
_ITEM_TAGS = {
    "name": ("NAME", "RName"),
    "operators": ("OPERATORS", "MOpe1"),
    "address": ("ADDRESS", "RAdr1"),
    "equipment": ("X-EQUIPMENT", "STXEq"),
    "antenna": ("X-ANTENNA", "SAnte"),
    "power": ("X-POWER", "SPowe"),
    "altitude": ("X-ALTITUDE", "SAntH"),
}

Row = dict[str, str]


class GridField(NamedTuple):
    """A field of the grid."""

    name: str
    kind: str
    """It is labelled `web.field_<kind>`."""
    side: str = ""
    """"sent" or "received", for a field of the exchange."""
    pattern: str = ""
    choices: Mapping[str, str] = {}
    is_needed: bool = False
    """No log can be written while it is wrong. Any other field is only marked, since the paper may say just that."""
    may_be_empty: bool = False

    def fits(self, value: str) -> bool:
        if not value:
            return self.may_be_empty
        if self.choices:
            return value in self.choices
        return not self.pattern or re.fullmatch(self.pattern, value) is not None


def grid_format(rules: Rules) -> str:
    """Returns the format in which the grid writes a log for this contest, or "" if it takes neither."""
    return next((name for name in rules.logs.formats if name in ("cabrillo", "edi")), "")


class PaperLog:
    """One edition's grid. `typed` gives the values of a form's field, one for each row."""

    def __init__(self, edition: Edition, typed: Callable[[str], Sequence[str]]) -> None:
        self.edition = edition
        self._rules = edition.rules
        self._is_edi = grid_format(edition.rules) == "edi"
        self.head_columns = list(self._head_columns())
        self.columns = list(self._columns())
        self.head = {each.name: _cleaned(each, next(iter(typed(each.name)), "")) for each in self.head_columns}
        cells = zip_longest(*(typed(each.name)[:MOST_ROWS] for each in self.columns), fillvalue="")
        rows = [
            {each.name: _cleaned(each, cell) for each, cell in zip(self.columns, row, strict=True)} for row in cells
        ]
        self.rows = [row for row in rows if self._is_typed(row)]
        for index, row in enumerate(self.rows):
            self._fill(row, self.rows[index - 1] if index else {})

    def is_whole(self) -> bool:
        """Tells whether a log can be written."""
        parts = [(self.head_columns, self.head), *((self.columns, row) for row in self.rows)]
        needed = (each.fits(values[each.name]) for columns, values in parts for each in columns if each.is_needed)
        return bool(self.rows) and all(needed) and is_call(self.head["own_call"])

    def fault(self, column: GridField, row: Row) -> str:
        """Says what is wrong with a row's field: "missing", "unusual", "outside" the contest's periods, or ""."""
        if not row[column.name]:
            return "" if column.may_be_empty or (column.side and self._is_omitted(column, row)) else "missing"
        if not column.fits(row[column.name]):
            return "unusual"
        return "outside" if column.name == "time" and self._is_outside(row) else ""

    def doubts(self) -> dict[tuple[str, str], list[int]]:
        """Lists the rows' numbers for each fault and field. A field is named by `web.named_<field>`."""
        found: dict[tuple[str, str], list[int]] = {}
        for number, row in enumerate(self.rows, 1):
            for column in self.columns:
                # Without a mode the sent report is not filled in, and needs no mention of its own.
                follows = (column.side, column.kind) == ("sent", "report") and not self._mode(row)
                if not follows and (fault := self.fault(column, row)):
                    found.setdefault((fault, f"{column.side}_{column.kind}".lstrip("_")), []).append(number)
        return found

    def periods(self) -> list[tuple[int, int]]:
        """Lists the first minute and the end of each stretch of the contest, with periods that touch as one."""
        stretches: list[tuple[int, int]] = []
        for start, end in sorted((window.start, window.end) for window in self.edition.windows):
            if stretches and start <= stretches[-1][1]:
                start, end = stretches[-1][0], max(end, stretches.pop()[1])
            stretches.append((start, end))
        return stretches

    def hours(self) -> str:
        return ", ".join(f"{from_minute(start):%H:%M}–{from_minute(end - 1):%H:%M}" for start, end in self.periods())

    def lines_before_rows(self, category: str) -> int:
        """Counts the lines of the file's header."""
        return self.file(category)[1].count(b"\n") - len(self.rows) - (not self._is_edi)

    def fields(self) -> list[tuple[str, str]]:
        """Lists what was typed as the fields of a form that would send it again."""
        return [*self.head.items(), *(field for row in self.rows for field in row.items())]

    def file(self, category: str) -> File:
        """Writes a whole grid as a log that the contest takes."""
        category = " ".join(category.split())[:_LONGEST_ITEM]
        lines = self._edi(category) if self._is_edi else self._cabrillo(category)
        return f"{home_call(self.head['own_call'])}.{'edi' if self._is_edi else 'log'}", "\n".join(
            [*lines, ""]
        ).encode()

    def mode_spans(self) -> list[tuple[str, str, str]]:
        """Lists the first time, the end and the mode of each period that has one mode, in a contest of one day."""
        if len(self._days()) > 1:
            return []
        windows = [window for window in self.edition.windows if len(window.period.modes) == 1]
        return [(_clock(window.start), _clock(window.end), window.period.modes[0]) for window in windows]

    def _head_columns(self) -> Iterator[GridField]:
        rules = self._rules
        yield GridField("own_call", "own_call", pattern=_CALL, is_needed=True)
        if self._has_one_band() and len(rules.bands) > 1:
            yield GridField("own_band", "band", choices=self._bands(), is_needed=True)
        for index, field in enumerate(rules.exchange):
            if field.kind in ("code", "locator"):
                column = _exchange_column(f"sent{index}", "", field)
                yield column._replace(kind=f"own_{field.kind}")
        for item in _ITEM_TAGS:
            if item == "name" or item in rules.logs.expects:
                yield GridField(item, item, may_be_empty=True)

    def _columns(self) -> Iterator[GridField]:
        rules = self._rules
        if len(days := self._days()) > 1:
            yield GridField("day", "day", choices=days, is_needed=True)
        yield GridField("time", "time", pattern=_TIME, is_needed=True)
        if not self._has_one_band():
            yield GridField("band", "band", choices=self._bands(), is_needed=True)
        if len(modes := self._modes()) > 1:
            yield GridField("mode", "mode", choices=modes, is_needed=True)
        yield GridField("call", "call", pattern=_CALL, is_needed=True)
        for side in ("sent", "received"):
            for index, field in enumerate(rules.exchange):
                if side == "received" or field.kind not in ("code", "locator"):
                    yield _exchange_column(f"{side}{index}", side, field)

    def _has_one_band(self) -> bool:
        return self._is_edi or self._rules.logs.per_band or len(self._rules.bands) == 1

    def _bands(self) -> dict[str, str]:
        return {band: band_label(band) for band in self._rules.bands}

    def _modes(self) -> dict[str, str]:
        return {mode: mode for period in self._rules.periods for mode in period.modes}

    def _days(self) -> dict[str, str]:
        first, last = self.edition.start.date(), (self.edition.end - timedelta(minutes=1)).date()
        days = (first + timedelta(days=ahead) for ahead in range((last - first).days + 1))
        return {str(day): str(day.day) for day in days}

    def _is_typed(self, row: Row) -> bool:
        """Tells a QSO from a spare row, in which only what the grid fills in may stand."""
        own = (each for each in self.columns if each.name in ("time", "call") or each.side == "received")
        return any(row[each.name] for each in own if each.kind != "report")

    def _fill(self, row: Row, above: Row) -> None:
        """Fills the empty fields that follow from the time or the row above. What was received is never filled."""
        if row.get("mode") == "" and re.fullmatch(_TIME, row["time"]):
            clock = _digits(row["time"])
            row["mode"] = next((mode for first, end, mode in self.mode_spans() if first <= clock < end), "")
        for column in self.columns:
            if row[column.name]:
                continue
            if column.choices:
                if column.name != "mode" or not self._is_outside(row):
                    row[column.name] = above.get(column.name, "")
            elif column.side == "sent" and column.kind in _IN_EACH_QSO and not self._is_omitted(column, row):
                previous = above.get(column.name, "0")
                if column.kind == "report":
                    row[column.name] = (
                        "599" if self._mode(row) in ("CW", "RTTY", "DIGI") else "59" * bool(self._mode(row))
                    )
                elif column.fits(previous):
                    row[column.name] = f"{int(previous) + 1:03}"

    def _is_omitted(self, column: GridField, row: Row) -> bool:
        field = self._rules.exchange[int(column.name.removeprefix(column.side))]
        return any(value in field.omitted_with for value in self._exchange(column.side, row))

    def _is_outside(self, row: Row) -> bool:
        """Tells whether a row has a day and a time, and these are in no period."""
        if not all(each.fits(row[each.name]) for each in self.columns if each.name in ("day", "time")):
            return False
        minute = to_minute(self._moment(row))
        return not any(window.start <= minute < window.end for window in self.edition.windows)

    def _mode(self, row: Row) -> str:
        return row.get("mode", next(iter(self._modes())))

    def _band(self, row: Row) -> str:
        return row.get("band") or self.head.get("own_band") or self._rules.bands[0]

    def _moment(self, row: Row) -> datetime:
        day = datetime.fromisoformat(row.get("day") or next(iter(self._days())))
        return datetime.combine(day, time.fromisoformat(_digits(row["time"])), UTC)

    def _exchange(self, side: str, row: Row) -> list[str]:
        return [(self.head | row)[f"{side}{index}"] for index in range(len(self._rules.exchange))]

    def _of_kind(self, kinds: Sequence[str], side: str, row: Row) -> str:
        values = zip(self._rules.exchange, self._exchange(side, row), strict=True)
        return " ".join(value for field, value in values if field.kind in kinds)

    def _items(self) -> Iterator[tuple[str, str]]:
        for item, (cabrillo, edi) in _ITEM_TAGS.items():
            if value := self.head.get(item):
                yield edi if self._is_edi else cabrillo, value

    def _cabrillo(self, category: str) -> Iterator[str]:
        own = self.head["own_call"]
        yield from ("START-OF-LOG: 3.0", "CREATED-BY: logrobot, typed from paper", FIXED_COLUMNS, f"CALLSIGN: {own}")
        yield from (f"{tag}: {value}" for tag, value in [("CATEGORY", category), *self._items()] if value)
        for row in self.rows:
            mode = _CABRILLO_MODES.get(self._mode(row), self._mode(row))
            words = [str(BANDS[self._band(row)].low_khz), mode, f"{self._moment(row):%Y-%m-%d %H%M}"]
            words += [own, *self._exchange("sent", row), row["call"], *self._exchange("received", row)]
            yield " ".join(["QSO:", *(word or "-" for word in words)])
        yield "END-OF-LOG:"

    def _edi(self, category: str) -> Iterator[str]:
        first, codes = self.rows[0], {mode: code for code, mode in reversed(MODE_CODES.items())}
        keys = [
            ("TName", self._rules.name),
            ("TDate", f"{self.edition.date:%Y%m%d};{self.edition.last_day:%Y%m%d}"),
            ("PCall", self.head["own_call"]),
            ("PWWLo", self._of_kind(["locator"], "sent", first)),
            ("PExch", self._of_kind(["code", "text"], "sent", first)),
            ("PSect", category),
            ("PBand", band_label(self._band(first))),
            *self._items(),
        ]
        yield "[REG1TEST;1]"
        yield from (f"{key}={value}" for key, value in keys)
        yield from ("[Remarks]", "Typed from paper.", FIXED_COLUMNS, f"[QSORecords;{len(self.rows)}]")
        for row in self.rows:
            cells = [f"{self._moment(row):%y%m%d;%H%M}", row["call"], codes.get(self._mode(row), "0")]
            cells += [self._of_kind([kind], side, row) for side in ("sent", "received") for kind in _IN_EACH_QSO]
            cells += [self._of_kind(kinds, "received", row) for kinds in (["code", "text"], ["locator"])]
            yield ";".join(cells) + ";;;;;"


def _exchange_column(name: str, side: str, field: Field) -> GridField:
    codes = (*field.codes, *field.aliases, *field.abroad_codes) if field.codes else ()
    pattern = "|".join(code for code in codes if code.isalnum()) or _PATTERNS.get(field.kind, "")
    return GridField(name, field.kind, side, pattern, may_be_empty=field.sent_by != "all")


def _cleaned(column: GridField, text: str) -> str:
    """Makes one line of a header's item, and one word of any other field, so that neither can break the file."""
    words = "".join(each if each.isprintable() else " " for each in text[:_LONGEST_ITEM]).split()
    if column.name in _ITEM_TAGS:
        return " ".join(words)
    word = "".join(words).replace(";", "").replace(",", "")[:_LONGEST_CELL]
    return word if column.choices else latin(word)


def _digits(clock: str) -> str:
    return re.sub("[:.]", "", clock).zfill(4)


def _clock(minute: int) -> str:
    return f"{minute // 60 % 24:02}{minute % 60:02}"
