"""Tells a category that a subject plainly means from a word that only spells one."""

import re
from typing import NamedTuple

from msgspec.structs import replace

from robot.intake.subject import Subject
from scoring.common.log import Log
from scoring.entries.categories import (
    by_stem,
    categories_in_words,
    for_band,
    header_category,
    is_announcer,
    is_category_word,
    named_categories,
    spellings,
)
from scoring.rules.schema import CHECKLOG, Rules

_DENIAL = re.compile(r"NIJE|NISAM|NISMO|NE|NOT|NO|BEZ|UMESTO|UMJESTO|INSTEAD")
_AFTER_DENIAL = re.compile(r"ZA|U|KAO|A|OF|FOR|JE")
_FOR_A_LOG = re.compile(r"LOG|DNEVNIK")
# What goes with any subject and says nothing of its own: "Re:", a file's ending, a date, a band.
_SETTING = re.compile(
    r"""\b(re|fwd?|odg|aw)\s*: | \.(log|cbr|txt|edi|adi)\b | \[\d+\] | \(\d+\)$
    | \b\d{1,4}[./-]\s?\d{1,2}[./-]\s?\d{1,4}\b | \b\d+([.,]\d+)?\s*([mg]hz|c?m|g|h)\b
    | \b\d+[.,]\d+ | \b\d{3,}\b""",
    re.VERBOSE | re.IGNORECASE,
)
# Words of a sentence that spell a category: 432 i 1296; here is a log; so sorry; please check log; YU1AB/2.
_PLAIN_WORDS = re.compile(
    r"""(?<![\w/-]) [aiаи] (?=\s+\w) | \b[Ss]o (?=\s+(?!ssb|mix)[a-z]{3}) | (?<!\S)/[\dAa]\b
    | (?i: \b(please|pls)\W+check\b )""",
    re.VERBOSE,
)


class Named(NamedTuple):
    """The categories in a subject that suit the log's band."""

    meant: list[str]
    """Those that are plainly meant. They stand over the header's."""
    possible: list[str]
    """Those that some other word spells. They leave the header's standing."""
    of_other_bands: list[str]
    """Those that are plainly meant, where none of them suits the band."""


def categories_in(subject: Subject, rules: Rules, log: Log) -> Named:
    """Finds the category that is announced, alone with the call, or given by an id of two or more letters."""
    in_header = header_category(rules, log)
    for text in subject.about_call(log.call):
        words = _undenied(rules, _words(rules, text))
        plain = _undenied(rules, _words(rules, _PLAIN_WORDS.sub(" ", text)))
        named = _announced(rules, words, log) or _alone(rules, plain, log) or _by_id(rules, plain, log)
        if not named and not in_header:
            named = _nearly_alone(rules, words, log)
        if named:
            suiting = for_band(rules, named, log)
            # A subject that names only another band's category has said nothing against this band's check log.
            of_other_bands = [] if set(suiting) & set(named) else named
            return Named([CHECKLOG] if in_header == CHECKLOG and of_other_bands else suiting, [], of_other_bands)
        if named := categories_in_words(rules, " ".join(words), log):
            return Named([], [name for name in for_band(rules, named, log) if name in named], [])
    return Named([], [], [])


def only_category(text: str, rules: Rules, log: Log) -> str | None:
    """Returns the category if the text is nothing but that, with or without the log's call."""
    (rest,) = Subject(text).without_call(log.call)
    words = [word for word in _words(rules, rest) if not is_announcer(word)]
    named = for_band(rules, _alone(rules, words, log), log)
    return named[0] if len(named) == 1 and "?" not in text else None


def other_words(text: str, rules: Rules, call: str) -> list[str]:
    """Lists the words of a subject that are not the call, a category or the contest's name."""
    (rest,) = Subject(text).without_call(call)
    words = (word for word in _words(rules, rest) if not is_announcer(word))
    return [word for word in words if not is_category_word(rules, word)]


def _plain(word: str) -> str:
    return spellings(word)[0]


def _words(rules: Rules, text: str) -> list[str]:
    """Splits a text into words, without the contest's name and the rest of its setting."""
    name = set(re.findall(r"[A-Z]{2,}", _plain(f"{rules.name} {rules.id}")))
    words = re.findall(r"[^\W_]+", _SETTING.sub(" ", text))
    return [word for word in words[:40] if _plain(word) not in name or is_category_word(rules, word)]


def _undenied(rules: Rules, words: list[str]) -> list[str]:
    """Drops each category that follows a denial, as in "nije kontrolni". The denial stays, as another word."""
    kept: list[str] = []
    is_denied = False
    for word in words:
        plain = _plain(word)
        goes_on = is_category_word(rules, word) or _AFTER_DENIAL.fullmatch(plain) or is_announcer(word)
        if not (is_denied and goes_on):
            kept.append(word)
            is_denied = bool(_DENIAL.fullmatch(plain))
    return kept


def _announced(rules: Rules, words: list[str], log: Log) -> list[str]:
    for index, word in enumerate(words):
        if is_announcer(word):
            following = words[index + 1 :]
            end = next((at for at, each in enumerate(following) if not is_category_word(rules, each)), len(following))
            # "2. kategorija" has it before.
            for beside in (following[:end], words[max(0, index - 1) : index]):
                if named := categories_in_words(rules, " ".join(beside), log):
                    return named
    return []


def _alone(rules: Rules, words: list[str], log: Log) -> list[str]:
    others = [_plain(word) for word in words if not is_category_word(rules, word)]
    named = categories_in_words(rules, " ".join(words), log)
    if named == [CHECKLOG]:
        others = [word for word in others if word != "ZA" and not _FOR_A_LOG.fullmatch(word)]
    return [] if others else named


def _by_id(rules: Rules, words: list[str], log: Log) -> list[str]:
    long_ids = tuple(replace(each, aliases=()) for each in rules.categories if re.search(r"\D\D", each.id))
    text = re.sub(r"\b(CONTROL|KONTROLU|CHECK(?! LOG))\b", " - ", " ".join(map(_plain, words)))
    by_ids = replace(rules, categories=long_ids)
    # Beside a category and other words, the noun may be about anything: "SO, kontrola prijema".
    return (
        named_categories(by_ids, text.replace("KONTROLA", " - "))
        or named_categories(by_ids, text)
        or by_stem(rules, " ".join(words))
    )


def _nearly_alone(rules: Rules, words: list[str], log: Log) -> list[str]:
    """Finds a letter or a description beside the word "log", for a header that gives none. A digit may be a count."""
    rest = [word for word in words if not _FOR_A_LOG.fullmatch(_plain(word))]
    if any(word.isdecimal() for word in rest):
        return []
    last_capital = [word for word in rest[-1:] if len(word) == 1 and word.isupper()]
    return _alone(rules, rest, log) or named_categories(rules, "".join(last_capital))
