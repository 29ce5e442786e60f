"""Lays the words of an exchange onto the contest's fields."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

import msgspec

from scoring.common.exchange import Exchange, Field
from scoring.common.memo import Memo
from scoring.formats.fields import Value, exact_value, read_value

Words = tuple[str, ...]

# The reading with the least doubt wins. These are on the scale of `Value.doubt`.
MISSING_FIELD = 3.0
_MISSING_REPORT = 3.5
_SPARE_WORD = 5.0
_GLUED = 1.0
_LONGEST_EXCHANGE = 10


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
        self._values: list[Memo[str, Value | None]] = [Memo(partial(read_value, field)) for field in fields]
        self.exact: list[Memo[str, str | None]] = [Memo(partial(exact_value, field)) for field in fields]
        """For each field, the value of a word that needs no repair; else None."""
        self.exact_shortened = _shortened(fields, self.exact)
        """The same for an exchange such as `599 VD`, with None for what it leaves out; empty if there is none."""
        self.fit: Callable[[Words], Fit] = lru_cache(1 << 14)(self._fit)
        """The likeliest reading of any words."""

    def _fit(self, words: Words) -> Fit:
        if not self.fields:
            return Fit(words)
        if len(words) == len(self.fields) and not any(self._absent):
            exact = tuple(memo[word] or "" for memo, word in zip(self.exact, words, strict=True))
            if all(exact):
                return Fit(exact)
        pieces = tuple(piece for word in words for piece in self._pieces(word))
        kept = self._in_order(pieces[:_LONGEST_EXCHANGE])
        omitted = [not set(field.omitted_with).isdisjoint(self._codes_in(kept)) for field in self.fields]

        @cache
        def best(rest: Words, index: int) -> Fit:
            if index == len(self.fields):
                return Fit((), _SPARE_WORD * len(rest), ("spare_words",) * bool(rest))
            return min(readings(rest, index), key=lambda fit: fit.doubt)

        def readings(rest: Words, index: int) -> Iterator[Fit]:
            for value, left in self._choices(rest, index, omitted[index]):
                tail = best(left, index + 1)
                yield Fit((value.values[0], *tail.values), value.doubt + tail.doubt, value.repairs + tail.repairs)
            if rest:
                tail = best(rest[1:], index)
                yield Fit(tail.values, tail.doubt + _SPARE_WORD, ("spare_words", *tail.repairs))

        fit = best(kept, 0)
        repairs = fit.repairs + ("joined_fields",) * any(self._pieces(word) not in ([word], []) for word in words)
        repairs += ("code_first",) * (kept != pieces[: len(kept)])
        return Fit(fit.values, fit.doubt + _SPARE_WORD * (len(pieces) - len(kept)), tuple(filter(None, repairs)))

    def _in_order(self, words: Words) -> Words:
        """`599 BG 001` for `599 001 BG`. A number after a code that goes with no serial is something else."""
        kinds = [field.kind for field in self.fields]
        if kinds[-2:] != ["serial", "code"] or not 2 <= len(words) <= len(kinds) - sum(self._absent):
            return words
        *report, code, serial = words
        swapped = (*report, serial, code)
        values = [memo[word] for memo, word in zip(self._values[-len(words) :], swapped, strict=True)]
        fits = all(value and value.doubt <= 1 and value.text not in self.fields[-2].omitted_with for value in values)
        return swapped if fits else words

    def _pieces(self, word: str) -> list[str]:
        """Splits `599-119`, `BG001` and `012/`, and drops the dashes that stand for an empty field."""
        if word[:2] in self.codes and word[2:].isdigit() and len(word) > 4:
            return [word[:2], word[2:]]
        if word.isalnum() or word in self.codes or any(field.kind == "text" for field in self.fields):
            return [word]
        return [piece for piece in re.split(r"[-–—/\\,;.:_|<>#*()\"']", word) if piece]

    def _codes_in(self, words: Words) -> Iterator[str]:
        for field, values in zip(self.fields, self._values, strict=True):
            if field.kind == "code":
                yield from (value.text for word in words if (value := values[word.lstrip("0123456789") or word]))

    def _choices(self, words: Words, index: int, omitted: bool) -> Iterator[tuple[Fit, Words]]:
        """Each way to fill one field from the front of the words, with the words that are then left."""
        kind, values = self.fields[index].kind, self._values[index]
        if self._absent[index]:
            yield Fit(("",)), words
            return
        if words:
            word, rest = words[0], words[1:]
            if (value := values[word]) and not (kind != "code" and value.doubt and word in self.codes):
                yield Fit((value.text,), value.doubt, (value.repair,)), rest
            if kind == "text":
                for count in range(2, len(words) + 1):
                    yield Fit((" ".join(words[:count]),), count / 2), words[count:]
            else:
                for cut in range(1, min(len(word), 9)):
                    head, tail = word[:cut], word[cut:]
                    if (value := values[head]) and value.doubt <= 1 and (doubt := _doubt_of_cut(head, tail)):
                        yield Fit((value.text,), value.doubt + doubt, (value.repair, "joined_fields")), (tail, *rest)
        yield Fit(("",), 0 if omitted else _MISSING_REPORT if kind == "report" else MISSING_FIELD), words


def _shortened(fields: tuple[Field, ...], exact: list[Memo[str, str | None]]) -> list[Memo[str, str | None] | None]:
    """Only where the code comes last: a line that is short at its end may have been wrapped."""
    omitting = [set(field.omitted_with) for field in fields if field.omitted_with]
    if not omitting or fields[-1].kind != "code" or fields[-1].omitted_with:
        return []
    codes = set.intersection(*omitting)
    last: Memo[str, str | None] = Memo(lambda word: code if (code := exact[-1][word]) in codes else None)
    return [*(None if field.omitted_with else memo for field, memo in zip(fields[:-1], exact, strict=False)), last]


def _doubt_of_cut(head: str, tail: str) -> float | None:
    """How unlikely it is that two fields were glued just here; None where they cannot have been."""
    if tail in ("O", "T", "N", "NN"):  # the end of O1O or 5NN
        return None
    if head[-1].isalpha() and tail[0].isalpha():
        return 2 * _GLUED if not head.isalpha() or not tail.isalpha() else None
    if not (head[-1].isdigit() and tail[0].isdigit()):
        return _GLUED
    serial = len(tail) - len(tail.lstrip("0123456789"))
    if len(head) + serial < 5:
        return None
    # 59001 is 59 001, and 59912 is 599 12: a serial is usually padded to three digits, and seldom reaches 900.
    return _GLUED + (0 if serial == 3 else 0.3) + (0.5 if tail[0] == "9" and len(head) == 2 else 0)


def exchange_reader(fields: tuple[Field, ...], has_reports: bool = True) -> ExchangeReader:
    # A field holds a dict and so cannot be a cache key; its JSON can.
    return _shared_reader(msgspec.json.encode(fields), has_reports)


@lru_cache(8)
def _shared_reader(fields: bytes, has_reports: bool) -> ExchangeReader:
    return ExchangeReader(msgspec.json.decode(fields, type=tuple[Field, ...]), has_reports)
