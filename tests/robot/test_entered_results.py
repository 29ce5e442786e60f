"""Editions that are entered from their published tables, and the roster's versions."""

from datetime import date

import pytest

from robot.club.config import load_config
from tests.robot.test_year import SECOND_FRIDAYS
from tests.support.club import DAY, MARATON, OFFICIAL, SUNDAY, UNOFFICIAL, cabrillo, kinds, to_entrants
from tests.support.web import confirm, crawl, log_in, serving

TABLE = "Kategorija SO\nPlasman;Znak;Ukupno\n1.;YU1AB;2.000\n2.;YU1CD;1.500\n3.;YU7EF;1.000\n"
ROSTER = "Znak;Klub;E-mail\nYU1AB;SRS;yu1ab@example.org\nYU1CD;SRS;\nYU7EF;SRS;\n"
FEBRUARY = date(2017, 2, 10)


def enter(club, text=TABLE, day=FEBRUARY, *options, status=0):
    (club.folder / "table.csv").write_text(text)
    return club.run(
        "import-results", club.folder / "table.csv", "--date", day, "--now", SUNDAY, *options, status=status
    ).output


def season(club):
    table = club.json("season", "--year", 2017)
    return [(row["call"], row["score"]) for row in table["entries"]], [row["club"] for row in table["clubs"]]


def test_a_table_is_previewed_entered_replaced_and_taken_back(club):
    club.configure(roster=ROSTER)
    folder, first = club.data / "site" / MARATON, ([("YU1AB", 100), ("YU1CD", 75), ("YU7EF", 50)], ["SRS"])
    assert "SO: 1. YU1AB 2000, 2. YU1CD 1500" in enter(club, TABLE, FEBRUARY, "--preview")
    club.run("results", "--date", FEBRUARY, status=1)
    enter(club)
    assert (season(club), to_entrants(club.tick(SUNDAY))) == (first, [])
    assert "YU1CD" in (folder / str(FEBRUARY) / "index.html").read_text()
    assert "YU1CD" in club.run("results", "--date", FEBRUARY).output
    assert "is replaced" in enter(club, TABLE.replace("YU1CD", "YU1XX"))
    assert season(club) == ([("YU1AB", 100), ("YU1XX", 75), ("YU7EF", 50)], [])
    club.run("import-results", "--undo", "--date", FEBRUARY)
    assert season(club) == first
    club.run("import-results", "--undo", "--date", FEBRUARY)
    club.run("results", "--date", FEBRUARY, status=1)
    club.tick(SUNDAY)
    assert [(folder / name).exists() for name in (str(FEBRUARY), "2017")] == [False, False]


def test_what_is_refused_stores_nothing(club):
    assert "Line 4 (2. | YUICD | 1.500)" in enter(club, TABLE.replace("YU1CD", "YUICD"), status=1)
    assert "not been held yet" in enter(club, TABLE, date(2017, 4, 14), status=1)
    club.send_log()
    club.tick(SUNDAY)
    assert "has logs" in enter(club, TABLE, DAY, status=1)
    assert [each["date"] for each in club.json("status", "--now", SUNDAY)["editions"]] == [str(DAY)]


def test_a_doubtful_date_is_pointed_out_and_a_table_takes_no_logs(club):
    enter(club)
    said = enter(club, TABLE, date(2017, 1, 12), "--preview")
    assert ("not held on 2017-01-12" in said, "also the table of" in said) == (True, True)
    (club.folder / "a.log").write_bytes(cabrillo(day=FEBRUARY))
    assert "takes no logs" in club.run("import", club.folder / "a.log", "--date", FEBRUARY, status=1).output


@pytest.mark.parametrize(("contest", "category"), [(MARATON, "SO"), ("vidovdan", "1")])
def test_a_past_year_is_loaded_without_any_diploma_going_out(club, contest, category):
    club.configure([contest], roster=ROSTER)
    for day in load_config(club.config).contests[contest].dates(2016):
        enter(club, TABLE.replace("SO", category), day)
    assert club.tick(SUNDAY) + club.tick("2017-03-13T10:00+01:00") == []
    assert (club.matters(SUNDAY), list(club.data.rglob("*YU1AB*.pdf"))) == ([], [])
    assert "YU1AB" in (club.data / "site" / contest / "records/index.html").read_text()


def test_the_table_that_completes_a_year_of_logs_says_that_diplomas_follow(club):
    cancelled = ", ".join(str(day) for day in SECOND_FRIDAYS if day not in (FEBRUARY, DAY))
    club.configure(roster=ROSTER.replace("YU1CD;SRS;", "YU1CD;SRS;cd@example.org"), end=f"cancelled = [{cancelled}]")
    for call, other in (("YU1AB", "YU5KL"), ("YU5KL", "YU1AB")):
        club.send_log(call, data=cabrillo(call, [other]).replace(b" NS", b" BG"))
    assert "diploma" not in kinds(club.tick(UNOFFICIAL) + club.tick(OFFICIAL))
    assert "its diplomas are mailed" in enter(club, TABLE, FEBRUARY, "--now", OFFICIAL)
    winners = {each.to for each in club.tick(OFFICIAL) if each.kind == "diploma"}
    assert winners == {"yu1ab@example.org", "cd@example.org"}


def replace_roster(club, text, *options, status=0):
    (club.folder / "new.csv").write_text(text)
    return club.run("roster", club.folder / "new.csv", "--now", SUNDAY, *options, status=status).output


def clubs_of(club, call):
    roster = load_config(club.config).contests[MARATON].roster
    return [roster.member(call, day).club for day in (date(2017, 3, 11), date(2017, 3, 12))]


def test_a_new_list_can_keep_the_old_club_until_today_and_the_next_list_keeps_that(club):
    club.configure(roster=ROSTER)
    moved = ROSTER.replace("YU1AB;SRS", "YU1AB;SRV")
    assert "That is --keep-clubs" in replace_roster(club, moved, "--preview")
    replace_roster(club, moved, "--keep-clubs")
    assert (clubs_of(club, "YU1AB"), clubs_of(club, "YU1CD")) == (["SRS", "SRV"], ["SRS", "SRS"])
    replace_roster(club, f"{moved}YU5KL;SRS;\n", "--keep-clubs", "--now", "2017-05-01T10:00+02:00")
    assert clubs_of(club, "YU1AB") == ["SRS", "SRV"]
    again = replace_roster(club, ROSTER, "--keep-clubs", "--now", "2017-06-01T10:00+02:00", status=2)
    assert "YU1AB has already changed club this year" in again


def test_no_roster_is_lost(club):
    club.configure(roster=ROSTER)
    for text in ("Znak\nYU1AB\n", "Znak\nYU1AB\n", "Znak\nYU1CD\n"):
        replace_roster(club, text)
    assert [line.split()[0] for line in club.run("roster").output.splitlines()[2:]] == ["3", "2", "1"]
    club.run("roster", "--back", 1)
    assert (club.folder / "roster.csv").read_text() == ROSTER


def test_the_console_enters_a_table_and_gives_it_a_new_roster(club):
    with serving(club, roster=ROSTER) as web:
        web.set_time(SUNDAY)
        client = log_in(web.visitor(), club, SUNDAY)
        page = client.get("/committee/tables")
        assert "still lacks: 2017-01-13, 2017-02-10" in page.text
        preview = client.post(
            "/committee/tables", [*page.hidden, ("date", str(FEBRUARY))], {"t.csv": TABLE.encode()}, field="table"
        )
        assert "Clubs: 1. SRS 225" in preview.text
        client.post("/committee/decide/import-results", [*preview.hidden, ("step", "confirm")])

        new = {"r.csv": ROSTER.replace("SRS", "SRV").encode()}
        preview = client.post("/committee/roster", client.get("/committee/roster").hidden, new, field="roster")
        assert "Keep the old clubs until today" in preview.text
        client.post("/committee/decide/roster", [*preview.hidden, ("step", "confirm")])
        web.tick()
        links = client.get("/committee/editions/1").links
        assert season(club)[1] == ["SRS"]
        confirm(client, next(link for link in links if "new-roster" in link))
        assert season(club)[1] == ["SRV"]
        assert any("version=1" in path for path in crawl(client))
        assert "are taken out" in confirm(client, next(link for link in links if "undo-results" in link)).text
