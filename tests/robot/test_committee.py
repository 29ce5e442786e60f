"""From the deadline to the diplomas, by the manager's commands alone."""

import io
from datetime import date

import pytest
from pypdf import PdfReader

from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    IN_WINDOW,
    MANAGER,
    MARATON,
    OFFICIAL,
    SUNDAY,
    UNOFFICIAL,
    address,
    cabrillo,
    kinds,
    simulated,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

CUP, CUP_DAY = "sumadija-kup", date(2011, 12, 16)
WHY = ("--reason", "As the committee saw it")


def stage(club, now):
    return club.json("status", "--now", now, status=None)["editions"][-1]["stage"]


def verdicts(club, call="YU1AB"):
    return [(qso["call"], qso["verdict"]) for qso in club.entries()[call]["qsos"]]


def test_an_edition_with_an_appeal_upheld_a_disqualification_and_diplomas(club):
    field = simulated(CUP, CUP_DAY, stations=16, error_rate=0.04)
    club.configure([CUP])
    club.send_all(field, "2011-12-17T10:00+01:00")
    reports = {each.to: each for each in club.tick("2012-01-11T00:01+01:00") if each.kind == "report"}
    before = club.entries()
    ranked = [entry for entry in before.values() if entry["category"] == "A"]
    cheat = ranked[0]["call"]
    wronged, lost = next((e["call"], q) for e in ranked[1:] for q in e["qsos"] if q["verdict"] == "busted_exchange")

    club.reply(reports[address(wronged)], f"My QSO with {lost['call']} was good.", "2012-01-12T10:00+01:00")
    (acknowledgement,) = to_entrants(club.tick("2012-01-12T10:01+01:00"))
    assert (acknowledgement.kind, "no. 1" in acknowledgement.text) == ("appeal", True)
    assert lost["call"] in club.run("explain", wronged, lost["call"]).stdout
    club.tick("2012-02-02T10:00+01:00")
    assert stage(club, "2012-02-02T10:00+01:00") == "unofficial"
    assert "Appeal 1 is open" in club.run("advance", status=1).stderr

    restored = club.run("decide", "restore", wronged, lost["line"], "--reason", "The recording confirms it")
    assert f"line {lost['line']}, {lost['call']}: was “miscopied exchange”, is “restored" in restored.stdout
    assert "decisions made: no. 1." in restored.stdout
    club.run("decide", "disqualify", cheat, "--reason", "Over the power limit")
    club.run("answer", 1, "--upheld", "--text", "The QSO is restored.", "--now", "2012-02-02T11:00+01:00")
    assert club.json("rescore")["moved"] == []
    after = club.entries()
    assert (after[cheat]["status"], after[cheat]["place"]) == ("disqualified", None)
    assert after[wronged]["score"] > before[wronged]["score"]

    sent = club.tick("2012-02-02T12:00+01:00")
    assert stage(club, "2012-02-02T12:00+01:00") == "unofficial"
    sent += club.tick("2012-02-03T12:00+01:00")
    assert stage(club, "2012-02-03T12:00+01:00") == "official"
    (answer,) = (each for each in sent if each.kind == "appeal")
    assert (answer.to, "is upheld" in answer.text, "restored" in answer.text) == (address(wronged), True, True)
    moved = {call for call in before if any(before[call][key] != after[call][key] for key in ("place", "score"))}
    new_reports = {each.to: each.words for each in sent if each.kind == "report"}
    assert new_reports.keys() == set(map(address, moved))
    assert "Over the power limit" in new_reports[address(cheat)]
    assert "The recording confirms it" in new_reports[address(wronged)]

    diplomas = {each.to: each for each in sent if each.kind == "diploma"}
    assert diplomas.keys() == {address(call) for call, entry in after.items() if entry["status"] == "ranked"}
    (pdf,) = diplomas[address(wronged)].message.iter_attachments()
    assert wronged in PdfReader(io.BytesIO(pdf.get_content())).pages[0].extract_text()
    (prizes,) = (each for each in sent if each.to == MANAGER and "Awards" in each.message["Subject"])
    assert prizes.text.count("trophy") == sum(entry["place"] == 1 for entry in after.values())
    assert to_entrants(club.tick("2012-02-03T18:00+01:00")) == []

    club.run("undo", 2)
    assert club.entries() == after
    club.run("rescore")
    club.run("awards", "--send", "--out", club.folder / "pdf")
    assert address(cheat) in {each.to for each in club.tick("2012-02-04T12:00+01:00") if each.kind == "diploma"}
    assert len(list((club.folder / "pdf").glob("*.pdf"))) == len(diplomas) + 1


def test_rescore_mails_nobody_unless_asked_and_then_only_those_who_moved(club, tmp_path):
    month = simulated()
    club.send_all(month)
    club.tick(UNOFFICIAL)
    before, last = club.entries(), month.logs[-1]
    lines = last.data.splitlines(keepends=True)
    (tmp_path / "new.log").write_bytes(b"".join(lines[:-2] + lines[-1:]))
    assert "Would be" in club.run("import", tmp_path / "new.log", "--date", DAY).stdout
    assert "rescore" in club.run("results", "--json").stderr

    printed = club.run("rescore").stdout
    assert "its log was replaced" in printed
    assert "was “confirmed”, is “not in the other log”" in printed
    assert to_entrants(club.tick(IN_WINDOW)) == []

    club.run("rescore", "--notify")
    after = club.entries()
    moved = {call for call in before if any(before[call][k] != after[call][k] for k in ("place", "score", "percent"))}
    assert 0 < len(moved) < len(before)
    assert sorted(each.to for each in to_entrants(club.tick(IN_WINDOW))) == sorted(map(address, moved))
    assert club.json("rescore", "--notify")["notified"] == []


def test_import_is_in_time_unless_told_otherwise_and_goes_on_past_a_bad_file(club, tmp_path):
    for name, data in {"a.log": cabrillo(), "b.log": cabrillo("YU1CD"), "junk.log": b"hello"}.items():
        (tmp_path / name).write_bytes(data)
    edition = ("--contest", MARATON, "--date", DAY)
    assert (
        "junk.log: rejected" in club.run("import", tmp_path / "junk.log", tmp_path / "a.log", *edition, status=1).stdout
    )
    club.run("import", tmp_path / "b.log", *edition, "--received", CLOSED)
    assert club.statuses(*edition) == [(None, "rejected"), ("YU1AB", "accepted"), ("YU1CD", "checklog")]
    assert "not scored" in club.run("results", *edition, status=1).stderr
    assert club.json("logs", "--contest", MARATON, "--date", "2017-04-14") == []


def test_accepting_a_refused_log_keeps_its_first_arrival_time_and_can_be_undone(club):
    club.send_log(subject="log")
    club.send_log(arrived=CLOSED)
    club.tick(CLOSED)
    assert club.entries()["YU1AB"]["status"] == "checklog"
    club.run("decide", "accept", 1, *WHY)
    assert club.entries()["YU1AB"]["status"] == "ranked"
    (told,) = to_entrants(club.tick(CLOSED))
    assert (told.kind, WHY[1] in told.words) == ("accepted", True)
    club.run("undo", 1)
    assert club.statuses() == [("YU1AB", "rejected"), ("YU1AB", "checklog")]
    assert [(each["action"], each["state"]) for each in club.json("decisions")] == [("accept", "undone")]


def test_a_late_log_can_be_counted_as_in_time(club):
    club.send_log(arrived=CLOSED)
    club.tick(CLOSED)
    assert "--in-time" in club.run("decide", "accept", 1, *WHY, status=1).stderr
    club.run("decide", "accept", 1, "--in-time", *WHY)
    assert club.entries()["YU1AB"]["status"] == "ranked"


@pytest.mark.parametrize(
    ("decision", "expected"),
    [
        (["category", "yu1ab", "so cw"], {"category": "SOCW", "status": "ranked"}),
        (["checklog", "YU1AB"], {"status": "checklog"}),
        (["unrank", "YU1AB"], {"status": "unranked", "score": 27}),
        (["disqualify", "YU1AB/P"], {"status": "disqualified"}),
        (["shift", "YU1AB", "--minutes", "-2"], {"score": 12}),
        (["void", "YU1AB", "5"], {"score": 12}),
    ],
)
def test_a_decision_is_kept_through_rescores_shown_to_the_entrant_and_undone(club, decision, expected):
    club.send_log()
    club.tick(CLOSED)
    before = club.entries()
    club.run("decide", *decision, *WHY)
    club.run("rescore")
    assert club.entries()["YU1AB"].items() >= expected.items()
    assert WHY[1] in " ".join(club.run("explain", "YU1AB").stdout.split())
    club.run("undo", 1)
    assert club.entries() == before


def test_a_log_s_own_code_is_corrected(club):
    club.send_log(data=cabrillo(worked=["YU1CD"]))
    club.send_log("YU1CD", data=cabrillo("YU1CD", worked=["YU1AB"]))
    club.tick(CLOSED)
    assert verdicts(club) == [("YU1CD", "busted_exchange")]
    club.run("decide", "code", "YU1CD", "ns", *WHY)
    assert verdicts(club) == [("YU1CD", "ok")]


def test_a_log_s_own_locator_is_corrected_on_one_band(club):
    day, monday = date(2012, 3, 3), "2012-03-05T10:00+01:00"
    club.configure(["martovsko-vhf"])
    field = simulated("martovsko-vhf", day)
    club.send_all(field, monday)
    club.tick(monday)
    club.run("rescore")
    call = field.logs[0].call
    moved = club.run("decide", "locator", call, "jn11aa", "--band", "2m", *WHY).stdout
    assert call in moved.partition("Why")[2]
    assert club.json("decisions")[0].items() >= {"what": "JN11AA", "band": "2m", "state": "in force"}.items()


def test_a_decision_on_a_qso_follows_it_into_a_corrected_log_and_never_slides(club):
    log = cabrillo()
    club.send_log(data=log)
    club.tick(SUNDAY)
    club.run("decide", "void", "YU1AB", 6, *WHY)
    club.send_log(data=log.replace(b"OPERATORS", b"NAME: X\nOPERATORS"), arrived=SUNDAY)
    club.tick(SUNDAY)
    club.run("rescore")
    assert verdicts(club) == [("YU1CD", "unverified"), ("YU7EF", "voided"), ("YT2GH", "unverified")]
    club.send_log(data=cabrillo(worked=["YU1CD", "YU9ZZ", "YT2GH"]), arrived=SUNDAY)
    club.tick(CLOSED)
    assert {verdict for _, verdict in verdicts(club)} == {"unverified"}
    assert club.json("decisions")[0]["state"] == "lapsed"


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["decide", "void", "YU1AB", "2", *WHY], 1, "is no QSO"),
        (["decide", "unrank", "YU9ZZ", *WHY], 1, "has no log of YU9ZZ"),
        (["decide", "unrank", "YU1AB", "--reason", " "], 2, "Give it with --reason"),
        (["decide", "category", "YU1AB", "QRP", *WHY], 2, "The choices: MO, SO"),
        (["decide", "code", "YU1AB", "XX", *WHY], 2, "not on the list"),
        (["decide", "locator", "YU1AB", "KN04FR", *WHY], 1, "has no locator"),
        (["decide", "accept", "9", *WHY], 1, "There is no log 9"),
        (["undo", "1"], 1, "There is no decision 1"),
        (["answer", "1", "--text", "No."], 2, "--upheld or --rejected"),
        (["explain", "YU9ZZ"], 1, "without a log of YU9ZZ"),
        (["results", "--contest", "vidovdan"], 2, f"The choices: {MARATON}"),
        (["results", "--date", "2017-03-11"], 1, "2017-03-10"),
        (["results", "--date", "mart 2017"], 2, "Write it as"),
        (["tick", "--now", "2017-03-11T10:00"], 2, "offset"),
        (["extend", "--until", "2017-03-12"], 1, "already"),
        (["extend", "--until", "soon"], 2, "Write it as"),
        (["dismiss", "log-1"], 1, "not on the list"),
        (["replay", "1"], 1, "would count twice"),
        (["awards", "--send"], 1, "not official"),
    ],
)
def test_a_command_that_does_not_fit_is_refused_with_the_cure(club, arguments, status, said):
    club.send_log()
    club.tick(CLOSED)
    assert said in club.run(*arguments, status=status).stderr
    assert club.json("decisions") == []


@pytest.mark.parametrize(("postmark", "status"), [("2017-07-07", "accepted"), ("2017-07-08", "checklog")])
def test_a_paper_log_is_in_time_by_its_postmark(club, tmp_path, postmark, status):
    typed = tmp_path / "typed.log"
    typed.write_bytes(simulated("vidovdan", date(2017, 6, 28)).logs[0].data)
    entering = ("decide", "paper", typed, "--date", "2017-06-28", "--postmark", postmark, *WHY)
    assert "take no paper logs" in club.run(*entering, status=1).stderr
    club.configure(["vidovdan"])
    club.run(*entering)
    assert club.statuses()[0][1] == status
    club.run("undo", 1)
    assert club.statuses()[0][1] == "rejected"


def test_hold_resume_and_advance(club):
    club.send_log()
    club.tick(CLOSED)
    club.run("hold")
    assert to_entrants(club.tick(IN_WINDOW)) == []
    assert "claimed results” by 2017-03-18 24:00" in club.matters(IN_WINDOW)[0]["text"]
    club.run("advance", "--now", IN_WINDOW)
    club.tick(IN_WINDOW)
    assert stage(club, IN_WINDOW) == "claimed"
    club.run("resume")
    assert kinds(to_entrants(club.tick(IN_WINDOW))) == {"report": 1}
    club.tick(OFFICIAL)
    assert stage(club, OFFICIAL) == "unofficial"


def test_an_extended_deadline_saves_late_logs_until_they_are_public(club):
    club.send_log(arrived=CLOSED)
    club.tick(CLOSED)
    club.run("extend", "--until", "2017-03-15", "--now", CLOSED)
    assert [each.kind for each in to_entrants(club.tick(CLAIMED))] == ["accepted"]
    assert stage(club, CLAIMED) == "open"
    club.tick("2017-03-17T00:01+01:00")
    assert (stage(club, CLAIMED), club.entries()["YU1AB"]["status"]) == ("claimed", "ranked")
    assert "are public" in club.run("extend", "--until", "2017-03-20", status=1).stderr


class TestAppeals:
    @pytest.fixture
    def report(self, club):
        club.send_log()
        return to_entrants(club.tick(UNOFFICIAL))[-1]

    @pytest.mark.parametrize(
        ("subject", "text"),
        [("Žalba", ""), ("YU1AB", "Ulažem prigovor."), ("PRIMEDBE", ""), ("Жалба", ""), ("zalbu", ""), ("Appeal", "")],
    )
    def test_a_mail_that_says_so_is_an_appeal(self, club, report, subject, text):
        club.mail(subject, arrived=IN_WINDOW, text=text)
        assert kinds(to_entrants(club.tick(IN_WINDOW))) == {"appeal": 1}
        assert [(each["number"], each["call"], each["state"]) for each in club.json("appeals")] == [
            (1, "YU1AB", "open")
        ]

    @pytest.mark.parametrize("attached", [True, False])
    def test_a_log_in_an_appeal_is_no_submission(self, club, report, attached):
        if attached:
            club.reply(report, "See the log.", IN_WINDOW, files={"YU1AB.log": cabrillo(worked=["YU1CD"])})
        else:
            club.mail("Prigovor YU1AB SO", arrived=IN_WINDOW, text=cabrillo().decode())
        assert kinds(to_entrants(club.tick(IN_WINDOW))) == {"appeal": 1}
        assert club.statuses() == [("YU1AB", "accepted")]

    def test_an_appeal_that_came_in_time_holds_the_results_however_late_it_is_read(self, club, report):
        club.reply(report, "Why?", "2017-03-21T23:59:30+01:00")
        club.tick(OFFICIAL)
        assert stage(club, OFFICIAL) == "unofficial"
        club.run("answer", 1, "--rejected", "--text", "The other log is clear.")
        assert "is not upheld" in to_entrants(club.tick(OFFICIAL))[0].text
        assert stage(club, OFFICIAL) == "official"

    def test_after_the_window_it_goes_to_the_manager_as_a_letter(self, club, report):
        club.reply(report, "Why?", OFFICIAL)
        (notice,) = to_entrants(club.tick(OFFICIAL))
        assert (notice.kind, "has passed" in notice.text, stage(club, OFFICIAL)) == ("notice", True, "official")

    def test_an_auto_reply_or_an_addition_is_no_appeal(self, club, report):
        club.reply(report, "Away", IN_WINDOW, headers={"Auto-Submitted": "auto-replied"})
        club.mail("Žalba", arrived=IN_WINDOW)
        (acknowledgement,) = to_entrants(club.tick(IN_WINDOW))
        club.reply(acknowledgement, "One more thing.", IN_WINDOW)
        club.tick(IN_WINDOW)
        assert len(club.json("appeals")) == 1

    def test_next_month_s_log_in_a_reply_to_the_report_is_a_log(self, club, report):
        april = "2017-04-15T10:00+02:00"
        headers = {"In-Reply-To": report.message["Message-ID"]}
        club.send_log(data=cabrillo(day="2017-04-14"), arrived=april, headers=headers, text="Nemam primedbi.")
        assert kinds(to_entrants(club.tick(april))) == {"accepted": 1}


def test_the_lists_show_the_category_that_the_committee_set(club):
    club.send_log()
    club.tick(SUNDAY)
    club.run("decide", "category", "YU1AB", "SOCW", *WHY)
    assert club.json("logs")[0]["category"] == "SOCW"
    assert club.json("status", "--now", SUNDAY)["editions"][0]["logs"] == {"SOCW": 1}
