"""The pages that the robot keeps while logs come in, and those that span editions."""

import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from io import BytesIO
from pathlib import Path

from pypdf import PdfReader

from robot.club.config import load_config
from robot.club.context import open_context
from robot.reports.site import PastEdition, PastYear, write_calls, write_records
from robot.timeline.site import publish
from robot.timeline.site_pages import live_file
from scoring.rules.loader import load_rules
from scoring.season.table import season_table
from tests.publishing.history import HOME, days_after, official_maraton, play_edition, site_files, sql
from tests.publishing.making import ENGLISH, MARATON, Page, month, opened, pdf_text, roster, row
from tests.support.club import CLOSED, DAY, MANAGER, ROBOT, SATURDAY, at, cabrillo, simulated

COUNT_UPLOADS = '[site]\ncommand = "echo >> uploads"'


def shown(club, path):
    return opened(club.data / "site" / path)


def uploads(club):
    return (club.folder / "uploads").read_text().count("\n")


def minutes_on(minutes):
    return at(SATURDAY) + timedelta(minutes=minutes)


def test_before_the_first_log_the_site_says_how_where_and_until_when(club):
    club.tick("2017-03-01T10:00+01:00")
    assert "2017-03-10 Coming up" in shown(club, "index.html").text
    club.tick(SATURDAY)
    front = shown(club, "index.html").text
    assert "Logs are taken until 2017-03-13 24:00" in front
    assert "Next contest YU KT Maraton, 2017-04-14 The contest starts on 2017-04-14 19:00 CEST." in front
    page = shown(club, f"{HOME}/index.html")
    assert f"mailto:{ROBOT}" in page.values("href")
    for part in ("2017-03-13 24:00", "Cabrillo", "SO – Single operator", "No log has arrived yet."):
        assert part in page.text
    assert not [link for link in page.values("href") if "upload" in link]


def test_an_edition_that_passes_without_a_log_gives_way_to_the_next(club):
    club.tick(SATURDAY)
    club.tick(CLOSED)
    assert [path.name for path in (club.data / "site" / MARATON.id).glob("*/")] == ["2017-04-14"]


def test_with_the_web_on_the_pages_link_to_the_upload_page(club):
    club.tick(SATURDAY)
    club.configure(end='[web]\nlisten = "127.0.0.1:8080"\nurl = "https://example.org/robot/"')
    club.tick(SATURDAY)
    for path in ("index.html", f"{HOME}/index.sr.html"):
        assert any(link.startswith("https://example.org/robot/upload?") for link in shown(club, path).values("href"))


def test_who_has_sent_a_log_is_public_and_nothing_from_inside_it(club):
    club.configure(roster="call,club,class,club_station,member,email\nYU7HH,,1,no,yes,owner@example.org\n")
    club.send_log("YU1AB", data=cabrillo("YU1AB", extra="NAME: Private Name\n"))
    club.send_log("YU7HH")
    club.send_log("YU1XX", data=b"START-OF-LOG: 3.0\nCALLSIGN: YU1XX\nEND-OF-LOG:\n")
    club.tick(SATURDAY)
    assert dict(club.statuses()) == {"YU1AB": "accepted", "YU7HH": "held", "YU1XX": "rejected"}
    assert "YU1AB SO 2017-03-11 10:00" in shown(club, f"{HOME}/index.html").text
    everything = b"".join(site_files(club).values())
    for private in (b"Private", b"YU1CD", b"yu1ab@", b"YU7HH", b"YU1XX"):
        assert private not in everything


def test_a_rush_of_logs_is_uploaded_once_in_ten_minutes_and_a_new_stage_at_once(club):
    club.configure(end=COUNT_UPLOADS)
    club.tick(SATURDAY)
    for minute, call in enumerate(("YU1AB", "YU1BC", "YU1CD"), 1):
        club.send_log(call, minutes_on(minute))
        club.tick(minutes_on(minute))
        assert call in shown(club, f"{HOME}/index.html").text
    assert uploads(club) == 1
    for minute in (10, 11, 30):
        club.tick(minutes_on(minute))
    assert uploads(club) == 2
    club.send_log("YU1DE", minutes_on(31))
    club.tick(minutes_on(31))
    club.run("advance", "--now", minutes_on(32).isoformat())
    club.tick(minutes_on(32))
    assert uploads(club) == 4


def test_a_new_log_rewrites_no_page_of_past_results(club):
    official_maraton(club)
    for path in (club.data / "site").rglob("*.html"):
        path.write_text("as it was")
    april = date(2017, 4, 14)
    club.send_log("YU9AB", days_after(april, 1), cabrillo("YU9AB", day=april))
    club.tick(days_after(april, 1))
    written = {name for name, content in site_files(club).items() if name.endswith(".html") and content != b"as it was"}
    assert "Latest results YU KT Maraton, 2017-03-10 Official results MO" in shown(club, "index.html").text
    assert {name.rpartition("/")[0] for name in written} == {
        "",
        MARATON.id,
        *(f"{MARATON.id}/{day}" for day in (april, "2017-05-12")),
    }


def test_a_log_that_is_stored_during_the_upload_waits_for_nothing_and_is_published_next(club):
    (club.folder / "YU7EF.log").write_bytes(cabrillo("YU7EF"))
    meanwhile = [sys.executable, "-m", "robot", "--config", str(club.config), "import", str(club.folder / "YU7EF.log")]
    meanwhile += ["--contest", MARATON.id, "--date", str(DAY), "--now", SATURDAY]
    club.send_log("YU1AB")
    club.tick(SATURDAY)
    club.configure(end=f'[site]\ncommand = "cd {Path(__file__).parents[2]} && {shlex.join(meanwhile)}"')
    club.run("site", "--now", SATURDAY)
    assert sql(club, "SELECT site_stale FROM editions") == [(1,)]
    club.configure()
    club.tick(SATURDAY)
    assert "YU7EF" in shown(club, f"{HOME}/index.html").text
    assert sql(club, "SELECT site_stale FROM editions") == [(0,)]


def test_publishers_take_turns(club):
    official_maraton(club)
    whole = site_files(club)
    club.configure(end='[site]\ncommand = "mkdir busy && sleep 0.1 && rmdir busy"')
    config = load_config(club.config)

    def write_site(_):
        with open_context(config, days_after(DAY, 20)) as context:
            publish(context, context.store.editions.of_contests(config.contests))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write_site, range(3)))
    assert site_files(club) == whole


def test_live_pages_come_from_the_database_and_equal_the_written_ones(club):
    club.send_log("YU1AB")
    club.tick(SATURDAY)
    written = site_files(club)
    (club.data / "site").rename(club.data / "gone")
    with open_context(load_config(club.config), at(SATURDAY), write=False) as context:
        assert {name: live_file(context, name) for name in written} == written
        assert live_file(context, f"{HOME}/") == written[f"{HOME}/index.html"]
        for path in ("index.xx.html", f"{HOME}/logs.zip", "../config.toml", f"{MARATON.id}/2001-01-01/index.html"):
            assert live_file(context, path) is None


def test_names_and_addresses_reach_the_winner_and_the_committee_and_not_the_site(club):
    day = date(2017, 6, 28)
    simulation = simulated("vidovdan", day, stations=24)
    header = b"NAME: Private Name\nADDRESS: Private Street 5\nCALLSIGN:"
    simulation.logs[:] = [log._replace(data=log.data.replace(b"CALLSIGN:", header)) for log in simulation.logs]
    signer = 'signer = "Private Signer"\nsigner_title = "Chair"'
    club.configure(["vidovdan"], manager=signer, end="[site]\npublic_reports = false")
    sent = play_edition(club, simulation, day, until=(25,))
    assert not [name for name in site_files(club) if "diplomas" in name]
    listed = next(award["call"] for award in club.json("awards") if award["prize"])
    members = f"call,club,class,club_station,member,address\n{listed},,1,no,yes,Private Square 1\n"
    club.configure(["vidovdan"], members, manager=signer, end="[site]\npublic_reports = false")
    sent += club.tick(days_after(day, 100))

    diplomas = [each for each in sent if each.kind == "diploma"]
    mailed = pdf_text(next(diplomas[0].message.iter_attachments()).get_content())
    assert "Private Name" in mailed
    assert "Private Signer Chair" in mailed
    (prizes,) = [each for each in sent if each.to == MANAGER and "Awards" in each.message["Subject"]]
    assert "Address: Private Street 5" in prizes.words
    assert f"{listed}, Private Name. Address: Private Square 1" in prizes.words
    assert "logrobot --config" not in prizes.words
    assert len(PdfReader(BytesIO(next(prizes.message.iter_attachments()).get_content())).pages) == len(diplomas)

    files, call = site_files(club), diplomas[0].to.partition("@")[0].upper()
    links = Page(files[f"calls/{call}.en.html"].decode()).values("href")
    (diploma,) = [link.removeprefix("../") for link in links if link.endswith(".pdf")]
    assert "mailed to each winner has their name" in Page(files[f"calls/{call}.en.html"].decode()).text
    assert diploma.removeprefix(f"vidovdan/{day}/") in shown(club, f"vidovdan/{day}/index.html").values("href")
    assert "Private" not in pdf_text(files[f"vidovdan/{day}/bulletin.en.pdf"])
    assert call in pdf_text(files[diploma])
    assert "Private" not in pdf_text(files[diploma])
    assert not [link for link in links if "reports" in link]
    assert not [name for name, content in files.items() if b"Private" in content]


def test_a_call_s_page_has_every_contest_and_year_newest_first_and_follows_a_change_of_call(tmp_path):
    months = [month(1, row("YU1AA", 2, score=70), row("YU1BB", 1, score=90)), month(8, row("YU9NEW", score=50))]
    changed = roster("YU9NEW,,1,no,yes,2027-07-01,YU1AA,")
    year = PastYear(MARATON, 2027, season_table(MARATON, months, changed), False)
    vidovdan = PastEdition(load_rules("vidovdan"), month(6, row("YU1AA", None, "1", status="checklog")), False)
    editions = [*(PastEdition(MARATON, each, True) for each in months), vidovdan]
    write_calls(tmp_path, ENGLISH, editions, [year], public_reports=True)
    page = opened(tmp_path / "calls/YU1AA.en.html")
    assert "The year 2027 not final SO 1 / 2 120 2027-01-12 SO 2 / 2 70" in page.text
    assert "2027-06-12 not final 1 check log" in page.text
    assert "YU9NEW.en.html" in page.values("href")
    assert "YU1AA YU1BB YU9NEW" in opened(tmp_path / "calls/index.html").text


def test_records_come_from_official_ranked_results_and_ties_share_a_place(tmp_path):
    editions = [
        PastEdition(MARATON, month(1, row("YU1AA", score=90, counted=30), row("YU1BB", 2, score=70)), True),
        PastEdition(
            MARATON, month(2, row("YU1AA", score=70), row("YU1CC", 2, score=60), row("YU1DD", None, score=99)), True
        ),
        PastEdition(MARATON, month(3, row("YU1EE", score=500)), False),
    ]
    write_records(tmp_path, ENGLISH, MARATON, editions)
    text = opened(tmp_path / MARATON.id / "records/index.html").text
    assert "1 YU1AA 2027-01-12 90 2 YU1BB 2027-01-12 70 2 YU1AA 2027-02-12 70 Most QSOs" in text
    assert "First places 1 YU1AA 2" in text
    assert "Stations 1 2027-02-12 3 2 2027-01-12 2" in text
    write_records(tmp_path, ENGLISH, MARATON, editions[2:])
    assert not (tmp_path / MARATON.id / "records").exists()
