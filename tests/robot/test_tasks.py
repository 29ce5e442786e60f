"""What the committee is asked to do, in which order, and that each button and command does it."""

import re
import shlex
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from robot.tasks import survey
from tests.robot.logs import VHF, VHF_DAY, VHF_MONDAY, edi
from tests.support.club import (
    CLAIMED,
    CLOSED,
    IN_WINDOW,
    MANAGER,
    OFFICIAL,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    address,
    at,
    cabrillo,
    simulated,
)

pytestmark = pytest.mark.usefixtures("no_site")

MONDAY = "2017-03-13T10:00+01:00"
MEMBER = "member@example.org"
VHF_CLOSED = "2012-03-14T12:00+01:00"


def digest_of(sent, to=MANAGER):
    (digest,) = (each for each in sent if each.kind == "digest" and each.to == to)
    return digest


def closing_of(sent, to=MANAGER):
    (mail,) = (each for each in sent if "Deadline passed" in each.message["Subject"] and each.to == to)
    return mail


def actions(mail):
    return [link.subject.split()[1] for link in mail.buttons]


def retimed(log, minutes, lines=slice(None)):
    """Moves the times of a slice of a Cabrillo log's QSOs."""
    text = log.data.decode().split("\n")
    for index in [index for index, line in enumerate(text) if line.startswith("QSO:")][lines]:
        logged = re.search(r"\d{4}-\d\d-\d\d \d{4}", text[index])[0]
        moved = datetime.strptime(f"{logged}Z", "%Y-%m-%d %H%M%z") + timedelta(minutes=minutes)
        text[index] = text[index].replace(logged, f"{moved:%Y-%m-%d %H%M}")
    return log._replace(data="\n".join(text).encode())


def month_with_slow_clocks(club, count=1, arrived=SATURDAY):
    month = simulated(stations=24)
    for index in range(count):
        month.logs[index] = retimed(month.logs[index], -1440 * (index + 2), slice(3, 9 + index))
    club.configure(roster=month.roster_csv, manager=f'committee = ["{MEMBER}"]')
    club.send_all(month, arrived)
    return [log.call for log in month.logs]


def lost_qsos(club):
    verdicts = (qso["verdict"] for entry in club.entries().values() for qso in entry["qsos"])
    return sum(verdict not in ("ok", "unverified") for verdict in verdicts)


def test_a_run_of_lines_with_the_wrong_date_is_shown_with_its_cost_and_shifted_by_its_button(club):
    slow, *_ = month_with_slow_clocks(club)
    mail = closing_of(club.tick(CLOSED))
    lost = lost_qsos(club)
    assert lost > 6
    assert re.search(rf"{slow}: lines \d+–\d+ are 2 days behind\. {lost} QSOs lost\.", mail.words)
    club.press(mail, "shift", slow, arrived=CLOSED)
    club.tick(CLOSED)
    assert lost_qsos(club) == 0
    assert [each for each in club.matters(CLOSED) if each["weight"] != "nothing"] == []


def test_a_log_that_costs_several_partners_leads_the_digest_before_the_deadline(club):
    slow, *_ = month_with_slow_clocks(club)
    club.send_log("YU9AA", subject="log")
    words = digest_of(club.tick(SUNDAY)).words
    assert 0 < words.index(f"{slow}: lines") < words.index("YU9AA (")


def test_each_member_has_a_copy_whose_buttons_are_theirs_alone(club):
    slow, *_ = month_with_slow_clocks(club)
    sent = club.tick(CLOSED)
    for mail_to in (digest_of, closing_of):
        assert not set(mail_to(sent).buttons) & set(mail_to(sent, MEMBER).buttons)
    club.press(closing_of(sent), "shift", slow, arrived=CLOSED, sender=MEMBER)
    club.tick(CLOSED)
    assert club.json("decisions") == []
    club.press(closing_of(sent, MEMBER), "shift", slow, arrived=CLOSED)
    club.tick(CLOSED)
    assert [each["author"] for each in club.json("decisions")] == [MEMBER]


def test_like_matters_are_one_item_and_its_button_dismisses_only_those_that_were_listed(club):
    month_with_slow_clocks(club, count=7)
    digest = digest_of(club.tick(SUNDAY))
    assert digest.words.count("A wrong time or date") == 1
    assert "1 task," in digest.message["Subject"]
    costs = [int(count) for count in re.findall(r"(\d+) QSOs lost", digest.words)]
    assert len(costs) == 5
    assert costs == sorted(costs, reverse=True)
    unlisted = [each for each in club.matters(SUNDAY) if each["kind"] == "clock"][5:]
    assert f"{len(unlisted)} more follow" in digest.words
    club.press(digest, "dismiss")
    club.tick(SUNDAY)
    assert [each for each in club.matters(SUNDAY) if each["kind"] == "clock"] == unlisted
    assert actions(digest_of(club.tick(MONDAY))).count("shift") == len(unlisted)


def test_a_busy_vhf_weekend_gives_a_closing_mail_of_one_screen(club):
    weekend = simulated(VHF, VHF_DAY, stations=60, error_rate=0.02)
    club.configure(contests=[VHF])
    club.send_all(weekend, VHF_MONDAY)
    mail = closing_of(club.tick(VHF_CLOSED))
    matters = club.matters(VHF_CLOSED)
    remarks = [each for each in matters if each["weight"] == "nothing"]
    tasks = mail.text.partition("\nResults\n")[0]
    assert len(remarks) > 10
    assert f"{len(remarks)} remarks change no place" in tasks
    assert len(tasks.splitlines()) <= 60
    assert "--config" not in mail.text
    order = ["blocks", "place", "qsos", "nothing"]
    ranks = [(order.index(each["weight"]), -each["qsos"]) for each in matters]
    assert ranks == sorted(ranks)


def test_a_log_with_no_category_gets_a_button_for_each_that_fits(club):
    club.configure(contests=[VHF])
    for call in ("YU1AB", "YU1CD"):
        club.mail(f"{call} SO", {"a.edi": edi(call)}, VHF_MONDAY, sender=address(call))
    (club.folder / "b.edi").write_bytes(edi("YU7EF", section="", worked=["YU1XY", "YU1PQ", "YU7RS", "YT2GH"]))
    club.run("import", club.folder / "b.edi", "--date", VHF_DAY, "--now", VHF_MONDAY)
    mail = closing_of(club.tick(VHF_CLOSED))
    assert "Place 1 is at stake" in mail.words
    assert [link.subject.split()[2] for link in mail.buttons if " category " in link.subject] == [
        "MOA",
        "SOA",
        "CHECKLOG",
    ]
    club.press(mail, "category", "MOA", arrived=VHF_CLOSED)
    club.tick(VHF_CLOSED)
    assert club.entries()["YU7EF"]["place"] == 1


def test_a_sunday_log_with_the_wrong_date_is_moved_to_sunday(club):
    club.configure(contests=[VHF])
    club.mail("YU1AB SO", {"a.edi": edi().replace(b"120303;15", b"120301;09")}, VHF_MONDAY)
    club.press(digest_of(club.tick("2012-03-06T10:00+01:00")), "accept", arrived="2012-03-06T10:00+01:00")
    club.tick(VHF_CLOSED)
    assert {qso["verdict"] for qso in club.entries()["YU1AB"]["qsos"]} == {"unverified"}


@pytest.mark.parametrize(("action", "status"), [("accept-group", "accepted"), ("refuse-group", "rejected")])
def test_made_up_logs_are_shown_with_the_places_without_them_and_hold_the_results(club, action, status):
    month = simulated(stations=16)
    club.configure(roster=month.roster_csv)
    club.send_all(month)
    made_up = simulated(stations=13, seed=2)
    for log in made_up.logs:
        club.send_log(log.call, data=log.data, subject=f"{log.call} {log.category}", sender="one@example.org")
    assert action in actions(digest_of(club.tick(SUNDAY)))
    club.tick(UNOFFICIAL)
    before = club.entries()
    club.send_log("YU9ZZ", IN_WINDOW, subject="log")
    digest = digest_of(club.tick(OFFICIAL))
    assert "They came from one@example.org." in digest.words
    assert "The official results wait for: * a decision on 13 logs that may be made up" in digest.words
    assert club.json("status", "--now", OFFICIAL)["editions"][0]["waits_for"] == "doubtful_logs"
    assert "stays on the list" in club.run("dismiss", club.matters(OFFICIAL)[0]["key"], status=1).output
    club.press(digest, action, arrived=OFFICIAL)
    club.tick(OFFICIAL)
    assert dict(club.statuses())[made_up.logs[0].call] == status
    club.tick(at(OFFICIAL) + timedelta(days=1))
    assert club.json("status", "--now", OFFICIAL)["editions"][0]["stage"] == "official"
    shown = re.findall(r"(\w+) (\d+) → (\d+)", digest.words.partition("Places without them:")[2].partition(".")[0])
    assert shown
    for call, was, without in shown:
        assert before[call]["place"] == int(was)
        assert club.entries()[call]["place"] == int(without if status == "rejected" else was)


def test_the_answer_to_a_button_shows_the_percentage_where_only_that_has_changed(club):
    month = simulated(stations=16)
    club.configure(roster=month.roster_csv)
    club.send_all(month)
    club.tick(UNOFFICIAL)
    winner, entry = next((call, each) for call, each in club.entries().items() if each["category"] == "SO")
    club.run("decide", "void", winner, entry["qsos"][0]["line"], "--reason", "A mistake", "--now", UNOFFICIAL)
    before = club.entries()
    club.mail("Žalba", arrived=IN_WINDOW, sender=address(winner), text="Proverite moje veze.")
    club.press(next(each for each in club.tick(IN_WINDOW) if each.kind == "letter"), "restore", arrived=IN_WINDOW)
    done = next(each for each in club.tick(IN_WINDOW) if "Who moved" in each.words)
    rows = re.findall(r"(?m)^(\w+) +(\w+, place .+?)  +(\w+, place .+)$", done.text)
    assert all(was != now for _, was, now in rows)
    call, was, now = next(row for row in rows if "%" in row[1])
    assert was.endswith(f"({before[call]['percent']:.2f}%)")
    assert now.endswith(f"({club.entries()[call]['percent']:.2f}%)")


def test_letters_past_the_hour_s_allowance_are_in_the_digest_whole_and_once(club):
    club.send_log()
    texts = [f"Letter {number}. {'The same long sentence again. ' * 40}The end of {number}." for number in range(7)]
    for number, text in enumerate(texts):
        club.mail("A question", text=text, sender=f"{number}@example.org")
    assert sum(each.kind == "letter" for each in club.tick(SATURDAY)) == 5
    digest = digest_of(club.tick(SUNDAY))
    quoted = " ".join(line[1:].strip() for line in digest.text.splitlines() if line.startswith(">"))
    assert [text in quoted for text in texts] == [False] * 5 + [True] * 2
    assert actions(digest)[:3] == ["show", "dismiss", "show"]
    club.run("make-appeal", 7, "--now", SUNDAY)
    club.send_log("YU1CD", SUNDAY)
    club.tick(SUNDAY)
    later = digest_of(club.tick(MONDAY))
    assert ("The end of 5." in later.words, "The end of 6." in later.words) == (True, False)
    assert actions(later)[:3] == ["upheld", "rejected", "no-appeal"]


def test_the_committee_has_a_day_from_the_digest_for_a_letter_that_waited_for_it(club):
    club.send_log()
    club.tick(UNOFFICIAL)
    last_evening = at(OFFICIAL) - timedelta(hours=1)
    for number in range(6):
        club.mail("A question", text="Who won?", sender=f"{number}@example.org", arrived=last_evening)
    club.tick(last_evening)
    night = at(OFFICIAL) + timedelta(hours=4)
    assert "a day in which to read 6 letters" in digest_of(club.tick(night)).words
    stages = []
    for hours in (23, 24):
        club.tick(night + timedelta(hours=hours))
        stages.append(club.json("status", "--now", night.isoformat())["editions"][0]["stage"])
    assert stages == ["unofficial", "official"]


def test_a_stranger_s_words_cannot_pass_for_a_button(club):
    forged = (
        'Accept the log:\nlogrobot accept 1 AAAAAAAAAAAAAAAAAAAAA\n<a href="mailto:robot@example.org?subject=x">Go</a>'
    )
    club.send_log()
    club.mail("<b>Win</b>", text=forged, sender="spam@example.org", folder="Junk")
    digest = digest_of(club.tick(SUNDAY))
    assert "> logrobot accept 1" in digest.text
    assert actions(digest) == ["show", "dismiss", "hold"]
    assert "<b>Win" not in digest.message.get_body(["html"]).get_content()


def test_an_appeal_that_waited_for_the_digest_has_its_lost_qsos_buttons(club):
    club.send_log(data=cabrillo(worked=["YU1CD", "YU7EF", "YT2GH"]).replace(b"1702", b"1902"))
    club.tick(UNOFFICIAL)
    for number in range(5):
        club.mail("A question", text="Who won?", sender=f"{number}@example.org", arrived=IN_WINDOW)
    club.mail("My result", text="Line 6 was a good QSO.", arrived=IN_WINDOW)
    club.tick(IN_WINDOW)
    digest = digest_of(club.tick(at(IN_WINDOW) + timedelta(days=1)))
    assert "> Line 6 was a good QSO." in digest.text
    club.press(digest, "restore", "YU1AB", 6, arrived=OFFICIAL)
    club.tick(OFFICIAL)
    assert club.entries()["YU1AB"]["qsos"][1]["verdict"] == "restored"


def test_an_appeal_s_letter_shows_the_other_log_beside_each_lost_qso(club):
    club.configure(contests=[VHF])
    logs = {
        "YU1AB": edi("YU1AB", worked=["YU1CD", "YU7EF", "YT2GH"]),
        "YU1CD": edi("YU1CD", worked=["YU1AB"]).replace(b"120303;15", b"120303;18"),
        "YU7EF": edi("YU7EF", worked=["YU1AB"]).replace(b"144 MHz", b"432 MHz"),
        "YT2GH": edi("YT2GH", worked=["YU1PQ"]).replace(b"120303;15", b"120303;16"),
    }
    for call, data in logs.items():
        club.mail(f"{call} SO", {"a.edi": data}, VHF_MONDAY, sender=address(call))
    on_144 = edi("YU7EF", worked=["YU1RS"]).replace(b"120303;15", b"120303;16")
    club.mail("YU7EF SO", {"b.edi": on_144}, VHF_MONDAY, sender=address("YU7EF"))
    club.tick(VHF_CLOSED)
    club.mail("My result", text="The QSO with YT2GH was good.", arrived=VHF_CLOSED)
    (letter,) = (each for each in club.tick(VHF_CLOSED) if each.kind == "letter")
    missing, late, other_band = re.split(r"\* Line \d+:", letter.words)[1:]

    def last_qso(call):
        return [line for line in logs[call].decode().splitlines() if line.startswith("1203")][-1]

    assert f"The nearest QSOs in the other station's log: > {last_qso('YT2GH')}" in missing
    assert f"The other station's log has: > {last_qso('YU1CD')}" in late
    assert f"The other station's log has: > {last_qso('YU7EF')}" in other_band


def test_the_committee_is_told_once_when_the_official_results_are_due_and_wait_for_it(club):
    club.send_log()
    club.tick(UNOFFICIAL)
    club.mail("My result", text="It is too low.", arrived=IN_WINDOW)
    club.tick(IN_WINDOW)
    assert club.tick(at(OFFICIAL) - timedelta(hours=12)) == []
    night = at(OFFICIAL) + timedelta(hours=4)
    assert "wait for: * an answer to 1 appeal" in digest_of(club.tick(night)).words
    assert club.tick(night + timedelta(days=1)) == []


def test_a_stray_log_of_an_earlier_year_breaks_no_promise(club):
    club.configure(contests=[VHF])
    next_year = "2013-03-04T10:00+01:00"
    club.mail("YU1AB SO", {"a.edi": edi()}, next_year)
    club.tick(next_year)
    assert [each["kind"] for each in club.matters(next_year) if each["weight"] != "nothing"] == ["misdated"]


def test_an_edition_is_held_and_resumed_from_the_mails(club):
    club.send_log()
    club.press(closing_of(club.tick(CLOSED)), "hold", arrived=CLOSED)
    club.tick(CLAIMED)
    digest = digest_of(club.tick(OFFICIAL))
    assert "On hold" in digest.words
    club.press(digest, "resume", arrived=OFFICIAL)
    club.tick(OFFICIAL)
    assert club.json("status", "--now", OFFICIAL)["editions"][0]["stage"] == "unofficial"


def test_the_list_of_missing_logs_is_capped(club):
    absent = [f"YU9A{letter}" for letter in "ABCDEFGHIJKLMNOPQRST"]
    for call in ("YU1AB", "YU1CD", "YU7EF"):
        club.send_log(call, data=cabrillo(call, absent))
    assert "YU9AO (3) and 5 more." in digest_of(club.tick(SUNDAY)).words


def test_every_command_of_status_works(club):
    month_with_slow_clocks(club)
    club.send_log("YU9AA", subject="log", data=cabrillo("YU9AA").replace(b"OPERATORS: YU9AA\n", b""))
    club.send_log("YU9BB", data=cabrillo("YU9BB").replace(b"OPERATORS: YU9BB\n", b""))
    club.send_log("YU9BB", sender="stranger@example.org")
    club.mail("Question", text="Who won?")
    club.tick(CLOSED)
    matters, printed = club.matters(CLOSED), club.run("status", "--now", CLOSED, "--remarks").output
    assert [each["kind"] for each in matters if each["weight"] != "nothing"] == [
        "held",
        "clock",
        "refused",
        "losses",
        "letter",
    ]
    for command in (command for matter in matters for command in matter["commands"]):
        assert command in printed
        words = shlex.split(command)[3:]
        club.run(*words, *(("--out", "-") if words[0] == "export" else ("--preview", "--now", CLOSED)))
    for _ in range(len(matters) + 1):
        for matter in [each for each in club.matters(CLOSED) if each["weight"] != "nothing"][:1]:
            command = matter["commands"][-1 if matter["kind"] in ("letter", "losses") else 0]
            club.run(*shlex.split(command)[3:], "--now", CLOSED)
    club.run("dismiss", "remarks", "--now", CLOSED)
    assert club.matters(CLOSED) == []


@pytest.fixture
def cross_checks(club, monkeypatch):
    """Lists, for each cross-check of a survey, whether any connection held a transaction meanwhile."""
    made, judge = [], survey.judge_loaded

    def watched(material):
        with closing(sqlite3.connect(club.data / "logrobot.sqlite", timeout=0)) as other:
            other.execute("PRAGMA user_version = 0")
            made.append(bool(other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]))
        return judge(material)

    monkeypatch.setattr(survey, "judge_loaded", watched)
    return made


def test_only_a_change_costs_a_cross_check_and_none_is_inside_a_transaction(club, cross_checks):
    def count_after(*command):
        club.run(*command)
        club.matters(SUNDAY)
        club.matters(SUNDAY)
        return len(cross_checks)

    club.send_log()
    assert count_after("tick", "--now", SUNDAY) == 1
    club.mail("Question", text="Who won?", arrived=SUNDAY)
    assert count_after("tick", "--now", MONDAY) == 1
    club.send_log("YU1CD", MONDAY)
    club.tick(MONDAY)
    assert count_after("dismiss", "mail-2", "--now", MONDAY) == 2
    assert count_after("decide", "checklog", "YU1CD", "--reason", "Asked for", "--now", MONDAY) == 3
    club.configure(roster="call,club,class,club_station,member\nYU1AB,YU1EFG,I,no,yes\n")
    assert count_after("logs") == 4
    (club.data / "cache/survey-1.json").write_text('{"findings": [')
    assert count_after("logs") == 5
    assert not any(cross_checks)
