"""What the robot does to a site that is already published: after a loss, a correction, or the end of appeals."""

import shutil
from datetime import date

from tests.publishing.history import HOME, days_after, official_maraton, play_edition, site_files
from tests.publishing.making import contents, opened, pdf_text
from tests.publishing.test_site import assert_all_is_near_and_no_link_dead
from tests.support.club import DAY, MANAGER, MARATON, cabrillo, simulated

MIRROR = '[site]\ncommand = "rm -rf hosting && cp -r \\"$LOGROBOT_SITE\\" hosting"'
APRIL = date(2017, 4, 14)


def archive(club):
    files = contents(club.folder / "hosting")
    return {
        name: content
        for name, content in files.items()
        if name.startswith((HOME, f"{MARATON}/2017/", f"{MARATON}/rec", "calls"))
    }


def alerts(sent):
    return " ".join(each.words for each in sent if each.kind == "alert" and each.to == MANAGER)


def test_no_upload_erases_the_archive_that_the_folder_has_lost(club):
    roster = official_maraton(club).roster_csv
    club.configure(roster=roster, end=MIRROR)
    club.run("site", "--now", days_after(DAY, 21).isoformat())
    before, site = archive(club), club.data / "site"
    assert f"{HOME}/bulletin.en.pdf" in before

    shutil.rmtree(site)
    club.send_log("YU9AB", days_after(APRIL, 1), cabrillo("YU9AB", day=APRIL))
    club.tick(days_after(APRIL, 1))
    assert "YU9AB" in opened(club.folder / f"hosting/{MARATON}/{APRIL}/index.html").text
    assert archive(club) == before
    assert_all_is_near_and_no_link_dead(club.folder / "hosting")

    next((site / HOME / "reports").iterdir()).unlink()
    next((site / "calls").iterdir()).unlink()
    broken = club.folder / "own/site/results.html"
    broken.parent.mkdir(parents=True)
    broken.write_text("{% if %}")
    club.configure(roster=roster, top='templates = "own"', end=MIRROR)
    club.send_log("YU9CD", days_after(APRIL, 2), cabrillo("YU9CD", day=APRIL))
    sent = club.tick(days_after(APRIL, 2), status=None) + club.tick(days_after(APRIL, 3), status=None)
    assert "results.html" in alerts(sent)
    assert archive(club) == before
    club.configure(roster=roster, end=MIRROR)
    club.tick(days_after(APRIL, 3).replace(hour=20))
    assert "YU9CD" in opened(club.folder / f"hosting/{MARATON}/{APRIL}/index.html").text
    assert archive(club) == before

    shutil.rmtree(site)
    club.configure(["vidovdan"], end=MIRROR)
    sent = club.tick(days_after(APRIL, 4), status=None) + club.tick(days_after(APRIL, 5), status=None)
    assert f"could erase the published results of {MARATON}" in alerts(sent)
    assert archive(club) == before
    (site / MARATON).mkdir()
    club.tick(days_after(APRIL, 6))
    assert archive(club) == {}


def test_a_correction_shows_with_its_date_and_a_changed_diploma_waits_until_it_is_sent(club):
    day, home = date(2017, 6, 28), "vidovdan/2017-06-28"
    club.configure(["vidovdan"], end="[site]\npublic_reports = false")
    play_edition(club, simulated("vidovdan", day, stations=24), day, until=(25, 60))

    def diplomas():
        return {name: content for name, content in site_files(club).items() if "diplomas/" in name}

    before = diplomas()
    assert "Corrected" not in opened(club.data / "site" / home / "index.html").text
    first, second, *_ = (award["call"] for award in club.json("awards") if award["category"] == "1")
    club.run("decide", "disqualify", first, "--reason", "Power", "--now", days_after(day, 70).isoformat())
    club.run("rescore", "--now", days_after(day, 70).isoformat())
    club.tick(days_after(day, 71))
    for shown in (
        opened(club.data / "site" / home / "index.html").text,
        pdf_text(site_files(club)[f"{home}/bulletin.en.pdf"]),
    ):
        notice = shown.partition("Corrected on 2017-09-06, after the results had become official.")[2].partition(".")[0]
        assert first in notice
        assert second in notice
    assert diplomas() == {name: content for name, content in before.items() if not name.endswith("-1.pdf")} != {}
    assert_all_is_near_and_no_link_dead(club.data / "site")

    club.run("awards", "--send", "--now", days_after(day, 72).isoformat())
    club.tick(days_after(day, 72))
    assert "1st place" in pdf_text(diplomas()[f"{home}/diplomas/{second.partition('/')[0]}-1.pdf"])


def test_the_page_says_when_the_time_for_appeals_has_ended_and_keeps_its_edition_s_rules(club):
    simulation = simulated()
    club.configure(roster=simulation.roster_csv, end="[site]\npublic_reports = false")
    play_edition(club, simulation, until=(7,))
    assert "Appeals are taken until 2017-03-22 24:00" in opened(club.data / "site" / HOME / "index.html").text
    assert "NOT OFFICIAL" in pdf_text(site_files(club)[f"{HOME}/bulletin.en.pdf"])
    club.run("hold", "--now", days_after(DAY, 8).isoformat())
    own = f'extends = "{MARATON}"\n[source]\nurl = "https://example.org/rules"\n[crosscheck]\ntolerance_minutes = 17\n'
    (club.folder / f"{MARATON}.toml").write_text(own)
    club.configure([f"{MARATON}.toml"], roster=simulation.roster_csv, end="[site]\npublic_reports = false")
    club.tick(days_after(DAY, 14))
    page = opened(club.data / "site" / HOME / "index.html").text
    assert "The time for appeals ended on 2017-03-22 24:00" in page
    assert "To appeal" not in page

    then, coming = (opened(club.data / "site" / MARATON / str(day) / "rules.en.html") for day in (DAY, APRIL))
    assert ("17 min" in then.text, "17 min" in coming.text) == (False, True)
    assert "https://example.org/rules" in coming.values("href")
    assert "second Friday" in then.text
    assert "crosscheck." not in then.text
