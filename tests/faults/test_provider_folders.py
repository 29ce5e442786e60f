"""Archives, spam folders and the passing faults of IMAP, as Gmail, Proton and hosting providers show them."""

import re
from datetime import date

import pytest

from robot.club.config import load_config
from robot.inbox.skipped_logs import find_skipped_logs
from robot.mail.sent import list_sent_mail
from tests.faults.counting import CALLS, alerts, assert_each_stored_and_answered_once, faults, later, query, send_logs
from tests.release.installation import NOW, OPEN, Installation, month
from tests.support import mails
from tests.support.club import CLOSED, DAY, ROBOT, SATURDAY, SUNDAY, address, at, cabrillo, kinds, to_entrants
from tests.support.providers import with_replaced_id
from tests.support.proxy import proxy_to
from tests.support.servers import ALL_MAIL

pytestmark = pytest.mark.usefixtures("no_site")


def own_mail(call, to):
    """A log that the manager sends from the robot's mailbox."""
    return mails.mail(f"Fwd: {call} SO", files={f"{call}.log": cabrillo(call)}, sender=ROBOT, headers={"To": to})


@pytest.mark.parametrize("folder", [ALL_MAIL, "Archive", "Arhiva", "Archives.2017", "Spam", "Junk"])
def test_a_log_that_is_moved_away_before_the_poll_is_taken(dovecot_club, folder):
    dovecot_club.tick(SATURDAY)
    send_logs(dovecot_club, folder=folder)
    dovecot_club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(dovecot_club)


def test_a_question_in_the_archive_is_no_spam(club):
    club.mail("A question", folder="Archive")
    assert len(to_entrants(club.tick(SATURDAY))) == 1


def test_archives_can_be_left_alone(club):
    club.configure(imap="poll_archive = false")
    send_logs(club, folder="Archive")
    assert club.tick(SATURDAY) == []


def test_all_mail_holds_copies_sent_mail_and_drafts_of_which_none_counts(dovecot_club):
    club = dovecot_club
    club.deliver(club.send_log(CALLS[0]), folder=ALL_MAIL)
    (receipt,) = club.tick(SATURDAY)
    club.deliver(receipt.raw, folder=ALL_MAIL)
    club.deliver(own_mail(CALLS[1], "member@example.org"), folder=ALL_MAIL)
    club.imap.client.append(ALL_MAIL, own_mail(CALLS[2], ROBOT), flags=[b"\\Draft"], msg_time=at(SATURDAY))
    assert club.tick(later(minutes=1)) == []
    assert query(club, "SELECT count(*) FROM mails") == [(1,)]
    assert query(club, f"SELECT last_uid FROM cursors WHERE folder LIKE '%{ALL_MAIL}'") == [(4,)]


@pytest.mark.parametrize("folder", ["INBOX", ALL_MAIL])
def test_a_log_that_the_manager_forwards_to_the_robots_own_mailbox_is_taken(dovecot_club, folder):
    dovecot_club.deliver(own_mail(CALLS[0], f"Log robot <{ROBOT}>"), folder=folder)
    dovecot_club.tick(SATURDAY)
    assert dovecot_club.statuses() == [(CALLS[0], "accepted")]


@pytest.mark.parametrize("label", [rb'"\\\\Sent"', rb"\\Draft"])
def test_gmails_labels_tell_drafts_and_mail_sent_under_another_address(dovecot_club, label):
    club = dovecot_club
    club.send_log(sender="alias@example.org", headers={"To": "member@example.org"}, folder=ALL_MAIL)
    with proxy_to(club.imap.port) as gmail:
        gmail.rewrite(rb"IMAP4rev1", b"IMAP4rev1 X-GM-EXT-1")
        gmail.rewrite(rb" X-GM-LABELS\)", b")")
        gmail.rewrite(rb"(?= RFC822\.SIZE \d)", b" X-GM-LABELS (" + label + b")")
        club.configure(imap_port=gmail.port)
        assert club.tick(SATURDAY) == []
    assert (faults(club, SATURDAY), query(club, "SELECT count(*) FROM mails")) == ([], [(0,)])


@pytest.fixture
def upgraded(tmp_path, dovecot, smtp):
    club = Installation(tmp_path, dovecot, smtp)
    club.load_dump()
    return club


def tick_after_upgrade(club, minutes):
    """Returns the replies and alerts."""
    sent = club.tick(later(NOW, minutes=minutes))
    return [each for each in sent if each.message["In-Reply-To"] or each.kind == "alert"]


def open_months_log(club, call, arrived, folder):
    return club.send_log(call, arrived, cabrillo(call, day=date.fromisoformat(OPEN)), folder=folder)


def test_an_upgrade_answers_no_old_mail_but_takes_what_is_archived_since(upgraded):
    for folder in (ALL_MAIL, "Spam"):
        upgraded.mail("An old question", arrived=later(NOW, days=-20), folder=folder)
        upgraded.send_log("YU9OO", later(NOW, days=-28), cabrillo("YU9OO", day=date(2017, 1, 13)), folder=folder)
    open_months_log(upgraded, "YU9AA", later(NOW, minutes=5), ALL_MAIL)
    assert [each.to for each in tick_after_upgrade(upgraded, 10)] == [address("YU9AA")]
    open_months_log(upgraded, "YU9BB", later(NOW, hours=-2), ALL_MAIL)
    open_months_log(upgraded, "YU9CC", later(NOW, hours=-2), "Archive")
    assert {each.to for each in tick_after_upgrade(upgraded, 20)} == {address("YU9BB"), address("YU9CC")}
    upgraded.imap.set_uidvalidity(4242, ALL_MAIL)
    assert tick_after_upgrade(upgraded, 30) == []
    assert {("YU9AA", "accepted"), ("YU9BB", "accepted")} < set(upgraded.statuses(*month(OPEN)))


def test_an_open_editions_log_that_the_release_missed_is_shown_to_the_manager(upgraded):
    raw = open_months_log(upgraded, "YU9AA", later(NOW, hours=-2), "Archive")
    (alert,) = tick_after_upgrade(upgraded, 10)
    assert (alert.kind, address("YU9AA") in alert.words) == ("alert", True)
    assert tick_after_upgrade(upgraded, 20) == []
    upgraded.deliver(raw, later(NOW, hours=-2))
    upgraded.imap.set_uidvalidity(4242)
    assert [each.kind for each in tick_after_upgrade(upgraded, 30)] == ["accepted"]


def test_logs_that_a_first_run_would_skip_are_found(club_on_each_server):
    club = club_on_each_server
    club.deliver(club.send_log(CALLS[0]), folder="Archive")
    club.send_log(CALLS[1], folder="Junk")
    club.send_log(CALLS[2], SUNDAY)
    club.send_log("YU1DD", later(days=-20))
    club.mail("A question")
    config = load_config(club.config)
    skipped = find_skipped_logs(config, at(SUNDAY), at(SUNDAY).date())
    assert (skipped.senders, skipped.since) == (list(map(address, CALLS[:2])), DAY)
    assert find_skipped_logs(config, at(SUNDAY), skipped.since) is None
    assert find_skipped_logs(config, later(days=14), later(days=14).date()) is None


def test_the_robots_sent_mail_is_listed_even_under_replaced_ids(club_on_each_server):
    club = club_on_each_server
    raw = club.send_log(CALLS[0])
    (receipt,) = club.tick(SATURDAY)
    kept = with_replaced_id(receipt.raw)
    for folder in ("Sent", "Archive"):
        club.deliver(kept, folder=folder)
        club.deliver(own_mail(CALLS[1], "member@example.org"), folder=folder)
    settings = load_config(club.config).imap
    (sent,) = list_sent_mail(settings, DAY)
    assert (sent.recipient, sent.kind, sent.sent_at) == (address(CALLS[0]), "accepted", at(SATURDAY))
    assert (sent.in_reply_to, sent.subject) == (mails.read(raw)["Message-ID"], receipt.message["Subject"])
    assert sent.message_ids == (mails.read(kept)["Message-ID"], receipt.message["Message-ID"])
    assert list_sent_mail(settings, at(SUNDAY).date()) == []


PASSING_FAULTS = [
    (b"LOGIN", b"NO [ALERT] Too many simultaneous connections. (Failure)"),
    (b"LOGIN", b"NO [ALERT] Account exceeded command or bandwidth limits. (Failure)"),
    (b"LOGIN", b"NO System Error (Failure)"),
    (b"LOGIN", b"NO [UNAVAILABLE] Temporary authentication failure"),
    (b"LIST", b"NO System Error (Failure)"),
    (b"EXAMINE", b"NO System Error (Failure)"),
    (b"EXAMINE", b"NO [UNAVAILABLE] Temporary System Message"),
    (b"EXAMINE", b"NO Mailbox is locked"),
    (b"NOOP", b"BAD User is authenticated but not connected."),
    (b"UID SEARCH", b"NO System Error (Failure)"),
    (b"UID FETCH", b"NO System Error (Failure)"),
]


@pytest.mark.parametrize(("command", "answer"), PASSING_FAULTS)
def test_a_passing_fault_alerts_only_if_it_lasts_and_blames_no_setting(club, imap_line, command, answer):
    send_logs(club, CALLS[:1])
    imap_line.answer(command, answer)
    assert club.tick(SATURDAY) == []
    (alert,) = club.tick(later(minutes=31))
    assert "passes by itself" in alert.words
    assert not re.search("password|Set folders|host, port", alert.words)
    imap_line.stop_answering()
    club.tick(later(hours=1))
    assert_each_stored_and_answered_once(club, CALLS[:1])


def test_an_empty_folder_that_answers_no_holds_no_stage(club, imap_line):
    send_logs(club)
    club.tick(SATURDAY)
    imap_line.answer(rb"UID SEARCH UID \"?1:\*", b"NO no such message")
    club.tick(CLOSED)
    assert (query(club, "SELECT stage FROM editions"), faults(club, CLOSED)) == ([("closed",)], [])


def test_a_folder_with_mail_that_answers_no_is_a_fault(club, imap_line):
    send_logs(club, folder="Junk")
    imap_line.answer(rb"UID SEARCH", b"NO no such message")
    assert club.tick(SATURDAY) == []
    assert faults(club, SATURDAY) == ["mailbox"]


def test_an_alert_gives_its_cause_and_cure_in_the_managers_language(club):
    club.configure(language="sr")
    club.config.write_text(club.config.read_text().replace(club.imap.password, "an-old-password"))
    assert kinds(sent := club.tick(SATURDAY, status=1)) == {"alert": 1}
    assert "je odbio prijavu korisnika" in sent[0].words
    assert "Proverite user i lozinku u odeljku [imap]" in sent[0].words
    assert alerts(club) == ["Robot ne može da čita poštu"]
