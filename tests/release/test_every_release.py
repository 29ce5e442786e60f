"""What every earlier release had is still there: its commands, its JSON, its published pages and its stored data.

The fixtures are what each release wrote. When a test fails, mend the code and not them.
"""

import csv
import hashlib
import html
import json
import re
from collections import Counter

import pytest

from tests.release.installation import Installation, differences, logrobot, words
from tests.release.installation_1_1 import InstallationWithWeb

RELEASES = {"1.0.0": Installation, "1.1.0": InstallationWithWeb}


@pytest.fixture(params=RELEASES)
def old(request, club):
    installation = RELEASES[request.param](club.folder, club.imap, club.smtp)
    installation.load_dump()
    return installation


COMMANDS = {
    f"{number} {' '.join(known['command'])}": known
    for number, release in RELEASES.items()
    for known in release.recorded("commands.json")
}


@pytest.mark.parametrize("known", COMMANDS.values(), ids=COMMANDS)
def test_a_command_keeps_its_options_and_arguments(known):
    for option in known["options"]:
        for name in option["names"]:
            # An unknown option is an error even beside --help.
            logrobot(*known["command"], f"{name}=1" if option["takes_value"] else name, "--help")
    usage = logrobot(*known["command"], "--help").decode().split("\n\n")[0]
    now, before = usage.partition("[OPTIONS]")[2].split(), known["arguments"]
    if "COMMAND" not in usage:
        assert len(now) >= len(before)
        assert sum(not each.startswith("[") for each in now) <= sum(not each.startswith("[") for each in before)
        assert sum("..." in each for each in now) >= sum("..." in each for each in before)


def test_every_json_document_still_holds_what_it_held(old):
    lost = []
    for command, answer in old.answers().items():
        if "--all" in command:  # A shipped contest's dates may be corrected from a better source.
            answer = [{"contest": each["contest"]} for each in answer]
        longer = command[0] in ("contests", "rules", "check")
        lost += differences(answer, old.json(*command, status=None), " ".join(command) + ": ", longer=longer)
    assert not lost


def table_rows(page):
    """The cells of each row of figures in a page, without markup."""
    rows = [re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.S) for row in page.split("<tr")[1:] if "<td" in row]
    return [[words(html.unescape(re.sub(r"<[^>]+>", " ", cell))) for cell in row] for row in rows]


def test_the_site_written_anew_shows_the_published_scores(old):
    old.run("site", "--now", old.now)
    folder = old.official_pages
    for path in (old.fixtures / "site").glob("*.csv"):
        before, now = (
            list(
                csv.DictReader(each.read_text("utf-8-sig").splitlines(), delimiter=";" if ".sr." in each.name else ",")
            )
            for each in (path, folder / path.name)
        )
        assert before
        assert not list(differences(before, now, path.name))
    before, now = (table_rows((each / "index.html").read_text("utf-8")) for each in (old.fixtures / "site", folder))
    assert before
    for row in before:
        figures = Counter(re.findall(r"\S*\d\S*", " ".join(row)))
        assert any(figures <= Counter(" ".join(other).split()) for other in now), row
    assert not list(differences(old.recorded("site/results.json"), json.loads((folder / "results.json").read_bytes())))


def test_every_original_exports_byte_for_byte(old):
    for which, digest in old.recorded("originals.json").items():
        assert hashlib.sha256(old.run("export", *which.split(), "--out", "-")).hexdigest() == digest, which


def test_opening_the_database_loses_no_row(old):
    def keys(database, table, columns):
        return set(database.execute(f"SELECT {columns} FROM {table}"))

    with old.database() as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name != 'alembic_version'")
        primary = "SELECT group_concat(name) FROM pragma_table_info(?) WHERE pk"
        columns = {name: database.execute(primary, (name,)).fetchone()[0] for (name,) in tables.fetchall()}
        before = {table: keys(database, table, key) for table, key in columns.items()}
    old.run("status", "--now", old.now)
    with old.database() as database:
        for table, key in columns.items():
            assert before[table] <= keys(database, table, key), table
        assert not database.execute("PRAGMA foreign_key_check").fetchall()
