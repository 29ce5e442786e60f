import re
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from robot.reports.entrant import Publication, Reports
from robot.text.refusal import Refusal
from robot.text.style import Style
from robot.text.words import Words
from scoring.common.messages import warning
from scoring.entries.decisions import Decision, qso_keys
from scoring.rules.loader import built_in_contests
from tests.publishing.making import (
    ENGLISH,
    SMALL,
    SMALL_VHF,
    Page,
    cabrillo,
    edi,
    flat,
    judged,
    simulated,
    submission,
    three_logs,
)

UNOFFICIAL = Publication("unofficial", datetime(2027, 3, 22, 23, tzinfo=UTC), "https://example.org/results/")


def report(results, call="YU1AA", publication=UNOFFICIAL):
    return flat(Reports(results, ENGLISH).letter(call, publication).text)


@pytest.fixture(scope="module")
def results():
    return judged(SMALL, *three_logs())


@pytest.mark.parametrize(
    "expected",
    [
        "Place: 1 of 3 Score after checking: 14 Percent of the winner: 100.00",
        "Claimed score: 45 QSOs that count: 3 of 6",
        "CW 2 6 × 2 12 27 SSB 1 2 × 1 2 18 Total 3 14 45",
        "CW, won: B Z * CW, lost with their QSOs: D * SSB, won: D * SSB, lost with their QSOs: B C",
        "Line 5, 17:05 CW, YU1CD: miscopied call.",
        "Points lost: 3. YU1AA: QSO: 3520 CW 2027-03-12 1705 YU1AA 599 2 BG YU1CD 599 1 NI YU1CC: QSO: 3520 CW",
        "Line 8, 17:35 SSB, YU1CC: not in the other log.",
        "6 17:10 CW YU1ZZ",
        "Appeals are taken until 2027-03-22 24:00 CET.",
        "https://example.org/results/yu-kt-maraton/2027-03-12/",
    ],
)
def test_the_text_of_a_report(results, expected):
    assert expected in report(results)


def test_a_station_hears_how_it_was_miscopied_and_what_its_log_lacks(results):
    text = report(results, "yu1cc/p")
    assert "YU1AA 17:05 CW YU1CC 599 001 NI YU1CD 599 001 NI" in text
    assert "YU1AA 17:35 SSB YU1CC 59 002 NI" in text.partition("this log lacks")[2]


def test_a_unique_is_shown_with_the_likely_call():
    logs = [cabrillo(call, "1701 1 YU7XY 1 NS") for call in ("YU1BB", "YU1CC")]
    assert "YU7XZ YU7XY" in report(judged(SMALL, cabrillo("YU1AA", "1701 1 YU7XZ 1 NS"), *logs))


@pytest.mark.parametrize("stage", ["closed", "claimed", "unofficial", "official"])
@pytest.mark.parametrize("changed", [False, True])
def test_only_an_unofficial_report_invites_an_appeal_and_no_subject_reads_as_one(results, stage, changed):
    letter = Reports(results, Style(("sr", "en"))).letter("YU1AA", replace(UNOFFICIAL, stage=stage, changed=changed))
    assert letter.kind == "report"
    assert not re.search("appeal|[žz]alb|prigovor|primedb", letter.subject, re.IGNORECASE)
    assert ("reply to this mail" in flat(letter.text)) == (stage == "unofficial")
    assert ("replaces the earlier" in flat(letter.text)) == changed


def test_penalties_are_in_the_arithmetic_and_beside_the_qso():
    text = report(judged(replace(SMALL, points=replace(SMALL.points, penalty=4)), *three_logs()))
    assert "CW 2 (6 − 4) × 2 4" in text
    assert "Points lost: 3. Penalty points: 4." in text
    assert "Penalties take no score below zero." in text


def test_multipliers_of_a_score_that_is_not_split_are_grouped_by_where_they_were_won():
    rules = replace(SMALL, score=replace(SMALL.score, per=()))
    assert "Won: B Z (CW); D (SSB)" in report(judged(rules, *three_logs()))


def test_a_single_mode_entry_is_told_of_its_other_lines():
    first, *others = three_logs()
    text = report(judged(SMALL, first.replace("CATEGORY: SO", "CATEGORY: SOCW"), *others))
    assert "QSOs that count: 2 of 3" in text
    assert "for the club table, the score is 14" in text
    assert "Line 8" in text.partition("Outside the category")[2]


def test_decisions_are_shown_with_their_reasons_unless_they_lapsed():
    logs = [submission(SMALL, log) for log in three_logs()]
    keys = qso_keys(logs[0].log.qsos)
    decisions = [
        Decision("restore", "YU1AA", "A recording proves it", keys[1]),
        Decision("void", "YU1AA", "Of an earlier log", "YU1XX|1|80m|CW|||1"),
        Decision("shift", "YU1AA", "Slow clock", "1"),
        Decision("disqualify", "YU1AA", "Too much power"),
        Decision("unrank", "YU1BB", "Another's matter"),
    ]
    text = report(judged(SMALL, *logs, decisions=decisions))
    assert "The QSO with YU1CD, logged at 17:05, counts. Reason: A recording proves it" in text
    assert "moved by 1 min. Reason: Slow clock" in text
    assert "clock was 1 min ahead" in text
    assert "[taken as 17:32 UTC]" in text
    assert "Place: disqualified" in text
    assert "earlier log" not in text
    assert "Another's" not in text


def test_one_vhf_report_has_every_band_with_km_best_dx_and_squares():
    two_metres = edi("YU1AA", "KN04FS", "1500 1 YU7BB 1 KN05FS", "1510 2 YU7CC 1 KN06FS")
    text = report(judged(SMALL_VHF, two_metres, edi("YU1AA", "KN04FS", "1600 1 YU7BB 1 KN05FS", band="432 MHz")))
    assert "Kilometres: 335 Best DX: YU7CC, KN06FS, 223 km Squares: 2" in text
    assert "Kilometres: 112" in text.partition("SOB")[2]


def test_a_line_of_free_text_is_rebuilt_before_another_entrant_sees_it():
    record = "<CALL:5>YU1AA <QSO_DATE:8>20270312 <TIME_ON:4>1701 <MODE:2>CW <BAND:3>80m <RST_SENT:3>599 <STX:1>1 "
    log = submission(SMALL, cabrillo("YU1BB", "1701 1 YU1AA 1 BG", code="NS")).log
    private = replace(log, format="adif", text="\n" * 3 + record + "<EMAIL:14>bb@example.org <EOR>")
    theirs = replace(submission(SMALL, three_logs()[1]), log=private)
    text = report(judged(SMALL, cabrillo("YU1AA", "1701 1 YU1BB 7 NS"), theirs))
    assert "YU1BB: QSO: 3520 CW 2027-03-12 1701 YU1BB 599 001 NS YU1AA 599 001 BG" in text
    assert "bb@" not in text


@pytest.mark.parametrize("contest", built_in_contests())
def test_every_lost_qso_has_its_reason_in_both_languages_and_forms(contest):
    results = simulated(contest)
    reports, lost = Reports(results, Style(("sr", "en"))), 0
    for entry in results.entries:
        letter = reports.letter(entry.station, UNOFFICIAL)
        forms = flat(letter.text), Page(letter.html).text
        for line in (line for line in entry.lines if line.reason):
            lost += 1
            assert all(Words(language).problem(line.reason) in form for language in ("sr", "en") for form in forms)
    assert lost


def test_a_call_with_no_log_has_no_report(results):
    with pytest.raises(Refusal, match="No log of YU1ZZ"):
        report(results, "YU1ZZ")


def test_side_by_side_shows_each_qso_once_whichever_call_is_first(results):
    for pair in (("YU1AA", "YU1CC"), ("yu1cc", "yu1aa")):
        text = flat(Reports(results, ENGLISH).side_by_side(*pair))
        assert text.count("YU1AA (YU1AA.log, line 5): miscopied call") == 1
        assert "YU1CC (YU1CC.log, line 4): miscopied exchange" in text
        assert "1740 YU1CC" in text.partition("The log of YU1CC has no line for it")[2]


def test_side_by_side_with_no_log_or_no_line(results):
    reports = Reports(results, ENGLISH)
    text = flat(reports.side_by_side("YU1ZZ", "YU1AA"))
    assert "YU1ZZ sent no log." in text
    assert "1710 YU1AA" in text
    assert "No log has a QSO between YU1BB and YU1ZZ." in reports.side_by_side("YU1BB", "YU1ZZ")


def test_a_qso_that_earns_less_for_want_of_a_log_is_listed():
    rules = replace(SMALL, points=replace(SMALL.points, unverified=1))
    text = report(judged(rules, cabrillo("YU1AA", "1701 1 YU1ZZ 1 NS")))
    assert "YU1ZZ sent no log, and the rules give fewer points for such a QSO. Points lost: 2." in text
    assert "Every QSO counts" not in text


def test_a_lost_qso_that_a_repeat_makes_good_costs_no_points():
    ours = cabrillo("YU1AA", "1701 1 YU1BB 7 BG", "1710 2 YU1BB 2 BG")
    text = report(judged(SMALL, ours, cabrillo("YU1BB", "1701 1 YU1AA 1 BG", "1710 2 YU1AA 2 BG")))
    assert "The repeat on line 5 counts in its place." in text
    assert "Points lost" not in text


def test_a_qso_on_another_band_is_quoted_from_both_logs():
    ours = edi("YU1AA", "KN04FS", "1500 1 YU7BB 1 KN05FS")
    theirs = [edi("YU7BB", "KN05FS", "1500 1 YU1AA 1 KN04FS", band="432 MHz")]
    text = report(judged(SMALL_VHF, ours, *theirs, edi("YU7BB", "KN05FS", "1600 1 YU7CC 1 KN04FS")))
    assert "YU7BB logged this QSO on 432 MHz, and this log has it on 144 MHz." in text
    assert "YU7BB: 270312;1500;YU1AA" in text


def test_a_log_with_no_locator_is_not_told_that_all_is_well():
    text = report(judged(SMALL_VHF, edi("YU1AA", "KN04", "1500 1 YU7BB 1 KN05FS")))
    assert "1 QSO earns nothing" in text
    assert "Every QSO counts" not in text


def test_both_sides_hear_whose_date_is_wrong():
    ours = edi("YU1AA", "KN04FS", "1500 1 YU7BB 1 KN05FS").replace("270312;", "270311;")
    results = judged(SMALL_VHF, ours, edi("YU7BB", "KN05FS", "1500 1 YU1AA 1 KN04FS"))
    assert "moved by +1 day, it fits. That costs 2 QSOs" in report(results)
    assert "wrong in the log of YU1AA, not in this one" in report(results, "YU7BB")


def test_another_log_cannot_make_a_report_endless_or_crowd_others_out():
    flood = cabrillo("YU1BB", *(f"1701 {serial} YU1AA {serial} BG" for serial in range(1, 400)))
    logs = cabrillo("YU1AA", "1720 900 YU1ZZ 900 NS"), flood, cabrillo("YU1CC", "1728 1 YU1AA 1 BG")
    text = report(judged(SMALL, *logs))
    assert (text.count("YU1BB 17:01"), text.count("YU1CC 17:28")) == (99, 1)
    assert "And 300 more" in text


def test_a_changed_report_first_says_why(results):
    why = (warning("judging.disqualified", reason="Too much power"),)
    text = report(results, publication=replace(UNOFFICIAL, changed=True, why=why))
    assert text.index("Too much power") < text.index("Place:")


@pytest.mark.parametrize("stage", ["unofficial", "official"])
def test_the_appeal_button_is_there_while_results_are_unofficial(results, stage):
    button = SimpleNamespace(href="mailto:robot@example.org", label="report.score", values={}, subject="x", body="")
    letter = Reports(results, ENGLISH).letter("YU1AA", replace(UNOFFICIAL, stage=stage), appeal_button=button)
    assert (button.href in Page(letter.html).values("href")) == (stage == "unofficial")


def test_a_report_that_gmail_would_clip_has_the_appeal_before_the_cut():
    button = SimpleNamespace(href="mailto:robot@example.org", label="report.score", values={}, subject="x", body="")
    ours = cabrillo("YU1AA", *(f"1801 {serial} YU1BB {serial} BG" for serial in range(1, 150)))
    letter = Reports(judged(SMALL, ours), Style(("sr", "en"))).letter("YU1AA", UNOFFICIAL, appeal_button=button)
    assert len(letter.html) > 102_000
    assert button.href in letter.html[:5000]
    assert "Rok za žalbe ističe 22. 3. 2027" in letter.html[:5000]


def test_a_deadline_for_appeals_that_has_passed_is_not_offered(results):
    text = report(results, publication=replace(UNOFFICIAL, appeals_over=True))
    assert "The time for appeals ended on 2027-03-22 24:00 CET." in text
    assert "reply to this mail" not in text
    assert "CET. The time for appeals is longer" in report(results, publication=replace(UNOFFICIAL, is_extended=True))


def test_a_penalty_that_the_claim_holds_is_no_further_loss():
    rules = replace(SMALL, points=replace(SMALL.points, penalty=4))
    ours = cabrillo("YU1AA", "1701 1 YU1BB 1", "1702 2 YU1CC 1 NI", "1703 3 YU1DD 1 KG", "1704 4 YU1EE 1 SU")
    text = report(judged(rules, ours, cabrillo("YU1EE", "1720 1 YU1ZZ 1 NS")))
    assert "CW, the claim is (9 − 4) × 3 = 15. Checking changes it by: points −3, penalties +4, multipliers −1." in text
    assert "The claim holds its penalty of 4 points already." in text
    assert text.count("Penalty points: 4.") == 1


def test_what_a_decision_changes_is_listed_and_its_reason_ends_as_a_sentence():
    ours = submission(SMALL, cabrillo("YU1AA", "1600 1 YU1BB 1 NS", "1705 2 YU1CC 1 NI"))
    void = Decision("void", "YU1AA", "Never made", qso_keys(ours.log.qsos)[1])
    text = report(judged(SMALL, ours, decisions=[Decision("shift", "YU1AA", "Slow clock", "60", lines=(4, 4)), void]))
    assert "voided this QSO: Never made. Points lost: 3." in text
    assert "won beyond the claim: B" in text
    assert "4 17:00 CW YU1BB 0 3" in text.partition("earn otherwise than in the claim: 1")[2]
