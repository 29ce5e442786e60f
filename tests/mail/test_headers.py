"""Who sent a mail, whether a person did, and what they wrote."""

import pytest

from robot.mail.parse import parse_headers, parse_mail
from tests.mail.samples import entity
from tests.support.mails import bounce, mail

OURS = "<report-1@example.org>"
REPORT = mail("Your report", sender="robot@example.org", message_id=OURS)


@pytest.mark.parametrize(
    ("field", "address"),
    [
        ("YU1AA@Example.ORG", "yu1aa@example.org"),
        ("Klub, Radio <a@example.org>", "a@example.org"),
        ('"b@example.org <c@example.org>" <a@example.org>', "a@example.org"),
        ("b@example.org <a@example.org>", "a@example.org"),
        ("a@example.org (YU1AA)", "a@example.org"),
        ("a@example.org, b@example.org", "a@example.org"),
        ("=?utf-8?Q?YU1AA=0ABcc:_x?= <a@example.org>", "a@example.org"),
        ("=?iso-8859-2?Q?=A9abac?=\n <a@example.org>", "a@example.org"),
        ('Klub "Šabac <a@example.org>', "a@example.org"),
        ("YU1AA <a@example.org", "a@example.org"),
        ("=?utf-8?Q?a=0A?=@example.org", ""),
        ("a@", ""),
        ("<>", ""),
        ("", ""),
    ],
)
def test_from(field, address):
    assert parse_headers(entity(f"From: {field}")).sender == address


@pytest.mark.parametrize(
    ("field", "message_id"),
    [
        ("<>", ""),
        ("", ""),
        ("<a b@example.org>", ""),
        ("<[x@example.org]>", "<[x@example.org]>"),
        ("\n <x@example.org> (added by postmaster)", "<x@example.org>"),
        ("x@example.org", "<x@example.org>"),
    ],
)
def test_message_id(field, message_id):
    assert parse_headers(entity(f"Message-ID: {field}")).message_id == message_id


@pytest.mark.parametrize(
    ("field", "subject"),
    [
        (b"=?utf-8?Q?YU1AA=0D=0ABcc:_x?=", "YU1AA Bcc: x"),
        (b"YU1AA\n\tkategorija  A", "YU1AA kategorija A"),
        (b"YU1AA \xc8a\xe8ak", "YU1AA Čačak"),
        (b"=?unknown-8bit?Q?=C8a=E8ak?=", "Čačak"),
        (b"=?utf-8?Q?=C4?=\n =?utf-8?Q?=8CA?= 1", "ČA 1"),
        (b"=?utf-8?B?WVUxQUE?=", "YU1AA"),
        ("Шабац =?utf-8?Q?A?=".encode(), "Шабац A"),
        (b"", ""),
    ],
)
def test_subject(field, subject):
    assert parse_headers(entity(b"Subject: " + field)).subject == subject


def test_references_end_with_the_mail_that_is_answered():
    raw = entity("In-Reply-To: <b@x> (YU1AA's mail)\nReferences: <b@x>\n <a@x> <>")
    assert parse_headers(raw).references == ("<a@x>", "<b@x>")


@pytest.mark.parametrize(
    ("header", "automatic"),
    [
        ("Auto-Submitted: no", ""),
        ("Return-Path: <a@example.org>\nPrecedence: first-class", ""),
        ("X-Auto-Response-Suppress: DR, OOF, AutoReply", ""),
        ("Auto-Submitted: Auto-Replied (vacation)", "auto_reply"),
        ("Auto-Submitted: auto-generated", "auto_reply"),
        ("X-Autoreply: yes", "auto_reply"),
        ("From: no-reply@example.org", "auto_reply"),
        ("Content-Type: multipart/report; report-type=disposition-notification", "auto_reply"),
        ("Return-Path: <>", "bounce"),
        ("From: Mail Delivery Subsystem <mailer-daemon@example.org>", "bounce"),
        ("From: MAILER-DAEMON", "bounce"),
        ("List-Id: <contest.example.org>", "list"),
        ("Precedence: Bulk", "list"),
        ("From: contest-bounces@example.org", "list"),
        ("X-Logrobot: accepted\nAuto-Submitted: auto-replied", "robot"),
    ],
)
def test_automatic_mail(header, automatic):
    assert parse_headers(entity(f"{header}\nFrom: a@example.org")).automatic == automatic


def test_a_person_who_forwards_a_bounce_is_a_person():
    parsed = parse_mail(mail(forwarded=[bounce(REPORT)]))
    assert (parsed.envelope.automatic, parsed.bounce) == ("", None)


@pytest.mark.parametrize("returned_as", [b"message/rfc822", b"text/rfc822-headers"])
def test_a_bounce_names_the_mail_and_the_reason(returned_as):
    parsed = parse_mail(bounce(REPORT).replace(b"message/rfc822", returned_as))
    assert (parsed.bounce.ids, parsed.bounce.reason) == ((OURS,), "550 5.1.1 User unknown")


def test_a_bounce_from_exim_has_the_mail_pasted_in():
    notice = b"A permanent error.\r\n\r\n  a@example.org\r\n    550 No such user\r\n\r\n------ A copy\r\n\r\n"
    parsed = parse_mail(
        entity("From: <Mailer-Daemon@example.org>\nX-Failed-Recipients: a@example.org", notice + REPORT)
    )
    assert (parsed.bounce.ids, parsed.bounce.reason) == ((OURS,), "550 No such user")


def test_a_delay_is_no_failure():
    parsed = parse_mail(bounce(REPORT, "4.4.1", "451 Try later", action="delayed"))
    assert (parsed.envelope.automatic, parsed.bounce) == ("bounce", None)


@pytest.mark.parametrize(
    ("results", "failed"),
    [
        (["mx.example.org;\n spf=fail;\n dmarc=fail (p=NONE) header.from=example.org"], True),
        (["MX.example.org 1; DMARC = Fail"], True),
        (["mx.example.org; dmarc=fail", "mx.example.org; dmarc=pass"], True),
        (["mx.example.org; dmarc=pass", "mx.example.org; dmarc=fail"], False),
        (["other.example.org; dmarc=fail", "mx.example.org; dmarc=fail"], False),
        (["mx.example.org.example.net; dmarc=fail"], False),
        (["mx.example.org; arc=pass (i=1; dmarc=fail); dmarc=pass"], False),
        (["mx.example.org; spf=fail; dmarc=none"], False),
    ],
)
def test_dmarc_is_read_from_the_top_result_of_a_trusted_server(results, failed):
    raw = entity("\n".join(f"Authentication-Results: {result}" for result in results))
    assert parse_headers(raw, ["mx.example.org"]).dmarc_failed == failed
    assert not parse_headers(raw).dmarc_failed


@pytest.mark.parametrize(
    "text",
    [
        "DA\n\nOn Sat, 14 Mar 2020 at 18:00, Robot <robot@example.org> wrote:\n> Reply NE\n>> older",
        "DA\n\nOn Sat, 14 Mar 2020 at 18:00, Log robot of the contest <\nrobot@example.org> wrote:\n\n> Reply NE",
        "DA\n\nсуб, 14. мар 2020. у 18:00 Robot <robot@example.org> је\nнаписао/ла:\n\n> Reply NE",
        "Dana 14.3.2020. u 18:00, Robot je napisao:\n> Reply NE\n\nDA",
        "DA\n\n-----Original Message-----\nFrom: robot@example.org\n\nReply NE",
        "DA\n________________________________\nOd: Robot\nPoslato: subota\nZa: YU1AA\nTema: Log\n\nReply NE",
    ],
    ids=["Gmail", "wrapped", "Serbian Gmail", "below", "Outlook Express", "Serbian Outlook"],
)
def test_own_text_has_no_quotation(text):
    assert parse_mail(mail(text=text)).own_text == "DA"


def test_own_text_of_an_html_reply():
    html = "<div>DA</div><div>On Sat, Robot wrote:<br></div><blockquote><p>Reply NE</p></blockquote>"
    assert parse_mail(mail(text=None, html=html)).own_text == "DA"
