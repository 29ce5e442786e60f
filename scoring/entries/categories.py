"""Finds the category that a subject or a log's header names or describes."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise, permutations
from operator import attrgetter
from typing import NamedTuple

from scoring.common.log import Log
from scoring.formats.radio import read_frequency
from scoring.formats.text import latin, transliterate
from scoring.radio.calls import is_home
from scoring.rules.schema import CHECKLOG, Category, Rules

_CHECKLOG_NAMES = ("CHECKLOG", "CHECK", "KONTROLA", "KONTROLU", "KONTROLNI", "CONTROL")
_SUFFIXES = [bands + power for bands in ("", "SB", "MB", "AB") for power in ("", "LP", "HP")]
_OPERATOR_WORDS = {
    "single": "SINGLE* INDIVIDUAL* JEDAN POJEDIN* " + " ".join(f"SO{suffix}" for suffix in _SUFFIXES),
    "multi": "MULTI* CLUB KLUB* VISE " + " ".join(f"MO{suffix}" for suffix in _SUFFIXES),
}
_MODE_WORDS = {"CW": "CW", "SSB": "SSB PH PHONE LSB USB", "RTTY": "RTTY", "FM": "FM"}
_MODE_WORDS |= {"DIGI": "DIGI", "MIXED": "MIX MIXED MESOVITO"}
_POWER_WORDS = {"high": "HIGH HP SOHP SOABHP SOSBHP", "low": "LOW LP SOLP SOABLP SOSBLP", "qrp": "QRP"}
_VOCABULARIES = (_OPERATOR_WORDS, _MODE_WORDS, _POWER_WORDS)
_FILLER = r"ALL|SAMO|ONLY|OP|LOW|HIGH|QRP|LP|HP|\d+M"
_ANNOUNCER = r"[KC]AT(EG\w*)?"
_PART_OF_A_CATEGORY = r"OP\w*|SAMO|ONLY|ALL|POWER|BAND"
_CLASS = r"(?:KLAS[AEIU]|KL|CLASS)"
_CLASS_NUMBERS = {"1": "1 I PRV* 1ST FIRST", "2": "2 II DRUG* 2ND SECOND", "3": "3 III TREC* 3RD THIRD"}
_LONGEST_NAME = 4
_LONGEST_TEXT = 1000
_CACHED_TEXTS = 256


class Traits(NamedTuple):
    """What a text says of a station, where it names no category."""

    operators: str | None
    mode: str | None
    power: str | None


def spellings(text: str) -> list[str]:
    """Returns a text in plain capitals. Cyrillic is read both by its look (СО is CO) and by its sound (СО is SO)."""
    if text.isascii():
        return [text.upper()]
    decomposed = (unicodedata.normalize("NFKD", each) for each in (transliterate(text).upper(), latin(text)))
    return list(dict.fromkeys("".join(c for c in each if not unicodedata.combining(c)) for each in decomposed))


def _words(text: str) -> list[str]:
    text = re.sub(r"\b\d{1,4}[./-]\d{1,2}[./-]\d{1,4}\b|\b\d+[.,]\d+|\[\d+\]|\(\d+\)$", " ", text)
    text = re.sub(r"\b(CW\W*(I|AND)?\W*SSB|SSB\W*(I|AND)?\W*CW)\b", "MIXED", _with_short_modes(text))
    return re.findall(r"[A-Z0-9]+", text)


def _squeeze(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", _with_short_modes(spellings(name)[0]))


def _with_short_modes(text: str) -> str:
    return re.sub(r"\b(TELE)?FONIJ[AEIU]\b", "SSB", re.sub(r"\bTELEGRAFIJ[AEIU]\b", "CW", text))


def category_choices(rules: Rules) -> str:
    """Lists the ids that an entrant can choose from."""
    return ", ".join([*(category.id for category in rules.categories), CHECKLOG])


def named_categories(rules: Rules, text: str) -> list[str]:
    """Returns the categories that a text names, in any spelling or order. The longest names win: SO SSB A is not SO."""
    named = _named(tuple([(each.id, *each.aliases) for each in rules.categories]), text[:_LONGEST_TEXT])
    return _for_class(rules, named, _licence_class(rules, text))


def categories_in_words(rules: Rules, text: str, log: Log) -> list[str]:
    """Returns the categories that a text names or describes. A mode or a class alone means the header's, if it fits."""
    if named := named_categories(rules, text) or by_stem(rules, text):
        return named
    said, licence_class = traits(text), _licence_class(rules, text)
    own = rules.category(header_category(rules, log)) if said.mode or licence_class else None
    if own and _is_as_said(own, said, licence_class):
        return _for_class(rules, [own.id], licence_class)
    described = described_category(rules, said, log) if said.operators or said.mode else None
    return _for_class(rules, [described] if described else [], licence_class)


def by_stem(rules: Rules, text: str) -> list[str]:
    """Takes VS for VSA, VSB and VSC, where the last letter only gives the band."""
    stems = {word for spelling in spellings(text) for word in spelling.split() if len(word) > 1}
    return [each.id for each in rules.categories if each.bands and each.id[:-1] in stems]


def is_announcer(word: str) -> bool:
    """Tells whether a word says that a category follows, as "kat." does."""
    return bool(re.fullmatch(_ANNOUNCER, spellings(word)[0]))


def is_category_word(rules: Rules, word: str) -> bool:
    """Tells whether a word can be a part of a category's name or description."""
    plain = spellings(word)[0]
    classes = " ".join(_class_words(each) for each in rules.categories if each.licence_class)
    return bool(
        named_categories(rules, word)
        or any(traits(word))
        or re.fullmatch(_PART_OF_A_CATEGORY, plain)
        or (classes and (re.fullmatch(_CLASS, plain) or _fits(plain, classes)))
        or any(plain in each.id or plain in spellings(" ".join(each.aliases))[0].split() for each in rules.categories)
    )


def _class_words(category: Category) -> str:
    return _CLASS_NUMBERS.get(category.licence_class) or category.licence_class.upper()


def _licence_class(rules: Rules, text: str) -> str:
    """Returns the licence class that a text gives, as "3. klasa" does, if the contest has a category for it."""
    for category in rules.categories:
        if category.licence_class:
            words = _words(spellings(text[:_LONGEST_TEXT])[0])
            beside = (
                one for pair in pairwise(words) for one, other in (pair, pair[::-1]) if re.fullmatch(_CLASS, other)
            )
            if any(_fits(word, _class_words(category)) for word in beside):
                return category.licence_class
    return ""


def _for_class(rules: Rules, named: list[str], licence_class: str) -> list[str]:
    """Narrows each category to its part for that licence class, where it has one."""
    narrower = {each.otherwise: each.id for each in rules.categories if each.licence_class == licence_class != ""}
    return list(dict.fromkeys(narrower.get(name, name) for name in named))


def _is_as_said(category: Category, said: Traits, licence_class: str) -> bool:
    return (
        (not category.operators or said.operators in (None, category.operators))
        and said.mode in (None, *(category.modes or ["MIXED"]))
        and (not category.power or said.power in (None, *category.power))
        and (not licence_class or category.licence_class in ("", licence_class))
    )


@lru_cache(_CACHED_TEXTS)
def _ids_by_name(categories: tuple[tuple[str, ...], ...]) -> dict[str, str]:
    return dict.fromkeys(_CHECKLOG_NAMES, CHECKLOG) | {_squeeze(name): each[0] for each in categories for name in each}


@lru_cache(_CACHED_TEXTS)
def _named(categories: tuple[tuple[str, ...], ...], text: str) -> list[str]:
    names = _ids_by_name(categories)
    if whole := names.get(_squeeze(text)):
        return [whole]
    # A small "a" or "i" is a Serbian word, and the end of YU1AB/2 is part of a call, before either is a category.
    for wording in dict.fromkeys((re.sub(r"(?<=\s)[aiаи](?=\s+\w)|(?<=\w\w\w)/[\dAa]\b", " ", text), text)):
        for spelling in spellings(wording):
            if found := _scan(_words(spelling), names):
                return found
    return []


def _scan(words: list[str], names: dict[str, str]) -> list[str]:
    words = [word for word in words if not re.fullmatch(_FILLER, word) or any(word in name for name in names)][:60]
    found: list[str] = []
    announced: list[str] = []
    start = 0
    while start < len(words):
        runs = (words[start : start + size] for size in range(_LONGEST_NAME, 0, -1))
        joined = (("".join(order), len(run)) for run in runs for order in permutations(run) if _in_reach(order, run))
        name, size = next(((name, size) for name, size in joined if name in names), ("", 1))
        if name:
            (announced if start and re.fullmatch(_ANNOUNCER, words[start - 1]) else found).append(names[name])
        start += size
    if CHECKLOG in found + announced:
        return [CHECKLOG]
    # "Kat. B, deo C" names B; "kat. SOA, SOB" names both.
    return list(dict.fromkeys(announced + [each for each in found if not announced or len(each) > 1]))


def _in_reach(order: tuple[str, ...], run: list[str]) -> bool:
    """Tells whether an order of words is allowed. Words may change places; letters may not, or O S would be SO."""
    return list(order) == run or sum(len(word) == 1 for word in run) < 2


@lru_cache(_CACHED_TEXTS)
def traits(text: str) -> Traits:
    """Reads what a text says of operators, mode and power."""
    # These count bands and transmitters, not operators.
    text = re.sub(r"\b(SINGLE|MULTI)\W?BAND\b|(?<=MULTI\W)SINGLE\b", " ", spellings(text[:_LONGEST_TEXT])[0])
    said = [_traits_of_word(word) for word in _words(text)]
    values = ({each[index] for each in said} - {None} for index in range(len(_VOCABULARIES)))
    return Traits(*(found.pop() if len(found) == 1 else None for found in values))


@lru_cache(_CACHED_TEXTS)
def _traits_of_word(word: str) -> list[str | None]:
    return [
        next((value for value, patterns in vocabulary.items() if _fits(word, patterns)), None)
        for vocabulary in _VOCABULARIES
    ]


def _fits(word: str, patterns: str) -> bool:
    """Tells whether a word fits any of the patterns. A pattern is a word, or its beginning and a star."""
    return any(word == each or (each[-1] == "*" and word.startswith(each[:-1])) for each in patterns.split())


def header_traits(log: Log) -> Traits:
    """Reads what a log's header says of operators, mode and power."""
    header = log.header
    return traits(f"{header.category} {header.category_operator} {header.category_mode} {header.category_power}")


def described_category(rules: Rules, said: Traits, log: Log) -> str | None:
    """Returns the one category that fits what is said, on the log's band; CHECKLOG on a band that has none."""
    on_band = [each for each in rules.categories if _takes_band(each, log)]
    if not on_band:
        return CHECKLOG
    abroad = not is_home(log.call, rules.home_prefixes) and any(each.abroad for each in on_band)
    open_ones = [each for each in on_band if each.abroad == abroad and not each.by_name_only]
    fitting = [
        each
        for each in open_ones
        if (not each.operators or said.operators in (None, each.operators))
        and (not each.modes or said.mode in (None, *each.modes))
        and (not each.power or said.power in (None, *each.power))
    ]
    if len({each.operators for each in fitting} - {None}) > 1:
        return None
    band = _entered_band(log)
    fitting = [each for each in fitting if each.bands == (band,)] or fitting
    if said.mode:
        fitting = [each for each in fitting if each.modes] or fitting
    elif said.operators and any(each.operators for each in fitting):
        fitting = [each for each in fitting if not each.modes] or fitting
    if said.power:
        fitting = [each for each in fitting if each.power] or fitting
    if not band and not log.band:
        fitting = [each for each in fitting if not each.bands] or fitting
    return fitting[0].id if len(fitting) == 1 else None


def _entered_band(log: Log) -> str:
    """Returns the one band that a header enters, as CATEGORY-BAND: 20M does; else ""."""
    named = re.findall(r"\b[0-9]+M\b", (log.header.category_band or log.header.category)[:_LONGEST_TEXT].upper())
    return found[0] if len(named) == 1 and (found := read_frequency(named[0])) else ""


def twin_category(rules: Rules, category: Category) -> str | None:
    """Returns the one category that differs only in being for stations abroad or at home, if there is one."""
    terms = attrgetter("operators", "modes", "bands", "power", "by_name_only")
    twins = [each.id for each in rules.categories if each.abroad != category.abroad and terms(each) == terms(category)]
    return twins[0] if len(twins) == 1 else None


def _takes_band(category: Category, log: Log) -> bool:
    return not category.bands or not log.band or log.band in category.bands


def for_band(rules: Rules, named: list[str], log: Log) -> list[str]:
    """Returns those of the named categories that suit the log's band, or else their counterparts on it."""
    categories = [rules.category(name) for name in named]
    if suiting := [name for name, each in zip(named, categories, strict=True) if not each or _takes_band(each, log)]:
        return suiting
    counterparts = (described_category(rules, Traits(each.operators, None, None), log) for each in categories if each)
    return list(dict.fromkeys(name for name in counterparts if name))


def header_category(rules: Rules, log: Log) -> str | None:
    """Returns the category that a log's header names or describes, or None if it is unclear."""
    header = log.header
    texts = [header.category]
    # CATEGORY-OPERATOR: SO says who operates; with CATEGORY-MODE: CW beside it, it is not the category SO.
    if not (traits(header.category_operator).operators and header.category_mode):
        texts.append(header.category_operator)
    elif len(named := named_categories(rules, f"{header.category_operator} {header.category_mode}")) == 1:
        texts.append(named[0])
    for text in filter(None, texts):
        if len(named := for_band(rules, named_categories(rules, text), log)) == 1:
            return named[0]
    for_unclear = (each.id for each in rules.categories if each.takes_unclear and _takes_band(each, log))
    return described_category(rules, header_traits(log), log) or next(for_unclear, None)


def merged_category(rules: Rules, first: str | None, second: str | None) -> str | None:
    """Returns the category whose `merges` makes one entry of two single-mode ones, if there is one."""
    one, other = rules.category(first), rules.category(second)
    if not one or not other or set(one.modes) & set(other.modes):
        return None
    return next((each.id for each in rules.categories if {one.id, other.id} <= set(each.merges)), None)


def mixed_category(rules: Rules, first: str | None, second: str | None) -> str | None:
    """Returns the category that takes the modes of both, where the second alone does not."""
    one, other = rules.category(first), rules.category(second)
    if not one or not other or _takes_modes(other, one):
        return None
    if _takes_modes(one, other):
        return one.id
    fitting = (
        each.id
        for each in rules.categories
        if _takes_modes(each, one)
        and _takes_modes(each, other)
        and each.operators in (None, other.operators)
        and (not each.power or set(other.power) <= set(each.power))
        and (each.abroad, each.bands, each.by_name_only) == (other.abroad, other.bands, False)
    )
    return merged_category(rules, first, second) or next(fitting, None)


def _takes_modes(category: Category, other: Category) -> bool:
    return not category.modes or (bool(other.modes) and set(other.modes) <= set(category.modes))
