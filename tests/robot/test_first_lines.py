"""An answer's first lines tell what an entrant would otherwise overlook."""

import pytest

from tests.robot.logs import VHF, VHF_MONDAY, edi
from tests.support import mails
from tests.support.club import CLOSED, IN_WINDOW, MANAGER, SUNDAY, UNOFFICIAL, address, cabrillo, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")


def answer(club, now=SUNDAY):
    return to_entrants(club.tick(now))[-1]


@pytest.mark.parametrize(
    "subject",
    ["YU5AA SO, YU5BB MO, YU5CC SOCW", "SO YU5AA, MO YU5BB, SOCW YU5CC", "Maraton: yu5aa-so yu5bb-mo yu5cc-so-cw"],
)
def test_a_secretarys_subject_gives_each_call_its_category(club, subject):
    logs = {f"{call}.log": cabrillo(call) for call in ("YU5AA", "YU5BB", "YU5CC")}
    club.mail(subject, {"logs.zip": mails.zipped(logs)}, SUNDAY, sender="secretary@example.org")
    club.tick(SUNDAY)
    assert [log["category"] for log in club.json("logs")] == ["SO", "MO", "SOCW"]


@pytest.mark.parametrize(
    ("subject", "category"),
    [("YU1AB SO kontrola prijema", "SO"), ("YU1AB SO kontrola", "CHECKLOG"), ("YU1AB kontrola u prilogu", "CHECKLOG")],
)
def test_the_word_for_a_check_beside_a_category_and_other_words_makes_no_check_log(club, subject, category):
    club.send_log(subject=subject)
    club.tick(SUNDAY)
    assert [log["category"] for log in club.json("logs")] == [category]


def test_a_subject_for_another_band_is_told_unless_that_bands_log_came_too(club):
    club.configure([VHF])
    club.mail("YU1AB SOB", {"432.edi": edi()}, VHF_MONDAY, sender=address("YU1AB"))
    assert "SOB, which is for another band, but the log says that it is for 144 MHz" in answer(club, VHF_MONDAY).words
    club.mail("YU1AB SOB", {"144.edi": edi(), "432.edi": edi(band="432 MHz")}, VHF_MONDAY, sender=address("YU1AB"))
    assert "another band" not in answer(club, VHF_MONDAY).words


def test_an_edi_without_its_own_locator_is_told_that_once_and_nothing_of_columns(club):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi().replace(b"PWWLo=KN04FR", b"PWWLo=")}, VHF_MONDAY, sender=address("YU1AB"))
    words = answer(club, VHF_MONDAY).words
    assert "the score in the category SOA is 0" in words
    assert words.count("PWWLo=KN04FS") + words.count("PWWLo in EDI") == 1
    assert "columns" not in words


def test_a_category_that_the_rules_move_to_the_headers_is_no_disagreement(club):
    club.configure([VHF])
    club.mail("9A2AE SOA", {"a.edi": edi("9A2AE")}, VHF_MONDAY, sender=address("9A2AE"))
    assert "was taken, from the subject" not in answer(club, VHF_MONDAY).words


def test_a_correction_that_changes_the_category_says_so(club):
    club.send_log()
    club.press(answer(club), "category", "SOCW")
    club.tick(SUNDAY)
    club.send_log(arrived=SUNDAY, data=cabrillo(worked=("YU1CD", "YU7EF")))
    assert "from SOCW to SO" in answer(club).words


def test_a_button_that_leaves_no_points_says_so(club):
    club.send_log(data=cabrillo(mode="PH"))
    club.press(answer(club), "category", "SOCW")
    words = answer(club).words
    assert words.startswith("Log read, but it will score little") and "category SOCW is 0" in words


def test_not_mine_after_mine_goes_to_the_committee(club):
    club.send_log()
    club.tick(SUNDAY)
    club.send_log(data=cabrillo(worked=["YU1XX"]), sender="other@example.org", arrived=SUNDAY)
    (question,) = (each for each in club.tick(SUNDAY) if each.to == address("YU1AB"))
    club.press(question, "mine")
    club.tick(SUNDAY)
    club.press(question, "not-mine")
    sent = {each.to: each for each in club.tick(SUNDAY)}
    assert sent[address("YU1AB")].words.startswith("Nothing has changed")
    assert sent[MANAGER].kind == "letter" and sent[MANAGER].button("refuse", 2)


def test_a_reply_that_does_not_mend_a_subject_is_told_that_the_log_is_still_refused(club):
    club.send_log(subject="log")
    club.reply(answer(club), "Valjda sam SO, kao i uvek.", SUNDAY)
    notice = answer(club)
    assert notice.words.startswith("Your log is still NOT accepted")
    club.press(notice, "category", "SO")
    assert answer(club).kind == "accepted"


def test_typed_lines_without_a_call_are_told_that_the_call_is_missing(club):
    rows = [f"170{number} YU1C{letter} 599 00{number} BG 599 007 NS" for number, letter in enumerate("ABCD", 1)]
    club.mail("dnevnik", (), SUNDAY, text="\n".join(rows), sender="someone@example.org")
    assert "The log does not say whose it is" in answer(club).words


@pytest.mark.parametrize("now", [CLOSED, IN_WINDOW])
def test_a_late_correction_says_first_that_the_earlier_log_stands(club, now):
    club.send_log()
    club.tick(UNOFFICIAL if now == IN_WINDOW else SUNDAY)
    club.send_log(arrived=now, data=cabrillo(worked=("YU1CD", "YU7EF")))
    assert answer(club, now).words.startswith("This log came late, and your earlier one stands")


def test_a_stranger_and_a_station_abroad_are_answered_in_english_too(club):
    club.configure(language="sr")
    club.mail("Question", (), SUNDAY, text="When is the next contest?", sender="someone@example.org")
    words = answer(club).words
    assert words.startswith("Vaša poruka") and "A person will read it" in words
    club.send_log("DL1ABC", arrived=SUNDAY)
    assert answer(club).words.startswith("Log accepted as a check log")
