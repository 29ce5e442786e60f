"""Lays the words of an exchange onto the contest's fields."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import msgspec

from scoring.common.exchange import Exchange, Field
from scoring.common.memo import Memo
from scoring.formats.fields import Value, exact_value, read_value
from scoring.formats.marks import REMARKS, read_mark
from scoring.formats.radio import REPORT_DIGITS

Words = tuple[str, ...]

# The reading with the least doubt wins. These are on the scale of `Value.doubt`.
MISSING_FIELD = 3.0
_MISSING_REPORT = 3.5
_SPARE_WORD = 5.0
_GLUED = 1.0
_LONGEST_EXCHANGE = 10
_CROSSES = "XX"
"""A placeholder with the shape of a code."""


class Fit(NamedTuple):
    values: Exchange
    doubt: float = 0
    repairs: tuple[str, ...] = ()


class ExchangeReader:
    """Reads the exchanges of one contest, and remembers them from file to file."""

    def __init__(self, fields: tuple[Field, ...], has_reports: bool) -> None:
        self.fields = fields
        self.codes = frozenset(code for field in fields for code in (*field.codes, *field.aliases, *field.abroad_codes))
        self._absent = [field.kind == "report" and not has_reports for field in fields]
        self.values: list[Memo[str, Value | None]] = [Memo(partial(read_value, field)) for field in fields]
        """For each field, what a word means there."""
        self.exact: list[Memo[str, str | None]] = [Memo(partial(exact_value, field)) for field in fields]
        """For each field, the value of a word that needs no repair; else None."""
        self.alternatives = _alternatives(fields)
        self.exact_shortened = _shortened(fields, self.exact)
        """The same for each shorter exchange, such as `599 VD`, with None for what it leaves out."""
        self.fit: Callable[[Words, str], Fit] = lru_cache(1 << 14)(self._fit)
        """The likeliest reading of any words, in a QSO of a mode ("" if unknown)."""

    def fit_cells(self, cells: Sequence[str]) -> Fit:
        """Reads an exchange whose words are already known to stand one for each field, with "" for none."""
        found = [(memo[cell] if cell else None) or Value(cell) for memo, cell in zip(self.values, cells, strict=True)]
        repairs = tuple(value.repair for value in found if value.repair)
        return Fit(tuple(value.text for value in found), sum(value.doubt for value in found), repairs)

    def with_one_alternative(self, cells: list[str]) -> list[str]:
        """Puts a county or a serial into its own field, where they stand for each other and so share a column."""
        given = [cells[at] for at in reversed(self.alternatives)]
        for at in sorted(self.alternatives, key=lambda at: not self.fields[at].codes):
            if word := next((word for word in given if word and self.exact[at][word]), ""):
                return [word if to == at else "" if to in self.alternatives else it for to, it in enumerate(cells)]
        return cells

    def excused(self, values: Exchange, is_abroad: bool) -> list[bool]:
        """Tells for each field whether the station that sent these values need not send it."""
        given = {self.fields[at].sent_by for at in self.alternatives if values[at]}
        return [
            (bool(given - {field.sent_by}) if at in self.alternatives else field.may_lack(is_abroad))
            or any(code in values for code in field.omitted_with)
            for at, field in enumerate(self.fields)
        ]

    def count_sound(self, values: Exchange, is_abroad: bool) -> int:
        """Counts the fields that hold a value of their kind, or are rightly empty."""
        sound = [
            bool(value and (found := memo[value]) and found.doubt <= 1)
            for memo, value in zip(self.values, values, strict=True)
        ]
        if all(sound):
            return len(sound)
        excused = self.excused(values, is_abroad)
        return sum(sound[at] or (excused[at] and not value) for at, value in enumerate(values))

    def without_crosses(self, fit: Fit, is_abroad: bool) -> Fit:
        """Empties a last field of `XX`, where the station need not send it."""
        is_crossed = fit.values[-1:] == (_CROSSES,) and self.fields and _CROSSES not in self.codes
        is_empty = is_crossed and self.fields[-1].may_lack(is_abroad)
        return fit._replace(values=(*fit.values[:-1], "")) if is_empty else fit

    def without_remark(self, fit: Fit, is_abroad: bool) -> Fit:
        """Empties a field that a station abroad does not send, where a remark such as QRM stands in its place."""
        fit = self.without_crosses(fit, is_abroad)
        values = list(fit.values)
        for at, field in enumerate(self.fields):
            is_remark = values[at] not in self.codes and (
                len(values[at]) > 2 or values[at] in REMARKS or not values[at].isalpha()
            )
            if is_abroad and field.sent_by == "home" and field.codes and is_remark:
                values[at] = ""
        return fit if tuple(values) == fit.values else Fit(tuple(values), fit.doubt, (*fit.repairs, "spare_words"))

    def _fit(self, words: Words, mode: str) -> Fit:
        if not self.fields:
            return Fit(words)
        if len(words) == len(self.fields) and not any(self._absent):
            exact = tuple(memo[word] or "" for memo, word in zip(self.exact, words, strict=True))
            if all(exact):
                return Fit(exact)
        pieces = tuple(piece for word in words for piece in self._pieces(word))
        if words[-1:] == (_CROSSES,) and self.fields[-1].codes and len(pieces) == len(self.fields) - 1:
            # It is a wrong code for the judge to see, unless the station need send none: see `without_crosses`.
            pieces += () if self.codes.intersection(pieces) else words[-1:]
        kept = self._in_order(pieces[:_LONGEST_EXCHANGE])
        omitted = [
            at in self.alternatives or field.sent_by == "some" or bool({*field.omitted_with} & {*self._codes_in(kept)})
            for at, field in enumerate(self.fields)
        ]

        @cache
        def best(rest: Words, index: int) -> Fit:
            if index == len(self.fields):
                return Fit((), _SPARE_WORD * len(rest), ("spare_words",) if rest else ())
            return min(readings(rest, index), key=lambda fit: fit.doubt)

        def readings(rest: Words, index: int) -> Iterator[Fit]:
            for value, left in self._choices(rest, index, omitted[index], mode):
                tail = best(left, index + 1)
                yield Fit((value.values[0], *tail.values), value.doubt + tail.doubt, value.repairs + tail.repairs)
            if rest:
                tail = best(rest[1:], index)
                yield Fit(tail.values, tail.doubt + _SPARE_WORD, ("spare_words", *tail.repairs))

        fit = best(kept, 0)
        if self.alternatives and not any(fit.values[at] for at in self.alternatives):
            fit = fit._replace(doubt=fit.doubt + MISSING_FIELD)
        repairs = fit.repairs
        if any(self._pieces(word) not in ([word], []) for word in words):
            repairs += ("joined_fields",)
        if kept != pieces[: len(kept)]:
            repairs += ("code_first",)
        return Fit(fit.values, fit.doubt + _SPARE_WORD * (len(pieces) - len(kept)), tuple(filter(None, repairs)))

    def _in_order(self, words: Words) -> Words:
        """Turns `599 BG 001` into `599 001 BG`. A number after a code that goes with no serial is something else."""
        kinds = [field.kind for field in self.fields]
        if kinds[-2:] != ["serial", "code"] or not 2 <= len(words) <= len(kinds) - sum(self._absent):
            return words
        *report, code, serial = words
        swapped = (*report, serial, code)
        values = [memo[word] for memo, word in zip(self.values[-len(words) :], swapped, strict=True)]
        fits = all(value and value.doubt <= 1 and value.text not in self.fields[-2].omitted_with for value in values)
        return swapped if fits else words

    def _pieces(self, word: str) -> list[str]:
        """Splits `599-119`, `BG001` and `012/`, and drops the marks that stand for an empty field."""
        if read_mark(word) and not any(memo[word] for memo in self.exact):
            return []
        if word[:2] in self.codes and word[2:].isdigit() and len(word) > 4 and not word.isdigit():
            return [word[:2], word[2:]]
        if word.isalnum() or word in self.codes or any(field.kind == "text" for field in self.fields):
            return [word]
        return [piece for piece in re.split(r"[-–—/\\,;.:_|<>#*()\"']", word) if piece]

    def _codes_in(self, words: Words) -> Iterator[str]:
        for field, values in zip(self.fields, self.values, strict=True):
            if field.kind == "code":
                yield from (value.text for word in words if (value := values[word.lstrip("0123456789") or word]))

    def _choices(self, words: Words, index: int, omitted: bool, mode: str) -> Iterator[tuple[Fit, Words]]:
        """Yields each way to fill one field from the front of the words, with the words that are then left."""
        kind, values = self.fields[index].kind, self.values[index]
        digits = REPORT_DIGITS.get(mode, 0) if kind == "report" else 0
        if self._absent[index]:
            yield Fit(("",)), words
            return
        if words:
            word, rest = words[0], words[1:]
            if (value := values[word]) and not (kind != "code" and value.doubt and word in self.codes):
                yield Fit(("" if omitted and value.text == "0" else value.text,), value.doubt, (value.repair,)), rest
            if kind == "text":
                for count in range(2, len(words) + 1):
                    yield Fit((" ".join(words[:count]),), count / 2), words[count:]
            else:
                for cut in range(1, min(len(word), 9)):
                    head, tail = word[:cut], word[cut:]
                    if (value := values[head]) and value.doubt <= 1 and (doubt := _doubt_of_cut(head, tail, digits)):
                        doubt = min(doubt, _GLUED) if tail in self.codes else doubt
                        yield Fit((value.text,), value.doubt + doubt, (value.repair, "joined_fields")), (tail, *rest)
        yield Fit(("",), 0 if omitted else _MISSING_REPORT if kind == "report" else MISSING_FIELD), words


def _alternatives(fields: tuple[Field, ...]) -> list[int]:
    """Returns where the fields are that stand for each other, as a home station's county and the others' serial."""
    if not {"home", "abroad"} <= {field.sent_by for field in fields}:
        return []
    return [at for at, field in enumerate(fields) if field.sent_by in ("home", "abroad")]


def _shortened(
    fields: tuple[Field, ...], exact: list[Memo[str, str | None]]
) -> list[list[Memo[str, str | None] | None]]:
    """Returns the readers of `599 VD`, only where the code comes last: a line short at its end may be wrapped."""
    if _alternatives(fields):
        pairs = list(zip(fields, exact, strict=True))
        return [[None if field.sent_by == side else memo for field, memo in pairs] for side in ("home", "abroad")]
    omitting = [set(field.omitted_with) for field in fields if field.omitted_with]
    if not omitting or fields[-1].kind != "code" or fields[-1].omitted_with:
        return []
    codes = set.intersection(*omitting)
    last: Memo[str, str | None] = Memo(lambda word: code if (code := exact[-1][word]) in codes else None)
    return [[*(None if field.omitted_with else memo for field, memo in zip(fields[:-1], exact, strict=False)), last]]


def _doubt_of_cut(head: str, tail: str, report_digits: int) -> float | None:
    """Returns how unlikely it is that two fields were glued just here; None where they cannot have been."""
    if tail in ("O", "T", "N", "NN") or not head.strip("O"):  # a part of O1O or 5NN
        return None
    if head[-1].isalpha() and tail[0].isalpha():
        return 2 * _GLUED if not head.isalpha() or not tail.isalpha() else None
    if not (head[-1].isdigit() and tail[0].isdigit()):
        return _GLUED
    serial = len(tail) - len(tail.lstrip("0123456789"))
    if len(head) + serial < 5:
        # Only the mode tells 599 1 from 59 91. 599 is rather a report, unless a whole column says otherwise.
        is_report = len(head) + serial == 3 and tail[0] == "9" and tail[1:] != "O"
        return _GLUED + 0.3 if len(head) == report_digits and not is_report else None
    # 59001 is 59 001, and 59912 is 599 12: a serial is usually padded to three digits, and seldom reaches 900.
    return _GLUED + (0 if serial == 3 else 0.3) + (0.5 if tail[0] == "9" and len(head) == 2 else 0)


def exchange_reader(fields: tuple[Field, ...], has_reports: bool = True) -> ExchangeReader:
    """Returns the reader of a contest's exchange. Threads may share it, since it only remembers answers."""
    # A field holds a dict and so cannot be a cache key; its JSON can.
    return _shared_reader(msgspec.json.encode(fields), has_reports)


@lru_cache(8)
def _shared_reader(fields: bytes, has_reports: bool) -> ExchangeReader:
    return ExchangeReader(msgspec.json.decode(fields, type=tuple[Field, ...]), has_reports)
