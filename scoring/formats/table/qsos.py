"""Turns the rows of a table into QSOs, by one layout."""

import re
from collections import Counter
from collections.abc import Container
from datetime import date, timedelta
from typing import NamedTuple

from scoring.common.exchange import Exchange
from scoring.common.log import Qso
from scoring.formats.callsigns import doubt_as_call, mend_call, spell_call, worked_call
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.hints import Hints
from scoring.formats.marks import DASH, DITTO
from scoring.formats.moments import MINUTES_A_DAY, is_either_way_round, midnight, read_date, read_time
from scoring.formats.notes import Notes
from scoring.formats.radio import REPORT_DIGITS, mode_by_report, read_frequency, read_mode
from scoring.formats.table.columns import Column
from scoring.formats.table.layouts import Layout
from scoring.formats.table.rows import TableRow
from scoring.formats.table.titles import Titles
from scoring.formats.text import latin

_UNKNOWN_DAY = date(1970, 1, 1)
_LONGEST_DISORDER = 120
"""The minutes by which a row may precede the one above it on the same day."""


class LinedTable(NamedTuple):
    """Rows, their columns, and what is known around them."""

    rows: list[TableRow]
    columns: list[Column]
    titles: Titles
    exchanges: ExchangeReader
    hints: Hints


def _turned_dates(columns: list[Column], hints: Hints) -> dict[str, date]:
    """Returns the contest's days, where a spreadsheet of another country took each one's day for its month."""
    written = {value for column in columns for value in column.values}
    turned = {value: read_date(re.sub(r"^([0-9]{4})-(..)-(..)$", r"\1-\3-\2", value)) for value in written}
    days = {value: day for value, day in turned.items() if day and day in hints.days}
    is_any_right = any(read_date(value, hints.day) in hints.days for value in written)
    return days if len(days) == len(written) and not is_any_right else {}


class QsoReader:
    """Reads one table, and holds what a row takes from the rows above it."""

    def __init__(self, table: LinedTable, layout: Layout, notes: Notes) -> None:
        self._rows, self._columns, self._titles, self._exchanges, self._hints = table
        self._layout, self._notes = layout, notes
        self._sent, self._received = ([self._column(at) for at in layout.exchange[side::2]] for side in (0, 1))
        self._near = self._hints.day or self._titles.day
        self._day = self._near or _UNKNOWN_DAY
        self._is_dated = False
        self._turned_dates = _turned_dates([self._columns[at] for at in layout.date], self._hints)
        self._time: int | None = None
        self._band = ""
        self._dittos = {DITTO}
        if any(column and DASH in column.marks for column in self._sent):
            self._dittos.add(DASH)  # A station always sends something, so this writer's dash is a ditto.

    def read(self, disputed: Container[int] = ()) -> tuple[list[Qso], list[str]]:
        """Returns the QSOs, and the own call that each gives or "". Another layout has other `disputed` sent fields."""
        own = self._column(self._layout.own_call)
        qsos, own_calls, places = [], [], []
        clock = self._columns[self._layout.clock.places[-1]]
        for at, time in enumerate(self._layout.clock.times(self._columns)):
            time = self._time if time is None and clock.marks[at] in self._dittos else time
            if qso := self._qso(at, time):
                qsos.append(qso)
                own_calls.append(mend_call(spell_call(own.above[at])) if own else "")
                places.append(at)
        self._fill_modes(qsos, places)
        self._mark_inferred(qsos, disputed)
        return qsos, own_calls

    def _column(self, at: int | None) -> Column | None:
        return None if at is None else self._columns[at]

    def _qso(self, at: int, time: int | None) -> Qso | None:
        row, call = self._rows[at], self._columns[self._layout.call].cells[at]
        has_call = doubt_as_call(spell_call(call)) is not None
        if time is None or not has_call:
            # With neither, and nothing received, it is an unused row of a form.
            is_title = time is None and call == self._hints.call
            if not is_title and (
                time is not None or has_call or (row.count_of("call") and self._layout.own_call is None)
            ):
                self._notes.lose("no_time" if time is None else "no_call", row.line)
            return None
        if row.was_glued:
            self._notes.warn("joined_fields", row.line)
        minute = self._minute(at, time)
        frequencies = self._column(self._layout.frequency)
        band, khz = read_frequency(frequencies.cells[at] if frequencies else "", self._hints.bands) or (self._band, 0)
        self._band = band
        if not frequencies and len(self._hints.bands) > 1 and self._titles.band_above(row.line) in self._hints.bands:
            band = self._titles.band_above(row.line)
        call = worked_call(call, row.line, self._notes)
        sent, received = self._sent_exchange(at), self._received_exchange(at, self._hints.is_abroad(call))
        if self._has_stray_value(at, received, self._hints.is_abroad(call)):
            self._notes.doubt()
        return Qso(row.line, minute, band, khz, "", call, sent, received, "dupe" if row.is_dupe else "")

    def _has_stray_value(self, at: int, received: Exchange, is_abroad: bool) -> bool:
        """Tells whether a row lacks a received value and has one that would fit, outside the columns."""
        if all(received) or not self._hints.exchange:
            return False
        used = [column for column in self._columns if column.fill > 0.5 or column.at in self._layout.exchange]
        strays = Counter(word.text for word in self._rows[at].words) - Counter(column.written[at] for column in used)
        fields = zip(received, self._exchanges.excused(received, is_abroad), self._exchanges.exact, strict=True)
        lacking = [exact for value, is_excused, exact in fields if not value and not is_excused]
        return any(exact[word] for exact in lacking for word in strays)

    def _minute(self, at: int, time: int) -> int:
        line, places = self._rows[at].line, self._layout.clock.places
        if len(places) == 1 and read_time(latin(self._columns[places[0]].cells[at])) != time:
            self._notes.warn("time_completed", line, time=f"{time // 60:02}:{time % 60:02}")
        written = ".".join(self._columns[place].cells[at] for place in self._layout.date)
        written = (
            written or next(iter(self._rows[at].texts_of("date")), "") or self._titles.date_above(line, self._hints)
        )
        if written in self._turned_dates:
            self._day, self._is_dated = self._turned_dates[written], True
            self._notes.warn("date_turned", line, written=written, day=self._day.isoformat())
        elif day := read_date(written, self._near):
            self._day, self._is_dated = day, True
            if is_either_way_round(written, self._near):
                self._notes.warn("date_either_way", line, written=written, day=day.isoformat())
        else:
            self._day = self._day_for(time)
            if self._day.year == _UNKNOWN_DAY.year:
                self._notes.warn("no_dates")
            elif not self._is_dated:
                self._notes.warn("date_assumed", line, day=self._day.isoformat())
        self._time = time
        return midnight(self._day) + time

    def _day_for(self, time: int) -> date:
        """Returns the day of a row that has none: that of the row above, unless midnight has passed."""
        step_back = 0 if self._time is None else self._time - time
        days = self._hints.days_with(time)
        if not days or self._hints.length < MINUTES_A_DAY / 4 or not self._hints.is_near(midnight(self._day)):
            return self._day + timedelta(step_back > MINUTES_A_DAY * 3 / 4)
        # In a long contest a station may sleep through midnight.
        earliest = self._day + timedelta(step_back > _LONGEST_DISORDER)
        return next((day for day in days if day >= earliest), days[-1])

    def _sent_exchange(self, at: int) -> Exchange:
        """Reads what was sent. What does not change is often written once, or only in the header."""
        cells = []
        for field, column in zip(self._exchanges.fields, self._sent, strict=True):
            if field.kind == "serial":
                cells.append(column.cells[at] if column else "")
            else:
                cells.append((column.above[at] if column else "") or self._titles.own(field.kind))
        fit = self._exchanges.fit_cells(self._exchanges.with_one_alternative(cells))
        self._note_repairs(fit.repairs, at)
        # The row numbers of a station that sends no serial are only that.
        excused = self._exchanges.excused(fit.values, False)
        return tuple("" if is_excused else value for value, is_excused in zip(fit.values, excused, strict=True))

    def _received_exchange(self, at: int, is_abroad: bool) -> Exchange:
        written = [column.written[at] if column else "" for column in self._received]
        written = self._exchanges.with_one_alternative(written)
        cells = list(written)
        excused = self._exchanges.excused(self._exchanges.fit_cells(written).values, is_abroad)
        for index, (field, column) in enumerate(zip(self._exchanges.fields, self._received, strict=True)):
            if column is None:
                continue
            if excused[index]:
                cells[index] = cells[index] if cells[index].strip("0") else ""
            elif field.kind == "report":
                is_written_once = column.fill < 0.5 or column.marks[at]
                cells[index] = (
                    column.above[at]
                    if column.marks[at] == DITTO or (is_written_once and any(written))
                    else cells[index]
                )
            elif column.marks[at] == DITTO or (column.marks[at] in self._dittos and any(written[1:])):
                cells[index] = column.above[at]
        fit = self._exchanges.without_remark(self._exchanges.fit_cells(cells), is_abroad)
        self._note_repairs(fit.repairs, at)
        return fit.values

    def _note_repairs(self, repairs: tuple[str, ...], at: int) -> None:
        if self._hints.exchange:
            for repair in repairs:
                self._notes.warn(repair, self._rows[at].line)

    def _fill_modes(self, qsos: list[Qso], places: list[int]) -> None:
        """Gives each QSO the mode that its row states, else that of its section, its report or its period."""
        stated = self._stated_modes()
        sections = self._titles.modes_by_line({row.line: mode for row, mode in zip(self._rows, stated, strict=True)})
        has_sections = len(set(sections.values()) - {""}) > 1
        reports = [index for index, field in enumerate(self._exchanges.fields) if field.kind == "report"]
        by_report = [mode_by_report(side[at] for side in (qso.sent, qso.received) for at in reports) for qso in qsos]
        by_period = self._hints.modes_at([qso.minute for qso in qsos])
        clashes = sum(
            bool(told and held) and REPORT_DIGITS[told] != REPORT_DIGITS.get(held)
            for told, held in zip(by_report, by_period, strict=True)
        )
        # Some write 599 or 59 all through, whatever the mode.
        reports_tell = len(set(by_report) - {""}) > 1 or clashes <= min(2, len(qsos) / 4)
        for qso, at, told, held in zip(qsos, places, by_report, by_period, strict=True):
            section = sections[qso.line]
            if stated[at] or (has_sections and section):
                qso.mode = stated[at] or section
            elif held and (
                not reports_tell or not told or (held != told and REPORT_DIGITS.get(held) == REPORT_DIGITS[told])
            ):
                qso.mode = held
                self._notes.warn("mode_from_period", qso.line)
            else:
                # One mode in a title may be only the first period's, or the category's.
                qso.mode = section if REPORT_DIGITS.get(section) == REPORT_DIGITS.get(told) else told or section
                if qso.mode != section or not section:
                    self._notes.warn("mode_from_report" if qso.mode else "no_mode", qso.line)

    def _stated_modes(self) -> list[str]:
        """Returns each row's mode, from the column of modes. A mode in a remark is not the QSO's."""
        columns = [
            column
            for column in self._columns
            if column.kind == "mode" and column.cells[0] and "other" not in column.terms
        ]
        if not columns:
            return [""] * len(self._rows)
        column = max(columns, key=lambda column: column.fill)
        words = [
            cell or next(iter(row.texts_of("mode")), "") for cell, row in zip(column.cells, self._rows, strict=True)
        ]
        return [read_mode(word) or "" for word in words]

    def _mark_inferred(self, qsos: list[Qso], disputed: Container[int]) -> None:
        """Marks the sent values that the table does not give as such, and tells the sender where they were found."""
        places = [at for at in self._layout.exchange if at is not None]
        for index, (field, column) in enumerate(zip(self._exchanges.fields, self._sent, strict=True)):
            sending = [qso for qso in qsos if qso.sent[index]]
            if column is None:
                is_stated = self._titles.states(field.kind)
                if own := self._titles.own(field.kind):
                    self._notes.warn("sent_from_header", value=own)
            else:
                is_stated = field.kind == "report" or self._is_in_sent_exchange(index, column)
                if sending and not is_stated:
                    if field.kind == "serial" and column.at == min(places) < self._layout.call:
                        self._notes.warn("sent_from_row_number")
                    else:
                        self._notes.warn("sent_from_column", sending[0].line, value=sending[0].sent[index])
            if not is_stated or index in disputed:
                for qso in sending:
                    qso.inferred += (index,)

    def _is_in_sent_exchange(self, index: int, column: Column) -> bool:
        """Tells whether a column's heading, its form or its place shows that it is meant for what was sent."""
        kind, received = self._exchanges.fields[index].kind, self._received[index]
        if "sent" in column.terms or (kind in column.terms and kind != "serial"):
            return True
        if kind == "serial" and column.values[0].startswith(("00", "OO")):
            return True
        is_in_a_pair = received and received.at == column.at + 1
        is_beside = any(other and abs(other.at - column.at) == 1 for other in self._sent)
        return bool(is_beside or is_in_a_pair) and not column.terms & {"row", "other"}
