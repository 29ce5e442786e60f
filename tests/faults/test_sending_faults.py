"""The SMTP server is down, refuses, or has a limit."""

import pytest

from tests.faults.counting import (
    CALLS,
    alerts,
    all_sent,
    assert_each_stored_and_answered_once,
    faults,
    later,
    many_calls,
    query,
    send_logs,
)
from tests.support.club import MANAGER, SATURDAY, SUNDAY, UNOFFICIAL, address, kinds, to_entrants
from tests.support.mails import bounce
from tests.support.proxy import proxy_to
from tests.support.servers import ScriptedSmtp

pytestmark = pytest.mark.usefixtures("no_site")

CANNOT_SEND = "Mail cannot be sent"
OVERDUE = "Replies have waited more than 12 hours"
FIRST = address(CALLS[0])


def undelivered(club, now):
    return [each for each in club.matters(now.isoformat()) if each["key"].startswith("sent-")]


def test_replies_wait_out_an_outage_which_alerts_once(club, smtp_line):
    send_logs(club)
    smtp_line.down = True
    for hours in (0, 1, 2, 3):
        assert club.tick(later(hours=hours)) == []
    assert faults(club, later(hours=3)) == ["sending"]
    smtp_line.down = False
    club.tick(later(hours=4))
    assert_each_stored_and_answered_once(club)
    assert (alerts(club), faults(club, later(hours=4))) == ([CANNOT_SEND], [])


@pytest.mark.parametrize("mark", [b"220 ", b"RCPT TO:<yu1bb", b"354 ", b"Subject: Re: YU1BB"])
def test_a_line_that_drops_in_mid_command(club, smtp_line, mark):
    send_logs(club)
    smtp_line.drop_at(mark)
    assert len(club.tick(SATURDAY)) < len(CALLS)
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == []


def test_a_mail_whose_acceptance_is_not_heard_goes_again_with_the_same_message_id(club, smtp_line):
    send_logs(club)
    smtp_line.drop_at(b"250 OK", skip=2)  # After those for MAIL and RCPT.
    assert len(club.tick(SATURDAY)) == 1
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club, repeats=1)


def test_a_server_that_falls_silent_and_is_then_slow(club, smtp_line):
    send_logs(club)
    club.configure(smtp_port=smtp_line.port, smtp="timeout = 0.3")
    smtp_line.hang_at(b"RCPT")
    assert "no answer in 0.3 seconds" in club.run("tick", "--now", SATURDAY).stderr
    with proxy_to(club.smtp.port) as slow:
        club.configure(smtp_port=slow.port)
        slow.delay = 0.01
        club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)


@pytest.mark.parametrize("at", ["RCPT", "DATA"])
def test_a_4xx_delays_that_mail_alone(club, at):
    send_logs(club)
    club.smtp.refuse("451 4.7.1 Greylisted", at, times=2, recipient=FIRST)
    assert [len(club.tick(later(minutes=minutes))) for minutes in (0, 1, 2, 3)] == [2, 0, 0, 1]
    assert_each_stored_and_answered_once(club)
    assert (alerts(club), faults(club, later(minutes=3))) == ([], [])


def test_a_4xx_that_never_ends_is_given_up_and_shown(club):
    send_logs(club)
    club.smtp.refuse("452 4.2.2 Mailbox full", recipient=FIRST)
    club.tick(SATURDAY)
    club.run("hold")
    for hours in (*range(1, 13), 121):
        club.tick(later(hours=hours))
    assert len(undelivered(club, later(hours=121))) == 1
    assert (alerts(club), faults(club, later(hours=121))) == ([OVERDUE], [])


@pytest.mark.parametrize("at", ["RCPT", "DATA"])
def test_a_5xx_is_not_tried_again_but_shown_once_and_can_be_resent(club, at):
    send_logs(club)
    club.smtp.refuse("550 5.1.1 No such user", at, times=1, recipient=FIRST)
    assert len(club.tick(SATURDAY)) == 2
    assert club.tick(later(hours=2)) == []
    (digest,) = club.tick(SUNDAY)
    assert "No such user" in digest.words
    assert club.tick(later(SUNDAY, days=1)) == []
    (matter,) = undelivered(club, later(SUNDAY, days=1))
    club.run("resend", matter["key"].removeprefix("sent-"), "--now", later(SUNDAY, days=1).isoformat())
    club.tick(later(SUNDAY, days=1))
    assert_each_stored_and_answered_once(club)


@pytest.mark.parametrize(
    ("answer", "at", "status"),
    [
        ("535 5.7.8 Username and Password not accepted", "AUTH", 1),
        ("554 5.7.1 Relay access denied", "RCPT", 1),
        (ScriptedSmtp.QUOTA, "DATA", 0),
        ("421 4.3.2 Shutting down", "MAIL", 0),
    ],
)
def test_a_fault_of_the_account_pauses_all_mail_and_fails_none(club, answer, at, status):
    club.configure(smtp=f'user = "{club.smtp.user}"\npassword = "{club.smtp.password}"')
    send_logs(club)
    club.smtp.refuse(answer, at)
    for minutes in (0, 1, 2, 60):
        assert club.tick(later(minutes=minutes), status=status) == []
    assert query(club, "SELECT part, attempts FROM outages") == [("sending", 3)]
    club.smtp.accept()
    alert = next(each for each in club.tick(later(hours=2)) if each.kind == "alert")
    assert answer in alert.words
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == [CANNOT_SEND]


OUTLOOK_BLOCK = "554 5.2.0 STOREDRV.Submission.Exception:OutboundSpamException; Failed to process message"


def states(club, kind):
    return [state for (state,) in query(club, f"SELECT state FROM outbox WHERE kind = '{kind}' ORDER BY id")]


@pytest.mark.parametrize(
    ("answer", "at", "status"),
    [
        (OUTLOOK_BLOCK, "DATA", 1),
        ("550 5.4.6 Unusual sending activity detected", "DATA", 1),
        ("550 Domain example.org has exceeded the max defers and failures per hour (5/5 (100%)) allowed", "RCPT", 0),
        ("550 5.7.0 Nalog je privremeno ugasen", "DATA", 1),
        ("550 Administrative prohibition", "RCPT", 1),
        ("451 4.7.0 Not today", "DATA", 0),
    ],
)
def test_reports_that_a_blocked_account_cannot_send_wait_and_the_manager_is_told(club, answer, at, status):
    send_logs(club, calls := many_calls(5))
    club.tick(SATURDAY)
    for call in calls:
        club.smtp.refuse(answer, at, recipient=address(call))
    assert to_entrants(club.tick(UNOFFICIAL, status=status)) == []
    club.run("hold", "--now", UNOFFICIAL)
    for hours in (*range(1, 4), 130):
        assert states(club, "report") == ["waiting"] * 5
        assert to_entrants(club.tick(later(UNOFFICIAL, hours=hours), status=status)) == []
    assert (alerts(club), faults(club, later(UNOFFICIAL, hours=130))) == ([CANNOT_SEND], ["sending"])
    assert answer in next(each for each in all_sent(club) if each.kind == "alert").words
    club.smtp.accept()
    assert kinds(club.tick(later(UNOFFICIAL, hours=131)))["report"] == 5
    assert (faults(club, later(UNOFFICIAL, hours=131)), undelivered(club, later(UNOFFICIAL, hours=131))) == ([], [])


def test_replies_that_a_block_failed_in_earlier_ticks_are_queued_again(club):
    club.smtp.refuse("554 5.7.0 Nalog je privremeno ugasen", "DATA")
    for minutes, call in enumerate(CALLS):
        club.send_log(call)
        club.tick(later(minutes=minutes), status=int(call == CALLS[-1]))
        assert set(states(club, "accepted")) == {"waiting" if call == CALLS[-1] else "failed"}
    club.tick(later(minutes=5), status=1)
    assert (states(club, "accepted"), states(club, "alert")) == (["waiting"] * 3, ["waiting"])
    club.smtp.accept()
    club.tick(later(hours=1))
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == [CANNOT_SEND]


@pytest.mark.parametrize("answer", ["550 5.1.1 Nepoznat", "550 No Such User Here", "552 5.2.2 Mailbox full"])
def test_several_dead_addresses_in_a_row_are_no_block(club, answer):
    send_logs(club, calls := many_calls(5))
    for call in calls[:4]:
        club.smtp.refuse(answer, recipient=address(call))
    assert len(club.tick(SATURDAY)) == 1
    assert (states(club, "accepted"), faults(club, later())) == (["failed"] * 4 + ["sent"], [])


def test_dead_addresses_in_unknown_words_are_given_up_once_other_mail_has_gone(club):
    send_logs(club, calls := many_calls(4))
    for call in calls[:3]:
        club.smtp.refuse("550 Nema ga", recipient=address(call))
    for hours in range(5):
        club.tick(later(hours=hours), status=None)
    assert (states(club, "accepted"), faults(club, later(hours=4))) == (["failed"] * 3 + ["sent"], [])


def test_refusals_with_a_sent_mail_between_them_are_each_that_mails_own(club):
    send_logs(club, calls := many_calls(4))
    for call in (*calls[:2], calls[3]):
        club.smtp.refuse("554 5.7.1 Message rejected", "DATA", recipient=address(call))
    club.tick(SATURDAY)
    assert (states(club, "accepted"), faults(club, later())) == (["failed", "failed", "sent", "failed"], [])


def test_a_block_that_comes_as_a_bounce_keeps_the_mail(club):
    send_logs(club, CALLS[:1])
    (receipt,) = club.tick(SATURDAY)
    answer = "550 Domain example.org has exceeded the max defers and failures per hour. Message discarded."
    club.deliver(bounce(receipt.raw, "5.0.0", answer), later(minutes=1))
    club.tick(later(minutes=2))
    assert (states(club, "accepted"), faults(club, later(minutes=2))) == (["waiting"], ["sending_limit"])


def test_a_mail_at_which_the_server_always_breaks_off_holds_up_no_other(club):
    send_logs(club)
    club.smtp.refuse("421 4.3.0 Filter crashed", "DATA", recipient=FIRST)
    for minutes in (0, 1, 3):
        club.tick(later(minutes=minutes))
    assert [each.to for each in all_sent(club)] == list(map(address, CALLS[1:]))
    club.run("hold")
    for hours in (*range(1, 9), 121):
        club.tick(later(hours=hours))
    club.tick(later(hours=122))
    assert len(undelivered(club, later(hours=122))) == 1
    assert (alerts(club), faults(club, later(hours=122))) == ([CANNOT_SEND], [])


def test_the_hourly_budget_is_a_sliding_hour(club):
    club.configure(hourly_limit=2)
    send_logs(club, calls := many_calls(5))
    assert [len(club.tick(later(minutes=minutes))) for minutes in (0, 1, 59, 60, 119, 120)] == [2, 0, 0, 2, 0, 1]
    assert_each_stored_and_answered_once(club, calls)


def test_a_new_reply_goes_before_reports_that_have_waited(club):
    send_logs(club, many_calls(6))
    club.tick(SATURDAY)
    club.configure(hourly_limit=4)
    assert kinds(club.tick(UNOFFICIAL)) == {"notice": 2, "digest": 1, "report": 1}
    club.mail("A question", sender="asking@example.org", arrived=later(UNOFFICIAL, minutes=30))
    first, *rest = club.tick(later(UNOFFICIAL, hours=1))
    assert (first.to, kinds(rest)) == ("asking@example.org", {"letter": 1, "report": 2})
    assert kinds(club.tick(later(UNOFFICIAL, hours=2))) == {"report": 3}


def test_reports_leave_a_tenth_of_the_daily_budget_for_replies(club):
    send_logs(club, many_calls(12))
    club.tick(SATURDAY)
    club.configure(smtp="daily_limit = 10")
    assert len(club.tick(UNOFFICIAL)) == 9
    assert club.tick(later(UNOFFICIAL, hours=1)) == []
    club.mail("A question", sender="asking@example.org", arrived=later(UNOFFICIAL, hours=1))
    assert [each.to for each in club.tick(later(UNOFFICIAL, hours=2))] == ["asking@example.org"]
    club.tick(later(UNOFFICIAL, days=1))
    assert kinds(all_sent(club))["report"] == 12


def test_a_receipt_unsent_for_12_hours_is_an_alert_even_when_the_day_is_spent(club):
    club.configure(smtp="daily_limit = 2")
    send_logs(club)
    assert len(club.tick(SATURDAY)) == 2
    assert club.tick(later(hours=12, seconds=-1)) == []
    (alert,) = club.tick(later(hours=12))
    assert "Unsent replies: 1" in alert.words
    assert "daily_limit" in alert.words
    assert faults(club, later(hours=12)) == ["receipts"]
    for hours in (13, 24):
        club.tick(later(hours=hours))
    assert_each_stored_and_answered_once(club)
    assert (alerts(club), faults(club, later(hours=24))) == ([OVERDUE], [])


def test_a_bounced_report_reaches_the_manager_and_can_go_to_another_address(club):
    send_logs(club)
    club.tick(SATURDAY)
    report = next(each for each in club.tick(UNOFFICIAL) if each.to == FIRST)
    club.deliver(bounce(report.raw), later(UNOFFICIAL, minutes=5))
    next_day = later(UNOFFICIAL, days=1, hours=4)
    (digest,) = club.tick(later(UNOFFICIAL, minutes=10)) + club.tick(next_day)
    assert (digest.to, FIRST in digest.words, "User unknown" in digest.words) == (MANAGER, True, True)
    ((number,),) = query(club, "SELECT id FROM outbox WHERE state = 'bounced'")
    club.run("resend", number, "--to", "new@example.org", "--now", next_day.isoformat())
    (again,) = to_entrants(club.tick(next_day))
    assert (again.to, again.message["To"], again.text) == ("new@example.org", "new@example.org", report.text)
    assert undelivered(club, next_day) == []
