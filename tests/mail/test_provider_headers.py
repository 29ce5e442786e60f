"""Lists, forwarding, reactions and bounces, in the shapes that providers give them."""

import re
import tomllib
from string import Formatter

import pytest

from robot.mail.parse import parse_headers, parse_mail
from robot.system.resources import TEMPLATES
from tests.support.mails import bounce, mail
from tests.support.providers import GROUP, gmail_limit_bounce, google_group, with_replaced_id

PERSON = "yu1ab@example.org"
LIST = {"List-Id": "Logs <contest.groups.example.org>", "Precedence": "list", "To": GROUP}
RECEIPT = mail(
    "Primljen dnevnik: Čačak",
    sender="robot@example.org",
    message_id="<own@example.org>",
    headers={"To": PERSON, "X-Logrobot": "accepted", "References": "<own@example.org> <parent@example.org>"},
)


@pytest.mark.parametrize(
    "headers",
    [
        google_group(PERSON),
        google_group(PERSON, rewrites_from=True),
        LIST | {"From": PERSON, "Reply-To": GROUP},
        LIST | {"From": f"Pera via Contest <{GROUP}>", "Reply-To": f"{GROUP}, Pera <{PERSON}>"},
        LIST | {"From": GROUP, "X-MailFrom": PERSON, "Precedence": "bulk"},
        LIST | {"From": "yu1ab=example.org@groups.example.org", "X-Original-From": f"Pera <{PERSON}>"},
        {"From": PERSON, "To": f"Logs <{GROUP.upper()}>", "List-Id": "<alias.example.org>"},
    ],
)
def test_the_person_behind_a_list_is_the_sender_and_is_answered_only_if_the_list_is_named(headers):
    named, unnamed = parse_headers(mail(headers=headers), (), [GROUP]), parse_headers(mail(headers=headers))
    assert (named.sender, named.automatic, named.list_address) == (PERSON, "", GROUP)
    assert (unnamed.sender, unnamed.automatic) == (PERSON, "list")


@pytest.mark.parametrize(
    ("headers", "sender", "automatic"),
    [
        (LIST | {"From": GROUP, "Reply-To": GROUP}, "", "list"),
        (google_group(PERSON) | {"Auto-Submitted": "auto-replied"}, PERSON, "auto_reply"),
        (LIST | {"From": "contest-bounces@groups.example.org"}, "contest-bounces@groups.example.org", "list"),
        ({"From": PERSON, "To": GROUP, "List-Unsubscribe": "<mailto:stop@example.org>"}, PERSON, "list"),
        ({"From": PERSON, "List-Id": "<other.example.org>", "Precedence": "list"}, PERSON, "list"),
        ({"From": PERSON, "X-Original-Sender": "other@example.org", "Reply-To": "other@example.org"}, PERSON, ""),
    ],
)
def test_naming_a_list_changes_nothing_for_other_mail(headers, sender, automatic):
    envelope = parse_headers(mail(headers=headers), (), [GROUP])
    assert (envelope.sender, envelope.automatic) == (sender, automatic)


def test_what_a_list_adds_to_the_subject_and_the_name_is_taken_off():
    envelope = parse_headers(mail("Re: [Contest] [YU1AB] SO", headers=google_group(PERSON, True)), (), [GROUP])
    assert (envelope.subject, envelope.name) == ("Re: [YU1AB] SO", "Pera")


@pytest.mark.parametrize(
    ("verdicts", "failed", "excused"),
    [
        ("dmarc=pass (p=NONE)", False, False),
        ("dmarc=fail (p=NONE sp=NONE dis=NONE) header.from=example.org", True, True),
        ("dmarc=fail (p=REJECT sp=NONE dis=NONE) header.from=example.org", True, False),
        ("dmarc=fail header.from=example.org policy.dmarc=none", True, True),
        ("arc=pass (i=1 dmarc=pass); dmarc=fail (p=QUARANTINE)", True, True),
        ("arc=fail; dmarc=fail (p=REJECT)", True, False),
        ('spf=fail (p=none; arc=pass) smtp.mailfrom="; arc=pass"@example.org; dmarc=fail (p=REJECT)', True, False),
    ],
)
def test_a_dmarc_failure_that_forwarding_causes_is_excused(verdicts, failed, excused):
    raw = mail(headers={"Authentication-Results": f"mx.example.org; {verdicts}"})
    envelope = parse_headers(raw, ["mx.example.org"])
    assert (envelope.dmarc_failed, envelope.dmarc_excused) == (failed, excused)


def test_a_group_does_not_launder_a_forged_sender():
    verdicts = {
        "Authentication-Results": "mx.example.org; dmarc=pass header.from=groups.example.org",
        "X-Original-Authentication-Results": "mx.example.org; dmarc=fail (p=REJECT) header.from=example.org",
    }
    raw = mail(headers=google_group(PERSON, rewrites_from=True) | verdicts)
    assert parse_headers(raw, ["mx.example.org"], [GROUP]).dmarc_failed


GMAIL_REACTION = """\
From: yu1ab@example.org
Content-Type: multipart/alternative; boundary=b

--b
Content-Type: text/plain; charset=utf-8

👍
--b
Content-Type: text/vnd.google.email-reaction+json; charset=utf-8

{"emoji":"👍","version":1}
--b--
""".encode()
QUOTED = "\n________________________________\nFrom: Robot\nSent: Monday\nSubject: Report\n\nYour score\n"
PICTURE = '<img alt="like" src="https://cdn.office.net/assets/reaction/like.png">'


@pytest.mark.parametrize(
    ("raw", "is_reaction"),
    [
        (GMAIL_REACTION, True),
        (mail(text=f"[like]    Petar Petrović reacted to your message:{QUOTED}"), True),
        (mail(text=f"[like] Petar je reagovao na vašu poruku:{QUOTED}", html=f"{PICTURE} Petar"), True),
        (b"Content-Disposition: reaction\r\n" + mail(text="👍"), True),
        (mail(text="👍"), False),
        (mail(text=f"Ne slažem se.\n[like] Petar reacted to your message:{QUOTED}", html=PICTURE), False),
        (mail(text="See below", forwarded=[GMAIL_REACTION]), False),
    ],
    ids=["Gmail", "Outlook", "Outlook in Serbian", "RFC 9078", "typed", "quoted", "forwarded"],
)
def test_a_reaction_is_told_from_a_reply(raw, is_reaction):
    assert parse_mail(raw).is_reaction == is_reaction


@pytest.mark.parametrize(
    ("raw", "is_limit"),
    [
        (gmail_limit_bounce(RECEIPT), True),
        (gmail_limit_bounce(RECEIPT, "Достигли сте ограничење за слање поште. Порука није послата."), True),
        (bounce(RECEIPT, "5.4.5", "550 5.4.5 Daily user sending limit exceeded"), True),
        (bounce(RECEIPT, "5.0.0", "Domain example.org has exceeded the max emails per hour (100/100)"), True),
        (bounce(RECEIPT, "5.2.2", "552 5.2.2 The account is over quota"), False),
        (bounce(RECEIPT, "5.2.1", "550 5.2.1 The user is receiving mail at a rate that is over the limit"), False),
        (bounce(RECEIPT + b"You have reached a limit for sending mail\r\n"), False),
    ],
)
def test_a_bounce_says_whether_it_is_a_sending_limit(raw, is_limit):
    found = parse_mail(raw).bounce
    assert (found.is_limit, found.ids[-1]) == (is_limit, "<own@example.org>")


def test_a_bounce_tells_the_mail_whose_id_was_replaced():
    found = parse_mail(bounce(with_replaced_id(RECEIPT))).bounce
    assert (found.ids[0], found.recipient, found.subject) == ("<own@example.org>", PERSON, "Primljen dnevnik: Čačak")


def test_the_managers_own_reply_in_a_thread_is_not_taken_for_the_robots():
    found = parse_mail(bounce(re.sub(rb"X-Logrobot.*\n", b"", with_replaced_id(RECEIPT)))).bounce
    assert "<own@example.org>" not in found.ids


def test_every_fault_has_the_same_values_in_both_languages():
    for name, sentence in tomllib.loads((TEMPLATES / "words/fault.toml").read_text("utf-8")).items():
        english, serbian = (
            {field.partition(".")[0] for _, field, _, _ in Formatter().parse(sentence[each]) if field}
            for each in ("en", "sr")
        )
        assert english == serbian, name
