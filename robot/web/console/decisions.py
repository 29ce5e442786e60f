"""Every change that the console makes: first a preview of who would move, and then the step itself."""

import re
import threading
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, request, url_for
from msgspec.structs import replace
from werkzeug.wrappers import Response as AnyResponse

from robot.actions.choice import Choice
from robot.editions.references_in_use import reference_states
from robot.effects.outcome import Outcome
from robot.effects.perform import perform
from robot.effects.staleness import colleagues_last
from robot.reports.replies import fitting_categories
from robot.store.tables import EditionRow
from robot.tasks.choices import publishing
from robot.text.refusal import Refusal
from robot.web.console.frame import console_page, found
from robot.web.console.steps import CARRIED, STEPS, TYPED, choice_from
from robot.web.delivery import MOST_MEGABYTES, delivered_files, packed, size_of
from robot.web.grid import PaperLog, grid_format
from robot.web.paper import grid_values
from robot.web.visit import kept_answer, redirect_to_kept, visit
from scoring.common.days import read_day
from scoring.rules.edition import Edition

routes = Blueprint("decisions", __name__)

_ONE_AT_A_TIME = threading.Lock()
"""So that the second of two clicks finds the first one done."""


@routes.route("/decide/<action>", methods=["GET", "POST"])
def decide(action: str) -> Response:
    """Previews a step, or takes it if the form confirms the very preview that would be shown now."""
    given = request.form if request.method == "POST" else request.args
    return previewed(action, {name: given[name] for name in (*CARRIED, *TYPED) if name in given})


@routes.get("/done/<key>")
def done(key: str) -> AnyResponse:
    return kept_answer(g.token, key) or redirect(url_for("console.today.history", _external=True))


@routes.route("/editions/<int:number>/paper", methods=["GET", "POST"])
def paper(number: int) -> Response:
    row, fault = found(EditionRow, number), ""
    edition = visit().context.edition(row)
    typed = PaperLog(edition, request.form.getlist) if grid_format(edition.rules) else abort(404)
    step = request.form.get("step")
    if step in ("check", "anyway") and not typed.is_whole():
        fault = visit().words("web.grid_not_whole")
    elif step == "anyway" or (step == "check" and not typed.doubts()):
        file = typed.file(request.form.get("category", ""))
        return previewed("paper", {"target": str(number), "file": packed([file])[0]})
    return console_page("paper", 400 if fault else 200, edition=row, **grid_values(typed) | {"fault": fault})


@routes.route("/editions/<int:number>/references", methods=["GET", "POST"])
def references(number: int) -> Response:
    row, fault = found(EditionRow, number), ""
    if request.method == "POST":
        files = delivered_files()
        if 0 < size_of(files) <= MOST_MEGABYTES:
            return previewed("references", {"target": str(number), "file": " ".join(packed(files))})
        fault = visit().words("console.no_reference_files", megabytes=MOST_MEGABYTES)
    states = reference_states(visit().context, row.contest, row.date)
    return console_page("references", 400 if fault else 200, edition=row, states=states, fault=fault)


def previewed(action: str, values: dict[str, str]) -> Response:
    """Shows what a step would do, or takes it if the form confirms that."""
    current, kind = visit(), STEPS.get(action) or abort(404)
    number = values.get("target", "")
    number = number if number.isascii() and number.isdigit() and len(number) < 19 else "0"
    target = found(kind.target, int(number)) if kind.target else None
    choice, outcome, notice, seen = Choice(action, target.id if target else 0), None, "", ""
    if kind.words == "reason":
        values.setdefault("reason", _usual_reason(choice))
    try:
        if all(values.get(name, "").strip() for name in (kind.form or "").split() if not name.endswith("?")):
            choice = choice_from(current.context, action, choice.target, values)
            with _ONE_AT_A_TIME:
                outcome, seen = _preview(choice, values)
                if request.form.get("step") == "confirm":
                    outcome, notice = _confirm(choice, outcome, seen)
            if notice == "done":
                current.robot.wake()
                done = console_page("done", choice=choice, target=target, values=values, outcome=outcome)
                return redirect_to_kept(done, g.token, "console.decisions.done")
    except Refusal as refusal:
        outcome = Outcome(refusal=refusal.message)
    is_refused = request.method == "POST" and (notice or (outcome and outcome.refusal))
    shown: dict[str, Any] = {
        "choice": choice,
        "target": target,
        "values": values,
        "carried": CARRIED,
        "seen": seen,
        "notice": notice,
    }
    shown |= {"categories": _categories(action, target), "planned": _planned(values)}
    return console_page("decide", 409 if is_refused else 200, outcome=outcome, **shown)


def _preview(choice: Choice, values: dict[str, str]) -> tuple[Outcome, str]:
    """Previews a choice, and sums up what is shown: the state of its matter, and then its fields and who would move."""
    context, edition = visit().context, choice.edition_row(visit().context)
    turn = context.store.journal.count(choice.topic)
    results = publishing(context, choice.action, edition).results if edition and choice.kind.publishes else 0
    # The words move nobody, so a preview does not wait for them.
    outcome = perform(context, visit().member, replace(choice, words="?", turn=turn, results=results), preview=True)
    fields = sorted((name, text) for name, text in values.items() if text and name not in ("reason", "answer"))
    moved = [(move.call, move.before, move.after) for move in outcome.moves or []]
    shown = (fields, moved, outcome.club_moves, outcome.cautions)
    return outcome, f"{turn}-{results}-{sha256(ascii(shown).encode()).hexdigest()}"


def _confirm(choice: Choice, preview: Outcome, seen_now: str) -> tuple[Outcome, str]:
    """Makes a choice on the state that its preview had. Returns the outcome, and "done" or the key of a notice."""
    context, member, words = visit().context, visit().member, choice.kind.words
    if not (seen := re.fullmatch(r"([0-9]{1,9})-([0-9]{1,10})-\w+", request.form.get("seen", ""))):
        return preview, "" if preview.refusal else "console.look_again"
    offered = replace(choice, turn=int(seen[1]), results=int(seen[2]))
    if not seen_now.startswith(f"{seen[1]}-{seen[2]}-"):
        tried = perform(context, member, replace(offered, words="?"), preview=True)
        preview = tried if tried.refusal else preview
    if preview.refusal or preview.is_idle:
        return preview, ""
    if seen[0] != seen_now:
        preview.details = colleagues_last(context, member, choice)
        return preview, "console.look_again"
    if words and not choice.words.strip(" .\n"):
        return preview, f"console.empty_{words}"
    outcome = perform(context, member, offered)
    return outcome, "" if outcome.refusal else "done"


def _usual_reason(choice: Choice) -> str:
    with suppress(KeyError):
        return replace(choice, own_reason=request.args.get("because", "")).usual_reason(visit().context)
    return choice.usual_reason(visit().context)


def _planned(values: dict[str, str]) -> tuple[Edition, datetime] | None:
    """Returns the edition that a form names by its contest and day, with its present deadline."""
    context, day = visit().context, read_day(values.get("date", ""))
    if (
        not (contest := context.config.contests.get(values.get("contest", "")))
        or not day
        or not 1980 <= day.year < 2200
    ):
        return None
    row = context.store.editions.find(contest.id, day)
    return contest.edition(day), context.deadline(row) if row else contest.edition(day).deadline


def _categories(action: str, log: Any) -> dict[str, Any]:
    """Returns the categories that a log can be given, each with its rules."""
    if action != "category" or not log.edition:
        return {}
    rules = visit().context.edition(log.edition).rules
    fitting = fitting_categories(rules, log)
    return dict.fromkeys([*(each.id for each in (*fitting, *rules.categories)), "CHECKLOG"], rules)
