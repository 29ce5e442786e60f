"""What the console's pages share: rows by number, lists in pages, downloads, and links to decisions."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from flask import Response, abort, request, url_for
from msgspec.structs import replace

from robot.actions.choice import Choice
from robot.store import Row
from robot.store.tables import EditionRow
from robot.system.filenames import safe_name
from robot.web.console.steps import url_of
from robot.web.visit import page, visit

Item = TypeVar("Item")

_ROWS_A_PAGE = 100


def console_page(template: str, status: int = 200, /, **values: Any) -> Response:
    current = visit()
    words, config = current.words, current.config

    def title_of(edition: EditionRow) -> str:
        contest = config.contests.get(edition.contest)
        return f"{contest.rules.name if contest else edition.contest}, {words.day(edition.date)}"

    def when(moment: datetime) -> str:
        local = moment.astimezone(config.zone)
        return f"{words.day(local.date())} {local:%H:%M}"

    def label_of(choice: Choice) -> str:
        step = f"console.step_{choice.action.replace('-', '_')}"
        if choice.action == "show":
            return words("console.open_mail")
        if choice.overrules:
            return words("button.overrule", label=label_of(replace(choice, overrules=False)))
        if not choice.variant and (not choice.kind.button or (choice.kind.form and not choice.value)):
            return words(step)
        if choice.action in ("report-to", "redate") and not (choice.address or choice.day):
            return words(step)
        key, values = choice.label(current.context, words.language)
        return words(key, **values)

    helpers = {
        "title_of": title_of,
        "when": when,
        "zone": config.zone,
        "now": current.now,
        "url_of": partial(url_of, current.context),
        "label_of": label_of,
        "Choice": Choice,
    }
    return page(f"console/{template}", status, **helpers | values)


def found(table: type[Row], number: int) -> Row:
    """Returns a row, or ends the request with "not found"."""
    row = visit().context.store.get(table, number) if 0 < number < 2**62 else None
    return row or abort(404)


def number_in(name: str) -> int:
    """Returns a number from the address, or 0."""
    return min(max(request.args.get(name, 0, int), 0), 2**31)


def paged(fetch: Callable[[int, int], Sequence[Item]]) -> dict[str, Any]:
    """Returns one page of a list as `rows`, and the address of the next as `older`."""
    skip = number_in("skip")
    rows = fetch(skip, _ROWS_A_PAGE + 1)
    following: dict[str, Any] = {
        name: request.args[name] for name in ("q", "status", "edition") if name in request.args
    }
    older = url_for(str(request.endpoint), skip=skip + _ROWS_A_PAGE, **following) if rows[_ROWS_A_PAGE:] else ""
    return {"rows": rows[:_ROWS_A_PAGE], "older": older}


def download(name: str, data: bytes) -> Response:
    """Sends a stranger's bytes so that no browser shows or runs them."""
    disposition = f'attachment; filename="{safe_name(name).encode("ascii", "replace").decode().replace("?", "_")}"'
    return Response(data, mimetype="application/octet-stream", headers={"Content-Disposition": disposition})
