"""Every change that the console makes: first a preview of who would move, and then the step itself."""

import threading
from contextlib import suppress
from datetime import date
from hashlib import sha256
from operator import attrgetter
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, request, url_for
from werkzeug.wrappers import Response as AnyResponse

from robot.actions.action import Outcome
from robot.actions.rosters import previous_roster
from robot.editions.references_in_use import reference_states
from robot.reports.replies import fitting_categories
from robot.store.tables import AppealRow, DecisionRow, EditionRow
from robot.tasks.choices import Choice
from robot.tasks.matter import REMARKS
from robot.text.refusal import Refusal
from robot.web.console.frame import console_page, download, found
from robot.web.console.steps import STEPS, Form, Step
from robot.web.delivery import MOST_MEGABYTES, delivered_files, packed, size_of
from robot.web.grid import Grid, grid_format
from robot.web.paper import grid_values
from robot.web.visit import kept_answer, redirect_to_kept, visit
from scoring.common.messages import warning
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.formats.sniff import container_of

routes = Blueprint("decisions", __name__)

_CARRIED = ("target", "value", "minutes", "lines", "in_time", "edition", "call", "contest", "date", "file")
_TYPED = ("day", "time", "postmark", "sender", "reason", "answer")
_ONE_AT_A_TIME = threading.Lock()
"""So that the second of two clicks finds the first one done."""


@routes.route("/decide/<action>", methods=["GET", "POST"])
def decide(action: str) -> Response:
    """Previews a step, or takes it if the form confirms the very preview that would be shown now."""
    given = request.form if request.method == "POST" else request.args
    return _decide(action, {name: given[name] for name in (*_CARRIED, *_TYPED) if name in given})


@routes.get("/done/<key>")
def done(key: str) -> AnyResponse:
    return kept_answer(g.token, key) or redirect(url_for("console.today.history", _external=True))


@routes.route("/roster", methods=["GET", "POST"])
def roster() -> Response:
    config, fault = visit().config, ""
    if request.method == "POST":
        data = request.files["roster"].read(MAX_FILE_BYTES + 1) if "roster" in request.files else b""
        if 0 < len(data) <= MAX_FILE_BYTES:
            return _decide("roster", {"contest": request.form.get("contest", ""), "file": packed([("", data)])[0]})
        fault = visit().words("console.no_roster_file", megabytes=MAX_FILE_BYTES // 1_000_000)
    replaced = [name for name in config.contests if previous_roster(visit().context, name)]
    shown = {"contests": config.contests.values(), "replaced": replaced, "fault": fault}
    return console_page("roster", 400 if fault else 200, **shown)


@routes.get("/roster/<contest>")
def roster_file(contest: str) -> Response:
    config = visit().config
    path = config.roster_paths.get(contest) or abort(404)
    data = config.contests[contest].roster_file
    # A spreadsheet may have been put in the place of a CSV file, and keeps that name.
    kind = {"ole": ".xls", "zip": ".ods" if b"opendocument" in data[:100] else ".xlsx"}.get(container_of(data), ".csv")
    return download(path.stem + kind, data)


@routes.route("/editions/<int:number>/paper", methods=["GET", "POST"])
def paper(number: int) -> Response:
    row, fault = found(EditionRow, number), ""
    edition = visit().context.edition(row)
    typed = Grid(edition, request.form.getlist) if grid_format(edition.rules) else abort(404)
    step = request.form.get("step")
    if step in ("check", "anyway") and not typed.is_whole():
        fault = visit().words("web.grid_not_whole")
    elif step == "anyway" or (step == "check" and not typed.doubts()):
        file = typed.file(request.form.get("category", ""))
        return _decide("paper", {"target": str(number), "file": packed([file])[0]})
    return console_page("paper", 400 if fault else 200, edition=row, **grid_values(typed) | {"fault": fault})


@routes.route("/editions/<int:number>/references", methods=["GET", "POST"])
def references(number: int) -> Response:
    row, fault = found(EditionRow, number), ""
    if request.method == "POST":
        files = delivered_files()
        if 0 < size_of(files) <= MOST_MEGABYTES:
            return _decide("references", {"target": str(number), "file": " ".join(packed(files))})
        fault = visit().words("console.no_reference_files", megabytes=MOST_MEGABYTES)
    states = reference_states(visit().context, row.contest, row.date)
    return console_page("references", 400 if fault else 200, edition=row, states=states, fault=fault)


def _decide(action: str, values: dict[str, str]) -> Response:
    current, step = visit(), STEPS.get(action) or abort(404)
    target = None
    if step.table:
        number = values.get("target", "")
        target = found(step.table, int(number) if number.isascii() and number.isdigit() and len(number) < 19 else 0)
    if step.words == "reason":
        values.setdefault("reason", _usual_reason(action))
    shown: dict[str, Any] = {"action": action, "step": step, "target": target, "values": values, "carried": _CARRIED}
    shown |= {"categories": _categories(action, target), "seen": "", "notice": "", "day": None}
    with suppress(ValueError):
        shown["day"] = date.fromisoformat(values.get("date", ""))
    if any(not values.get(name, "").strip() for name in step.fields if not name.endswith("?")):
        return console_page("decide", outcome=None, **shown)
    with _ONE_AT_A_TIME:
        # The words move nobody, so a preview does not wait for them.
        outcome = _attempt(action, step, target, values | {"reason": "?", "answer": "?"}, keep=False)
        if earlier := _repeated(outcome):
            outcome = Outcome(refusal=warning("console.decided_already", number=earlier.id))
        shown["seen"] = _fingerprint(outcome, values)
        if request.form.get("step") == "confirm" and not outcome.refusal:
            if request.form.get("seen") != shown["seen"]:
                shown["notice"] = "console.look_again"
            elif step.words and not values.get(step.words, "").strip(" .\r\n"):
                shown["notice"] = f"console.empty_{step.words}"
            elif not (outcome := _attempt(action, step, target, values, keep=True)).refusal:
                current.robot.wake()
                done = console_page("done", outcome=outcome, undoing=_undoing(action, target, values, outcome), **shown)
                return redirect_to_kept(done, g.token, "console.decisions.done")
    is_refused = request.method == "POST" and (outcome.refusal or shown["notice"])
    return console_page("decide", 409 if is_refused else 200, outcome=outcome, **shown)


def _attempt(action: str, step: Step, target: object, values: dict[str, str], keep: bool) -> Outcome:
    current = visit()
    try:
        return step.bind(Form(current.context, action, values), target)(current.member, keep)
    except Refusal as refusal:
        return Outcome(refusal=refusal.message)


def _repeated(preview: Outcome) -> DecisionRow | None:
    """Finds the decision in force that a preview would only repeat, as after the browser's Back."""
    if not preview.edition or [sentence.code for sentence in preview.done].count("action.recorded") != 1:
        return None

    def subject(decision: DecisionRow) -> tuple[str, str, str]:
        return decision.station, decision.band, decision.value if decision.action in ("restore", "void") else ""

    new, in_force = preview.decisions[0], visit().context.store.decisions.in_force(preview.edition)
    earlier = [each for each in in_force if subject(each) == subject(new)]
    ruling = attrgetter("action", "value", "submission_id", "first_line", "last_line")
    return earlier[-1] if earlier and ruling(earlier[-1]) == ruling(new) else None


def _fingerprint(outcome: Outcome, values: dict[str, str]) -> str:
    """Sums up a preview. It changes with a field, with who would move, and when anyone acts on the same matter."""
    fields = sorted((name, text) for name, text in values.items() if text and name not in ("reason", "answer"))
    moved = [(move.call, move.before, move.after) for move in outcome.moves or []]
    turn = visit().context.store.journal.count(outcome.topic)
    return sha256(ascii((fields, moved, outcome.club_moves, turn)).encode()).hexdigest()


def _usual_reason(action: str) -> str:
    """Returns the reason that is offered, in the language that the entrants read."""
    words = visit().style.words()
    for name in (request.args.get("because", ""), action.replace("-", "_")):
        with suppress(KeyError):
            return words(f"digest.reason_{name}")
    return words("console.reason_paper")


def _categories(action: str, log: Any) -> dict[str, Any]:
    """Returns the categories that a log can be given, each with its rules."""
    if action != "category" or not log.edition:
        return {}
    rules = visit().context.contest(log.edition).rules
    fitting = fitting_categories(rules, log)
    return dict.fromkeys([*(each.id for each in (*fitting, *rules.categories)), "CHECKLOG"], rules)


def _undoing(action: str, target: object, values: dict[str, str], outcome: Outcome) -> list[Choice]:
    """Lists what takes a step back, or follows from it."""
    choices = [Choice("undo", each) for each in outcome.decisions[:1] if not each.undone_at]
    if isinstance(target, AppealRow) and target.answered_at:
        choices.append(Choice("reopen", target))
    if isinstance(target, EditionRow) and action in ("hold", "resume"):
        choices.append(Choice("resume" if target.on_hold else "hold", target))
    if action == "dismiss" and len(values["value"].split()) == 1 and values["value"] != REMARKS:
        choices.append(Choice("recall", None, values["value"]))
    if outcome.edition and outcome.moves and outcome.edition.stage == "official" and not outcome.is_scored:
        choices.append(Choice("rescore", outcome.edition))
    return choices
