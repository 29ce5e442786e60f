"""Words a finding: in full, and briefly enough that a mail's tasks fit a phone's screen."""

from collections.abc import Sequence

from robot.text.words import Words
from scoring.review.flag import Flag
from scoring.review.stakes import PlaceChange

_ON_SINGLE_QSOS = ("review.unique", "review.mode", "review.distance", "review.cross_band")


def in_full(words: Words, flags: Sequence[Flag]) -> str:
    return " ".join(
        words("digest.on_line", line=flag.line, text=words.problem(flag.problem))
        if flag.problem.code in _ON_SINGLE_QSOS
        else words.problem(flag.problem)
        for flag in flags
    )


def in_brief(words: Words, flags: Sequence[Flag]) -> str:
    flag, code, values = flags[0], flags[0].problem.code, flags[0].problem.values
    name = code.removeprefix("review.")
    if code in _ON_SINGLE_QSOS:
        qsos = ", ".join(words(f"digest.qso_{name}", line=each.line, **each.problem.values) for each in flags)
        return words(f"digest.brief_{name}", qsos=qsos)
    if flag.action == "shift":
        return _clock(words, flag)
    if name.startswith("most_"):
        return words("digest.brief_most", verdict=words(f"verdict.label_{name.removeprefix('most_')}"), **values)
    if name.startswith("costs_"):
        return words(f"digest.brief_{name}", count=flag.cost)
    return in_full(words, flags)


def place_at_stake(words: Words, change: PlaceChange, call: str) -> str:
    """Words how an entry's place would change. It is named unless it is that of `call`."""
    whose = "own" if change.call == call else "other"
    if change.before and change.after:
        return words(f"digest.{whose}_place_moves", call=change.call, before=change.before, after=change.after)
    return words(f"digest.{whose}_place", call=change.call, place=change.before or change.after)


def _clock(words: Words, flag: Flag) -> str:
    unit = flag.problem.code.rpartition("_")[2]
    if unit in ("fast", "slow"):
        unit, move = "minutes", flag.problem.number("minutes") * (1 if unit == "slow" else -1)
    else:
        move = flag.problem.number("move")
    amount = words(f"digest.{unit}", count=abs(move))
    error = words("digest.too_early" if move > 0 else "digest.too_late", amount=amount)
    if not flag.lines:
        return words("digest.brief_log_time", error=error, lost=flag.cost)
    first, last = flag.lines
    name = "line" if first == last else "run"
    return words(f"digest.brief_{name}_time", first=first, last=last, error=error, lost=flag.cost)
