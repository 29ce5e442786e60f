import csv
import json
import os
import re
from collections import deque
from functools import cache
from io import StringIO
from math import dist
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

import pytest
from msgspec.structs import replace
from PIL import Image

from robot.reports.entrant import Publication
from robot.reports.site import Listing, PastYear, entered_files, write_index, write_scored_site, write_season
from robot.reports.site.chart import rate_chart
from robot.reports.site.map import qso_map
from robot.text.style import Style, take_passed_over
from scoring.common.messages import InputError
from scoring.entries.decisions import Decision
from scoring.entries.roster import Roster
from scoring.formats import Hints, read_file
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests
from scoring.rules.schema import Conditions
from scoring.season.table import season_table
from tests.publishing.making import (
    DAY,
    ENGLISH,
    MARATON,
    SMALL,
    SMALL_VHF,
    Page,
    cabrillo,
    contents,
    edi,
    judged,
    month,
    opened,
    pdf_text,
    roster,
    row,
    simulated,
    submission,
    three_logs,
    write_pages,
)

HOME = f"yu-kt-maraton/{DAY}"


def publish(folder, stage="unofficial", results=None, style=ENGLISH, public_reports=True):
    results = results or judged(SMALL, *three_logs())
    write_pages(folder, style, results, Publication(stage), public_reports=public_reports)
    return contents(folder / HOME)


def assert_all_is_near_and_no_link_dead(site):
    """Crawls from the front page. Every file is reached, and every page within three clicks."""
    clicks = {site / "index.html": 0}
    waiting, read = deque(clicks), cache(opened)
    while waiting:
        page = read(path := waiting.popleft())
        assert not {tag for tag, _ in page.tags} & {"script", "iframe", "style"}
        assert not [name for _, attributes in page.tags for name in attributes if name.startswith(("style", "on"))]
        for link in map(urlsplit, set(page.values("href", "src")) - {"mailto:robot@example.org"}):
            assert not (link.scheme or link.netloc or link.path.startswith("/"))
            target = (path.parent / unquote(link.path or path.name)).resolve()
            assert not link.fragment or link.fragment in read(target).values("id")
            if target not in clicks:
                clicks[target] = clicks[path] + 1
                waiting += [target] * (target.suffix == ".html")
    assert {*clicks, *site.rglob("index.html")} == {path for path in site.rglob("*") if path.is_file()}
    assert max(count for path, count in clicks.items() if path.suffix == ".html") <= 3


def test_every_link_is_relative_and_resolves_and_every_page_is_within_three_clicks(whole_site):
    assert_all_is_near_and_no_link_dead(whole_site)
    assert "url(" not in (whole_site / "style.css").read_text()
    assert all((whole_site / contest / "index.html").is_file() for contest in built_in_contests())


def test_a_month_and_its_year_link_to_each_other_and_the_year_to_calls_and_clubs(whole_site):
    assert "../2027/index.sr.html" in opened(whole_site / HOME / "index.html").values("href")
    results, links = simulated(MARATON.id), opened(whole_site / "yu-kt-maraton/2027/index.html").values("href")
    pages = [f"../../calls/{holder}.sr.html" for holder in (results.entries[0].station, results.clubs[0].club)]
    assert {f"../{DAY}/index.sr.html", *pages} <= set(links)


def test_downloads_are_saved_under_names_that_say_what_they_are(whole_site):
    names = {f"yu-kt-maraton-{DAY}-{end}" for end in ("bilten.pdf", "rezultati.csv", "klubovi.csv", "rezultati.json")}
    assert set(opened(whole_site / HOME / "index.html").values("download")) == names


def test_the_first_language_is_the_default_and_the_other_is_there_too(whole_site, tmp_path):
    assert "Nezvanični rezultati" in opened(whole_site / HOME / "index.html").text
    assert "Unofficial results" in opened(whole_site / HOME / "index.en.html").text
    files = publish(tmp_path)
    assert files["index.html"] == files["index.en.html"] != files["index.sr.html"]


def test_the_claimed_stage_is_the_same_whatever_the_cross_check_finds(tmp_path):
    results = judged(SMALL, *three_logs())
    strict = replace(SMALL, conditions=Conditions(compulsory_station="YU1BB", min_qsos={"SSB": 2}))
    strict = replace(strict, thresholds=replace(strict.thresholds, min_logs=3))
    other = judged(strict, *three_logs(), decisions=[Decision("disqualify", "YU1BB", "Power")])
    assert {entry.status for entry in other.entries} == {"checklog", "disqualified", "unranked"}
    files = publish(tmp_path / "one", "claimed", results)
    differing = {
        name for name, content in publish(tmp_path / "other", "claimed", other).items() if files[name] != content
    }
    assert differing == {"rules.en.html", "rules.sr.html"}
    assert json.loads(files["claimed.json"])["entries"][0] == {
        "call": "YU1AA",
        "category": "SO",
        "qsos": 6,
        "claimed": 45,
    }


def test_going_back_a_stage_leaves_nothing_stale(tmp_path):
    assert "reports/YU1AA.en.html" in publish(tmp_path, "official")
    assert not [name for name in publish(tmp_path, "official", public_reports=False) if "reports" in name]
    assert not [name for name in publish(tmp_path, "claimed") if "results" in name]
    publish(tmp_path, "closed")
    assert list((tmp_path / "yu-kt-maraton").iterdir()) == []


def test_a_late_log_is_listed_as_a_check_log_and_claims_nothing(tmp_path):
    late, *others = three_logs()
    files = publish(tmp_path, "claimed", judged(SMALL, submission(SMALL, late, late=True), *others))
    assert b"YU1AA" not in files["claimed.json"]
    assert "YU1AA check log 6" in opened(tmp_path / HOME / "logs.en.html").text


def test_the_claims_are_not_called_official_and_lack_a_log_that_the_committee_made_a_check_log(tmp_path):
    publish(tmp_path, "official", judged(SMALL, *three_logs(), decisions=[Decision("checklog", "YU1AA", "Asked for")]))
    claimed = opened(tmp_path / HOME / "claimed.en.html").text
    assert "Claimed results" in claimed
    assert "Official" not in claimed
    assert "YU1AA" not in claimed
    assert "YU1AA check log 6" in opened(tmp_path / HOME / "logs.en.html").text


def test_the_club_table_gives_its_rule_and_says_who_has_no_place_and_who_brings_another_figure(tmp_path):
    first, *others = three_logs()
    logs = [first.replace("CATEGORY: SO", "CATEGORY: SOCW"), *others, cabrillo("YU1EE", "1701 1 YU1ZZ 1 NS")]
    members = roster(
        "YU1AA,SRS,1,no,yes,,,", "YU1BB,SRS,1,no,yes,,,", "YU1CC,YU1XYZ,1,no,yes,,,", "YU1EE,YU1XYZ,1,no,yes,,,"
    )
    rules = replace(SMALL, clubs=replace(SMALL.clubs, min_entries=2, single_mode="all_periods"))
    logs[0] = logs[0].replace("YU1ZZ", "YU1BB").replace("1750", "1850")
    publish(tmp_path, results=judged(rules, *logs, roster=members))
    text = opened(tmp_path / HOME / "index.html").text
    assert "Ranked entries that a club needs: 2." in text
    assert (
        "YU1AA brings 27.27, and not its own 100.00: its score in all periods is 3, and the SO winner's is 11." in text
    )
    assert "none of their club stations sent a log: YU1XYZ." in text
    publish(tmp_path, results=judged(SMALL, *logs, roster=members))
    assert "fewer ranked entries than 3: SRS (2), YU1XYZ (2)." in opened(tmp_path / HOME / "index.html").text


def test_an_edition_from_a_table_has_only_its_standings_and_its_bulletin():
    summary = replace(
        month(3, row("YU1AA", score=90, percent=100.0), row("YU1BB", 2, score=45, percent=50.0)), from_table=True
    )
    files = dict(entered_files(ENGLISH, Edition(MARATON, DAY), summary, Publication("official")))
    assert {name.partition(".")[0] for name in files} == {"index", "results", "bulletin"}
    for shown in (Page(files["index.html"].decode()).text, pdf_text(files["bulletin.en.pdf"])):
        assert "entered from the table" in shown
        assert "# Call Score % 1 YU1AA 90 100.00 2 YU1BB 45 50.00" in shown


def test_a_single_mode_entry_s_chart_leaves_out_the_other_mode(tmp_path):
    first, *others = three_logs()
    files = publish(tmp_path, results=judged(SMALL, first.replace("CATEGORY: SO", "CATEGORY: SOCW"), *others))
    assert re.findall(rb"<title>(17:\d\d),", files["reports/YU1AA.en.html"]) == [b"17:00", b"17:05", b"17:10"]


def test_an_edition_with_no_logs_says_so(tmp_path):
    publish(tmp_path, results=judged(SMALL))
    assert "No logs were received." in opened(tmp_path / HOME / "index.html").text


def test_csv_has_each_languages_separator_and_decimal_mark(tmp_path):
    files = publish(tmp_path)
    for language, separator, percent in (("en", ",", "100.00"), ("sr", ";", "100,00")):
        content = files[f"results.{language}.csv"]
        assert content.startswith(b"\xef\xbb\xbf")
        first = list(csv.reader(StringIO(content.decode("utf-8-sig")), delimiter=separator))[1]
        assert first[:3] + first[4:9] == ["SO", "1", "YU1AA", "6", "3", "45", "14", percent]


@pytest.mark.parametrize("contest", ["vidovdan", "martovsko-vhf"])
def test_public_logs_read_back_as_the_same_qsos(whole_site, contest):
    def essence(logs):
        return sorted((log.call, q.minute, q.band, q.call, q.sent, q.received) for log in logs for q in log.qsos)

    results = simulated(contest)
    hints = Hints(results.edition.rules.exchange, DAY)
    public = [log for path in (whole_site / contest).rglob("*.txt") for log in read_file(path.read_bytes(), hints).logs]
    assert essence(public) == essence(sheet.log for sheet in results.sheets)


def test_two_merged_logs_are_both_public(tmp_path):
    logs = [submission(SMALL, three_logs()[0], category, category=category) for category in ("SOCW", "SOSSB")]
    assert {"logs/YU1AA.txt", "logs/YU1AA-2.txt"} <= set(publish(tmp_path, results=judged(SMALL, *logs)))


def test_the_index_links_only_pages_that_are_there(whole_site, tmp_path):
    index = opened(whole_site / "index.en.html")
    assert "2027-04-09 Taking logs" in index.text
    assert "yu-kt-maraton/2027/index.en.html" in index.values("href")
    edition = simulated(MARATON.id).edition
    write_index(tmp_path, ENGLISH, [Listing.of(edition, "closed", edition.deadline)])
    assert not [link for link in opened(tmp_path / "index.html").values("href") if "2027" in link]


def test_the_zip_holds_exactly_the_public_logs(tmp_path):
    files = publish(tmp_path, "claimed")
    with ZipFile(tmp_path / HOME / "logs.zip") as archive:
        packed = {f"logs/{name}": archive.read(name) for name in archive.namelist()}
    assert packed == {name: content for name, content in files.items() if name.startswith("logs/")}
    assert len(packed) == 3


def test_a_file_that_is_written_again_unchanged_keeps_its_time(tmp_path):
    publish(tmp_path)
    for path in tmp_path.rglob("*"):
        os.utime(path, (1000, 1000))
    publish(tmp_path, "official")
    times = {
        name: (tmp_path / name).stat().st_mtime for name in ("style.css", f"{HOME}/logs.zip", f"{HOME}/index.html")
    }
    assert [name for name, time in times.items() if time != 1000] == [f"{HOME}/index.html"]


def test_the_years_page_strikes_out_the_months_that_do_not_count(tmp_path):
    table = season_table(MARATON, [month(n, row("YU1AA", percent=float(n))) for n in range(1, 11)], Roster())
    write_season(tmp_path, ENGLISH, PastYear(MARATON, 2027, table, True))
    files = contents(tmp_path / "yu-kt-maraton/2027")
    assert files["index.html"].count(b"<s>") == files["index.html"].count(b"<s>1.00</s>") == 1
    assert b"SO,1,YU1AA,54.00,1.00,2.00" in files["season.en.csv"]
    assert files["season.en.csv"].endswith(b",10.00,2027-01-12\r\n")
    assert "1 YU1AA 54.00 1.00 2.00 3.00" in pdf_text(files["bulletin.en.pdf"])
    assert json.loads(files["season.json"])["entries"][0]["score"] == 54


def test_the_chart_counts_qsos_and_losses_in_five_minutes():
    results = judged(SMALL, *three_logs())
    bars = rate_chart(results.edition, results.entries[0].lines).bars
    assert [(bar.time, bar.counted, bar.lost) for bar in bars[:2]] == [("17:00", 1, 0), ("17:05", 0, 1)]
    assert (len(bars), sum(bar.counted for bar in bars), sum(bar.lost for bar in bars)) == (12, 3, 3)


def test_the_map_has_north_up_true_rings_and_the_worked_squares_and_names_what_lies_outside(tmp_path):
    log = edi("YU1AA", "KN04FS", "1500 1 YU7BB 1 KN06FS", "1510 2 YO2CC 1 KN14FS", "1200 3 VK2DD 1 QF56OD")
    drawn = qso_map(SMALL_VHF, judged(SMALL_VHF, log).entries[0])
    north, east = drawn.dots
    assert north is drawn.best
    assert north.at[0] == drawn.home[0] < east.at[0]
    assert north.at[1] < drawn.home[1]
    km, radius, _ = drawn.rings[0]
    assert dist(north.at, drawn.home) / radius * km == pytest.approx(222.4, abs=1)
    assert {name for name, _, _, worked in drawn.cells if worked} == {"KN06", "KN14"}
    publish(tmp_path, results=judged(SMALL_VHF, log))
    report = opened(tmp_path / f"martovsko-vhf/{DAY}/reports/YU1AA.en.html").text
    assert "Outside the map, and not counted: VK2DD (QF56OD)." in report
    assert "1 YU1AA KN04FS 3 2 0.00 223" in opened(tmp_path / f"martovsko-vhf/{DAY}/index.html").text


@pytest.mark.parametrize(
    ("own", "other"), [("KN04FS", "KN04FS"), ("KN04FS", "BE05FF"), ("JR09XX", "AR09XX"), ("RH91XX", "AH01AA")]
)
def test_a_map_can_be_drawn_next_door_across_the_world_at_the_pole_and_over_the_date_line(own, other):
    drawn = qso_map(SMALL_VHF, judged(SMALL_VHF, edi("YU1AA", own, f"1500 1 YU7BB 1 {other}")).entries[0])
    assert [dot.locator for dot in drawn.dots] == [other]


def test_a_club_adds_its_words_styles_and_logo(tmp_path):
    own = tmp_path / "own"
    for name, text in {"words/site.toml": '[name]\nen = "Our club"', "site/club.css": ":root{--main:#700}"}.items():
        (own / name).parent.mkdir(parents=True)
        (own / name).write_text(text)
    Image.new("CMYK", (900, 600)).save(own / "logo.jpg")
    publish(tmp_path / "site", style=Style(("en",), own, own / "logo.jpg"))
    page = opened(tmp_path / "site" / HOME / "index.html")
    assert "Our club" in page.text
    assert page.values("src") == ["../../logo.png"]
    assert (tmp_path / "site/logo.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "site/style.css").read_text().strip().endswith("#700}")


@pytest.mark.parametrize("mistake", [b"{% if %}", b"{{ unknown }}", "č".encode("cp1250")])
def test_a_clubs_broken_template_is_named_and_the_shipped_one_is_used(tmp_path, mistake):
    before = publish(tmp_path / "site")
    (tmp_path / "own/site").mkdir(parents=True)
    (tmp_path / "own/site/report.html").write_bytes(mistake)
    publish(tmp_path / "site", style=Style(("en",), tmp_path / "own"))
    assert list(take_passed_over(tmp_path / "own")) == [str(tmp_path / "own/site/report.html")]
    assert contents(tmp_path / "site/yu-kt-maraton") == {f"{DAY}/{name}": data for name, data in before.items()}


def test_a_folder_that_cannot_be_made_is_an_input_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        publish(tmp_path / "file/site")


def test_a_scored_site_removes_only_its_own_stale_files_and_lists_earlier_contests(tmp_path):
    (tmp_path / HOME / "logs").mkdir(parents=True)
    (tmp_path / HOME / "logs/mine.log").write_text("mine")
    write_scored_site(simulated("vidovdan"), tmp_path, "en")
    write_scored_site(judged(SMALL, *three_logs()), tmp_path, "en")
    write_scored_site(judged(SMALL, *three_logs()[:2]), tmp_path, "en")
    assert set(contents(tmp_path / HOME / "logs")) == {"mine.log", "YU1AA.txt", "YU1BB.txt"}
    links = opened(tmp_path / "index.html").values("href")
    assert {f"{HOME}/index.en.html", f"vidovdan/{DAY}/index.en.html"} <= set(links)


def test_a_scored_site_does_not_replace_anothers_file(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match=r"index\.html is in the way"):
        write_scored_site(judged(SMALL, *three_logs()), tmp_path, "sr")
    assert contents(tmp_path) == {"index.html": b"mine"}
