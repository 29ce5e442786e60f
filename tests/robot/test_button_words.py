"""What a member writes into a button's mail is taken whole, or else asked for again."""

import pytest

from robot.inbox.button_words import written_words
from robot.text.refusal import Mistake
from robot.text.style import Style
from tests.support.club import IN_WINDOW, MANAGER, SUNDAY, UNOFFICIAL, answer, cabrillo, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")

LETTER = "Poštovani,\n\nveza je proverena na snimku.\n\nPozdrav,\nKomisija"


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("answer", f"Odgovor: {LETTER}\n=== kraj ===\n\nPetar Petrović\nDirektor prodaje", LETTER),
        ("answer", f"Odgovor:\n{LETTER}\n=== kraj === Sent from my iPhone", LETTER),
        (
            "reason",
            "Reason: Checked\nwith the recording\n\nand the other log\n=== end ===",
            "Checked with the recording and the other log",
        ),
        ("reason", "Reason:\nNot his address\n=== end ===", "Not his address"),
        ("reason", "Obrazloženje: Tuđ znak === kraj ===", "Tuđ znak"),
        ("reason", "Reason: Forged Sent from my iPhone", "Forged"),
        ("reason", "Reason: Forged. Pozdrav, Pera YU1AB 064 1234567\n=== end ===", "Forged."),
        ("reason", "Reason: Forged -- Pera Perić, Kralja Petra 5", "Forged"),
        ("reason", "Reason: The serial is not 37, but 73", "The serial is not 37, but 73"),
        ("reason", "Reason: The log is that of\nYU1CD", "The log is that of YU1CD"),
        ("reason", "Zdravo,\nReason: Forged\n\nPera Perić\nYU1AB", "Forged"),
        ("reason", "", None),
        ("reason", "\nSent from my iPhone", None),
        ("reason", "-- \nAny signature at all", None),
    ],
)
def test_the_words_are_those_between_the_label_and_the_mark(kind, text, words):
    assert written_words(text, Style(), kind, []) == words


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("He sent it twice\nReason: Checked\n=== end ===", "words_above_label"),
        ("He sent it twice", "words_without_label"),
        ("Reason: Checked\n\nbut only the first hour", "words_without_mark"),
        ("Reason: Checked\n=== end === but only the first hour", "words_after_mark"),
    ],
)
def test_unclear_words_are_asked_for_again(text, code):
    with pytest.raises(Mistake) as raised:
        written_words(text, Style(), "reason", [])
    assert raised.value.message.code == f"action.{code}"


def test_an_answer_of_several_paragraphs_reaches_the_entrant_whole_and_is_quoted_back(club):
    club.send_log()
    club.reply(to_entrants(club.tick(UNOFFICIAL))[-1], "Zašto?", IN_WINDOW)
    (letter,) = (each for each in club.tick(IN_WINDOW) if each.kind == "letter")
    club.press(letter, "rejected", 1, arrived=IN_WINDOW, text=f"Answer: {LETTER}")
    (asked,) = club.tick(IN_WINDOW)
    assert "Nothing was changed" in asked.words
    club.press(asked, "rejected", 1, arrived=IN_WINDOW, typed=LETTER)
    sent = club.tick(IN_WINDOW)
    assert sorted(each.to for each in sent if "proverena na snimku" in each.words) == [MANAGER, "yu1ab@example.org"]
    assert club.json("appeals")[0]["answer"] == LETTER


@pytest.mark.parametrize("subject", ["[EXTERNAL] {}", "Re: [EXT] *** SPAM *** {}", "{} [External]"])
def test_a_filter_s_tag_changes_nothing(club, subject):
    club.send_log()
    link = answer(club).button("category", "MO")
    assert link.body.strip()
    club.mail(subject.format(link.subject), arrived=SUNDAY, text=link.body)
    assert [(each.kind, each.to) for each in club.tick(SUNDAY)] == [("accepted", "yu1ab@example.org")]
    assert club.json("logs")[0]["category"] == "MO"


def test_gmail_s_spellings_are_one_address_for_a_member_and_for_an_owner(club):
    club.configure(manager='committee = ["peraperic@gmail.com"]')
    club.send_log(sender="mikamikic@gmail.com")
    club.send_log(data=cabrillo(worked=["YU1CD"]), sender="Mika.Mikic+logs@googlemail.com")
    club.mail("Pitanje", text="Kada su rezultati?", sender="guest@example.org")
    letter = next(each for each in club.tick(SUNDAY) if (each.kind, each.to) == ("letter", "peraperic@gmail.com"))
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
    club.press(letter, "dismiss", sender="pera.peric@gmail.com")
    club.tick(SUNDAY)
    assert "peraperic@gmail.com" in club.run("history").output
