"""The console's pages for the files that the committee brings: the roster, and an edition's published table."""

from flask import Blueprint, Response, abort, request

from robot.effects.rosters import previous_roster
from robot.store.housekeeping import blob_key
from robot.store.tables import RosterRow
from robot.web.console.decisions import previewed
from robot.web.console.frame import console_page, download, found, number_in
from robot.web.delivery import packed
from robot.web.visit import visit
from scoring.formats.limits import MAX_FILE_BYTES
from scoring.formats.sniff import container_of

routes = Blueprint("club_files", __name__)


@routes.route("/roster", methods=["GET", "POST"])
def roster() -> Response:
    context, fault = visit().context, ""
    if request.method == "POST":
        if values := _upload("roster"):
            return previewed("roster", values)
        fault = visit().words("console.no_roster_file", megabytes=MAX_FILE_BYTES // 1_000_000)
    contests = context.config.contests
    shown = {
        "contests": contests.values(),
        "replaced": [name for name in contests if previous_roster(context, name)],
        "versions": {name: context.store.listings.rosters(name) for name in contests},
        "in_use": {name: blob_key(contest.roster_file) for name, contest in contests.items()},
    }
    return console_page("roster", 400 if fault else 200, fault=fault, **shown)


@routes.get("/roster/<contest>")
def roster_file(contest: str) -> Response:
    context, version = visit().context, number_in("version")
    path = context.config.roster_paths.get(contest) or abort(404)
    data = (
        context.store.blobs.get(found(RosterRow, version).blob)
        if version
        else context.config.contests[contest].roster_file
    )
    # A spreadsheet may have been put in the place of a CSV file, and keeps that name.
    kind = {"ole": ".xls", "zip": ".ods" if b"opendocument" in data[:100] else ".xlsx"}.get(container_of(data), ".csv")
    return download(path.stem + kind, data)


@routes.route("/tables", methods=["GET", "POST"])
def tables() -> Response:
    context, fault = visit().context, ""
    if request.method == "POST":
        if values := _upload("table"):
            return previewed("import-results", values | {"date": request.form.get("date", "")})
        fault = visit().words("table.no_file", megabytes=MAX_FILE_BYTES // 1_000_000)
    today, lacking = context.local(context.now).date(), {}
    for name, contest in context.config.contests.items():
        days = contest.dates(today.year)
        lacking[contest] = [day for day in days if day < today and not context.store.editions.find(name, day)]
    return console_page("tables", 400 if fault else 200, lacking=lacking, fault=fault)


def _upload(field: str) -> dict[str, str]:
    """Returns the form's contest and file as a step's values, or nothing if there is no usable file."""
    data = request.files[field].read(MAX_FILE_BYTES + 1) if field in request.files else b""
    values = {"contest": request.form.get("contest", ""), "file": packed([("", data)])[0]}
    return values if 0 < len(data) <= MAX_FILE_BYTES else {}
