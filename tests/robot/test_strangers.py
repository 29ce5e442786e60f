"""Nobody's log is taken over, and no robot is answered."""

import pytest

from tests.support.club import (
    CLOSED,
    MANAGER,
    OFFICIAL,
    ROBOT,
    SUNDAY,
    UNOFFICIAL,
    address,
    cabrillo,
    kinds,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

OWNER, STRANGER = address("YU1AB"), "stranger@example.org"
OTHER_LOG = cabrillo(worked=["YU1CD"])
ROSTER = f"call,club,class,club_station,member,email\nYU1AB,,1,no,yes,{OWNER}\n"


@pytest.fixture
def notice(club):
    """The owner's log stands, and another for the same call is held."""
    club.send_log()
    club.send_log(arrived=SUNDAY, data=OTHER_LOG, sender=STRANGER)
    _, notice, held = to_entrants(club.tick(SUNDAY))
    assert [(held.kind, held.to), (notice.kind, notice.to)] == [("held", STRANGER), ("notice", OWNER)]
    assert OWNER not in held.text
    assert STRANGER not in notice.text
    return notice


def test_the_first_log_stands_and_only_its_sender_gets_the_report(club, notice):
    sent = club.tick(UNOFFICIAL)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "held")]
    assert len(club.entries()["YU1AB"]["qsos"]) == 3
    assert [each.to for each in sent if each.kind == "report"] == [OWNER]


def test_the_owner_s_reply_releases_it_with_its_own_arrival_time(club, notice):
    club.reply(notice, "Zdravo,\nda.\n\n73 de YU1AB", CLOSED)
    sent = to_entrants(club.tick(CLOSED))
    assert [(each.to, each.kind) for each in sent] == [(STRANGER, "accepted"), (OWNER, "notice")]
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
    assert club.entries()["YU1AB"]["status"] == "ranked"
    assert [each.to for each in to_entrants(club.tick(UNOFFICIAL))] == [STRANGER]


def test_a_reply_from_an_old_program_that_keeps_only_the_subject_releases_it(club, notice):
    club.mail(f"RE: {notice.message['Subject']}", text="yes", arrived=SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses()[1] == ("YU1AB", "accepted")


def test_the_notice_s_own_words_in_a_quotation_are_no_denial(club, notice):
    quoted = "".join(f"> {line}\n" for line in notice.text.splitlines())
    club.reply(notice, f"Yes\n\nOn Sunday robot@example.org wrote:\n{quoted}", SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses()[1] == ("YU1AB", "accepted")


@pytest.mark.parametrize(
    "options",
    [
        {"text": "To nije moj dnevnik!"},
        {"text": "Није мој."},
        {"text": "I didn't send it"},
        {"text": "YES", "sender": STRANGER},
        {"text": "I am away", "headers": {"Auto-Submitted": "auto-replied"}},
    ],
)
def test_a_denial_in_words_a_stranger_or_an_auto_reply_releases_nothing(club, notice, options):
    club.reply(notice, arrived=SUNDAY, **options)
    club.tick(SUNDAY)
    assert club.statuses()[1] == ("YU1AB", "held")


def test_a_held_log_leads_the_digest(club):
    club.send_log("YU1CD", subject="log")
    club.send_log()
    club.send_log(data=OTHER_LOG, sender=STRANGER)
    (digest,) = (each for each in club.tick(SUNDAY) if each.to == MANAGER)
    assert 0 < digest.words.index("A held log") < digest.words.index("A refused log")


def test_an_address_is_known_from_an_earlier_edition(club):
    club.send_log(data=cabrillo(day="2017-02-10"), arrived="2017-02-11T10:00+01:00")
    club.send_log(sender=STRANGER)
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "held")]


def test_a_held_log_with_no_rival_is_scored_and_reported_to_the_roster_s_address(club):
    club.configure(roster=ROSTER)
    club.send_log(sender=STRANGER)
    sent = club.tick(UNOFFICIAL)
    assert club.statuses() == [("YU1AB", "held")]
    assert club.entries()["YU1AB"]["status"] == "ranked"
    assert [each.to for each in sent if each.kind == "report"] == [OWNER]
    assert "is scored unless you refuse it" in club.matters(UNOFFICIAL)[0]["text"]


def test_refusing_a_forged_first_log_gives_the_call_back(club):
    club.send_log(data=OTHER_LOG, sender=STRANGER)
    club.tick(SUNDAY)
    club.run("decide", "refuse", 1, "--reason", "Forged")
    club.send_log(arrived=SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "rejected"), ("YU1AB", "accepted")]


def test_a_refused_log_gives_its_sender_no_claim_on_the_call(club):
    club.send_log(subject="log", sender=STRANGER)
    club.send_log(arrived=SUNDAY, sender=OWNER.upper())
    club.send_log("YU1AB/P", arrived=SUNDAY, sender=OWNER)
    club.tick(SUNDAY)
    assert [status for _, status in club.statuses()] == ["rejected", "superseded", "accepted"]


@pytest.mark.parametrize(("server", "kind"), [("mx.example.org", "held"), ("forged.example.org", "accepted")])
def test_a_dmarc_failure_holds_the_log_if_a_trusted_server_says_so(club, server, kind):
    club.configure(imap='trusted_authserv = ["mx.example.org"]')
    club.send_log(headers={"Authentication-Results": f"{server}; dmarc=fail header.from=example.org"})
    (reply,) = to_entrants(club.tick(SUNDAY))
    assert reply.kind == kind
    club.reply(reply, "Yes", SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "accepted")]


@pytest.mark.parametrize(
    "options",
    [
        {"headers": {"Auto-Submitted": "auto-replied"}},
        {"headers": {"Precedence": "bulk"}},
        {"headers": {"List-Id": "<contest.example.org>"}},
        {"headers": {"Return-Path": "<>"}},
        {"sender": "MAILER-DAEMON@example.org"},
        {"sender": ROBOT},
    ],
)
def test_automatic_mail_gets_no_answer_but_its_log_is_taken(club, options):
    club.send_log(**options)
    club.mail("Out of office", **options)
    assert to_entrants(club.tick(SUNDAY)) == []
    assert club.statuses() == [("YU1AB", "accepted")]


def test_the_robot_s_own_mail_in_its_mailbox_changes_nothing(club):
    club.send_log(data=cabrillo(extra="QSO: 3530 CW 2017-03-10 1759 YU1AB 599 009 BG YU1ZZ 599 001 NS\n"))
    for each in club.tick(UNOFFICIAL):
        club.deliver(each.raw, UNOFFICIAL)
    assert club.tick(UNOFFICIAL) == []
    assert club.statuses() == [("YU1AB", "accepted")]


def test_replies_to_one_sender_are_capped_and_every_log_is_still_taken(club):
    club.configure(top="replies_per_sender = 3")
    for number in range(6):
        club.mail(f"Hello {number}")
    club.send_log(data=OTHER_LOG)
    club.send_log(arrived=SUNDAY)
    assert kinds(to_entrants(club.tick(SUNDAY))) == {"notice": 3, "accepted": 1}
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
    club.mail("Hello again", arrived="2017-03-13T11:00+01:00")
    assert len(to_entrants(club.tick("2017-03-13T11:00+01:00"))) == 1


def test_a_secretary_gets_a_receipt_for_each_station_up_to_ten_times_the_cap(club):
    club.configure(top="replies_per_sender = 1")
    for letter in "ABCDEFGHIJKL":
        club.send_log(f"YU1A{letter}", sender=STRANGER)
    assert kinds(to_entrants(club.tick(SUNDAY))) == {"accepted": 10}
    assert len(club.statuses()) == 12


def test_spam_that_is_no_log_is_not_answered(club):
    club.mail("Appeal for funds", {"invoice.pdf": b"%PDF-1.4\n"}, folder="Junk")
    assert to_entrants(club.tick(SUNDAY)) == []


@pytest.mark.parametrize("text", ["Ko je to poslao?", "To je prevara!", "Da, ali to nije moj log", "OK", ""])
def test_a_doubtful_reply_releases_nothing_and_is_told_so(club, notice, text):
    club.reply(notice, text, SUNDAY)
    sent = {each.kind: each for each in club.tick(SUNDAY)}
    assert "stays on hold" in sent["notice"].words
    assert sent["notice"].button("mine") and sent["letter"].button("refuse", 2)
    assert club.statuses()[1] == ("YU1AB", "held")


@pytest.mark.parametrize("text", ["NE", "Zdravo, NO"])
def test_a_bare_no_refuses_it(club, notice, text):
    club.reply(notice, text, SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "rejected")]


def test_results_wait_for_a_held_log_and_nothing_is_released_once_they_are_official(club, notice):
    club.tick(UNOFFICIAL)
    club.tick(OFFICIAL)
    assert club.json("status", "--now", OFFICIAL, status=None)["editions"][0]["stage"] == "unofficial"
    club.run("decide", "refuse", 2, "--reason", "Not the station's", "--now", OFFICIAL)
    club.tick(OFFICIAL)
    club.press(notice, "mine", arrived=OFFICIAL)
    club.tick(OFFICIAL)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "rejected")]
    assert "already" in club.run("advance", status=1).stderr


def test_the_sender_whose_log_the_committee_replaced_owns_nothing(club):
    club.send_log(data=OTHER_LOG, sender=STRANGER)
    club.send_log(arrived=SUNDAY)
    club.tick(SUNDAY)
    club.run("decide", "accept", 2, "--reason", "The station's own", "--now", SUNDAY)
    april = "2017-04-15T10:00+02:00"
    club.send_log(data=cabrillo(day="2017-04-14"), arrived=april)
    club.send_log(data=cabrillo(day="2017-04-14", worked=["YU1CD"]), arrived=april, sender=STRANGER)
    club.tick(april)
    assert club.statuses("--date", "2017-04-14") == [("YU1AB", "accepted"), ("YU1AB", "held")]


def test_the_sender_of_a_released_log_gets_the_report_that_went_to_the_old_address(club):
    club.configure(roster=ROSTER)
    club.send_log(sender=STRANGER)
    club.tick(UNOFFICIAL)
    club.run("decide", "accept", 1, "--reason", "A new address")
    (report,) = (each for each in club.tick(OFFICIAL) if each.kind == "report")
    assert (report.to, "corrected" in report.message["Subject"]) == (STRANGER, False)
