"""What the console's pages share: rows by number, lists in pages, downloads, and links to decisions."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, TypeVar

from flask import Response, abort, request, url_for

from robot.store import Row
from robot.store.tables import EditionRow, MailRow
from robot.system.filenames import safe_name
from robot.tasks.choices import Choice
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

    helpers = {
        "title_of": title_of,
        "when": when,
        "zone": config.zone,
        "now": current.now,
        "url_of": url_of,
        "Choice": Choice,
    }
    return page(f"console/{template}", status, **helpers | values)


def url_of(choice: Choice) -> str:
    """Returns the page on which a choice is previewed and made."""
    target = choice.target
    if isinstance(target, MailRow) and choice.action == "show":
        return url_for("console.mails.mail", number=target.id)
    values: dict[str, Any] = {
        "target": target and target.id,
        "value": choice.value,
        "minutes": choice.minutes,
        "lines": choice.lines and "{}-{}".format(*choice.lines),
        "in_time": int(choice.in_time),
        "edition": choice.edition and choice.edition.id,
        "call": choice.log and choice.log.station,
        "because": choice.own_reason,
    }
    if isinstance(target, EditionRow) and choice.action == "advance":
        values["value"] = target.stage
    return url_for("console.decisions.decide", action=choice.action, **{k: v for k, v in values.items() if v})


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
