"""A club that ran release 1.1.0 upgrades, and loses nothing. Only commands, mail and HTTP are used here.

The fixtures are what the release wrote (see `make_fixtures_1_1.py`). When a test fails, mend the code and not them.
"""

import tomllib
from pathlib import Path
from string import Formatter

import pytest

from tests.release.installation import differences, month
from tests.release.installation_1_1 import (
    IN_APPEAL,
    NOW,
    OFFICIAL,
    OPEN,
    SOON,
    VHF,
    InstallationWithWeb,
    post_for_json,
    take_step,
)
from tests.support.club import MANAGER, address, cabrillo, to_entrants

recorded = InstallationWithWeb.recorded
ANSWERS = InstallationWithWeb.answers()
OWN_WORDS = "(naš klub)"


@pytest.fixture
def old(club):
    installation = InstallationWithWeb(club.folder, club.imap, club.smtp)
    installation.load_dump()
    return installation


*BUTTONS, (ADVANCE,) = recorded("buttons.json")
FORMS = recorded("forms.json")


def named(rounds, name):
    return next(deed for deeds in rounds for deed in deeds if deed["name"].startswith(name))


def assert_done_as_in_the_release(club, deeds, sent):
    """Each deed is recorded with the facts that it made true in the release, and those that it ended."""
    facts, wrong = club.facts(deeds, sent), []
    for deed in deeds:
        name = deed["name"]
        assert deed["makes"] or deed["ends"], name
        wrong += [f"{name} did not make: {fact}" for fact in deed["makes"] if fact not in facts[name]]
        wrong += [f"{name} did not end: {fact}" for fact in deed["ends"] if fact in facts[name]]
    assert not wrong, "\n".join([*wrong, *(each.text for each in sent if each.kind == "notice")])


@pytest.mark.parametrize("buttons", BUTTONS)
def test_mailed_buttons_do_what_they_did(old, buttons):
    sent = old.send_buttons(buttons)
    assert_done_as_in_the_release(old, buttons, sent)
    assert {each["to"] for each in buttons} <= {each.to for each in sent}


def test_the_button_that_advances_does_what_the_console_did(old):
    """The release itself refused it, since it took the button's own mail for unread mail."""
    assert_done_as_in_the_release(old, [named(FORMS, "advance")], old.send_buttons([ADVANCE]))


@pytest.mark.parametrize("forms", FORMS)
def test_forms_of_the_console_do_what_they_did(old, forms):
    assert_done_as_in_the_release(old, forms, old.send_forms(forms))


def test_the_console_still_puts_a_roster_back(old):
    before = (old.folder / "roster.csv").read_bytes()
    back = {"address": "/committee/decide/roster-back", "fields": {"contest": "yu-kt-maraton"}}
    old.send_forms([named(FORMS, "roster"), back])
    assert (old.folder / "roster.csv").read_bytes() == before


@pytest.mark.parametrize("language", ["sr", "en"])
def test_every_page_still_answers(old, language):
    """In Serbian they have the club's sentences, and in English today's, filled with the values that were stored."""
    old.run("site", "--now", SOON)
    pages = recorded("routes.json")["get"]
    with old.console() as client:
        client.get(f"/upload?lang={language}")
        answers = {path: client.get(path) for path in pages}
    assert {path: [each.status, each.headers.get_content_type()] for path, each in answers.items()} == pages
    for path in ("/upload", "/committee/"):
        assert (OWN_WORDS in answers[path].text) == (language == "sr")


def test_a_script_still_checks_and_uploads(old):
    with old.console() as client:
        for post in recorded("routes.json")["post"]:
            assert not list(differences(post, post | post_for_json(client.visitor(), post), longer=True))


def test_a_member_still_logs_in_by_mail_and_out(old):
    with old.console() as web:
        client = web.visitor()
        client.post("/committee/login", [*client.get("/committee/login").hidden, ("email", MANAGER)])
        (mail,) = old.tick(SOON)
        link = next(word for word in mail.text.split() if "/committee/login/" in word)
        client.post(link, client.get(link).hidden)
        today = client.get("/committee/")
        client.post("/committee/logout", today.hidden)
        assert (today.status, client.get("/committee/").status) == (200, 303)


def test_the_published_results_stay_and_nobody_is_mailed_again(old):
    assert to_entrants(old.tick(SOON) + old.tick("2017-03-21T12:00+01:00")) == []
    for command in (("results", *month(OFFICIAL)), ("results", *month(IN_APPEAL))):
        assert not list(differences(ANSWERS[command], old.json(*command)))


@pytest.mark.parametrize("day", [OFFICIAL, IN_APPEAL])
def test_decisions_that_repeat_or_contradict_each_other_mean_what_they_meant(old, day):
    """A station is disqualified twice, a log refused and accepted, and there are two categories and two shifts."""
    old.run("rescore", *month(day), "--now", SOON)
    entries = old.entries(*month(day))
    assert entries["YT3VG"]["status"] == "disqualified"
    assert entries["YU7RE"]["category"] == "SOSSB"
    assert [log["shift"] for log in entries["YU5TF"]["logs"]] == [-7]
    assert [status for call, status in old.statuses(*month(day)) if call == "YU1KB"] == ["superseded", "accepted"]


def test_a_station_that_was_disqualified_twice_can_be_ranked_again(old):
    for number in (10, 9):
        old.run("undo", number, "--now", SOON, status=None)
    assert old.entries(*month(IN_APPEAL))["YT3VG"]["status"] == "ranked"


def test_what_waited_still_waits_and_what_was_dismissed_stays_so(old):
    keys = {matter["key"] for matter in old.matters(NOW)}
    assert keys >= {matter["key"] for matter in ANSWERS["status", "--now", NOW]["matters"]}
    assert not [key for key in keys if key == "mail-38" or key.startswith("remark-")]


def test_the_journal_is_still_told(old):
    history = old.run("history").decode()
    for part in ("YU1ADA", "member@example.org", "YT3VG", "SOSSB"):
        assert part in history


def test_the_editions_go_on_to_their_official_results(old):
    old.run("answer", 1, "--rejected", "--text", "The logs do not confirm them.", "--now", SOON)
    old.run("decide", "refuse", 33, "--reason", "Not the station's", "--now", SOON)
    (group,) = (matter["key"] for matter in old.matters(SOON) if matter["kind"] == "group")
    old.run("decide", "refuse-group", group, *month(OPEN), "--reason", "Made up", "--now", SOON)
    old.run("resume", *VHF, "--now", SOON)
    sent = [each for day in ("03-28", "04-10", "04-12") for each in old.tick(f"2017-{day}T12:00+02:00")]
    assert any(each.kind == "report" and each.to == address("YU1KB") for each in sent)
    for day in (IN_APPEAL, OPEN):
        page = (old.folder / "public/yu-kt-maraton" / day / "index.html").read_text("utf-8")
        assert "Zvanični rezultati" in page
        assert OWN_WORDS in page
    assert any(each.kind == "diploma" for each in sent)
    with old.console("2017-04-12T12:00+02:00") as client:
        take_step(client, {"address": "/committee/decide/awards", "fields": {"target": "3"}})


def test_the_club_s_words_are_in_receipts_and_answers(old):
    old.send_log("YU1NE", SOON, cabrillo("YU1NE"))
    sent = old.send_buttons([named(BUTTONS, "hold")])
    assert {each.to for each in sent if OWN_WORDS in each.words} == {address("YU1NE"), MANAGER}


def placeholders(sentence):
    return {name for _, name, _, _ in Formatter().parse(sentence) if name}


def test_every_sentence_that_a_club_could_reword_keeps_its_key_and_placeholders():
    lost = []
    for topic, sentences in recorded("words.json.xz").items():
        path = Path(__file__).parents[2] / f"templates/words/{topic}.toml"
        shipped = tomllib.loads(path.read_text("utf-8")) if path.exists() else {}
        for name, sentence in sentences.items():
            if name not in shipped or placeholders(sentence) - placeholders(shipped[name]["sr"]):
                lost.append(f"{topic}.{name}")
    assert not lost
