"""Reads Cabrillo 2 and 3. `cabrillo_regular` takes the regular QSO lines, and `cabrillo_line` repairs the others.

Where many lines are irregular, they are also read as a table, and the weightier reading stands.
"""

import re
from collections import Counter
from functools import cached_property
from itertools import compress, count, islice
from operator import attrgetter

from scoring.common.log import Log, Qso
from scoring.formats.cabrillo_line import LineRepairer
from scoring.formats.cabrillo_regular import MINUTES, TRANSMITTERS, read_regular
from scoring.formats.callsigns import calls_in, doubt_as_call, own_call, spell_call
from scoring.formats.evidence import better_of, looks_misread, looks_reversed
from scoring.formats.exchanges import ExchangeReader, Words, exchange_reader
from scoring.formats.hints import Hints
from scoring.formats.limits import MAX_QSOS, MAX_TABLE_QSOS, MAX_WORDS_IN_QSO
from scoring.formats.logbook import contest_qsos, has_exchange
from scoring.formats.marks import DUPE_MARKS, FIXED_COLUMNS
from scoring.formats.moments import day_of, read_date, read_time
from scoring.formats.notes import Notes, Unreadable, check_qso_count
from scoring.formats.radio import read_frequency, read_mode
from scoring.formats.tags import Tags, bare
from scoring.formats.text import latin
from scoring.radio.calls import home_call

QSO_TAG = re.compile(r"[ \t\"']*(X[-_ ]?)?Q[SЅ][O0О](?:[ \t]*[:;,]|[ \t]+(?=[0-9]{2}|[0-9][.,]))", re.IGNORECASE)
_PARTS_OF_A_QSO = r"\b[0-2O][0-9O][ :]*[0-5O][0-9O]\b.*[A-Z][0-9][A-Z].*[0-9]"
"""A time, a call, and a figure after it."""
_SAMPLED_LINES = 12
_SHORTEST_QSO_LINE = 30
_USUAL_TAGS = ("CATEGORY", "ADDRESS", "SOAPBOX", "CREATED-BY", "CONTEST", "NAME", "CLUB", "EMAIL", "OPERATORS")
_OWN_TAGS = {"code": ("CODE", "LOCATION"), "locator": ("GRIDLOCATOR",)}
_UNUSED_TAGS = (
    *("X", "CATEGORY", "CONTEST", "CREATEDBY", "EMAIL", "PHONE", "CERTIFICATE"),
    *("OFFTIME", "IOTA", "DEBUG", "SPECIFIC", "QTC"),
)


def read_cabrillo(text: str, lines: list[str], hints: Hints, notes: Notes) -> list[Log]:
    if len(lines) > MAX_QSOS:
        check_qso_count(sum(1 for line in lines if QSO_TAG.match(line) or line[:1].isdigit()))
    return _Reader(text, lines, hints, notes).read()


class _Reader:
    def __init__(self, text: str, lines: list[str], hints: Hints, notes: Notes) -> None:
        self._text, self._lines, self._hints, self._notes = text, lines, hints, notes
        self._line_notes = notes.draft()
        self._qso_lines: list[int] = []
        """Those that were not regular."""
        self._capitals = list(map(str.upper, lines))
        self._rows = [line.split(None, MAX_WORDS_IN_QSO) for line in self._capitals]
        sample = self._sample()
        self._exchanges = exchange_reader(hints.exchange, _has_reports(sample))
        self._has_fixed_columns = bool(hints.exchange) and FIXED_COLUMNS in self._capitals
        self._has_transmitters = not self._has_fixed_columns and _has_transmitter_column(sample, self._exchanges)
        if self._has_transmitters and any(words[-1] in TRANSMITTERS - {"0", "1"} for words in sample if words):
            notes.warn("points_column")
        self._first_lines = sample
        self._tags = Tags()
        self._qsos: list[Qso] = []
        self._own_calls: list[str] = []
        """One for each of the QSOs, which are sorted only at the end."""
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._strays: list[int] = []
        self._wrapped_line = self._regular_count = 0

    def _sample(self) -> list[Words]:
        """Returns the first QSO lines, which show what columns the log has."""
        tags = islice(filter(None, map(QSO_TAG.match, self._capitals)), _SAMPLED_LINES)
        lines = [_words(tag.string[tag.end() :]) for tag in tags]
        return [words[:-1] if words and words[-1] in DUPE_MARKS else words for words in lines]

    @cached_property
    def _repairer(self) -> LineRepairer:
        minutes = (MINUTES[words[2]][words[3]] for words in self._first_lines if len(words) > 3)
        days = Counter(day_of(minute) for minute in minutes if minute is not None)
        usual_day = max(days, key=days.__getitem__, default=None)
        return LineRepairer(self._exchanges, self._hints, self._line_notes, usual_day, self._has_fixed_columns)

    def read(self) -> list[Log]:
        self._read_lines()
        everyday = self._take_everyday_qsos()
        self._fill_from_header(self._line_notes)
        if self._hints.exchange and not self._has_fixed_columns and self._is_uneven():
            self._weigh_as_table()
        self._notes.adopt(self._line_notes)
        self._note_frame()
        call = self._own_call()
        if everyday or any(own and home_call(own) != home_call(call) for own in set(self._own_calls)):
            pairs = sorted([*zip(self._qsos, self._own_calls, strict=True), *everyday], key=lambda pair: pair[0].line)
            qsos, own_calls = [qso for qso, _ in pairs], [own for _, own in pairs]
            self._qsos = contest_qsos(qsos, own_calls, call, self._hints, self._notes)
        self._qsos.sort(key=attrgetter("line"))
        header = self._tags.header(self._notes)
        locator = latin(self._tags.first("GRIDLOCATOR"))
        return [Log("cabrillo", call, self._qsos, header, locator=locator, text=self._text)]

    def _take_everyday_qsos(self) -> list[tuple[Qso, str]]:
        """Sets a logbook's other days aside, with their own calls, since they say nothing of the contest's columns."""
        is_near, start = self._hints.is_near, self._regular_count
        lines = {qso.line for qso in self._qsos[start:] if not (is_near(qso.minute) or has_exchange(qso, self._hints))}
        if not lines or not any(is_near(qso.minute) for qso in self._qsos):
            return []
        pairs = list(zip(self._qsos, self._own_calls, strict=True))
        self._qsos = [qso for qso, _ in pairs if qso.line not in lines]
        self._own_calls = [own for qso, own in pairs if qso.line not in lines]
        self._qso_lines = [number for number in self._qso_lines if number not in lines]
        return [(qso, own) for qso, own in pairs if qso.line in lines]

    def _fill_from_header(self, notes: Notes) -> None:
        """Gives the QSOs the own code or locator of the header, where no line says which was sent."""
        for at, field in enumerate(self._exchanges.fields):
            names = _OWN_TAGS.get(field.kind, ()) if field.codes or field.kind == "locator" else ()
            for name in names:
                value = self._exchanges.exact[at][latin(self._tags.first(name))]
                if value and not any(qso.sent[at] for qso in self._qsos):
                    notes.warn("sent_from_header", value=value)
                    for qso in self._qsos:
                        qso.sent = (*qso.sent[:at], value, *qso.sent[at + 1 :])
                        qso.inferred += (at,) if name == "LOCATION" else ()  # It is meant for an ARRL section.

    def _is_uneven(self) -> bool:
        """Tells whether the lines may have other columns than Cabrillo's."""
        notes = self._line_notes
        troubled = notes.lost + notes.count("spare_words") + notes.count("date_assumed")
        repaired = zip(self._qsos[self._regular_count :], self._own_calls[self._regular_count :], strict=True)
        whole = len(self._exchanges.fields)
        with_gaps = sum(
            self._exchanges.count_sound(qso.sent, self._hints.is_abroad(own)) < whole for qso, own in repaired
        )
        if len(self._qso_lines) > 2 and troubled + with_gaps > max(1, len(self._qsos) / 20):
            return True
        # Where fields are glued, even one gap may be a 599 that stands for 59 9.
        if 2 * notes.count("joined_fields") > len(self._qsos) and not all(
            self._exchanges.count_sound(qso.sent, True) + self._exchanges.count_sound(qso.received, True) == 2 * whole
            for qso in self._qsos
        ):
            return True
        return looks_misread(self._qsos, self._exchanges, self._hints, self._regular_count > 0.8 * len(self._qsos))

    def _weigh_as_table(self) -> None:
        """Reads the QSO lines as a table too, which learns from whole columns, and keeps the weightier reading."""
        from scoring.formats.table.search import find_qsos

        numbers = {*self._qso_lines, *(qso.line for qso in self._qsos)}
        if len(numbers) > MAX_TABLE_QSOS:
            return
        tags = {number: QSO_TAG.match(self._capitals[number - 1]) for number in numbers}
        lines = [""] * max(numbers)
        for number, tag in tags.items():
            start = tag.end() if tag else 0
            lines[number - 1] = " " * start + self._capitals[number - 1][start:]
        notes = self._notes.draft()
        try:
            qsos, own_calls, _ = find_qsos(lines, self._hints, notes)
        except Unreadable:
            return
        best, is_close = better_of(self._qsos, qsos, self._exchanges, self._hints)
        is_suspect = self._line_notes.count("spare_words") or looks_reversed(self._qsos, self._exchanges)
        if best is qsos and (not is_close or is_suspect):
            notes.lose_all(numbers - {qso.line for qso in qsos})
            channels = {qso.line: (qso.band, qso.khz) for qso in self._qsos}
            for qso in qsos:
                if not qso.band:  # A table cannot tell 14 from any other number, but Cabrillo has it first.
                    qso.band, qso.khz = channels.get(qso.line, ("", 0))
                if (tag := tags[qso.line]) and tag[1]:
                    qso.mark = "excluded"
            self._qsos, self._own_calls, self._line_notes = qsos, own_calls, notes
            self._fill_from_header(notes)
        if best is qsos or is_close or looks_reversed(best, self._exchanges):
            self._line_notes.doubt()

    def _read_lines(self) -> None:
        rows = self._rows
        taken: list[str] = []
        if not self._has_fixed_columns:
            self._qsos, self._own_calls = read_regular(rows, self._exchanges, self._has_transmitters)
        self._regular_count = len(self._qsos)
        for qso in self._qsos:
            rows[qso.line - 1] = taken
        for number in compress(count(1), rows):
            if number != self._wrapped_line:
                self._read_other_line(self._capitals[number - 1], number)

    def _read_other_line(self, line: str, number: int) -> None:
        if line.startswith(_USUAL_TAGS):
            self._read_tag(number)
        elif tag := QSO_TAG.match(line):
            if not tag[0].endswith("QSO:"):
                self._notes.warn("qso_tag", number)
            self._read_qso(_words(line[tag.end() :]), number, excluded=bool(tag[1]))
        elif len(line) > _SHORTEST_QSO_LINE and (words := _untagged_qso(line)):
            self._notes.warn("qso_tag", number)
            self._read_qso(words, number, excluded=False)
        else:
            self._read_tag(number)

    def _read_qso(self, words: Words, number: int, excluded: bool) -> None:
        if not words:
            return
        self._qso_lines.append(number)
        following = _words(self._capitals[number]) if number < len(self._capitals) else ()
        if self._repairer.is_continued_by(self._bare(words), self._bare(following)):
            self._notes.warn("wrapped_line", number)
            words += following
            self._wrapped_line = number + 1
        if found := self._repairer.read(self._bare(words), number):
            qso, own = found
            if excluded:
                qso.mark = "excluded"
            self._qsos.append(qso)
            self._own_calls.append(own)

    def _bare(self, words: Words) -> Words:
        """Returns the words without the transmitter column."""
        at = len(words) - 1 - (bool(words) and words[-1] in DUPE_MARKS)
        if self._has_transmitters and at >= 0 and words[at] in TRANSMITTERS:
            return words[:at] + words[at + 1 :]
        return words

    def _read_tag(self, number: int) -> None:
        line = self._lines[number - 1].strip().strip('"')
        name, colon, value = line.partition(":")
        if not colon and (found := re.fullmatch(r"(CALLSIGN|CATEGORY|OPERATORS)[-=;\s]+(\S+)", line, re.IGNORECASE)):
            name, colon, value = found[1], ":", found[2]
        tag = bare(name[:40])
        if tag.startswith("STARTOFLOG"):
            self._starts.append(number)
        elif tag.startswith("ENDOFLOG"):
            self._ends.append(number)
        elif self._ends and self._ends[-1] > (self._starts[-1] if self._starts else 0):
            self._strays.append(number)  # a signature's "Name:" is not the log's
        elif not (colon and (self._tags.add(tag, value.strip(' \t;"'), number) or tag.startswith(_UNUSED_TAGS))):
            self._strays.append(number)

    def _note_frame(self) -> None:
        if not self._starts:
            self._notes.warn("no_start")
        elif len(self._starts) > 1:
            self._notes.warn("logs_joined", self._starts[1])
        if not self._ends:
            self._notes.warn("no_end")
        first, last = min(self._starts, default=0), max(self._ends, default=len(self._lines))
        for number in self._strays:
            line, is_inside = self._lines[number - 1], first < number <= last
            is_untagged = is_inside and not re.match(r"[\w -]+: ", line)
            if sum(map(str.isdigit, line)) > 6 and (
                (is_untagged and calls_in(line)) or (is_inside and re.search(_PARTS_OF_A_QSO, line[:300].upper()))
            ):
                self._notes.lose("not_a_row", number)
            elif any(map(str.isalnum, line)):
                self._notes.warn("line_ignored" if is_inside else "text_around", number)

    def _own_call(self) -> str:
        declared = self._tags.every("CALLSIGN")
        # Before START-OF-LOG, a "Call:" line is part of the covering letter.
        start = min(self._starts, default=0)
        declared = [tag for tag in declared if tag.line > start] or declared
        line, value = (declared[0].line, declared[0].value) if declared else (None, "")
        call = own_call(value, line, self._own_calls, self._hints, self._notes)
        if len(self._starts) > 1:
            for tag in declared[1:]:
                if (other := calls_in(tag.value)) and home_call(other[0]) != home_call(call):
                    self._notes.refuse("several_stations", tag.line, call=call, other=other[0])
                    break
        return call


def _words(text: str) -> Words:
    """Cuts a line into words. One that went through a spreadsheet has semicolons or commas for its spaces."""
    if ";" in text:
        text = text.replace(";", " ")
    elif "," in text and text.count(",") > 5:
        text = text.replace(",", " ")
    return tuple((text.replace('"', " ") if '"' in text else text).split())


def _untagged_qso(line: str) -> Words:
    """Returns the words of a QSO line whose tag is missing or mistyped; none for any other line."""
    words = _words(line)
    if len(words) < 7 or words[0].startswith((">", "#", "X-", "SOAPBOX", "QTC")):
        return ()
    for rest in (words, words[1:]):
        is_mode = read_mode(rest[1]) or (len(rest[1]) == 2 and rest[1].isalpha())
        if read_frequency(rest[0]) and is_mode and read_date(rest[2]) and read_time(rest[3]) is not None:
            return rest
    return ()


def _has_transmitter_column(sample: list[Words], exchanges: ExchangeReader) -> bool:
    """Tells whether most lines end in a digit that is no part of the exchange, as an unpadded serial would be."""
    marked = [words for words in sample if len(words) > 6 and words[-1] in TRANSMITTERS]
    if len(marked) <= len(sample) / 2:
        return False
    return sum(_ends_in_a_spare_word(words, exchanges) for words in marked) > len(marked) / 2


def _ends_in_a_spare_word(words: Words, exchanges: ExchangeReader) -> bool:
    call_at = max((at for at, word in enumerate(words[:MAX_WORDS_IN_QSO]) if _is_call(word)), default=0)
    if words[-1] == "0" or not exchanges.fields or call_at < 5:
        # Two exchanges of one length make an even number of words.
        return words[-1] == "0" or len(words) % 2 == 1
    received = words[call_at + 1 :]
    # A digit fits a code about as badly as nothing does.
    return exchanges.fit(received[:-1], "").doubt <= exchanges.fit(received, "").doubt + 0.5


def _is_call(word: str) -> bool:
    return doubt_as_call(spell_call(word)) in (0, 1)


def _has_reports(sample: list[Words]) -> bool:
    """Tells whether the lines have reports. A log without them must not have its serial 59 taken for one."""
    tails = (words[4:] if len(words) > 6 else words[1:] for words in sample)
    reported = sum(
        "599" in words or "59" in words or any(re.match(r"[345][3-9N]|.*[A-Z]59[0-9]*$", word) for word in words)
        for words in tails
    )
    return reported >= len(sample) / 2
