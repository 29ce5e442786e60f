"""The committee replaces a contest's roster."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from msgspec import structs

from robot.club.context import Context
from robot.editions.inputs import is_past
from robot.editions.runs import present_inputs, trial_run
from robot.effects.acting import Acting, effect_of
from robot.system.folders import writing_fault
from robot.text.refusal import Mistake, Refusal
from scoring.common.messages import InputError, Message, warning
from scoring.entries.roster import Member, Roster, read_roster


@effect_of("roster")
def replace_roster(acting: Acting) -> None:
    """Puts a file in the place of a contest's roster, and keeps the old one beside it. It scores nothing again.

    The moves are those that it would make in the contest's running edition.
    """
    _replace(acting, acting.choice.files[0][1])


@effect_of("roster-back")
def restore_roster(acting: Acting) -> None:
    """Changes a contest's roster with the one that it replaced."""
    if not (previous := previous_roster(acting.context, acting.choice.contest)):
        raise Refusal("roster.no_previous")
    _replace(acting, previous.read_bytes())


def previous_roster(context: Context, contest: str) -> Path | None:
    path = context.config.roster_paths.get(contest)
    previous = path and Path(f"{path.resolve()}.previous")
    return previous if previous and previous.is_file() else None


def _replace(acting: Acting, data: bytes) -> None:
    context, outcome, contest = acting.context, acting.outcome, acting.context.config.contests[acting.choice.contest]
    path = context.config.roster_paths.get(contest.id)
    if not path:
        raise Refusal("roster.none_configured", contest=contest.rules.name)
    try:
        roster = read_roster(data)
    except InputError as fault:
        raise Mistake("roster.unreadable", cause=fault) from None
    if not roster:
        raise Mistake("roster.empty")
    if writing_fault(path.resolve().parent):
        raise Refusal("roster.read_only", path=str(path))
    acting.afterwards = partial(_write, path.resolve(), data)
    outcome.done.append(warning("roster.replaced", contest=contest.rules.name, count=len(roster)))
    outcome.differences = [warning("roster.doubt", cause=doubt) for doubt in roster.warnings]
    outcome.differences += _differences(contest.roster, roster, context.now.date())
    outcome.differences = outcome.differences or [warning("console.roster_same")]
    outcome.follows.append(warning("console.roster_when"))
    key = context.store.blobs.put(data)
    for edition in context.store.editions.with_logs(contest.id)[-1:]:
        if not is_past(context, edition):
            inputs = present_inputs(context, edition)
            before, after = (
                trial_run(context, edition, each) for each in (inputs, structs.replace(inputs, roster=key))
            )
            acting.note_moves(before, after)
            outcome.follows.append(warning("console.roster_compared", edition=context.name_of(edition)))


def _differences(old: Roster, new: Roster, today: date) -> Iterator[Message]:
    """Says which calls come, go or change, today or else on a later day."""
    if added := sorted(new.calls - old.calls):
        yield warning("roster.added", count=len(added), calls=", ".join(added))
    if removed := sorted(old.calls - new.calls):
        yield warning("roster.removed", count=len(removed), calls=", ".join(removed))
    for call in sorted(old.calls & new.calls):
        pairs = (
            (old.member(call, day) or Member(call), new.member(call, day) or Member(call)) for day in (today, date.max)
        )
        was, now = next(((was, now) for was, now in pairs if was != now), (Member(call), Member(call)))
        for name, value in structs.asdict(now).items():
            former, item = getattr(was, name), f"roster.item_{name}"
            if value != former and isinstance(value, bool):
                yield warning(f"roster.{'now' if value else 'no_longer'}", call=call, item_words=item)
            elif value != former:
                yield warning("roster.changed", call=call, item_words=item, was=former or "–", now=value or "–")


def _write(path: Path, data: bytes) -> None:
    for name, content in ((f"{path.name}.previous", path.read_bytes()), (path.name, data)):
        draft = path.with_name(f".{name}.new")
        draft.touch(path.stat().st_mode & 0o777)
        draft.write_bytes(content)
        draft.replace(path.with_name(name))
