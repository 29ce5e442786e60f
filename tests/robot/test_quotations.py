"""Words that are typed into the quotation of the robot's mail reach the committee, and the quotation alone does not."""

import re
import textwrap

import pytest

from scoring.formats.documents.html import mail_text
from tests.support.club import IN_WINDOW, MANAGER, SUNDAY, UNOFFICIAL, address, cabrillo, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")

COMPLAINT = "Ovo nije tačno, ulažem žalbu."
SAID_AT = "On Thu, Mar 16, 2017 at 12:01 AM <robot@example.org> wrote:"


def page(mail):
    return mail.message.get_body(["html"]).get_content()


def marked(text):
    return "".join(f"> {line}\n" for line in text.splitlines())


def plain(mail, words):
    return {"text": f"{words}\n\n{SAID_AT}\n{marked(mail.text)}"}


def rewrapped(mail, words):
    """The text that a web mailer makes of the HTML part: bold as stars, links spelt out, and narrow lines."""
    html = re.sub(r'<a [^>]*href="([^"]+)"[^>]*>(.*?)</a>', r"\2 &lt;\1&gt;", re.sub("</?b>", "*", page(mail)))
    return {"text": f"{words}\n\n{SAID_AT}\n{marked(textwrap.fill(mail_text(html), 60))}"}


def outlook(mail, words):
    header = f"Od: robot@example.org\nPoslato: 16. mart 2017. 0:01\nZa: {mail.to}\nTema: {mail.message['Subject']}"
    return {"text": f"{words}\n\n________________________________\n{header}\n\n{mail.text}"}


def phone(mail, words):
    return {"text": None, "html": f"<div>{words}</div><blockquote><div>{SAID_AT}</div>{page(mail)}</blockquote>"}


FORMS = (plain, rewrapped, outlook, phone)


def typed_into(body):
    """Puts the complaint after the first mention of the entrant's call."""
    return {part: text and re.sub(r"(?s)(.*YU1AB)\b", rf"\1 {COMPLAINT}", text, count=1) for part, text in body.items()}


@pytest.fixture
def report(club):
    club.configure(language="sr")
    club.send_log()
    return to_entrants(club.tick(UNOFFICIAL))[-1]


def test_thanks_over_a_whole_quotation_are_courtesy(club, report):
    for form in FORMS:
        club.reply(report, arrived=IN_WINDOW, **form(report, "Hvala, 73"))
    club.reply(report, outlook(report, "Hvala")["text"] + "\nPozdrav, YU1AB", IN_WINDOW)
    assert [each.kind for each in club.tick(IN_WINDOW) if each.kind != "digest"] == []


@pytest.mark.parametrize("on_top", ["Hvala", "Poštovani,", ""])
def test_a_complaint_in_or_below_a_quotation_is_an_appeal_with_its_words(club, report, on_top):
    bodies = [typed_into(form(report, on_top)) for form in (plain, outlook, phone)]
    bodies += [{"text": f"{outlook(report, on_top)['text']}\nP.S. {COMPLAINT}"}]
    for body in bodies:
        club.reply(report, arrived=IN_WINDOW, **body)
    letters = [each for each in club.tick(IN_WINDOW) if (each.to, each.kind) == (MANAGER, "letter")]
    assert [COMPLAINT in each.words for each in letters] == [True] * len(bodies)
    assert len(club.json("appeals")) == len(bodies)


def test_points_that_are_marked_like_a_quotation_are_the_writers_own(club, report):
    club.reply(report, "Poštovani,\n\n> red 5 je dobar\n> radio sam ga\n\n73", IN_WINDOW)
    club.tick(IN_WINDOW)
    (appeal,) = club.json("appeals")
    assert "radio sam ga" in appeal["text"]


def test_a_yes_with_a_denial_in_the_quotation_releases_nothing(club):
    club.send_log()
    club.tick(SUNDAY)
    club.send_log(data=cabrillo(worked=["YU1XX"]), sender="other@example.org", arrived=SUNDAY)
    (question,) = (each for each in club.tick(SUNDAY) if each.to == address("YU1AB"))
    club.reply(question, outlook(question, "Yes")["text"] + "\nBut I did not send it.", SUNDAY)
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "accepted"), ("YU1AB", "held")]
    club.reply(question, arrived=SUNDAY, **rewrapped(question, "Yes"))
    club.tick(SUNDAY)
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
