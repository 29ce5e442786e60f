import pickle

import pytest

from robot.mail.errors import MailError
from robot.mail.smtp import Sender
from tests.support.mails import mail
from tests.support.proxy import proxy_to
from tests.support.servers import smtp_settings

ENTRANT = "yu1aa@example.org"
MAIL = mail(text="first\n.\n..dots\nlast")


def send(server, **changes):
    with Sender(smtp_settings(server, **changes)) as sender:
        sender.send(ENTRANT, MAIL)


def failure(server, **changes):
    with pytest.raises(MailError) as caught:
        send(server, **changes)
    return caught.value


def test_many_mails_go_unchanged_over_one_connection(smtp):
    recipients = [f"yu{number}aa@example.org" for number in range(50)]
    with Sender(smtp_settings(smtp)) as sender:
        for recipient in recipients:
            sender.send(recipient, MAIL)
    assert (smtp.recipients, smtp.messages) == (recipients, [MAIL] * 50)
    assert (smtp.connections, smtp.logins) == (1, ["PLAIN"])


def test_a_local_relay_needs_no_login(smtp):
    send(smtp, user="", password=None)
    assert (smtp.messages, smtp.logins) == ([MAIL], [])


@pytest.mark.parametrize(
    ("at", "answer", "kind"),
    [
        ("RCPT", "550 5.1.1 User unknown", "permanent"),
        ("RCPT", "552 5.2.2 The email account that you tried to reach is over quota", "permanent"),
        ("RCPT", "452 4.2.2 Mailbox full", "temporary"),
        ("RCPT", "450 4.2.1 The user you are trying to contact is receiving mail at a rate limited", "temporary"),
        ("RCPT", "450 4.7.1 Greylisted", "temporary"),
        ("DATA", "451 4.3.0 Try again later", "temporary"),
        ("DATA", "552 5.3.4 Message too big", "permanent"),
        ("DATA", "554 5.7.1 Rejected as spam", "permanent"),
        ("DATA", "550 5.4.5 Daily user sending limit exceeded", "quota"),
        ("MAIL", "550 5.4.5 Daily user sending quota exceeded", "quota"),
        ("RCPT", "550 Domain example.org has exceeded the max emails per hour (100/100) allowed", "quota"),
        ("MAIL", "450 4.7.1 Error: too much mail from 192.0.2.1", "quota"),
        ("MAIL", "530 5.7.0 Authentication Required", "login"),
        ("MAIL", "553 5.7.1 Not your address", "login"),
        ("RCPT", "554 5.7.1 <yu1aa@example.org>: Relay access denied", "login"),
        ("RCPT", "553 5.7.1 <robot@example.org>: Sender address rejected: not owned by user", "login"),
        ("MAIL", "451 4.3.0 Temporary local problem", "unreachable"),
        ("MAIL", "421 4.4.5 Server busy, try again later", "unreachable"),
        ("DATA", "451 4.4.5 Insufficient system resources", "temporary"),
        ("RCPT", "421 4.3.2 Shutting down", "unreachable"),
    ],
)
def test_a_refusal_is_classified_and_the_next_mail_still_goes(smtp, at, answer, kind):
    with Sender(smtp_settings(smtp)) as sender:
        smtp.refuse(answer, at)
        with pytest.raises(MailError) as caught:
            sender.send(ENTRANT, MAIL)
        smtp.accept()
        sender.send("yt2bb@example.org", MAIL)
    assert caught.value.kind == kind
    assert answer in str(caught.value)
    assert smtp.recipients == ["yt2bb@example.org"]


def test_an_address_that_reads_like_a_quota_does_not_pause_the_outbox(smtp):
    smtp.refuse("550 5.1.1 <ratelimit@example.org>: User unknown")
    with Sender(smtp_settings(smtp)) as sender, pytest.raises(MailError) as caught:
        sender.send("ratelimit@example.org", MAIL)
    assert caught.value.kind == "permanent"


@pytest.mark.parametrize(
    ("machine", "key", "name"),
    [
        ("localhost", "", "example.org"),
        ("raspberrypi", "", "example.org"),
        ("pi.local", "", "example.org"),
        ("localhost.localdomain", "", "example.org"),
        ("vps.example.org", "", "vps.example.org"),
        ("vps.example.org", "robot.example.org", "robot.example.org"),
    ],
)
def test_the_server_is_greeted_with_a_public_name(smtp, monkeypatch, machine, key, name):
    monkeypatch.setattr("socket.gethostname", lambda: machine)
    send(smtp, ehlo_name=key)
    assert smtp.greetings == [name]


@pytest.mark.parametrize(
    ("answer", "cure"),
    [
        ("421 4.7.0 Try again later, closing connection. (EHLO)", "Set ehlo_name"),
        ("550 Access denied - Invalid HELO name", "Set ehlo_name"),
        ("421 4.4.5 Server busy", "passes by itself"),
    ],
)
def test_a_refused_greeting_names_the_cure(smtp, answer, cure):
    smtp.refuse(answer, "EHLO")
    assert cure in str(failure(smtp))


def test_a_server_that_is_busy_from_its_first_word_is_no_wrong_port(smtp):
    with proxy_to(smtp.port) as proxy:
        proxy.rewrite(rb"^220 .*\r", b"421 4.4.5 Server busy\r")
        assert "passes by itself" in str(failure(smtp, port=proxy.port))


def test_a_refused_login(smtp):
    fault = failure(smtp, password="not-the-one")
    assert (fault.kind, smtp.messages) == ("login", [])
    assert "535" in str(fault)


def test_a_login_that_cannot_be_checked_now_is_no_wrong_password(smtp):
    smtp.refuse("454 4.7.0 Temporary authentication failure", "AUTH")
    assert failure(smtp).kind == "unreachable"


@pytest.mark.parametrize("recipient", ["", "yu1aa", "a@example.org, b@example.org", "a@example.org>\r\nRSET"])
def test_what_is_no_address_never_reaches_the_server(smtp, recipient):
    with Sender(smtp_settings(smtp)) as sender, pytest.raises(MailError) as caught:
        sender.send(recipient, MAIL)
    assert (caught.value.kind, smtp.messages) == ("permanent", [])


@pytest.mark.parametrize("mark", [b"220 ", b"EHLO", b"AUTH PLAIN ", b"RCPT", b"354", b"dots"])
def test_a_dropped_line_is_unreachable_and_sends_nothing(smtp, mark):
    with proxy_to(smtp.port) as proxy:
        proxy.drop_at(mark)
        assert (failure(smtp, port=proxy.port).kind, smtp.messages) == ("unreachable", [])


@pytest.mark.parametrize("mark", [b"MAIL FROM", b"QUIT"])
def test_a_line_dropped_between_mails_does_no_harm(smtp, mark):
    with proxy_to(smtp.port) as proxy:
        proxy.drop_at(mark)
        send(smtp, port=proxy.port)
    assert smtp.messages == [MAIL]


def test_a_mail_whose_answer_is_lost_is_not_sent_again_unasked(smtp):
    with proxy_to(smtp.port) as proxy:
        proxy.drop_at(b"250 OK", skip=2)
        assert (failure(smtp, port=proxy.port).kind, smtp.messages) == ("unreachable", [MAIL])


@pytest.mark.parametrize("mark", [b"220 ", b"RCPT", b"dots"])
def test_a_silent_server_times_out(smtp, mark):
    with proxy_to(smtp.port) as proxy:
        proxy.hang_at(mark)
        fault = failure(smtp, port=proxy.port, timeout=0.3)
    assert fault.kind == "unreachable"
    assert "no answer in 0.3 seconds" in str(fault)


def test_an_error_can_leave_a_child_process():
    copy = pickle.loads(pickle.dumps(MailError("permanent", "fault.bad_address", recipient="x")))
    assert (copy.kind, str(copy)) == ("permanent", "'x' is not a mail address. Correct it.")
