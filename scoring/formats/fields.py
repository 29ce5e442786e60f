"""Reads one word as one field of an exchange, and says how well it fits."""

import re
from sys import intern
from typing import NamedTuple

from scoring.common.exchange import Field
from scoring.formats.text import latin, plain, transliterate
from scoring.radio.locators import is_locator

_CUT_NUMBERS = str.maketrans("OTN", "009")
_LOCATOR_WITH_SLIPS = r"([A-R0]{2})([0-9O]{2})([A-X0]{2})"
SQUARE_OR_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2})?")


class Value(NamedTuple):
    text: str
    doubt: float = 0
    """0 for a word that is just what the field holds; near 3, leaving the field empty is as likely."""
    repair: str = ""
    """The name of the warning that the sender should get."""


def read_value(field: Field, word: str) -> Value | None:
    """Returns None where the word cannot be this field. A wrong value stays as written, for the judge to see."""
    if field.kind == "code":
        return _code(field, word)
    if field.kind == "text":
        return Value(word)
    spelt = latin(word)
    locator = _locator if field.length == 6 else _square
    value = {"report": _report, "serial": _serial, "locator": locator}[field.kind](spelt)
    return value._replace(repair="foreign_letters") if value and spelt != word else value


def exact_value(field: Field, word: str) -> str | None:
    """Returns the value of a word that is just what the field holds, else None."""
    value = read_value(field, word)
    return value.text if value and not value.doubt and not value.repair else None


def _is_number(word: str) -> bool:
    return word.isascii() and word.isdigit()


def _report(word: str) -> Value | None:
    if re.fullmatch(r"[1-5][1-9][1-9ASM]?", word):
        return Value(intern(word), 0 if word[0] >= "3" and word[2:] in ("", "9") else 1)
    if (re.fullmatch(r"[1-5E][1-9N]N?|[1-5]N9", word) and not word.isalpha()) or word == "ENN":
        return Value(word.replace("N", "9").replace("E", "5"), 0.5, "cut_numbers")
    return Value(word, 2.5) if len(word) <= 4 and any(map(str.isdigit, word)) else None


def _serial(word: str) -> Value | None:
    if not word.strip("0O"):
        return Value("0", 0.5)  # Loggers write 000 where they have no serial.
    if _is_number(word):
        return Value(intern(word.lstrip("0")), 0 if len(word.lstrip("0")) <= 4 and len(word) != 5 else 2.5)
    digits = word.translate(_CUT_NUMBERS)
    if _is_number(digits) and len(word) <= 4 and not word.isalpha():
        return Value(digits.lstrip("0") or "0", 1, "letter_in_serial" if "O" in word else "cut_numbers")
    return Value(word, 2.6) if len(word) <= 4 else None


def mend_locator(word: str) -> str:
    """Returns a locator with O and 0 put right, or any other word as it is."""
    found = re.fullmatch(_LOCATOR_WITH_SLIPS, word)
    if not found or word.isdigit():
        return word
    return found[1].replace("0", "O") + found[2].replace("O", "0") + found[3].replace("0", "O")


def _locator(word: str) -> Value:
    if re.fullmatch(r"[A-R]{2}[0-9]{2}[A-X]{2}(?:[0-9]{2}(?:[A-X]{2})?)?", word):
        return Value(intern(word[:6]))
    if is_locator(mended := mend_locator(word)):
        return Value(mended, 0.5, "zero_or_letter")
    return Value(word, 2.9 if word.isdigit() or word.isalpha() or len(word) > 6 else 1.5)


def _square(word: str) -> Value:
    """Reads a locator of which only the first four characters are asked for."""
    if SQUARE_OR_LOCATOR.fullmatch(word):
        return Value(intern(word[:4]))
    whole = _locator(word + "AA" if len(word) == 4 else word)
    return whole._replace(text=whole.text[:4] if is_locator(whole.text) else word)


def _code(field: Field, word: str) -> Value | None:
    by_sound, by_look = transliterate(word), latin(word)
    # ВР is VR to someone who types in Cyrillic; a word in two scripts was meant to be Latin.
    spellings = (by_look, by_sound) if any(map(str.isascii, word)) else (by_sound, by_look)
    for spelling in (word, *spellings, plain(word), word.zfill(2) if word.isdigit() else word):
        code = field.aliases.get(spelling, spelling)
        if code in field.codes or code in field.abroad_codes:
            return Value(intern(code), 0, "" if word.isascii() else "code_spelling")
    if "0" in word and (value := _code(field, word.replace("0", "O"))) and field.codes and not value.doubt:
        return Value(value.text, 0.5, "zero_or_letter")
    if field.codes and SQUARE_OR_LOCATOR.fullmatch(by_look):
        return None
    if field.codes:
        return Value(word, 1.5 if word.isalpha() else 2.9)
    code = field.aliases.get(word) or (by_look if by_look.isascii() else word)
    return Value(intern(code), 0 if code.isalpha() else 1.5, "" if word.isascii() or code == word else "code_spelling")
