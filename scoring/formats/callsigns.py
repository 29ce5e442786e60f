"""Tells the calls in a log from the words around them, and finds the log's own call."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from sys import intern

from scoring.common.memo import Memo
from scoring.formats.hints import Hints
from scoring.formats.notes import Notes
from scoring.formats.text import latin, plain
from scoring.radio.calls import home_call, is_call
from scoring.radio.locators import is_locator

_REGULAR_CALL = re.compile(r"(?:[A-Z]{1,2}|[0-9][A-Z]{1,2})[0-9]{1,4}[A-Z][A-Z0-9]{0,5}(?<![0-9])")
_PLAIN_CALL = re.compile(r"(?:[A-Z]{2}|[A-Z][2-9]|[2-9][A-Z])[0-9][A-Z]{1,4}")
"""The shape of most calls, which need no closer look."""
_ZERO_IN_PREFIX = re.compile(r"^0(?=[A-Z][0-9O])|(?<=^[2-9ACDEHJLOPTUVXYZ])0(?=[0-9][A-Z])")
"""No country has such a prefix. S0, which Western Sahara uses, is not among them."""
_ZERO_IN_SUFFIX = re.compile(r"((?:[A-Z]{1,2}|[0-9][A-Z])[0-9]{1,2})([A-Z][A-Z0]{1,3})")
_ZEROS_FOR_SUFFIX = re.compile(r"((?:[A-Z]{2}|[0-9][A-Z])[0-9])(0{1,3})")
_LETTER_FOR_DIGIT = re.compile(r"([A-Z]{2}|[0-9][A-Z])O([A-Z]{1,3})")


def is_regular_call(word: str) -> bool:
    """Tells whether a word is a call whose prefix has a usual length, so that nothing is glued to its front."""
    return bool(_REGULAR_CALL.fullmatch(word) or (is_call(word) and _REGULAR_CALL.fullmatch(home_call(word))))


@lru_cache(1 << 14)
def spell_call(word: str) -> str:
    """Returns a call in ASCII capitals, without the punctuation around it."""
    return plain(latin(word)).replace("\\", "/").strip(" .,;:*\"'()<>?!/-")


@lru_cache(1 << 14)
def mend_call(call: str) -> str:
    """Returns a call with O and 0 put right, where only one of them can stand: YU1AD0, Y03AB, YUOOTC."""
    if "/" in call:
        home = home_call(call)
        return call.replace(home, mend_call(home), 1) if home else call
    call = _ZERO_IN_PREFIX.sub("O", call)
    if found := _ZERO_IN_SUFFIX.fullmatch(call) or _ZEROS_FOR_SUFFIX.fullmatch(call):
        return found[1] + found[2].replace("0", "O")
    if found := _LETTER_FOR_DIGIT.fullmatch(call):
        return f"{found[1]}0{found[2]}"
    return call


@lru_cache(1 << 14)
def doubt_as_call(word: str) -> float | None:
    """Returns 0 for a sure call, more for a less likely or mistyped one, None for a word that cannot be a call."""
    if not (3 <= len(word) <= 20 and re.fullmatch(r"[A-Z0-9/?.-]*[A-Z][A-Z0-9/?.-]*", word)):
        return None
    if is_locator(word) or re.match("O+[0-9]{2}", word):
        return 2
    if is_regular_call(word):
        return 0
    if not word.isalpha() and is_regular_call(mend_call(word)) and not re.match("[A-R]{2}[0-9]{2}|.[0O]+.$", word):
        return 1
    if re.fullmatch(r"[1-5][1-9N]N.*|[0-9O]{2,}[-/]?[A-Z]{0,3}|[0-9OTN]+|[A-Z]{3}|[A-Z][0-9]+|DUPE", word):
        return None
    return 1 if is_call(word) else 3


def _sure_call(word: str) -> str | None:
    is_plain = _PLAIN_CALL.fullmatch(word)
    return intern(word) if is_plain or (doubt_as_call(word) == 0 and mend_call(spell_call(word)) == word) else None


SURE_CALLS: Memo[str, str | None] = Memo(_sure_call)
"""A call that needs no repair, else None."""


def calls_in(text: str) -> tuple[str, ...]:
    if _PLAIN_CALL.fullmatch(text):
        return (text,)
    words = (spell_call(word) for word in re.findall(r"[\w/∅]+", text))
    return tuple(dict.fromkeys(word for word in words if is_call(word)))


def worked_call(word: str, line: int, notes: Notes) -> str:
    """Returns the call of a QSO. A mistyped one stays, since the other station's log can still be paired with it."""
    call = mend_call(spell_call(word))
    if call != spell_call(word):
        notes.warn("zero_or_letter", line)
    if not word.isascii():
        notes.warn("foreign_letters", line)
    if not is_call(call):
        notes.warn("odd_call", line, call=call)
    return call


def own_call(declared: str, line: int | None, in_qsos: Iterable[str], hints: Hints, notes: Notes) -> str:
    """Returns the header's call, else the QSO lines', else the hinted one. With none, refuses the log."""
    if _PLAIN_CALL.fullmatch(declared):
        return declared
    if (mended := mend_call(spell_call(declared[:20]))) != spell_call(declared[:20]) and is_call(mended):
        notes.warn("zero_or_letter", line)
        return mended
    if calls := calls_in(re.sub(" */ *", "/", declared[:200])) or calls_in(declared[:12].replace(" ", "")):
        if not declared.isascii():
            notes.warn("foreign_letters", line)
        return calls[0]
    for call, _ in Counter(in_qsos).most_common():
        if is_call(call):
            notes.warn("call_from_qsos", line, call=call)
            return call
    if is_call(call := spell_call(hints.call)):
        notes.warn("call_from_mail", line, call=call)
        return call
    if declared:
        notes.refuse("bad_own_call", line, call=declared[:40])
    else:
        notes.refuse("no_own_call")
    return ""
