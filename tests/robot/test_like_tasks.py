"""Like tasks have one button, presses that come together get one answer, and only what can apply is offered."""

import re

import pytest

from tests.support.club import (
    CLOSED,
    IN_WINDOW,
    MANAGER,
    SUNDAY,
    UNOFFICIAL,
    address,
    cabrillo,
    simulated,
    to_entrants,
)
from tests.web.story import CALLS, whole_log

pytestmark = pytest.mark.usefixtures("no_site")

WHY = ("--reason", "Checked")


def to_manager(sent, kind):
    (mail,) = (each for each in sent if (each.kind, each.to) == (kind, MANAGER))
    return mail


def refused_for_their_subjects(club, count):
    month = simulated(stations=count + 4)
    for log in month.logs[:count]:
        club.mail("Dnevnik", {log.file_name: log.data}, sender=address(log.call))
    for log in month.logs[count:]:
        club.send_log(log.call, data=log.data, subject=f"{log.call} {log.category}")
    return to_manager(club.tick(SUNDAY), "digest")


def statuses(club):
    return [status for _, status in club.statuses()]


def test_twenty_refused_logs_are_accepted_by_one_press_and_undone_by_one(club):
    digest = refused_for_their_subjects(club, 20)
    shown = re.sub(r"logrobot .*", "", digest.text)
    assert len(shown.split()) < 450
    assert not set(re.findall(r"(\w+) \(\d+\)", digest.words)) & {call for call, _ in club.statuses()}
    club.send_log("YU9NEW", SUNDAY, subject="Dnevnik")
    club.press(digest, "accept-all")
    done = to_manager(club.tick(SUNDAY), "notice")
    assert statuses(club) == ["accepted"] * 24 + ["rejected"]
    club.press(done, "undo")
    club.tick(SUNDAY)
    assert statuses(club).count("rejected") == 21


def test_presses_that_come_together_get_one_answer_with_an_undo_for_each(club):
    digest = refused_for_their_subjects(club, 3)
    for receipt in (1, 2, 3):
        club.press(digest, "accept", receipt)
    done = to_manager(club.tick(SUNDAY), "notice")
    assert [link.subject.split()[1:3] for link in done.buttons] == [["undo", "1"], ["undo", "2"], ["undo", "3"]]


def test_all_the_qsos_outside_the_segment_are_voided_by_one_press(club):
    for call in CALLS:
        data = whole_log(call)
        club.send_log(call, data=data.replace(b"3530", b"3595") if call == "YU1AB" else data)
    closing = next(each for each in club.tick(CLOSED) if "Deadline passed" in each.message["Subject"])
    club.press(closing, "accept-all", arrived=CLOSED)
    club.tick(CLOSED)
    assert [qso["verdict"] for qso in club.entries()["YU1AB"]["qsos"]] == ["voided"] * 3


def test_a_protest_has_the_buttons_of_the_entry_that_it_names_and_none_for_a_plain_dupe(club):
    for call in CALLS:
        lines = whole_log(call).splitlines(keepends=True)
        club.send_log(
            call, data=b"".join([*lines[:-1], *[lines[-2].replace(b" 1703", b" 1720")] * (call == "YU1AB"), lines[-1]])
        )
    club.tick(UNOFFICIAL)
    assert club.entries()["YU1AB"]["qsos"][-1]["verdict"] == "dupe"
    club.mail("Prigovor", text="YU7EF je radio sa 1 kW.", arrived=IN_WINDOW)
    letter = to_manager(club.tick(IN_WINDOW), "letter")
    assert not [link for link in letter.buttons if " restore " in link.subject]
    club.press(letter, "disqualify", "YU7EF", arrived=IN_WINDOW)
    club.press(letter, "upheld", 1, arrived=IN_WINDOW, typed="U pravu ste.")
    assert "nothing has been decided" not in to_manager(club.tick(IN_WINDOW), "notice").words
    assert club.entries()["YU7EF"]["status"] == "disqualified"


def test_an_appeal_upheld_in_words_only_is_warned_of_whatever_was_decided_on_others(club):
    for call in CALLS:
        club.send_log(call, data=whole_log(call))
    club.tick(UNOFFICIAL)
    club.mail("Žalba", text="Proverite moj rezultat.", arrived=IN_WINDOW)
    club.tick(IN_WINDOW)
    club.run("decide", "unrank", "YU7EF", *WHY, "--now", IN_WINDOW)
    assert "the score is as it was" in club.run("answer", 1, "--upheld", "--text", "Da.", "--now", IN_WINDOW).output


def test_closing_an_ordinary_month_s_last_appeal_promises_no_diplomas(club):
    club.send_log()
    club.reply(to_entrants(club.tick(UNOFFICIAL))[-1], "Zašto?", IN_WINDOW)
    club.tick(IN_WINDOW)
    said = club.run("answer", 1, "--no-appeal", "--now", "2017-03-25T10:00+01:00").output
    assert ("now become official" in said, "diploma" in said, "report" in said) == (True, False, False)


def test_a_letter_before_the_results_cannot_be_made_an_appeal_and_its_categories_have_names(club):
    day = "2017-06-28"
    club.configure(["vidovdan"])
    club.send_log(
        data=cabrillo(category="1", day=day).replace(b" 170", b" 173"), subject="YU1AB 1", arrived="2017-06-29T10:00Z"
    )
    club.mail("Pitanje", text="Da li je stigao dnevnik?", arrived="2017-06-29T11:00Z")
    letter = to_manager(club.tick("2017-06-29T12:00Z"), "letter")
    assert "make-appeal" not in letter.text and "2: Multi operator" in letter.words


def test_a_decision_that_is_repeated_is_recorded_once_and_undone_at_once(club):
    club.send_log()
    club.tick(CLOSED)
    club.run("decide", "disqualify", "YU1AB", *WHY)
    assert "says this already" in club.run("decide", "disqualify", "YU1AB", *WHY).output
    club.run("undo", 1)
    assert (len(club.json("decisions")), club.entries()["YU1AB"]["status"]) == (1, "ranked")


def test_the_history_says_what_was_dismissed(club):
    club.send_log(subject="Dnevnik")
    club.tick(SUNDAY)
    club.run("dismiss", "log-1", "--now", SUNDAY)
    assert "Taken off the list: YU1AB: log 1" in " ".join(club.run("history").output.split())


def test_a_log_with_last_month_s_dates_is_entered_by_one_press_and_disputes_no_phantom(club):
    for call in CALLS:
        data = whole_log(call)
        club.send_log(call, data=data.replace(b"2017-03-10", b"2017-02-10") if call == "YU1AB" else data)
    sent = club.tick(SUNDAY)
    assert not [each for each in sent if "Deadline passed" in each.message["Subject"]]
    club.mail("Datum", text="Ostao mi je stari datum, molim ispravite.", arrived=SUNDAY)
    letter = to_manager(club.tick(SUNDAY), "letter")
    assert "Appeal" not in letter.message["Subject"] and "logrobot accept " not in letter.text
    club.press(letter, "redate", 1)
    club.tick(CLOSED)
    assert [qso["verdict"] for qso in club.entries("--date", "2017-03-10")["YU1AB"]["qsos"]] == ["ok"] * 3
    assert "misdated" not in [each["kind"] for each in club.matters(CLOSED)]
