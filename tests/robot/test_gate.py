"""Nothing that cannot be taken back happens on inputs that nobody has looked at."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta

import pytest
from pypdf import PdfReader

from tests.support import mails
from tests.support.club import (
    CLAIMED,
    CLOSED,
    IN_WINDOW,
    MANAGER,
    MARATON,
    OFFICIAL,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    address,
    at,
    cabrillo,
    kinds,
    simulated,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

STRANGER = "stranger@example.org"
WHY = ("--reason", "Checked")
NEXT_YEARS_TIMES = f'''extends = "{MARATON}"
id = "{MARATON}"
[[period]]
name = "CW"
start = "19:00"
end = "19:30"
modes = ["CW"]
[[period]]
name = "SSB"
start = "19:30"
end = "20:00"
modes = ["SSB"]
'''


def after(moment, **time):
    return (at(moment) + timedelta(**time)).isoformat()


def edition(club, now):
    return club.json("status", "--now", now, status=None)["editions"][-1]


def standing(club, now):
    row = edition(club, now)
    return row["stage"], row["waits_for"]


def task(club, now, kind):
    (found,) = (each for each in club.matters(now) if each["kind"] == kind)
    return found


def with_button(sent, action):
    return next(each for each in sent if each.to == MANAGER and f"logrobot {action} " in each.text)


def scores(club):
    return {call: entry["score"] for call, entry in club.entries().items()}


def own_rules(club, text=f'extends = "{MARATON}"\nid = "{MARATON}"\n'):
    (club.folder / "rules.toml").write_text(text)
    club.configure(["rules.toml"])


def test_a_month_with_nothing_amiss_keeps_its_dates_and_the_committee_sees_it_first(club):
    club.send_all(simulated(error_rate=0.05))
    sent = {now: club.tick(now) for now in (CLOSED, CLAIMED, UNOFFICIAL, OFFICIAL)}
    assert standing(club, OFFICIAL) == ("official", None)
    for now, subject in ((UNOFFICIAL, "For you to check"), (OFFICIAL, "Official results")):
        (mail,) = (each for each in sent[now] if subject in each.message["Subject"] and each.to == MANAGER)
        assert [part.get_content_type() for part in mail.message.iter_attachments()] == ["application/pdf"]


def test_an_edited_rules_file_changes_nothing_until_a_member_takes_it(club):
    own_rules(club)
    club.send_all(month := simulated())
    club.tick(UNOFFICIAL)
    published = scores(club)
    own_rules(club, NEXT_YEARS_TIMES)
    club.run(
        "decide",
        "void",
        month.logs[0].call,
        club.entries()[month.logs[0].call]["qsos"][0]["line"],
        *WHY,
        "--now",
        IN_WINDOW,
    )
    club.run("undo", 1, "--now", IN_WINDOW)
    assert to_entrants(club.tick(after(IN_WINDOW, days=1))) == []
    assert scores(club) == published
    text = task(club, IN_WINDOW, "other_rules")["text"]
    assert "period.start" in text and f"{len(published)} results would change" in text
    said = club.run("rescore", "--notify", "--now", IN_WINDOW).output
    assert "period.start" in said and "More than half" in said
    assert to_entrants(club.tick(OFFICIAL)) == []
    assert standing(club, OFFICIAL) == ("unofficial", "lost_qsos")


def test_results_that_have_lost_most_qsos_wait_for_a_member(club):
    own_rules(club, NEXT_YEARS_TIMES)
    club.send_all(simulated())
    sent = club.tick(UNOFFICIAL)
    assert (standing(club, UNOFFICIAL), kinds(sent)["report"]) == (("closed", "lost_qsos"), 0)
    club.press(with_button(sent, "go-on"), "go-on", arrived=UNOFFICIAL)
    assert kinds(club.tick(UNOFFICIAL))["report"] == 12


def test_reports_that_cannot_leave_hold_the_results_and_lengthen_the_time_for_appeals(club, with_site):
    club.send_all(simulated())
    club.tick(CLAIMED)
    club.smtp.refuse("554 5.2.0 STOREDRV.Submission.Exception:OutboundSpamException", "DATA")
    for now in (UNOFFICIAL, IN_WINDOW, OFFICIAL):
        club.tick(now, status=1)
    assert standing(club, OFFICIAL) == ("unofficial", "reports")
    club.run("status", "--now", OFFICIAL, status=1)
    club.smtp.accept()
    mended = after(OFFICIAL, days=1)
    reports = [each for each in club.tick(mended) if each.kind == "report"]
    assert len(reports) == 12 and all("2017-03-28 24:00" in each.words for each in reports)
    assert "2017-03-28 24:00" in (club.data / "site" / MARATON / "2017-03-10" / "index.html").read_text()
    club.tick(after(mended, days=5))
    assert standing(club, mended)[0] == "unofficial"
    club.tick(after(mended, days=6))
    assert standing(club, mended)[0] == "official"


def test_an_address_that_bounces_holds_up_nobody(club):
    club.send_all(month := simulated())
    club.tick(CLAIMED)
    club.smtp.refuse("550 5.1.1 No such user", recipient=address(month.logs[0].call))
    club.smtp.refuse("452 4.2.2 Mailbox full", recipient=address(month.logs[5].call))
    for now in (UNOFFICIAL, IN_WINDOW, OFFICIAL):
        club.tick(now, status=None)
    assert standing(club, OFFICIAL)[0] == "official"


def month_without_one(club):
    """Sends all logs but one, and returns that one with a forgery of it that has a single line."""
    month = simulated(stations=20)
    real, *others = month.logs
    club.send_all(month._replace(logs=others))
    lines = real.data.splitlines(keepends=True)
    first = next(line for line in lines if line.startswith(b"QSO:"))
    forged = b"".join(line for line in lines if line is first or not line.startswith(b"QSO:"))
    return real, forged


@pytest.mark.parametrize("ruling", ["accept", "refuse"])
def test_a_stranger_s_one_line_log_is_not_official_until_a_member_has_ruled(club, ruling):
    real, forged = month_without_one(club)
    club.send_log(real.call, data=forged, subject=f"{real.call} {real.category}", sender=STRANGER)
    sent = club.tick(CLOSED) + club.tick(UNOFFICIAL) + club.tick(OFFICIAL)
    assert standing(club, OFFICIAL) == ("unofficial", "thin_logs")
    assert "Places without it" in task(club, OFFICIAL, "thin")["text"]
    club.run("dismiss", "thin-20", "--now", OFFICIAL, status=1)
    club.press(with_button(sent, f"{ruling} 20"), ruling, 20, arrived=OFFICIAL)
    club.tick(OFFICIAL)
    assert standing(club, OFFICIAL) == (("official", None) if ruling == "accept" else ("unofficial", "moved"))


def test_a_thin_log_from_the_roster_s_address_holds_up_nothing(club):
    real, forged = month_without_one(club)
    club.configure(roster=f"call,club,class,club_station,member,email\n{real.call},,1,no,yes,{STRANGER}\n")
    club.send_log(real.call, data=forged, subject=f"{real.call} {real.category}", sender=STRANGER)
    club.tick(UNOFFICIAL)
    club.tick(OFFICIAL)
    assert standing(club, OFFICIAL) == ("official", None)


def test_advance_passes_over_a_newer_wait_and_names_it(club):
    real, forged = month_without_one(club)
    club.send_log(real.call, data=forged, subject=f"{real.call} {real.category}", sender=STRANGER)
    club.tick(UNOFFICIAL)
    assert "passes over" in (said := club.run("advance", "--now", IN_WINDOW).output) and "no. 20" in said
    assert standing(club, IN_WINDOW)[0] == "official"


def test_whoever_claims_a_call_first_cannot_keep_out_the_better_log(club):
    real, forged = month_without_one(club)
    subject = f"{real.call} {real.category}"
    club.send_log(real.call, data=forged, subject=subject, sender=STRANGER)
    club.send_log(real.call, SUNDAY, real.data, subject)
    asked = next(each for each in club.tick(SUNDAY) if each.to == STRANGER and each.kind == "notice")
    club.press(asked, "not-mine")
    sent = club.tick(CLOSED) + club.tick(UNOFFICIAL)
    club.run("decide", "refuse", 20, *WHY, "--now", IN_WINDOW, "--preview")
    text, count = task(club, IN_WINDOW, "disputed")["text"], real.data.count(b"\nQSO:")
    assert f"of its {count} QSOs" in text and "of 1." in text
    club.press(with_button(sent, "accept 21"), "accept", 21, arrived=IN_WINDOW)
    for now in (IN_WINDOW, after(IN_WINDOW, days=1), OFFICIAL):
        club.tick(now)
    assert standing(club, OFFICIAL) == ("official", None)
    assert len(club.entries()[real.call]["qsos"]) == count


def test_whoever_moves_by_the_last_appeal_has_a_day_with_the_new_report(club):
    club.send_all(simulated())
    club.reply(to_entrants(club.tick(UNOFFICIAL))[-1], "Zašto?", IN_WINDOW)
    club.tick(IN_WINDOW)
    late = after(OFFICIAL, days=1, hours=10)
    club.tick(late)
    winner = next(call for call, entry in club.entries().items() if (entry["place"], entry["category"]) == (1, "SO"))
    club.run("decide", "disqualify", winner, *WHY, "--now", late)
    assert "a day after" in club.run("answer", 1, "--no-appeal", "--now", late).output
    assert address(winner) in [each.to for each in club.tick(late) if each.kind == "report"]
    club.tick(after(late, hours=23))
    assert standing(club, after(late, hours=23)) == ("unofficial", "moved")
    club.tick(after(late, hours=24))
    assert standing(club, after(late, hours=24))[0] == "official"


def test_a_year_that_lacks_months_is_not_final_and_the_proof_says_who_gets_no_diploma(club):
    day, month = date(2017, 12, 8), simulated(day=date(2017, 12, 8))
    outsider, *_ = (log.call for log in month.logs if log.category == "SO")
    rows = (row for row in month.roster_csv.decode().splitlines() if not row.startswith(f"{outsider},"))
    club.configure(roster="\n".join(rows))
    club.send_all(month, f"{day + timedelta(days=1)}T12:00Z")
    (proof,) = (each for each in club.tick("2017-12-14T12:00Z") if "For you to check" in each.message["Subject"])
    assert f"not on the roster: {outsider}" in proof.words and "2017-11-10" in proof.words
    (diplomas,) = (each for each in proof.message.iter_attachments() if "diplomas" in each.get_filename())
    (club.folder / "proof.pdf").write_bytes(diplomas.get_content())
    sent = club.tick("2017-12-21T12:00Z") + club.tick("2018-01-02T12:00Z")
    assert "diploma" not in kinds(sent)
    club.run("awards", "--send", "--now", "2018-01-02T12:00Z", status=1)
    club.press(with_button(sent, "close-year"), "close-year", arrived="2018-01-02T12:00Z")
    mailed = [each for each in club.tick("2018-01-02T12:01Z") if each.kind == "diploma"]
    assert 0 < len(mailed) <= len(PdfReader(club.folder / "proof.pdf").pages)


def test_diplomas_that_a_correction_changes_are_a_task(club):
    club.configure(["sumadija-kup"])
    day = date(2017, 12, 15)
    club.send_all(simulated("sumadija-kup", day, stations=16), f"{day + timedelta(days=1)}T12:00Z")
    now = f"{day + timedelta(days=60)}T12:00+00:00"
    sent = club.tick(f"{day + timedelta(days=27)}T12:00Z") + club.tick(now)
    winner = next(each.to for each in sent if each.kind == "diploma").partition("@")[0].upper()
    club.run("decide", "disqualify", winner, *WHY, "--now", after(now, hours=1))
    club.run("rescore", "--now", after(now, hours=1))
    sent = club.tick(after(now, days=1))
    assert "diploma" not in kinds(sent) and winner in task(club, after(now, days=1), "diplomas")["text"]
    club.press(with_button(sent, "awards"), "awards", arrived=after(now, days=1))
    assert kinds(club.tick(after(now, days=1)))["diploma"]
    assert "diploma" not in kinds(club.tick(after(now, days=2)))


@pytest.mark.parametrize("inline", [True, False])
def test_a_forwarded_log_s_report_can_go_to_its_entrant(club, inline):
    header = "---------- Forwarded message ---------\nFrom: Pera <pera@example.org>\nDate: Friday\nSubject: YU1AB SO\n"
    files = {"YU1AB.log": cabrillo()}
    enclosed = mails.mail("YU1AB SO", files=files, sender="pera@example.org")
    parts = {"files": files, "text": header} if inline else {"forwarded": [enclosed]}
    club.mail("Fwd: YU1AB SO", arrived=SATURDAY, sender="private@example.org", **parts)
    digest = with_button(club.tick(SUNDAY), "report-to")
    assert "pera@example.org" in digest.words
    club.press(digest, "report-to")
    assert [each.to for each in club.tick(UNOFFICIAL) if each.kind == "report"] == ["pera@example.org"]


def test_a_task_about_conduct_stays_after_the_official_results(club):
    own_rules(club, f'extends = "{MARATON}"\nid = "{MARATON}"\n[review]\nmax_faulty_share = 3\n')
    club.send_all(simulated(error_rate=0.1))
    for now in (UNOFFICIAL, OFFICIAL, after(OFFICIAL, days=1), after(OFFICIAL, days=9)):
        club.tick(now)
    breaches = [each["key"] for each in club.matters(now) if each["kind"] == "breach"]
    assert standing(club, now)[0] == "official" and breaches
    club.run("dismiss", *breaches, "--now", now)
    assert "breach" not in [each["kind"] for each in club.matters(now)]


def test_the_notice_of_an_upgrade_says_what_rescoring_would_also_where_two_files_are_now_joined(club):
    club.send_log(data=cabrillo(), subject="YU1AB SO")
    club.send_log(arrived=SUNDAY, data=cabrillo(mode="PH"), subject="YU1AB SO")
    club.tick(SUNDAY)
    club.tick(CLAIMED)

    def as_an_earlier_release_left_it(statement):
        with closing(sqlite3.connect(club.data / "logrobot.sqlite")) as database, database:
            database.execute(statement)

    # That release let the later file replace the earlier one.
    as_an_earlier_release_left_it("UPDATE submissions SET gate = 'rejected' WHERE id = 1")
    club.run("rescore", "--now", CLAIMED)
    club.tick(UNOFFICIAL)
    club.tick(OFFICIAL)
    as_an_earlier_release_left_it("UPDATE submissions SET gate = 'passed', status = 'superseded' WHERE id = 1")
    as_an_earlier_release_left_it("UPDATE runs SET version = '1.0.0'")
    as_an_earlier_release_left_it("DELETE FROM notes WHERE name = 'results compared by'")
    (move,) = club.json("rescore", "--preview", "--now", OFFICIAL)["moved"]
    (notice,) = (each for each in club.tick(OFFICIAL) if "After the upgrade" in each.message["Subject"])
    assert move["before"]["score"] < move["after"]["score"] and f"place 1, {move['after']['score']}" in notice.words
    assert club.statuses() == [("YU1AB", "superseded"), ("YU1AB", "accepted")]
