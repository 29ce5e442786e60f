"""Turns the rows of a table into QSOs, once its columns are known."""

import re
from datetime import date, timedelta

from scoring.common.exchange import Exchange, Field
from scoring.common.log import Qso
from scoring.formats.callsigns import doubt_as_call, spell_call, worked_call
from scoring.formats.fields import read_value
from scoring.formats.hints import Hints
from scoring.formats.moments import MINUTES_A_DAY, date_readings, midnight, read_date, read_time
from scoring.formats.notes import Notes
from scoring.formats.radio import mode_by_report, read_frequency
from scoring.formats.table.columns import Column, Layout
from scoring.formats.table.titles import Titles
from scoring.formats.table.words import Row
from scoring.formats.text import latin

_UNKNOWN_DAY = date(1970, 1, 1)
_OWN_TAGS = {"code": "CODE", "locator": "GRIDLOCATOR"}


class QsoReader:
    """Holds what a row takes from the rows above it."""

    def __init__(self, layout: Layout, titles: Titles, hints: Hints, notes: Notes) -> None:
        self._layout, self._titles, self._notes = layout, titles, notes
        self._has_contest = bool(hints.exchange)
        self._fields = hints.exchange or tuple(
            field
            for field in (Field("report"), Field("serial"), Field("code"), Field("locator"))
            if field.kind in layout.sent or field.kind in layout.received
        )
        self._near = hints.day or titles.day
        self._day = self._near or _UNKNOWN_DAY
        self._is_dated = False
        self._time: int | None = None
        self._channel = ("", 0)
        self._sent = {kind: self.own(kind) for kind in _OWN_TAGS}

    def own(self, kind: str) -> str:
        """The station's own code or locator."""
        if column := self._layout.sent.get(kind):
            return column.values[0]
        return "".join(self._titles.tags.first(_OWN_TAGS[kind]).upper().split()[:1])

    def read(self, rows: list[Row]) -> list[Qso]:
        modes = self._section_modes(rows)
        has_sections = len(set(modes) - {""}) > 1
        found = (self._qso(row, at, modes[at], has_sections) for at, row in enumerate(rows))
        qsos = [qso for qso in found if qso]
        for field in self._fields:
            if field.kind in _OWN_TAGS and field.kind not in self._layout.sent and self.own(field.kind):
                self._notes.warn("sent_from_header", value=self.own(field.kind))
            if field.kind == "serial" and self._layout.sends_row_numbers and not self._omits(field):
                self._notes.warn("sent_from_row_number")
        return qsos

    def _section_modes(self, rows: list[Row]) -> list[str]:
        """For each row, the last mode that a title or a row has named."""
        named = self._titles.modes | {row.line: row.mode for row in rows if row.mode}
        mode, by_line = "", {}
        for line in sorted({*named, *(row.line for row in rows)}):
            by_line[line] = mode = named.get(line, mode)
        return [by_line[row.line] for row in rows]

    def _qso(self, row: Row, at: int, section_mode: str, has_sections: bool) -> Qso | None:
        layout = self._layout
        call = layout.call.cells[at]
        has_call = doubt_as_call(spell_call(call)) is not None
        minute = self._minute(row, at, has_call)
        if minute is None or not has_call:
            # With neither, it is an unused row of a form, or a line of totals.
            if minute is not None or has_call:
                self._notes.lose("no_call" if minute is not None else "no_time", row.line)
            return None
        if row.was_glued:
            self._notes.warn("joined_fields", row.line)
        if frequency := read_frequency(_cell(layout.frequency, at)):
            self._channel = frequency
        band, khz = frequency or (self._channel[0], 0)
        reports = [latin(_cell(side.get("report"), at)) for side in (layout.sent, layout.received)]
        mode = row.mode or self._unstated_mode(section_mode, has_sections, reports, row.line)
        sent, received = self._sent_exchange(at, row.line), self._received_exchange(at, row.line)
        call = worked_call(call, row.line, self._notes)
        return Qso(row.line, minute, band, khz, mode, call, sent, received, "dupe" if row.is_dupe else "")

    def _minute(self, row: Row, at: int, has_call: bool) -> int | None:
        written = latin(self._layout.time.cells[at])
        time = read_time(written)
        if time is None and has_call and self._time is not None and re.fullmatch("[0-5]?[0-9]", written):
            time = (self._time + (int(written) - self._time) % 60) % MINUTES_A_DAY
            self._notes.warn("hour_carried", row.line, time=f"{time // 60:02}{time % 60:02}")
        if time is None:
            return None
        if has_call:
            has_passed_midnight = self._time is not None and self._time - time > MINUTES_A_DAY * 3 / 4
            self._follow_day(row.day or _cell(self._layout.day, at), has_passed_midnight, row.line)
            self._time = time
        return midnight(self._day) + time

    def _follow_day(self, written: str, has_passed_midnight: bool, line: int) -> None:
        if day := read_date(written, self._near):
            self._day, self._is_dated = day, True
            if "/" in written and len(date_readings(written, self._near)) > 1:
                self._notes.warn("date_form", line, day=day.isoformat())
            return
        self._day += timedelta(has_passed_midnight)
        if self._day.year == _UNKNOWN_DAY.year:
            self._notes.warn("no_dates")
        elif not self._is_dated:
            self._notes.warn("date_assumed", line, day=self._day.isoformat())

    def _unstated_mode(self, section_mode: str, has_sections: bool, reports: list[str], line: int) -> str:
        # One mode in a title may be only the first period's, or the category's.
        mode = section_mode if has_sections and section_mode else mode_by_report(reports) or section_mode
        if mode != section_mode or not mode:
            self._notes.warn("mode_from_report" if mode else "no_mode", line)
        return mode

    def _sent_exchange(self, at: int, line: int) -> Exchange:
        """What a station sends unchanged is often written once."""
        words = {kind: column.cells[at] for kind, column in self._layout.sent.items()}
        self._sent |= {kind: word for kind, word in words.items() if word or kind == "serial"}
        values = self._exchange(self._sent, line)
        return tuple("" if self._omits(field) else value for field, value in zip(self._fields, values, strict=True))

    def _received_exchange(self, at: int, line: int) -> Exchange:
        return self._exchange({kind: column.cells[at] for kind, column in self._layout.received.items()}, line)

    def _omits(self, field: Field) -> bool:
        """Whether the station sends no such field, so that its row numbers are only that."""
        own = self._sent["code"]
        codes = (value.text for it in self._fields if it.kind == "code" and own and (value := read_value(it, own)))
        return bool(field.omitted_with) and not set(field.omitted_with).isdisjoint(codes)

    def _exchange(self, words: dict[str, str], line: int) -> Exchange:
        left, values = dict(words), []
        for field in self._fields:
            word = left.pop(field.kind, "") if field.kind != "text" else left.pop("code", "") or left.pop("serial", "")
            value = read_value(field, word) if word else None
            if value and value.repair and self._has_contest:
                self._notes.warn(value.repair, line)
            values.append(value.text if value else word)
        return tuple(values)


def _cell(column: Column | None, at: int) -> str:
    return column.cells[at] if column else ""
