"""Says what a flag is: in full, and briefly enough that a mail's tasks fit a phone's screen."""

from collections.abc import Sequence

from scoring.common.messages import Message, message
from scoring.review.flag import Flag
from scoring.review.stakes import PlaceChange

_ON_SINGLE_QSOS = ("review.unique", "review.mode", "review.distance", "review.cross_band")


def in_full(flags: Sequence[Flag]) -> list[Message]:
    return [
        message("digest.on_line", line=flag.line or 0, text=flag.problem)
        if flag.problem.code in _ON_SINGLE_QSOS
        else flag.problem
        for flag in flags
    ]


def in_brief(flags: Sequence[Flag]) -> list[Message]:
    flag, code, values = flags[0], flags[0].problem.code, flags[0].problem.values
    name = code.removeprefix("review.")
    if code in _ON_SINGLE_QSOS:
        qsos = [message(f"digest.qso_{name}", line=each.line or 0, **each.problem.values) for each in flags]
        return [message(f"digest.brief_{name}", qsos=qsos)]
    if flag.action == "shift":
        return [_clock(flag)]
    if name.startswith("most_"):
        return [message("digest.brief_most", verdict=message(f"verdict.label_{name.removeprefix('most_')}"), **values)]
    if name.startswith("costs_"):
        return [message(f"digest.brief_{name}", count=flag.cost)]
    return in_full(flags)


def place_at_stake(change: PlaceChange, call: str) -> Message:
    """Says how an entry's place would change. It is named unless it is that of `call`."""
    whose = "own" if change.call == call else "other"
    if change.before and change.after:
        return message(f"digest.{whose}_place_moves", call=change.call, before=change.before, after=change.after)
    return message(f"digest.{whose}_place", call=change.call, place=change.before or change.after or 0)


def _clock(flag: Flag) -> Message:
    unit = flag.problem.code.rpartition("_")[2]
    if unit in ("fast", "slow"):
        unit, move = "minutes", flag.problem.number("minutes") * (1 if unit == "slow" else -1)
    else:
        move = flag.problem.number("move")
    amount = message(f"digest.{unit}", count=abs(move))
    error = message("digest.too_early" if move > 0 else "digest.too_late", amount=amount)
    if not flag.lines:
        return message("digest.brief_log_time", error=error, lost=flag.cost)
    first, last = flag.lines
    name = "line" if first == last else "run"
    return message(f"digest.brief_{name}_time", first=first, last=last, error=error, lost=flag.cost)
