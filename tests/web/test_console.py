"""The console's pages and steps, over HTTP."""

import re
from datetime import date

import pytest

from robot.web.console.steps import STEPS
from tests.support.club import (
    CLOSED,
    DAY,
    IN_WINDOW,
    MANAGER,
    MARATON,
    SATURDAY,
    address,
    cabrillo,
    simulated,
    to_entrants,
)
from tests.support.web import confirm, crawl, log_in
from tests.web.story import CALLS, LOST_LINE, RESTORE, play_to_the_appeal, whole_log

pytestmark = pytest.mark.usefixtures("no_site")

ROSTER = "call,club,class,club_station,member\nYU1AB,YU1EFG,1,no,yes\nYU1CD,YU1EFG,1,no,yes\n"


@pytest.fixture
def console(club, web):
    play_to_the_appeal(web)
    return log_in(web, club, IN_WINDOW)


@pytest.mark.parametrize("language", ["sr", "en"])
def test_every_link_leads_to_a_page_and_changes_nothing(club, web, language):
    web.start(roster=ROSTER, language=language)
    play_to_the_appeal(web)
    club.send_log("YU1CD", IN_WINDOW, sender="other@example.org")
    club.mail("A question", text="When is the next one?", arrived=IN_WINDOW, sender="guest@example.org")
    club.mail("YU5IJ SO", {"YU5IJ.pdf": b"%PDF-1.4\0"}, IN_WINDOW)
    web.tick()
    before = club.run("history").output, club.json("results"), club.json("outbox")
    pages = crawl(log_in(web, club, IN_WINDOW))
    assert {path: page.status for path, page in pages.items() if page.status != 200} == {}
    assert len(pages) > 60
    assert (club.run("history").output, club.json("results"), club.json("outbox")) == before


def test_today_has_what_status_has(club, console):
    page = console.get("/committee/").text
    assert club.matters(IN_WINDOW)
    for matter in club.matters(IN_WINDOW):
        assert matter["text"].rpartition(": ")[2] in page
    assert "unofficial results" in page and "The robot is well" in page
    console.set_time("2017-03-18T15:00+01:00")
    assert "has not run since" in console.get("/committee/").text


def test_logs_are_found_by_call_address_or_receipt_and_have_their_originals(console):
    def found(query):
        return [link for link in console.get(f"/committee/logs?{query}").links if link.startswith("/committee/logs/")]

    assert found("q=yu7") == found("q=yu7ef%40example") == found("q=3") == ["/committee/logs/3"]
    assert found("q=%25") == found("status=held") == found("edition=" + "9" * 30) == []
    original = console.get("/committee/logs/3/original")
    assert (original.body, original.headers["Content-Disposition"]) == (
        whole_log("YU7EF"),
        'attachment; filename="3-YU7EF.log"',
    )


def test_a_qso_shows_both_sides_with_the_differing_field_marked(console):
    page = console.get(f"/committee/logs/1/lines/{LOST_LINE}")
    assert "No.007 (differs)001 (differs)" in page.text and len(page.tags("mark")) == 2
    assert "YU1CD 599 007 BG" in page.text and "YU1CD 599 001 BG YU1AB" in page.text
    assert RESTORE in page.links


def test_a_decision_is_previewed_then_made_in_the_members_name_and_undone(club, console):
    before = club.entries()["YU1AB"]["score"]
    assert "Who would move" in console.get(RESTORE).text
    assert club.json("decisions") == []
    done = confirm(console, RESTORE, reason="Heard on the recording")
    (decision,) = club.json("decisions")
    assert (decision["author"], decision["reason"]) == (MANAGER, "Heard on the recording")
    assert club.entries()["YU1AB"]["score"] > before and "Who moved" in done.text
    assert MANAGER in console.get("/committee/history").text
    confirm(console, next(link for link in done.links if "undo" in link))
    assert club.entries()["YU1AB"]["score"] == before


def test_a_second_click_or_a_stale_preview_changes_nothing(club, console):
    form = [*console.get(RESTORE).hidden, ("reason", "Heard"), ("step", "confirm")]
    statuses = [console.post("/committee/decide/restore", form).status for _ in range(2)]
    assert (statuses, len(club.json("decisions"))) == ([200, 409], 1)
    page = console.get("/committee/decide/shift?target=2&minutes=1")
    changed = console.post(
        "/committee/decide/shift", [*page.hidden, ("minutes", "9"), ("reason", "x"), ("step", "confirm")]
    )
    assert "Read the new preview" in changed.text and len(club.json("decisions")) == 1


@pytest.mark.parametrize(
    ("path", "typed", "what"),
    [
        ("void?target=2&value=6", {}, "void"),
        ("category?target=2", {"value": "SOCW"}, "category"),
        ("code?target=2", {"value": "NS"}, "code"),
        ("shift?target=2", {"minutes": "-2", "lines": "5-6"}, "shift"),
        ("checklog?target=2", {}, "checklog"),
        ("unrank?target=2", {}, "unrank"),
        ("disqualify?target=2", {}, "disqualify"),
        ("refuse?target=2", {}, "refuse"),
    ],
)
def test_each_decision_on_an_entry(club, console, path, typed, what):
    assert confirm(console, f"/committee/decide/{path}", reason="Because", **typed).status == 200
    assert [(each["action"], each["call"]) for each in club.json("decisions")] == [(what, "YU1CD")]


def test_a_mistake_in_a_field_is_named_and_what_was_typed_stays(club, console):
    page = confirm(console, "/committee/decide/shift?target=2", minutes="an hour", reason="The clock")
    assert "“an hour” is no whole number" in page.text
    assert {"an hour", "The clock"} <= {each.get("value") for each in page.tags("input")}
    assert "The reason is empty" in confirm(console, RESTORE, reason=" ").text
    assert club.json("decisions") == []


def test_no_address_or_value_makes_a_step_fail(club, console):
    for action in [*STEPS, "nothing"]:
        for query in ("", "target=1", "target=99", "target=1&value=x&minutes=1&day=x&time=1&postmark=1&file=.&date=2"):
            assert console.get(f"/committee/decide/{action}?{query}").status in (200, 400, 404), (action, query)
    for path in (
        "logs/" + "9" * 30,
        "logs/1/lines/1",
        "editions/7",
        "editions/1/stations/X",
        "editions/1/diplomas/99.pdf",
    ):
        assert console.get(f"/committee/{path}").status == 404


def test_an_appeal_stands_beside_the_lost_qsos_and_is_answered_by_mail(club, console):
    page = console.get("/committee/mail/5")
    assert "I copied YU1CD right" in page.text and f"/committee/logs/1/lines/{LOST_LINE}" in page.links
    assert "The answer is empty" in confirm(console, "/committee/decide/rejected?target=1", answer="").text
    confirm(console, "/committee/decide/rejected?target=1", answer="The other log has 001.")
    (answer,) = to_entrants(console.tick())
    assert (answer.to, "The other log has 001." in answer.words) == (address("YU1AB"), True)
    confirm(console, "/committee/decide/reopen?target=1")
    assert [each["state"] for each in club.json("appeals")] == ["open"]


def test_results_are_shown_before_they_are_public_and_the_stages_can_be_moved(club, web):
    for call in CALLS:
        club.send_log(call, data=whole_log(call))
    web.tick()
    log_in(web, club, SATURDAY)
    page = web.get("/committee/editions/1")
    assert "not public" in page.text and "/committee/editions/1/stations/YU7EF" in page.links
    confirm(web, f"/committee/decide/extend?contest={MARATON}&date={DAY}", day="2017-03-15", time="24:00")
    confirm(web, "/committee/decide/hold?target=1")
    (edition,) = club.json("status", "--now", SATURDAY)["editions"]
    assert (edition["deadline"], edition["waits_for"]) == ("2017-03-15T23:00:00+00:00", "hold")
    advance = next(link for link in page.links if "advance" in link)
    confirm(web, advance)
    assert "moved to another stage" in web.get(advance).text
    assert club.json("status", "--now", SATURDAY)["editions"][0]["stage"] == "closed"


def test_a_held_log_is_accepted_from_today(club, web):
    club.send_log()
    club.send_log(sender="other@example.org", data=cabrillo(worked=["YU1CD"]))
    web.tick()
    links = log_in(web, club, SATURDAY).get("/committee/").links
    confirm(web, next(link for link in links if "/accept?" in link), reason="A new address")
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]


def test_a_new_roster_shows_what_it_changes_before_it_takes_the_old_ones_place(club, web):
    web.start(roster=ROSTER)
    for call in CALLS:
        club.send_log(call, data=whole_log(call))
    web.tick(CLOSED)
    form = log_in(web, club, CLOSED).get("/committee/roster").hidden
    new = ROSTER.replace("YU1AB,YU1EFG,1,no", "YU1AB,YU1XYZ,1,yes").replace("YU1CD", "YU7EF").encode()

    def offer(data):
        return web.post("/committee/roster", form, {"new.csv": data}, field="roster")

    assert "cannot be used as a roster" in offer(b"\x89PNG\r\n\x1a\n\0").text
    page = offer(new)
    for change in ("1 station is new: YU7EF", "no longer listed: YU1CD", "YU1AB, club: was YU1EFG, is YU1XYZ"):
        assert change in page.text
    assert "Who would move" in page.text
    assert (club.folder / "roster.csv").read_text() == ROSTER
    web.post("/committee/decide/roster", [*page.hidden, ("step", "confirm")])
    assert (club.folder / "roster.csv").read_bytes() == new
    assert (club.folder / "roster.csv.previous").read_text() == ROSTER
    web.tick()
    assert club.entries()["YU1AB"]["category"] == "MO"
    confirm(web, next(link for link in web.get("/committee/roster").links if "roster-back" in link))
    assert (club.folder / "roster.csv").read_text() == ROSTER


def test_a_roster_that_moves_only_clubs_says_which(club, web):
    old = ROSTER.replace("YU1EFG", "SRS") + "YU7EF,SRS,1,no,yes\n"
    web.start(roster=old)
    for call in CALLS:
        club.send_log(call, data=whole_log(call))
    web.tick()
    form = log_in(web, club, SATURDAY).get("/committee/roster").hidden
    new = old.replace("SRS", "SRV").encode()
    preview = web.post("/committee/roster", form, {"new.csv": new}, field="roster")
    done = web.post("/committee/decide/roster", [*preview.hidden, ("step", "confirm")])
    for page in (preview.text, done.text):
        assert re.search("SRVnot in the table.+SRS[^S]+not in the table", page) and "Nobody" not in page


def test_an_extension_far_beyond_the_rules_is_warned_of(club, web):
    log_in(web, club, SATURDAY)
    path = f"/committee/decide/extend?contest={MARATON}&date={DAY}&time=24:00&day="
    assert ["Check the date" in web.get(path + day).text for day in ("2017-03-20", "2071-03-20")] == [False, True]


def test_history_undoes_a_decision_which_can_then_be_made_again(club, console):
    confirm(console, RESTORE, reason="Heard")
    (undo,) = (link for link in console.get("/committee/history").links if "undo" in link)
    confirm(console, undo)
    assert undo not in console.get("/committee/history").links
    assert "Decision 2 is recorded" in confirm(console, RESTORE, reason="Heard after all").text


@pytest.mark.parametrize(("own", "shown", "foreign"), [("sr", "en", r"\d\. \d+\. 2017"), ("en", "sr", ", 2017-03-")])
def test_the_console_has_the_dates_of_its_language_and_speaks_to_no_entrant(club, web, own, shown, foreign):
    web.start(language=own)
    play_to_the_appeal(web)
    club.mail("log", {"YU5IJ.log": cabrillo("YU5IJ")}, IN_WINDOW, sender=address("YU5IJ"))
    web.tick()
    log_in(web, club, IN_WINDOW).get(f"/committee/?lang={shown}")
    pages = [confirm(web, RESTORE, reason="Heard")]
    pages += [web.get(f"/committee/{path}") for path in ("", "history", "editions/1", "logs/5")]
    assert [found for page in pages for found in re.findall(f"{foreign}|your call|Vašeg", page.text)] == []


def test_reference_logs_are_imported_after_a_preview_and_withdrawn(club, web):
    for call in CALLS[:2]:
        club.send_log(call, data=whole_log(call))
    web.tick(CLOSED)
    path = "/committee/editions/1/references"
    form = log_in(web, club, CLOSED).get(path).hidden
    assert "Choose the logs' files" in web.post(path, form, {}).text
    page = web.post(path, form, {f"{call}.log": whole_log(call) for call in CALLS[1:]} | {"note.txt": b"73"})
    assert "Reference logs taken: 3" in page.text and "note.txt" in page.text
    assert club.json("references") == []
    web.post("/committee/decide/references", [*page.hidden, ("step", "confirm")])
    assert [each["state"] for each in club.json("references")] == ["own_log_stands", "in_use", "in_use"]
    *_, last, every = (link for link in web.get(path).links if "withdraw" in link)
    confirm(web, last)
    assert [each["call"] for each in club.json("references")] == ["YU1CD", "YU7EF"]
    confirm(web, every)
    assert club.json("references") == []


def test_the_committee_types_in_a_paper_log_and_looks_at_the_diplomas(club, web):
    day, after = date(2017, 6, 28), "2017-07-08T12:00+02:00"
    web.start(contests=("vidovdan",))
    club.send_all(simulated("vidovdan", day, stations=20), "2017-06-29T10:00+02:00")
    web.tick(after)
    grid = log_in(web, club, after).get("/committee/editions/1/paper")
    qso = {"time": "1735", "call": "YU1ADO", "received0": "599", "received2": "VD"}
    typed = {"own_call": "YU1PAP", "category": "1", "sent2": "KG", "step": "check"} | qso
    page = web.post("/committee/editions/1/paper", [*grid.hidden, *typed.items()])
    filled = {"postmark": "2017-07-01", "reason": "By post"}
    for step in ("preview", "confirm"):
        page = web.post("/committee/decide/paper", dict(page.hidden) | filled | {"step": step})
    assert ("YU1PAP", "checklog") in club.statuses() and "compulsory in every period" in page.text
    first = next(link for link in web.get("/committee/editions/1/diplomas").links if link.endswith(".pdf"))
    assert web.get(first).body.startswith(b"%PDF")


def test_the_search_finds_a_portable_call_and_a_mail_that_brought_no_log(club, web):
    club.send_log("YT1TX")
    club.mail("YU5IJ SO", text="U prilogu je dnevnik.", sender=address("YU5IJ"))
    web.tick()
    log_in(web, club, SATURDAY)
    assert "/committee/logs/1" in web.get("/committee/logs?q=yt1tx%2Fp").links
    assert "/committee/mail/2" in web.get("/committee/logs?q=YU5IJ").links


def test_a_log_s_page_is_no_longer_of_a_check_log_once_its_dates_are_corrected(club, web):
    day, now = date(2017, 6, 28), "2017-06-29T10:00+02:00"
    web.start(contests=("vidovdan",))
    log = next(each for each in simulated("vidovdan", day).logs if each.category == "1")
    club.send_log(log.call, now, log.data.replace(b"2017-06-28", b"2017-06-21"), f"{log.call} 1")
    web.tick(now)
    assert "2017-06-21" in log_in(web, club, now).get("/committee/logs/1").text.partition("The log's text")[0]
    done = confirm(web, next(link for link in web.get("/committee/").links if "/accept?" in link), reason="The date")
    assert "would" not in done.text.lower()
    page = web.get("/committee/logs/1").text.partition("The robot's mail about it")[0]
    assert ("check log" in page, "2017-06-21" in page, "accepted" in page) == (False, False, True)
