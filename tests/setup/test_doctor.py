import shutil
import sys
from datetime import UTC, datetime, timedelta

import pytest
from PIL import Image

from robot.setup import mail_checks, systemd
from tests.setup.helpers import damage, database, dump, names, sql
from tests.support.club import MARATON, ROBOT, SUNDAY, kinds, simulated, to_entrants
from tests.support.proxy import proxy_to
from tests.support.servers import JUNK


def told(club, *options, status=0):
    """The messages, by check and status."""
    document, messages = club.json("doctor", *options, status=status), {}
    assert document["healthy"] == (status == 0)
    for each in document["checks"]:
        key = (each["check"], each["status"])
        messages[key] = messages.get(key, "") + each["message"]
    return messages


def with_status(messages, status):
    return {check for check, its in messages if its == status}


def own_template(club, name, text):
    (path := club.folder / "look" / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    club.configure(top='templates = "look"')


def loop_back(club, folder, delay=timedelta()):
    """What the SMTP server takes comes into the mailbox."""

    class Delivered(list):
        def append(self, raw):
            super().append(raw)
            club.deliver(raw, datetime.now(UTC) + delay, folder)

    club.smtp.messages = Delivered()


def test_a_sound_set_up(club_on_each_server):
    club = club_on_each_server
    club.configure(roster=simulated().roster_csv, since="2011-01-01")
    club.config.chmod(0o600)
    messages = told(club)
    assert {status for _, status in messages} == {"ok"}
    checks = {"configuration", "secrets", "rules", "roster", "data", "database", "site", "backups", "imap", "smtp"}
    assert with_status(messages, "ok") == checks
    assert f"INBOX, {JUNK} (spam)" in messages["imap", "ok"]
    assert "before 2011-01-01" in messages["imap", "ok"]
    assert names(club.folder) == ["config.toml", "roster.csv"]
    assert club.new_mail() == []


def test_it_changes_nothing_and_names_the_day_of_the_first_run(club):
    club.configure(since="")
    club.tick("2017-03-10T12:00Z")
    club.send_log()
    before = dump(database(club))
    assert "before 2017-03-10" in told(club)["imap", "ok"]
    assert dump(database(club)) == before
    assert kinds(club.tick(SUNDAY))["accepted"] == 1


def test_warnings_do_not_fail(club):
    club.configure(since="2199-01-01", imap="poll_spam = false", end="[backup]\nkeep = 0")
    club.config.chmod(0o644)
    messages = told(club)
    assert with_status(messages, "warning") == {"secrets", "roster", "backups", "imap"}
    assert f"chmod 600 {club.config}" in messages["secrets", "warning"]
    assert "No mail is read until 2199-01-01" in messages["imap", "warning"]
    assert f"{MARATON} has no roster" in messages["roster", "warning"]


def test_it_goes_on_after_each_failure(club):
    club.tick(SUNDAY)
    damage(database(club))
    (club.folder / "logo.png").write_text("no picture")
    club.imap.password = "hunter2-wrong"
    club.configure(top='logo = "logo.png"', smtp='user = "x"\npassword = "y"', end='[site]\nfolder = "logo.png/site"')
    messages = told(club, "--send-test", status=1)
    assert with_status(messages, "failed") == {"logo", "database", "site", "imap", "smtp"}
    assert with_status(messages, "skipped") == {"test mail"}
    assert "restore" in messages["database", "failed"]
    assert "nightly-2017-03-12.sqlite" in messages["database", "failed"]
    output = club.run("doctor", status=1).output
    assert "Failed: 5." in output
    assert "hunter2" not in output


def test_bad_rules_and_a_bad_roster_are_both_told_and_the_logins_still_tried(club):
    club.configure(contests=("vidovan", MARATON), roster="call;club\nYU1AB;YU1EFG\nYU1AB;YU7XYZ\n")
    messages = told(club, status=2)
    assert "contest[1].rules" in messages["configuration", "failed"]
    assert "contest[2].roster" in messages["configuration", "failed"]
    assert with_status(messages, "ok") >= {"imap", "smtp"}


def test_without_a_configuration_there_is_still_a_document(club):
    club.config.unlink()
    assert "`init`" in told(club, status=2)["configuration", "failed"]


def test_a_misspelt_folder_is_told_with_those_that_exist(club):
    club.configure(imap='folders = ["INBOX", "Logs"]')
    assert f"'INBOX', '{JUNK}'" in told(club, status=1)["imap", "failed"]


def test_a_folder_that_opens_and_cannot_be_searched_fails(club):
    club.send_log()
    with proxy_to(club.imap.port) as proxy:
        club.configure(imap_port=proxy.port)
        proxy.answer(b"UID SEARCH", b"NO Not allowed")
        assert "INBOX" in told(club, status=1)["imap", "failed"]
        assert "The robot can run" not in club.run("doctor", status=1).output


def test_logs_that_the_first_run_would_skip_are_counted_and_since_takes_them_in(club):
    club.configure(since="")
    assert "first run will skip" in told(club, "--now", SUNDAY)["imap", "warning"]
    club.send_log("YU1AB")
    club.send_log("YU7CD", folder=JUNK)
    warning = told(club, "--now", SUNDAY)["imap", "warning"]
    assert "skips 2 mails with logs" in warning
    assert "yu1ab@example.org, yu7cd@example.org" in warning
    assert "set since = 2017-03-10 in [imap]" in warning
    club.configure(since="10.3.2017.")
    assert ("imap", "warning") not in told(club, "--now", SUNDAY)
    assert kinds(club.tick(SUNDAY))["accepted"] == 2


@pytest.mark.parametrize(
    ("rows", "status", "said"),
    [
        ("", 0, "Spisak stanica ima naslove, ali nijedan red"),
        ("YU1AB,YU1EFG,lll,no,yes,", 0, "Spisak stanica, red 2: za YU1AB je upisana nepoznata klasa"),
        ("YU1AB,YU1EFG,1,no,yes,3/4/2016", 0, "Spisak stanica, red 2: datum"),
        ("YU1AB,YU1EFG,1,no,možda,", 2, "Spisak stanica, red 2: u koloni member piše 'možda'. Upišite da ili ne."),
    ],
)
def test_what_is_doubtful_in_a_roster(club, rows, status, said):
    club.configure(roster=f"call,club,class,club_station,member,from\n{rows}\n", language="sr")
    assert said in told(club, status=status)[("configuration", "failed") if status else ("roster", "warning")]


def test_a_missing_library_is_told_with_its_package(club, monkeypatch):
    monkeypatch.setitem(sys.modules, "libarchive", None)
    assert "sudo apt install libarchive13" in told(club)["libraries", "warning"]


def test_the_robots_own_address_in_the_committee(club):
    club.configure(manager=f'committee = ["{ROBOT.upper()}"]')
    assert "both the robot's address" in told(club)["configuration", "warning"]


@pytest.mark.parametrize("language", ["sr", "both"])
def test_in_serbian_only_the_messages_change(club, language):
    club.imap.password = "wrong"
    club.configure()
    english = told(club, status=1)
    club.configure(language=language)
    serbian = told(club, status=1)
    assert serbian.keys() == english.keys()
    assert [key for key in serbian if serbian[key] == english[key]] == [("configuration", "ok")]
    assert "Ispravite 1 grešku" in club.run("doctor", status=1).output
    assert told(club, "--language", "en", status=1) == english


@pytest.mark.parametrize(
    ("line", "languages"), [('language = "sr"', (True, False)), ("language = “en”", (False, True)), ("", (True, True))]
)
def test_a_broken_file_is_told_in_its_language_or_else_in_both(club, line, languages):
    club.config.write_text(f"{line}\n[imap\n", "utf-16")
    message = told(club, status=2)["configuration", "failed"]
    assert ("red 2 nije ispravno" in message, "line 2: not valid" in message) == languages


def test_a_full_disk(club, monkeypatch):
    monkeypatch.setattr("robot.system.folders.LOW_DISK_MB", shutil.disk_usage(club.folder).total)
    assert with_status(told(club, status=1), "failed") == {"data", "site", "backups"}


def test_a_newer_or_a_lost_database(club):
    club.tick(SUNDAY)
    sql(database(club), "UPDATE alembic_version SET version_num = '9999'")
    assert "newer logrobot" in told(club, status=1)["database", "failed"]
    database(club).unlink()
    assert "backups but no database" in told(club)["database", "warning"]


def test_the_test_mail_comes_and_the_robot_ignores_it(club):
    loop_back(club, "INBOX")
    messages = told(club, "--send-test")
    assert "came into INBOX" in messages["test mail", "ok"]
    assert ("test mail", "warning") not in messages
    assert [(each.to, each.kind) for each in club.new_mail()] == [(ROBOT, "notice")]
    club.smtp.messages = list(club.smtp.messages)
    now = datetime.now(UTC).isoformat()
    assert to_entrants(club.tick(now)) == []
    assert club.matters(now) == []


def test_a_test_mail_in_spam_and_a_wrong_clock(club):
    loop_back(club, JUNK, -timedelta(hours=1))
    warning = told(club, "--send-test")["test mail", "warning"]
    assert f"into {JUNK}" in warning
    assert "clock" in warning


def test_a_test_mail_that_is_lost_or_refused(club, monkeypatch):
    monkeypatch.setattr(mail_checks, "WAIT_SECONDS", 0.1)
    assert "has not come" in told(club, "--send-test")["test mail", "warning"]
    club.smtp.refuse("550 5.7.1 Sender address rejected")
    assert "may send as" in told(club, "--send-test", status=1)["test mail", "failed"]


def test_sound_templates_and_logo(club):
    own_template(club, "words/diploma.toml", '[signature]\nsr = "YU1AB"\nen = "YU1AB"\n[signatur]\nen = "x"\n')
    own_template(club, "reply.jinja", "in the wrong place")
    Image.new("RGB", (40, 40)).save(club.folder / "logo.png")
    club.configure(top='templates = "look"\nlogo = "logo.png"', end='[site]\ncommand = "touch uploaded"')
    messages = told(club)
    assert with_status(messages, "ok") >= {"templates", "logo"}
    assert "[signatur] is not used" in messages["templates", "warning"]
    assert "reply.jinja replaces no shipped template" in messages["templates", "warning"]
    assert names(club.folder) == ["config.toml", "logo.png", "look"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("mail/appeal.jinja", "fine\n{% if %}", "appeal.jinja, line 2"),
        ("mail/receipt.jinja", "{{ reciepts }}", "receipt.jinja lacks"),
        ("mail/frame.txt", "{{ nothing }}", "frame.txt, line 1"),
        ("site/results.html", "{{ nothing }}", "results.html, line 1"),
        ("site/club.css", "/* č */".encode("cp1250"), "as UTF-8"),
    ],
)
def test_a_template_that_is_passed_over(club, name, text, said):
    own_template(club, name, text)
    messages = told(club)
    assert said in messages["templates", "warning"]
    assert "templates" not in with_status(messages, "ok")


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("diploma/look.toml", 'main = "red"', "is no colour"),
        ("words/reply.toml", "[signature", "reply.toml"),
        ("words/reply.toml", 'signature = "73"', "write it as a table"),
        ("words/reply.toml", '[appeal_subject]\nsr = "Žalba {broj}"', "bad placeholder {broj}"),
    ],
)
def test_a_broken_template(club, name, text, said):
    own_template(club, name, text)
    assert said in told(club, status=1)["templates", "failed"]


def test_what_works_in_a_shell_but_not_in_the_service(club, monkeypatch):
    monkeypatch.setattr(systemd, "CONFIG_ROOT", club.folder.parent)
    messages = told(club)
    assert f"cannot see {club.data}." in messages["data", "warning"]
    assert "data" not in with_status(messages, "ok")
    assert "site" not in with_status(messages, "warning")
