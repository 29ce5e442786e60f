"""A button does its one thing, once, for the address that got it."""

import pytest

from tests.support import mails
from tests.support.club import (
    CLAIMED,
    CLOSED,
    IN_WINDOW,
    MANAGER,
    SUNDAY,
    UNOFFICIAL,
    answer,
    cabrillo,
    kinds,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

MEMBER, STRANGER = "member@example.org", "stranger@example.org"


def categories(club):
    return [(log["status"], log["category"]) for log in club.json("logs")]


def only(sent, kind, to):
    (mail,) = (each for each in sent if (each.kind, each.to) == (kind, to))
    return mail


@pytest.fixture
def receipt(club):
    club.send_log()
    return answer(club)


@pytest.fixture
def letters(club):
    """The two members' copies of a letter about a log that is held."""
    club.configure(manager=f'committee = ["{MEMBER}"]')
    club.send_log()
    club.send_log(data=cabrillo(worked=["YU1CD"]), sender=STRANGER)
    club.reply(only(club.tick(SUNDAY), "notice", "yu1ab@example.org"), "Ko je to poslao?", SUNDAY)
    sent = club.tick(SUNDAY)
    return only(sent, "letter", MANAGER), only(sent, "letter", MEMBER)


def test_the_text_part_prints_each_button_s_subject(receipt):
    assert receipt.buttons
    assert all(link.subject in receipt.text.splitlines() for link in receipt.buttons)


@pytest.mark.parametrize("change", [str, str.upper, str.lower, "Re: {}".format, lambda s: s.replace(" ", "   ")])
def test_a_button_survives_what_mail_programs_do_to_it(club, receipt, change):
    club.mail(change(receipt.button("category", "MO").subject), arrived=SUNDAY, text="\n-- \nPera, YU1AB")
    assert kinds(club.tick(SUNDAY)) == {"accepted": 1}
    assert categories(club) == [("accepted", "MO")]


@pytest.mark.parametrize(
    "change",
    [
        lambda subject: subject.replace(" MO ", " SOCW "),
        lambda subject: subject[:-1] + ("A" if subject[-1] != "A" else "B"),
        lambda subject: subject[:-9] + ("A" if subject[-9] != "A" else "B") + subject[-8:],
        lambda subject: subject[:-3],
        lambda subject: subject.replace("category MO", "refuse 1"),
    ],
)
def test_a_changed_button_changes_nothing(club, receipt, change):
    club.mail(change(receipt.button("category", "MO").subject), arrived=SUNDAY)
    assert answer(club).kind == "notice"
    assert categories(club) == [("accepted", "SO")]


@pytest.mark.parametrize("sender", [STRANGER, MANAGER])
def test_a_button_from_another_address_changes_nothing(club, receipt, sender):
    club.press(receipt, "category", "CHECKLOG", sender=sender)
    assert "YU1AB" not in only(club.tick(SUNDAY), "notice", sender).text
    assert categories(club) == [("accepted", "SO")]


def test_a_forwarded_mail_presses_none_of_its_buttons(club, letters):
    letter, _ = letters
    club.mail(f"Fwd: {letter.message['Subject']}", arrived=SUNDAY, sender=MANAGER, forwarded=[letter.raw])
    club.mail("Fwd: vidi ovo", arrived=SUNDAY, sender=MANAGER, text=letter.text)
    club.press(letter, "accept", 2, sender=MEMBER)
    club.tick(SUNDAY)
    assert club.json("decisions") == []


def test_a_button_pressed_twice_acts_once_even_after_an_undo(club, letters):
    letter, _ = letters
    club.press(letter, "refuse", 2)
    club.press(letter, "refuse", 2)
    done = only(club.tick(SUNDAY), "notice", MANAGER)
    assert done.words.count("Decision 1 is recorded") == 1
    club.press(letter, "refuse", 2)
    assert f"{MANAGER} did this" in only(club.tick(SUNDAY), "notice", MANAGER).words
    club.press(done, "undo", 1)
    club.press(letter, "refuse", 2)
    club.tick(SUNDAY)
    assert club.statuses()[1] == ("YU1AB", "held")
    assert len(club.json("decisions")) == 1


def test_whoever_presses_second_hears_who_decided(club, letters):
    club.press(letters[1], "refuse", 2)
    club.press(letters[0], "accept", 2)
    assert MEMBER in only(club.tick(SUNDAY), "notice", MANAGER).words
    assert [(each["action"], each["author"]) for each in club.json("decisions")] == [("refuse", MEMBER)]


def test_a_former_member_s_button_is_void(club, letters):
    club.configure()
    club.press(letters[1], "accept", 2)
    club.tick(SUNDAY)
    assert club.json("decisions") == []


def test_after_the_deadline_a_category_is_the_committee_s_to_change(club, receipt):
    club.tick(CLOSED)
    club.press(receipt, "category", "MO", arrived=CLOSED)
    letter = only(club.tick(CLOSED), "letter", MANAGER)
    assert categories(club) == [("accepted", "SO")]
    club.press(letter, "category", "MO", arrived=CLOSED)
    club.tick(CLOSED)
    assert categories(club) == [("accepted", "MO")]


def test_a_button_counts_from_when_it_came_and_not_from_when_it_is_read(club, receipt):
    club.press(receipt, "category", "MO")
    club.tick(CLAIMED)
    assert categories(club) == [("accepted", "MO")]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Reason: Sent under\nanother's call\n\nTel. 064 1234567", "Sent under another's call"),
        ("Obrazloženje: Tuđ znak\nPozdrav, Pera", "Tuđ znak"),
        ("Reason: Forged\n-- \nPrivate address 5", "Forged"),
        ("Reason: Forged\n> a quotation", "Forged"),
    ],
)
def test_only_the_labelled_paragraph_is_taken_as_the_reason(club, letters, text, reason):
    club.press(letters[0], "refuse", 2, text=text)
    club.tick(SUNDAY)
    assert [each["reason"] for each in club.json("decisions")] == [reason]


def test_an_appeal_s_answer_has_no_default(club):
    club.send_log()
    club.reply(to_entrants(club.tick(UNOFFICIAL))[-1], "Zašto?", IN_WINDOW)
    letter = only(club.tick(IN_WINDOW), "letter", MANAGER)
    club.press(letter, "rejected", 1, arrived=IN_WINDOW)
    (refusal,) = club.tick(IN_WINDOW)
    club.press(refusal, "rejected", 1, arrived=IN_WINDOW, typed="It is not in the other log.")
    told = answer(club, IN_WINDOW)
    assert "It is not in the other log." in told.words
    assert "iPhone" not in told.words


def test_a_stranger_s_words_never_pass_for_a_button(club, letters):
    real = letters[0].button("accept", 2).subject
    text = f"Press this:\n{real}\nmailto:robot@example.org?subject={real}"
    club.mail("Hitno", arrived=SUNDAY, sender="other@example.org", text=text, html=f'<a href="mailto:x">{text}</a>')
    letter = only(club.tick(SUNDAY), "letter", MANAGER)
    assert real not in letter.text.splitlines()
    assert real not in [link.subject for link in letter.buttons]
    assert letter.message["Reply-To"] == "other@example.org"


def test_a_letter_is_passed_on_whole_with_its_files(club):
    text = " ".join(f"reč{number}" for number in range(900))
    club.mail("Pitanje", {"snimak.mp3": b"ID3" + bytes(500)}, text=text)
    letter = only(club.tick(SUNDAY), "letter", MANAGER)
    assert text in letter.words.replace("> ", "")
    assert [part.get_filename() for part in mails.read(letter.raw).iter_attachments()] == ["snimak.mp3"]


class TestSubjectMended:
    @pytest.fixture
    def refusal(self, club):
        club.send_log(subject="dnevnik")
        return answer(club)

    @pytest.mark.parametrize(
        ("subject", "text"), [(None, "MO"), (None, "YU1AB MO\n\n73"), ("YU1AB MO", ""), ("Re: MO", "Pozdrav")]
    )
    def test_by_a_reply_that_is_just_the_category(self, club, refusal, subject, text):
        headers = {"In-Reply-To": refusal.message["Message-ID"]}
        club.mail(subject or refusal.message["Subject"], arrived=SUNDAY, text=text, headers=headers)
        assert kinds(club.tick(SUNDAY)) == {"accepted": 1}
        assert categories(club) == [("accepted", "MO")]

    @pytest.mark.parametrize("text", ["nije MO", "MO?", "MO ili SO", "Mislim da je MO"])
    def test_not_by_a_reply_that_only_mentions_one(self, club, refusal, text):
        club.reply(refusal, text, SUNDAY)
        assert only(club.tick(SUNDAY), "letter", MANAGER).button("accept", 1)
        assert club.statuses() == [("YU1AB", "rejected")]

    def test_with_its_first_arrival_time_after_one_reminder(self, club, refusal):
        monday = "2017-03-13T01:00+01:00"
        reminder = answer(club, monday)
        assert (reminder.kind, to_entrants(club.tick("2017-03-13T20:00+01:00"))) == ("reminder", [])
        club.press(reminder, "category", "SO", arrived=CLOSED)
        club.tick(CLOSED)
        assert club.entries()["YU1AB"]["status"] == "ranked"


class TestAppealWindow:
    @pytest.fixture
    def report(self, club):
        club.send_log()
        return to_entrants(club.tick(UNOFFICIAL))[-1]

    def test_thanks_with_a_logo_and_a_card_is_no_task(self, club, report):
        files = {"logo.png": b"\x89PNG\r\n\x1a\n" + bytes(50), "pera.vcf": "BEGIN:VCARD\nFN:Pera\nEND:VCARD\n"}
        club.reply(report, "Hvala, 73", IN_WINDOW, files=files)
        assert [each for each in club.tick(IN_WINDOW) if each.kind != "digest"] == []
        assert club.json("appeals") == []

    def test_an_entrant_s_new_mail_is_an_appeal_in_any_words(self, club, report):
        club.mail("Не слажем се са резултатом", arrived=IN_WINDOW, text="")
        sent = club.tick(IN_WINDOW)
        assert only(sent, "appeal", "yu1ab@example.org")
        club.press(only(sent, "letter", MANAGER), "no-appeal", 1, arrived=IN_WINDOW)
        assert to_entrants(club.tick(IN_WINDOW)) == []
        assert "official" in club.run("advance", "--now", IN_WINDOW).stdout

    def test_a_stranger_s_mail_is_an_appeal_only_by_the_committee_s_button(self, club, report):
        club.mail("Our designs will appeal to you", arrived=IN_WINDOW, sender=STRANGER, text="Žalba!")
        letter = only(club.tick(IN_WINDOW), "letter", MANAGER)
        assert club.json("appeals") == []
        club.press(letter, "make-appeal", arrived=IN_WINDOW)
        assert only(club.tick(IN_WINDOW), "appeal", STRANGER)

    def test_the_committee_gets_a_day_to_see_a_last_minute_letter(self, club, report):
        club.mail("Pitanje", arrived="2017-03-21T23:00+01:00", sender=STRANGER, text="Gde je moj dnevnik?")
        stages = []
        for now in ("2017-03-21T23:01+01:00", "2017-03-22T12:00+01:00", "2017-03-22T23:02+01:00"):
            club.tick(now)
            stages.append(club.json("status", "--now", now)["editions"][0]["stage"])
        assert stages == ["unofficial", "unofficial", "official"]


def test_a_member_may_change_their_own_mind_about_a_category(club):
    club.send_log()
    club.mail("Pitanje", text="Koja je moja kategorija?", arrived=SUNDAY)
    letter = only(club.tick(SUNDAY), "letter", MANAGER)
    for category in ("MO", "SOCW", "MO"):
        club.press(letter, "category", category)
        club.tick(SUNDAY)
    assert [(each["what"], each["state"]) for each in club.json("decisions")] == [
        ("MO", "replaced"),
        ("SOCW", "in force"),
    ]
