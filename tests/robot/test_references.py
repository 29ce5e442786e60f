"""Reference logs through the robot: importing, listing, withdrawing, and what they never become."""

import zipfile
from datetime import date

import pytest
from msgspec.structs import replace

from robot.club.config import load_config
from robot.club.context import open_context
from robot.editions import published
from robot.editions.inputs import inputs_of
from tests.robot.logs import VHF, VHF_DAY, VHF_MONDAY, edi
from tests.support.club import address, to_entrants

ABROAD = "HA8XYZ"
HOME = ("YU1AB", "YU7EF", "YT2GH")
CLOSED, UNOFFICIAL, OFFICIAL = "2012-03-12T12:00+01:00", "2012-03-20T12:00+01:00", "2012-04-25T12:00+02:00"


@pytest.fixture
def club(club):
    """Three entrants have worked a station abroad, whose log has the first two of them, and denies the third."""
    club.configure([VHF], since="2012-03-01")
    for serial, call in enumerate(HOME, 1):
        data = edi(call, worked=[ABROAD]).replace(b";59;001;;", b";59;%03d;;" % serial)
        club.mail(f"{call} SOA", {f"{call}.edi": data}, VHF_MONDAY, sender=address(call))
    club.tick(VHF_MONDAY)
    (club.folder / "abroad").mkdir()
    (club.folder / "abroad/borrowed.edi").write_bytes(edi(ABROAD, worked=HOME[:2]))
    return club


def borrow(club, *more, path="abroad", day=VHF_DAY, status=0):
    return club.run("import", "--reference", club.folder / path, "--date", day, *more, status=status)


def verdicts(club):
    entries = club.entries()
    return [entries[call]["qsos"][0]["verdict"] for call in HOME]


def states(club):
    return [(row["call"], row["state"]) for row in club.json("references")]


def test_it_confirms_and_refutes_and_is_nothing_else(club):
    logs = club.json("logs")
    assert borrow(club).stdout == "Reference logs taken: 1.\n"
    sent = club.tick(CLOSED) + club.tick(UNOFFICIAL) + club.tick(OFFICIAL)
    assert verdicts(club) == ["ok", "ok", "not_in_log"]
    assert (club.json("logs"), sorted(club.entries())) == (logs, sorted(HOME))
    assert {each.to for each in to_entrants(sent)} == set(map(address, HOME))
    assert [each.kind for each in sent if ABROAD in each.text and each not in to_entrants(sent)] == []
    report = next(each for each in sent if (each.kind, each.to) == ("report", address("YT2GH")))
    assert "from another organiser" in report.words
    pages = [path for path in club.folder.rglob("site/**/*") if path.is_file()]
    assert pages
    for page in pages:
        names = zipfile.ZipFile(page).namelist() if page.suffix == ".zip" else []
        assert ABROAD.lower() not in " ".join([str(page), *names]).lower()
        assert b"borrowed" not in page.read_bytes()
        assert page.suffix != ".csv" or ABROAD.encode() not in page.read_bytes()


def test_the_stations_own_log_is_taken_from_anyone_and_stands_over_it(club):
    borrow(club)
    club.mail(f"{ABROAD} VSA", {"own.edi": edi(ABROAD, worked=HOME[:1])}, VHF_MONDAY, sender=address(ABROAD))
    assert [each.kind for each in to_entrants(club.tick(VHF_MONDAY))] == ["accepted"]
    assert states(club) == [(ABROAD, "own_log_stands")]
    club.tick(CLOSED)
    assert verdicts(club) == ["ok", "not_in_log", "not_in_log"]
    club.run("decide", "refuse", 4, "--reason", "Not theirs", "--now", CLOSED)
    assert verdicts(club) == ["ok", "ok", "not_in_log"]


def test_the_summary_names_what_was_left_out_and_a_second_import_adds_nothing(club):
    folder = club.folder / "abroad"
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        archive.writestr("a/S51Z.edi", edi("S51Z"))
        archive.writestr("a/copy.edi", edi("YU1AB"))
        archive.writestr("a/may.edi", edi("S52Z").replace(b"120303", b"120505"))
    (folder / "broken.zip").write_bytes((folder / "more.zip").read_bytes()[:60])
    (folder / "cut.edi").write_bytes(edi("S53Z")[:70])
    (folder / "six.edi").write_bytes(edi("S54Z", band="50 MHz"))
    (folder / "readme.txt").write_text("Greetings")
    assert borrow(club).stdout.splitlines() == [
        "Reference logs taken: 3.",
        "Among them, not used because the station's own log stands: 1 (YU1AB).",
        "Archives not read whole, being damaged, locked or too large: 1 (broken.zip). Unpack them into a folder.",
        "Left out, unreadable or open to doubt: 1 (cut.edi).",
        "Left out, with no QSO on the contest's days: 1 (may.edi).",
        "Left out, not a log: 1 (readme.txt).",
        "Left out, on a band that the contest does not use: 1 (six.edi).",
    ]
    listed = club.json("references")
    assert "taken: 0.\nAlready here, and not taken twice: 3" in borrow(club).stdout
    assert club.json("references") == listed


def test_a_wrong_date_or_a_preview_stores_nothing(club):
    assert "Check the folder and the date" in borrow(club, day=date(2012, 3, 17), status=1).stderr
    borrow(club, "--preview")
    assert states(club) == []


def test_they_open_no_edition_and_wait_for_its_logs(club):
    (club.folder / "next.edi").write_bytes(edi(ABROAD).replace(b"120303", b"130302"))
    editions = club.json("status", "--now", VHF_MONDAY, status=None)
    borrow(club, path="next.edi", day=date(2013, 3, 2))
    assert states(club) == [(ABROAD, "in_use")]
    assert club.json("status", "--now", VHF_MONDAY, status=None) == editions


def test_before_publication_a_change_counts_at_once(club):
    club.tick(CLOSED)
    assert "the reference logs" in borrow(club).stdout
    assert verdicts(club) == ["ok", "ok", "not_in_log"]
    club.run("withdraw", ABROAD.lower())
    assert (verdicts(club), states(club)) == (["unverified"] * 3, [])
    assert "withdrawn earlier and now back: 1" in borrow(club).stdout
    assert verdicts(club) == ["ok", "ok", "not_in_log"]


def test_published_results_change_only_by_rescore(club):
    club.tick(UNOFFICIAL)
    assert "`rescore` does it" in borrow(club).stdout
    club.run("decide", "unrank", "YU1AB", "--reason", "Too much power", "--now", UNOFFICIAL)
    assert "YT2GH" in club.run("rescore", "--preview").stdout
    club.tick(OFFICIAL)
    assert (verdicts(club), states(club)) == (["unverified"] * 3, [(ABROAD, "waiting")])
    club.run("rescore")
    club.run("withdraw", "--all")
    assert (verdicts(club), states(club)) == (["ok", "ok", "not_in_log"], [(ABROAD, "leaving")])
    assert "another organiser" in " ".join(club.run("explain", "YT2GH").stdout.split())
    club.run("rescore")
    assert (verdicts(club), states(club)) == (["unverified"] * 3, [])
    with open_context(load_config(club.config)) as context:
        runs = context.store.editions.runs(context.store.editions.find(VHF, VHF_DAY))
        assert [inputs_of(run).references for run in runs[:3]] == [(), (1,), ()]


def test_a_run_that_todays_judging_would_change_keeps_its_reference_partners(club, monkeypatch):
    borrow(club)
    club.tick(UNOFFICIAL)
    judge = published.judge_inputs
    monkeypatch.setattr(
        published, "judge_inputs", lambda *given: replace(results := judge(*given), entries=results.entries[::-1])
    )
    with open_context(load_config(club.config)) as context:
        results = published.published_results(context, context.store.editions.find(VHF, VHF_DAY))
    partners = {entry.call: entry.lines[0].partner for entry in results.entries}
    assert (partners["YU1AB"].sheet.station, partners["YT2GH"]) == (ABROAD, None)


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (["withdraw"], "or --all"),
        (["withdraw", "1", "S51Z"], "`references` lists them"),
        (["import", ".", "--date", VHF_DAY], "add --reference"),
        (["import", ".", "--date", VHF_DAY, "--reference", "--sender", "a@example.org"], "Leave out --sender"),
    ],
)
def test_a_mistake_names_its_cure_and_changes_nothing(club, arguments, cure):
    borrow(club)
    assert cure in club.run(*arguments, status=2).stderr
    assert states(club) == [(ABROAD, "in_use")]
