"""Finds the calls in a subject, and whether it names a contest."""

import re

from scoring.entries.categories import named_categories, spellings
from scoring.formats.callsigns import calls_in
from scoring.radio.calls import home_call
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules

_LONGEST = 500
_RESPELLINGS = (
    ("[Øø∅]", "0"),
    ("(?i)ЦВ", "CW"),
    (r"(?i)(?<![^\W_])([SM])0(?=(CW|SSBA?|[ABC])?(?![^\W_]))", r"\1O"),
    (r"(?i)\b([SM]O)(?=(\d{3,}([MG]HZ)?|\d+C?M)\b)|\b([KC]AT)(?=\w\b)", r"\g<0> "),
)


class Subject:
    """A mail's subject, followed by those of the mails that it forwards."""

    def __init__(self, *texts: str) -> None:
        self.texts = [_respelt(text[:_LONGEST]) for text in texts]

    def calls(self) -> list[str]:
        """Lists the calls in it. A locator has the shape of a call, so such words come last."""
        plain = (spelling.replace("_", " ") for text in self.texts for spelling in spellings(text))
        return sorted(dict.fromkeys(call for spelling in plain for call in calls_in(spelling)), key=is_locator)

    def names_call(self, rules: Rules, call: str) -> bool:
        if any(call in text.upper().split() for text in self.texts):
            return True  # The usual case, which spares compiling a pattern for each call.
        pattern = f"([A-Z0-9]*?){_as_written(home_call(call))}([A-Z0-9]*)"
        return any(
            all(_may_be_glued(rules, each) for each in glued)
            for text in self.texts
            for spelling in spellings(text)
            for glued in re.findall(f"(?<![A-Z0-9]){pattern}", spelling)
        )

    def names_contest(self, rules: Rules) -> bool:
        words = (word for word in rules.id.upper().split("-") if len(word) > 3)
        said = spellings(" ".join(self.texts))
        return any(word in spelling for word in words for spelling in said)

    def about_call(self, call: str) -> list[str]:
        """Returns the texts without a call. Where one lists several calls, this call's own part comes first."""
        parts = [part for text in self.texts if (part := _part_with(text, call))]
        return [_without_call(text, call) for text in (*parts, *self.texts)]

    def without_call(self, call: str) -> list[str]:
        """Returns the texts without a call. The A of YU1AB/A and the 3 of YU1AB/3 go with it, if the call has them."""
        return [_without_call(text, call) for text in self.texts]


def _part_with(text: str, call: str) -> str:
    """Cuts a list such as "YU1AB SO, YU1CD MO" or "SO YU1AB MO YU1CD" by its calls, and returns the part with one."""
    words = list(re.finditer(r"[^\W_]+(?:/[^\W_]+)*", text))
    calls = [word for word in words if calls_in(word[0]) and not is_locator(word[0].upper())]
    own = [at for at, word in enumerate(calls) if home_call(calls_in(word[0])[0]) == home_call(call)]
    if not own or len(own) == len(calls):
        return ""
    at = own[0]
    start = calls[at - 1].end() if at else 0
    end = calls[at + 1].start() if at + 1 < len(calls) else len(text)
    if calls[-1] is words[-1] and calls[0] is not words[0]:
        return re.split("[,;]", text[start : calls[at].end()])[-1]
    return re.split(";", text[calls[at].start() : end])[0]


def _respelt(text: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def _as_written(call: str) -> str:
    """Returns a pattern that also takes YU 1 AB, YU1-AB, and the JU1AB that ЈУ1АБ sounds like."""
    parts = re.findall(r"\d+|\D+", call)
    return "[ .-]?".join(re.escape(part).replace("Y", "[YJ]") for part in parts)


def _may_be_glued(rules: Rules, word: str) -> bool:
    """Tells YU1ABSOCW and 144YU1AB, which have the call, from YU1ABC, which is another station."""
    return not word or (len(word) > 1 and (word.isdecimal() or bool(named_categories(rules, word))))


def _without_call(text: str, call: str) -> str:
    rest = " ".join(word for word in text.split() if word.upper() != call)
    if rest.isascii() and not re.search("[0-9]", rest) and re.search("[0-9]", home_call(call)):
        return rest  # With no digit left, no other spelling of the call is.
    for form in (re.escape(call), _as_written(home_call(call))):
        text = re.sub(f"{form}(?![A-Z0-9](?![A-Z0-9]))", " ", text, flags=re.IGNORECASE | re.ASCII)
    return " ".join(word for word in text.split() if word.isascii() or not _is_in_cyrillic(word, call))


def _is_in_cyrillic(word: str, call: str) -> bool:
    return any(re.fullmatch(rf"\W*{_as_written(home_call(call))}\W*", spelling) for spelling in spellings(word))
