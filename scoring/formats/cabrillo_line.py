"""Reads a Cabrillo QSO line that is not regular, and says what had to be repaired."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from scoring.common.log import Qso
from scoring.formats.callsigns import doubt_as_call, is_regular_call, mend_call, spell_call, worked_call
from scoring.formats.exchanges import MISSING_FIELD, ExchangeReader, Fit, Words
from scoring.formats.fields import mend_locator
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_WORDS_IN_QSO
from scoring.formats.marks import DUPE_MARKS
from scoring.formats.moments import is_either_way_round, midnight, read_date, read_time
from scoring.formats.notes import Notes
from scoring.formats.radio import CABRILLO_MODES, mode_by_report, read_frequency, read_mode
from scoring.formats.text import latin
from scoring.radio.locators import is_locator

_CALLS_FIRST = 1.4
_CALL_AND_REPORT = re.compile(r"(.*?[0-9].*?[A-Z])-?([345][1-9]9?|5[5-9][0-9]*[A-Z]{0,2})")
_TIME_APART = re.compile(r"(-[0-9O]{2} [0-9O]{1,2})(?: ?: | :| )([0-5O]?[0-9O])(?= [0-9]?[A-Z])")


class Opening(NamedTuple):
    """The words before the own call; "" for one that is missing."""

    numbers: Words
    """Those that may be the frequency."""
    mode: str
    day: str
    time: str
    rest: Words


class Division(NamedTuple):
    """One way to divide a line at the worked call."""

    doubt: float
    sent: Fit
    call: str
    received: Fit
    was_glued: bool


class LineRepairer:
    """Reads the irregular lines of one log, and holds what the earlier ones have shown."""

    def __init__(
        self, exchanges: ExchangeReader, hints: Hints, notes: Notes, usual_day: date | None, has_fixed_columns: bool
    ) -> None:
        self._exchanges, self._has_fixed_columns = exchanges, has_fixed_columns
        self._hints, self._notes = hints, notes
        self._near = hints.day or usual_day
        self._day = usual_day or hints.day
        self._glued_code = ""

    def read(self, words: Words, line: int) -> tuple[Qso, str] | None:
        """Returns the QSO and its own call, from the words after the tag; None, with a note, for a lost line."""
        is_dupe = not DUPE_MARKS.isdisjoint(words[-2:])
        opening = _opening(tuple(word for word in words[:MAX_WORDS_IN_QSO] if word not in DUPE_MARKS))
        own, rest = _own_call(opening.rest)
        minute = self._minute(opening, line)
        sides = self._sides(rest, read_mode(opening.mode) or "")
        if minute is None or sides is None:
            self._notes.lose("no_time" if minute is None else "no_call", line)
            return None
        call = worked_call(sides.call, line, self._notes)
        received = self._exchanges.without_remark(sides.received, self._hints.is_abroad(call))
        sent = self._exchanges.without_crosses(sides.sent, self._hints.is_abroad(own))
        self._notes.repair((*sent.repairs, *received.repairs), line)
        if sides.was_glued:
            self._notes.warn("joined_fields", line)
        if not own.isascii():
            self._notes.warn("foreign_letters", line)
        band, khz = self._frequency(opening.numbers, line)
        mode = self._mode(opening.mode, rest, line)
        qso = Qso(line, minute, band, khz, mode, call, sent.values, received.values)
        qso.mark = "dupe" if is_dupe else ""
        return qso, mend_call(spell_call(own))

    def is_continued_by(self, words: Words, following: Words) -> bool:
        """Tells whether the next line is the end of this one, wrapped by a mail program."""
        if not 0 < len(following) <= 6 or any(":" in word or len(word) > 13 for word in following):
            return False
        alone, joined = (self._sides(_own_call(_opening(it).rest)[1], "") for it in (words, words + following))
        if joined is None or alone is None:
            return joined is not None and joined.doubt < MISSING_FIELD
        return joined.doubt <= alone.doubt - (MISSING_FIELD if self._exchanges.fields else 0.5)

    def _minute(self, opening: Opening, line: int) -> int | None:
        time, day = read_time(opening.time), read_date(latin(opening.day), self._near)
        if time is None or not (day := day or self._day):
            return None
        if self._hints.is_near(midnight(day)):
            self._day = day
        if is_either_way_round(opening.day, self._near):
            self._notes.warn("date_either_way", line, written=opening.day, day=day.isoformat())
        elif opening.day != day.isoformat():
            readable = read_date(latin(opening.day), self._near)
            self._notes.warn("date_form" if readable else "date_assumed", line, day=day.isoformat())
        if not (len(opening.time) == 4 and opening.time.isdigit()):
            self._notes.warn("time_form", line, time=f"{time // 60:02}{time % 60:02}")
        return midnight(day) + time

    def _frequency(self, numbers: Words, line: int) -> tuple[str, int]:
        """Reads the likeliest of the numbers, since a row's number or a band may stand beside the frequency."""
        readings = {word: read_frequency(latin(word).replace("O", "0"), self._hints.bands) for word in numbers}

        def likelihood(word: str) -> tuple[bool, ...]:
            band, khz = readings[word] or ("", 0)
            return band in self._hints.bands, band not in ("", "?") and is_cabrillo_frequency(word), khz > 0

        word = max(readings, key=likelihood, default="")
        found = readings.get(word)
        if found is None:
            self._notes.warn("no_frequency", line)
        elif not is_cabrillo_frequency(word):
            self._notes.warn("frequency_form", line, value=word)
        return found or ("", 0)

    def _mode(self, word: str, rest: Words, line: int) -> str:
        mode = read_mode(word)
        if mode is None:
            mode = mode_by_report(rest)
            self._notes.warn("mode_from_report" if mode else "no_mode", line)
        elif word not in CABRILLO_MODES:
            self._notes.warn("mode_word", line, value=word, mode=mode)
        return mode

    def _sides(self, words: Words, mode: str) -> Division | None:
        width = len(self._exchanges.fields)
        if self._has_fixed_columns and len(words) == 2 * width + 1:
            cells, fit = ["" if word == "-" else word for word in words], self._exchanges.fit_cells
            return Division(0, fit(cells[:width]), words[width], fit(cells[width + 1 :]), False)
        sides = min(self._divisions(words, mode), key=lambda it: it.doubt, default=None)
        if sides and sides.was_glued and sides.sent.values:
            self._glued_code = sides.sent.values[-1]
        return sides

    def _divisions(self, words: Words, mode: str) -> Iterator[Division]:
        fit, any_exchange = self._exchanges.fit, not self._exchanges.fields
        for place, word in enumerate(words[:12]):
            if word in self._exchanges.codes:
                continue
            for before, call, after, doubt in self._calls_within(word):
                sent, received = fit((*words[:place], *before), mode), fit((*after, *words[place + 1 :]), mode)
                doubt += sent.doubt + received.doubt
                if any_exchange:
                    doubt += abs(len(sent.values) - len(received.values)) / 2
                # A word that is only the other station's locator must not stand in for a missing call.
                if received.values.count("") < len(received.values) or doubt_as_call(spell_call(call)) == 0:
                    yield Division(doubt, sent, call, received, bool(before or after))
        # Some loggers write both calls first, and then both exchanges.
        if len(words) > 2 and doubt_as_call(spell_call(words[0])) == 0:
            for cut in range(2, min(len(words), 8)):
                sent, received = fit(words[1:cut], mode), fit(words[cut:], mode)
                unevenness = abs(len(sent.values) - len(received.values)) / 2
                yield Division(_CALLS_FIRST + unevenness + sent.doubt + received.doubt, sent, words[0], received, False)

    def _calls_within(self, word: str) -> Iterator[tuple[Words, str, Words, float]]:
        """Yields the word as a call, and as a call glued to its neighbours by a logger with columns too narrow."""
        spelt = spell_call(word)
        doubt = doubt_as_call(spelt)
        if doubt is not None:
            yield (), word, (), doubt
        # BG9A2AB and YU1AB/P59 have the shape of a call too.
        may_be_glued = spelt[:2] in self._exchanges.codes or re.search("/[A-Z]+5[5-9]", spelt)
        if (doubt == 0 and not may_be_glued) or not 5 <= len(spelt) <= 30:
            return
        if (found := _CALL_AND_REPORT.fullmatch(spelt)) and is_regular_call(found[1]):
            yield (), found[1], (found[2],), 0.5
        for cut in range(2, len(spelt) - 2):
            head, call = spelt[:cut], spelt[cut:]
            known = head == self._glued_code or head.replace("0", "O") in self._exchanges.codes
            known = known or is_locator(mend_locator(head))
            may_lead = re.fullmatch(
                r"(?:[0-9O]*[0-9]O?[-/]?)?[A-Z]*-?|(?:[0-9]+[-/]?)?[A-R]{2}[0-9]{2}(?:[A-X]{2})?", head
            )
            if (known and is_regular_call(mend_call(call))) or (may_lead and is_regular_call(call)):
                # RROYR8D is rather RRO and YR8D than RROY and R8D.
                yield (head,), call, (), 0.3 if known else 0.6 if call[:2].isalpha() else 0.9


def is_cabrillo_frequency(word: str) -> bool:
    """Tells whether a word is whole kHz, or the name that Cabrillo gives a band from 50 MHz up."""
    return bool(re.fullmatch(r"[0-9]{4,9}(?:\.[0-9]+)?|50|70|144|222|432|902|[0-9.]+G|0", word))


def _opening(words: Words) -> Opening:
    line = " ".join(words)
    # Spaces inside one field, then fields with none between them.
    line = re.sub(r"^(\S+) ([KMG]HZ)\b", r"\1\2", line)
    line = re.sub(r"\b([0-9]{1,2}\.) ([0-9]{1,2}\.) ?([0-9]{4})\b", r"\1\2\3", line)
    line = re.sub(r"(:[0-9]{2}) ([AP]M|UTC)\b", r"\1\2", line)
    line = re.sub(r"^([0-9.,]+)(CW|PH|SSB|FM|RY)", r"\1 \2", line)
    line = re.sub(r"\b(CW|PH|SSB|FM|RY)(?=[0-9]{4}-)", r"\1 ", line)
    line = re.sub(r"([0-9]{4}-[0-9]{2}-[0-9]{2})[-T_]?(?=[0-9]{2})", r"\1 ", line)
    line = re.sub(r"(-[0-9]{2} [0-9]{4})(?=[0-9]?[A-Z]+[0-9]+[A-Z])", r"\1 ", line)
    line = _TIME_APART.sub(lambda time: f"{time[1]}:{time[2]:0>2}", line)
    words = tuple(line.split())
    calls = (at for at, word in enumerate(words[:8]) if doubt_as_call(spell_call(word)) in (0, 1))
    end = next((at for at in calls if read_time(words[at]) is None), 4)
    dates = (at for at, word in enumerate(words[:end]) if _is_whole_date(word, at))
    day = next(dates, None)
    if day is None:
        # With no readable date, the time is known only by its place before the own call.
        before = list(words[:end])
        time = before.pop() if len(before) > 2 else ""
    else:
        before = list(words[:day])
        after = [at for at in range(day + 1, min(end, len(words))) if not read_mode(words[at])]
        time = words[after[0]] if after else ""
        if read_time(time) is None and len(before) > 2:
            time = before.pop()
        end = after[0] + 1 if after and words[after[0]] == time else min(end, day + 1)
        while end < len(words) and (read_mode(words[end]) or words[end] == "UTC"):
            end += 1
        before += [word for word in words[day + 1 : end] if read_mode(word)]
    mode = next((word for word in before if read_mode(word)), "")
    numbers = tuple(word for word in before[:3] if word != mode and any(map(str.isdigit, word)))
    return Opening(numbers, mode, "" if day is None else words[day], time, words[end:])


def _is_whole_date(word: str, place: int) -> bool:
    """Tells a date from `3.5`, `19.03` and the frequency 144310, though each can be read as one."""
    return (
        len(word) >= 6 and (place > 0 or not re.fullmatch("[0-9]*[.,]?[0-9]+", word)) and bool(read_date(latin(word)))
    )


def _own_call(words: Words) -> tuple[str, Words]:
    """Takes the own call off the front, where there is one."""
    if not words or doubt_as_call(spell_call(words[0])) is None or re.match("59+[-/]", words[0]):
        return "", words
    if (found := _CALL_AND_REPORT.fullmatch(words[0])) and is_regular_call(found[1]):
        return found[1], (found[2], *words[1:])
    return words[0], words[1:]
