"""The committee replaces a contest's roster."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from msgspec import structs

from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.inputs import is_past
from robot.editions.runs import present_inputs, trial_run
from robot.effects.acting import Acting, effect_of
from robot.effects.editions import rescore
from robot.store.housekeeping import blob_key
from robot.system.folders import writing_fault
from robot.text.refusal import Mistake, Refusal
from robot.timeline.handover import keep_roster
from scoring.common.messages import InputError, Message, message, warning
from scoring.entries.roster import Member, Roster, read_roster
from scoring.entries.transfers import undated_changes, with_dated_changes


@effect_of("roster")
def replace_roster(acting: Acting) -> None:
    """Puts a file in the place of a contest's roster, and keeps the old one as a version. It scores nothing again.

    The moves are those that it would make in the contest's running edition.
    """
    context, data, outcome = acting.context, acting.choice.files[0][1], acting.outcome
    old, new, today = (
        context.config.contests[acting.choice.contest].roster,
        _read(data),
        context.local(context.now).date(),
    )
    outcome.differences = [*(warning("roster.doubt", cause=doubt) for doubt in new.warnings), *new.notes]
    calls = ", ".join(undated_changes(old, new, today))
    if calls and acting.choice.keep_clubs:
        try:
            data = with_dated_changes(old, new, today)
        except InputError as fault:
            raise Mistake(fault.message) from None
        outcome.differences.append(message("roster.clubs_kept", calls=calls, day=today))
    elif calls:
        outcome.cautions.append(message("roster.may_keep_clubs", calls=calls))
    _replace(acting, data)


@effect_of("roster-back")
def restore_roster(acting: Acting) -> None:
    """Puts back a version of a contest's roster, or with none named, the one that it replaced."""
    if not (data := previous_roster(acting.context, acting.choice.contest, acting.choice.value)):
        raise Refusal("roster.no_previous")
    _replace(acting, data)
    acting.outcome.undo = Choice("roster-back", contest=acting.choice.contest)


def previous_roster(context: Context, contest: str, version: str = "") -> bytes:
    """Returns a version, or else the last that differs from the roster in use. Release 1.1 kept that one in a file."""
    in_use, path = blob_key(context.config.contests[contest].roster_file), context.config.roster_paths.get(contest)
    for row in context.store.listings.rosters(contest):
        if str(row.id) == version if version else row.blob != in_use:
            return context.store.blobs.get(row.blob)
    previous = Path(f"{path.resolve()}.previous") if path and not version else None
    return previous.read_bytes() if previous and previous.is_file() else b""


@effect_of("new-roster")
def give_new_roster(acting: Acting) -> None:
    """Scores a past edition again with today's roster."""
    acting.choice = structs.replace(acting.choice, new_roster=True)
    rescore(acting)


def _read(data: bytes) -> Roster:
    try:
        roster = read_roster(data)
    except InputError as fault:
        raise Mistake("roster.unreadable", cause=fault) from None
    if not roster:
        raise Mistake("roster.empty")
    return roster


def _replace(acting: Acting, data: bytes) -> None:
    context, outcome, contest = acting.context, acting.outcome, acting.context.config.contests[acting.choice.contest]
    path, roster = context.config.roster_paths.get(contest.id), _read(data)
    if not path:
        raise Refusal("roster.none_configured", contest=contest.rules.name)
    if data == contest.roster_file:
        outcome.is_idle, outcome.done = True, [message("roster.unchanged")]
        return
    if writing_fault(path.resolve().parent):
        raise Refusal("roster.read_only", path=str(path))
    keep_roster(context, contest.id, contest.roster_file, "")
    keep_roster(context, contest.id, data, acting.author)
    acting.afterwards = partial(_write, path.resolve(), data)
    outcome.done.append(warning("roster.replaced", contest=contest.rules.name, count=len(roster)))
    outcome.differences += [*_differences(contest.roster, roster, context.now.date())] or [
        warning("console.roster_same")
    ]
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
            if value is None or (former is None and not value):
                continue  # One of the two lacks the column.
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
