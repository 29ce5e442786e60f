"""The contest's address is a group, a limit comes as a bounce, or the provider replaces the Message-ID."""

import re

import pytest

from tests.faults.counting import CALLS, alerts, all_sent, faults, later, query, send_logs
from tests.support.club import (
    IN_WINDOW,
    MANAGER,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    address,
    answer,
    cabrillo,
    kinds,
    to_entrants,
)
from tests.support.mails import bounce, read
from tests.support.providers import GROUP, gmail_limit_bounce, google_group, with_replaced_id

pytestmark = pytest.mark.usefixtures("no_site")

LIMIT = "The provider's sending limit is reached"
EVERYONE = sorted(map(address, CALLS))


def send_through_group(club, calls=CALLS):
    for number, call in enumerate(calls):
        club.send_log(call, headers=google_group(address(call), rewrites_from=number % 2 == 0))


def recipients(sent, kind):
    return sorted(each.to for each in sent if each.kind == kind)


def test_through_a_named_group_receipts_and_reports_go_to_the_people(club):
    club.configure(imap=f'list_addresses = ["{GROUP}"]')
    send_through_group(club)
    club.mail("Until when?", text="Do kada se šalju dnevnici?", headers=google_group("asking@example.org", True))
    sent = club.tick(SATURDAY)
    assert recipients(sent, "accepted") == EVERYONE
    assert "asking@example.org" in {each.to for each in sent}
    sent += club.tick(UNOFFICIAL)
    assert recipients(sent, "report") == EVERYONE
    assert any("Do kada se šalju dnevnici?" in each.words for each in sent if each.to == MANAGER)
    assert (GROUP in club.smtp.recipients, alerts(club)) == (False, [])


def test_the_manager_hears_once_that_logs_keep_coming_through_an_unnamed_group(club):
    send_through_group(club, CALLS[:1])
    assert club.tick(SATURDAY) == []
    send_through_group(club, CALLS[1:])
    (alert,) = club.tick(later(minutes=1))
    assert (alert.to, f'list_addresses = ["{GROUP}"]' in alert.words) == (MANAGER, True)
    assert recipients(club.tick(UNOFFICIAL), "report") == EVERYONE
    assert (GROUP in club.smtp.recipients, len(alerts(club))) == (False, 1)


@pytest.mark.parametrize("relay", [bytes, with_replaced_id], ids=["own id", "replaced id"])
def test_a_limit_that_comes_as_a_bounce_pauses_sends_again_and_alerts_once(club, relay):
    def tick_over_the_limit(now):
        sent = club.tick(now)
        for each in sent:
            club.deliver(gmail_limit_bounce(relay(each.raw)), now)
        return sent

    send_logs(club, CALLS[:2])
    first = tick_over_the_limit(SATURDAY)
    club.send_log(CALLS[2])
    assert kinds(tick_over_the_limit(later(minutes=1))) == {"alert": 1}
    assert club.tick(later(minutes=2)) + club.tick(later(minutes=59)) == []
    assert faults(club, later(minutes=59)) == ["sending_limit"]

    assert kinds(tick_over_the_limit(later(minutes=61))) == {"alert": 1, "accepted": 3}
    assert club.tick(later(minutes=62)) + club.tick(later(minutes=120)) == []
    assert faults(club, later(minutes=120)) == ["sending_limit"]

    last = club.tick(later(hours=3))
    assert (recipients(last, "accepted"), set(first) < set(last)) == (EVERYONE, True)
    assert (club.tick(later(hours=4)), faults(club, later(hours=4))) == ([], [])
    assert len({each.raw for each in all_sent(club) if each.kind == "alert"}) == 1
    assert (set(alerts(club)), query(club, "SELECT DISTINCT state FROM outbox")) == ({LIMIT}, [("sent",)])


def test_a_limit_bounce_for_the_managers_own_mail_pauses_nothing(club):
    send_logs(club, CALLS[:1])
    club.tick(SATURDAY)
    club.deliver(gmail_limit_bounce(club.mail("Away", headers={"Auto-Submitted": "auto-replied"})))
    send_logs(club, CALLS[1:])
    assert kinds(club.tick(later(minutes=1))) == {"accepted": 2}


@pytest.mark.parametrize("keeps_references", [True, False])
def test_a_bad_address_is_noted_where_the_provider_replaced_the_id(club, keeps_references):
    send_logs(club)
    club.tick(SATURDAY)
    report = next(each for each in club.tick(UNOFFICIAL) if each.to == address(CALLS[0]))
    relayed = with_replaced_id(report.raw)
    club.deliver(bounce(relayed if keeps_references else re.sub(rb"References: .*\n", b"", relayed)), UNOFFICIAL)
    assert to_entrants(club.tick(later(UNOFFICIAL, minutes=1))) == []
    assert query(club, "SELECT kind, recipient FROM outbox WHERE state = 'bounced'") == [("report", report.to)]


def reply_through_relay(club, sent, text, arrived, keeps_references, **options):
    """Answers a mail whose Message-ID the provider has replaced. Some mail programs write no References."""
    got = read(with_replaced_id(sent.raw))
    headers = {"In-Reply-To": got["Message-ID"]} | options.pop("headers", {})
    if keeps_references:
        headers["References"] = f"{got['References']} {got['Message-ID']}"
    club.reply(sent, text, arrived, headers=headers, **options)


@pytest.mark.parametrize("keeps_references", [True, False])
def test_an_owners_yes_releases_a_log_where_the_provider_replaced_the_id(club, keeps_references):
    club.send_log()
    club.send_log(arrived=later(minutes=1), data=cabrillo() + b"\n", sender="second@example.org")
    (question,) = [each for each in club.tick(later(minutes=2)) if each.kind == "notice"]
    reply_through_relay(club, question, "Da", SUNDAY, keeps_references)
    sent = to_entrants(club.tick(SUNDAY))
    assert {each.to: each.kind for each in sent} == {"second@example.org": "accepted", question.to: "notice"}
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]


@pytest.mark.parametrize(
    ("keeps_references", "sender"), [(True, "at.work@example.org"), (False, address(CALLS[0]))], ids=["id", "subject"]
)
def test_a_reply_to_a_report_is_an_appeal_where_the_provider_replaced_the_id(club, keeps_references, sender):
    send_logs(club)
    club.tick(SATURDAY)
    report = next(each for each in club.tick(UNOFFICIAL) if each.to == address(CALLS[0]))
    reply_through_relay(club, report, "Veza sa YU1CD je dobra.", IN_WINDOW, keeps_references, sender=sender)
    acknowledgement = answer(club, IN_WINDOW)
    assert (acknowledgement.to, acknowledgement.kind) == (sender, "appeal")
    assert query(club, "SELECT station FROM appeals") == [(CALLS[0],)]


def failing_dmarc(verdicts="dmarc=fail (p=REJECT sp=REJECT dis=NONE) header.from=example.org"):
    return {"Authentication-Results": f"mx.example.org; {verdicts}"}


@pytest.fixture
def wary_club(club):
    club.configure(imap='trusted_authserv = ["mx.example.org"]')
    return club


@pytest.mark.parametrize(("action", "status"), [("mine", "accepted"), ("not-mine", "rejected")])
def test_a_button_settles_a_log_held_for_dmarc_though_its_mail_fails_too(wary_club, action, status):
    club = wary_club
    club.send_log(headers=failing_dmarc())
    receipt = answer(club, SATURDAY)
    assert club.statuses() == [("YU1AB", "held")]
    club.press(receipt, action, headers=failing_dmarc())
    assert (answer(club).to, club.statuses()) == (receipt.to, [("YU1AB", status)])


@pytest.mark.parametrize(("keeps_references", "status"), [(True, "accepted"), (False, "held")])
def test_a_yes_that_fails_dmarc_counts_only_if_it_shows_the_receipts_id(wary_club, keeps_references, status):
    club = wary_club
    club.send_log(headers=failing_dmarc())
    reply_through_relay(club, answer(club, SATURDAY), "Da", SUNDAY, keeps_references, headers=failing_dmarc())
    reply = answer(club)
    assert club.statuses() == [("YU1AB", status)]
    assert any(link.subject.startswith("logrobot mine") for link in reply.buttons) == (status == "held")


@pytest.mark.parametrize(
    "verdicts",
    ["dmarc=fail (p=NONE sp=NONE dis=NONE) header.from=example.org", "arc=pass (i=1); dmarc=fail (p=REJECT)"],
    ids=["p=NONE", "arc=pass"],
)
def test_a_failure_that_forwarding_causes_holds_no_first_log_but_lets_none_be_replaced(wary_club, verdicts):
    club = wary_club
    club.send_log(headers=failing_dmarc(verdicts))
    assert answer(club, SATURDAY).kind == "accepted"
    club.send_log(arrived=SUNDAY, data=cabrillo(worked=["YU1CD"]), headers=failing_dmarc(verdicts))
    receipt = answer(club)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "held")]
    club.press(receipt, "mine", headers=failing_dmarc(verdicts))
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
