"""Finds the reason or the answer that a member has written into a button's mail. It never guesses."""

import re
from collections.abc import Collection

from robot.inbox.phrases import is_closing, is_device_line, plain_word, read_words
from robot.text.refusal import Mistake
from robot.text.style import Style
from robot.text.words import LANGUAGES

_SIGNATURE_LINE = re.compile(r"(?m)^-- ?$| -- ")
_LONGEST_LINE_OF_SIGNATURE = 12
"""In words."""


def written_words(text: str, style: Style, kind: str, own: Collection[str]) -> str | None:
    """Returns what lies between the label and the end mark, or None where the mail has neither label nor words.

    `own` are the writer's names. It raises `Mistake` where it is unclear what was meant.
    """
    labels = {plain_word(style.words(language)(f"button.line_{kind}")) for language in LANGUAGES}
    text, *below = _end_mark(style).split(text, maxsplit=1)
    if below and not _is_signature(below[0].partition("\n")[0], own):
        raise Mistake("action.words_after_mark")
    lines = _SIGNATURE_LINE.split(text, maxsplit=1)[0].splitlines()
    start = next((at for at, line in enumerate(lines) if plain_word(line.partition(":")[0].strip()) in labels), None)
    if not _is_signature("\n".join(lines[:start]), own):
        raise Mistake("action.words_without_label" if start is None else "action.words_above_label")
    if start is None:
        return None
    lines = [lines[start].partition(":")[2], *lines[start + 1 :]]
    # Inside the mark, an answer keeps the closing that its writer gave it. A reason is published, and has none.
    words = _unsigned(
        [line for line in lines if not is_device_line(line)], own, keeps_closing=bool(below) and kind == "answer"
    )
    if not below and re.search(r"\n\s*\n", words):
        raise Mistake("action.words_without_mark")
    return words if kind == "answer" else " ".join(words.split())


def without_own_lines(text: str, style: Style) -> str:
    """Takes out of a button's mail the lines that its link put there only as a frame."""
    for language in LANGUAGES:
        text = re.sub(r"\s+".join(map(re.escape, style.words(language)("button.just_send").split())), "", text)
    return _end_mark(style).sub("", text).strip()


def _end_mark(style: Style) -> re.Pattern[str]:
    marks = (style.words(language)("button.end_mark").split() for language in LANGUAGES)
    return re.compile("|".join(r"\s*".join(map(re.escape, mark)) for mark in marks), re.IGNORECASE)


def _unsigned(lines: list[str], own: Collection[str], keeps_closing: bool) -> str:
    """Cuts off the signature at the end of some lines, also where it begins within a line."""
    if not keeps_closing:
        lines = lines[: next((at for at, line in enumerate(lines) if at and is_closing(line)), len(lines))]
        signed = (at for at in range(1, len(lines)) if _begins_signature(lines[at - 1], "\n".join(lines[at:]), own))
        lines = lines[: next(signed, len(lines))]
    text = "\n".join(line.rstrip() for line in lines).strip()
    for word in list(re.finditer(r"\S+", text))[-_LONGEST_LINE_OF_SIGNATURE:]:
        before, rest = text[: word.start()].rstrip(), text[word.start() :]
        begins_sentence = before.endswith((".", "!", ",", ";")) or rest[0].isupper()
        is_greeting = begins_sentence and not rest.isdecimal() and is_closing(rest) and _is_signature(rest, own)
        if is_device_line(rest) or (before and is_greeting and not keeps_closing):
            return before.rstrip(",;")
    return text


def _begins_signature(above: str, rest: str, own: Collection[str]) -> bool:
    """Tells whether the rest of a text is a signature. A bare call right under an unfinished sentence is not."""
    is_apart = not above.strip() or above.rstrip().endswith((".", "!")) or not rest.strip() or len(rest.split()) > 1
    return is_apart and _is_signature(rest, own)


def _is_signature(text: str, own: Collection[str]) -> bool:
    """Tells whether a text holds nothing but greetings, names, calls and contacts."""
    calls = re.findall(r"\b[A-Z0-9]{1,3}\d[A-Z]{1,4}\b", text)
    return read_words(text, [*own, *calls]).is_only({"greeting", "closing"})
