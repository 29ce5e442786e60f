"""What an entrant hears."""

import io

import docx
import pytest

from tests.robot.logs import VHF, VHF_DAY, VHF_MONDAY
from tests.support import mails
from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    MARATON,
    SUNDAY,
    address,
    answer,
    cabrillo,
    kinds,
    simulated,
    to_entrants,
)

pytestmark = pytest.mark.usefixtures("no_site")

TABLE = """Dnevnik stanice YU1AB
Vreme  Znak   Predato     Primljeno
17:31  YU1CD  599 001 BG  599 004 NS
17:33  YU7EF  599 002 BG  599 002 SU
17:36  YU1ADO 599 003 BG  599 VD
"""


def test_an_acceptance_says_what_was_understood(club):
    club.send_log(message_id="<log@example.org>")
    reply = answer(club)
    assert (reply.kind, reply.to, reply.message["Subject"]) == ("accepted", address("YU1AB"), "Re: YU1AB SO")
    assert reply.message["In-Reply-To"] == "<log@example.org>"
    assert reply.message["Auto-Submitted"] == "auto-replied"
    for said in (
        "Receipt number: 1",
        "YU KT Maraton, 2017-03-10",
        "SO (Single operator)",
        "3 (CW: 3, SSB: 0)",
        "Claimed score: 27",
        "2017-03-13 24:00 CET",
    ):
        assert said in reply.words
    assert "Claimed score: 27" in reply.message.get_body(["html"]).get_content()


@pytest.mark.parametrize(("language", "present"), [("sr", [True, False]), ("both", [True, True])])
def test_the_language_is_the_club_s(club, language, present):
    club.configure(language=language)
    club.send_log()
    text = answer(club).text
    assert ["Dnevnik je prihvaćen" in text, "Log accepted" in text] == present


def test_a_refusal_gives_every_reason_the_line_and_the_subject_to_use(club):
    club.send_log(subject="my log", data=cabrillo(day="2017-03-09", category="SOCW"))
    reply = answer(club)
    assert reply.kind == "rejected"
    for said in ("does not have your call", "does not have a category", "QSO: 3530 CW 2017-03-09 1701"):
        assert said in reply.words
    assert "\n    YU1AB SOCW\n" in reply.text
    assert club.statuses() == [("YU1AB", "rejected")]


def test_the_subject_s_call_must_be_the_log_s(club):
    club.send_log(subject="YU1AC SO")
    assert "says YU1AC, but the log is YU1AB's" in answer(club).words


def test_a_bad_line_costs_only_itself_and_is_quoted(club):
    club.send_log(data=cabrillo(extra="QSO: 3530 CW 2017-03-10 YU1AB 599\n"))
    reply = answer(club)
    assert reply.kind == "accepted"
    assert "Line 5:" in reply.text
    assert "QSO: 3530 CW 2017-03-10 YU1AB 599" in reply.text


def test_the_subject_s_category_stands_over_the_header_s(club):
    club.send_log(subject="YU1AB SOCW")
    assert "The category SOCW was taken, from the subject" in answer(club).words
    club.run("rescore")
    assert club.entries()["YU1AB"]["category"] == "SOCW"


def test_the_sender_is_told_of_a_move_by_the_roster(club):
    club.configure(roster="call,club,class,club_station,member\nYU1AB,YU1AB,1,yes,yes\n")
    club.send_log()
    assert "moved from SO to MO" in answer(club).words
    assert club.json("logs")[0]["category"] == "MO"


def test_a_newer_log_replaces_the_older_but_a_refused_or_late_one_does_not(club):
    club.send_log(data=cabrillo(worked=["YU1CD"]))
    club.send_log(arrived=SUNDAY)
    club.send_log(arrived=SUNDAY, subject="oops")
    club.send_log(arrived=CLOSED, data=cabrillo(worked=["YU1CD", "YU1EF"]))
    _, second, _, late = to_entrants(club.tick(CLOSED))
    assert "replaces your earlier log (receipt 1, with 1 QSO)" in second.words
    assert "does not replace" in late.words
    assert [status for _, status in club.statuses()] == ["superseded", "accepted", "rejected", "checklog"]
    (entry,) = club.json("results")["entries"]
    assert (entry["status"], len(entry["qsos"])) == ("ranked", 3)


@pytest.mark.parametrize("together", [True, False])
def test_a_cw_log_and_an_ssb_log_become_one_entry(club, together):
    cw, ssb = cabrillo(), cabrillo(mode="PH")
    if together:
        club.mail("YU1AB SO", {"cw.log": cw, "ssb.log": ssb})
    else:
        club.send_log(subject="YU1AB SOCW", data=cw)
        club.send_log(subject="YU1AB SOSSB", data=ssb)
    assert "into one entry, in the category SO." in to_entrants(club.tick(CLOSED))[-1].words
    assert club.statuses() == [("YU1AB", "accepted")] * 2
    (entry,) = club.json("results")["entries"]
    assert (entry["category"], len(entry["qsos"])) == ("SO", 6)


def test_a_foreign_log_and_a_declared_one_are_check_logs(club):
    club.send_log("9A2AB")
    club.send_log(subject="YU1AB CHECKLOG")
    assert kinds(to_entrants(club.tick(SUNDAY))) == {"checklog": 2}


def test_after_publication_a_maraton_log_is_ignored_and_its_sender_told_why(club):
    club.send_log("YU1CD")
    club.tick(CLAIMED)
    club.send_log(arrived="2017-03-15T09:00+01:00")
    reply = answer(club, "2017-03-15T09:01+01:00")
    assert reply.kind == "ignored"
    assert "were published" in reply.words
    assert club.statuses()[1] == ("YU1AB", "ignored")
    assert list(club.entries()) == ["YU1CD"]


def test_no_reply_shows_anything_from_another_s_log(club):
    club.send_log("YU1CD", data=cabrillo("YU1CD", worked=["YU1AC", "YU9ZZ"]))
    club.send_log()
    alone = to_entrants(club.tick(SUNDAY))[1]
    assert "Claimed score: 27" in alone.text
    assert "YU9ZZ" not in alone.text


def test_the_edition_comes_from_the_dates_and_never_from_the_contest_line(club):
    club.configure([MARATON, "vidovdan"])
    club.send_log(data=cabrillo(extra="CONTEST: VIDOVDAN\n").replace(b"2017-03-10 1703", b"2017-02-10 1703"))
    assert "YU KT Maraton, 2017-03-10" in answer(club).words


def test_last_month_s_log_is_pointed_to_the_open_edition(club):
    club.send_log(data=cabrillo(day="2017-02-10"))
    reply = answer(club)
    assert reply.kind == "checklog"
    assert "NOT an entry for YU KT Maraton of 2017-03-10" in reply.words


def test_a_moved_date_is_set_in_the_configuration_and_refused_logs_are_read_again(club):
    club.send_log(data=cabrillo(day="2017-03-17"), arrived="2017-03-18T10:00+01:00")
    assert answer(club, "2017-03-18T11:00+01:00").kind == "rejected"
    club.configure(end="dates = [2017-03-17]")
    club.run("replay", "--refused", "--now", "2017-03-21T11:00+01:00")
    assert to_entrants(club.tick("2017-03-21T11:00+01:00"))[0].kind == "accepted"
    assert club.entries("--date", "2017-03-17")["YU1AB"]["status"] == "ranked"


def test_several_bands_in_one_mail_get_one_reply(club):
    club.configure([MARATON, VHF])
    logs = simulated(VHF, VHF_DAY).logs
    own = max(([each for each in logs if each.call == log.call] for log in logs), key=len)
    club.mail(f"{own[0].call} {own[0].category}", {log.file_name: log.data for log in own}, VHF_MONDAY)
    reply = answer(club, VHF_MONDAY)
    assert reply.text.count("Log accepted") == len(own) > 2
    assert "one mail for each category" in reply.words
    assert [log["category"] for log in club.json("logs", "--contest", VHF)] == [log.category for log in own]


def test_a_typed_table_is_shown_as_understood_and_an_advisory_subject_only_warns(club):
    club.configure(["vidovdan"])
    club.mail("dnevnik", {"YU1AB.txt": TABLE}, "2017-06-29T10:00+02:00")
    reply = answer(club, "2017-06-29T11:00+02:00")
    assert reply.kind == "checklog"  # It has YU1ADO in one period only.
    assert "2017-06-28 17:36 CW YU1ADO 599 3 BG 599 VD" in reply.words.replace("3.5 MHz ", "")
    assert "does not have your call" in reply.words


def test_a_contest_that_demands_cabrillo_refuses_a_table_by_name(club):
    club.configure(["sumadija-kup"])
    club.mail("YU1AB A", {"YU1AB.txt": TABLE}, "2011-12-17T10:00+01:00")
    reply = answer(club, "2011-12-17T11:00+01:00")
    assert reply.kind == "rejected"
    assert "text table" in reply.words
    assert "in Cabrillo format" in reply.words


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("log.pdf", b"%PDF-1.4\n%\xe2\xe3\n", "This is a PDF"),
        ("IMG_1.jpg", b"\xff\xd8\xff\xe0\x00\x10JFIF\x00" + bytes(99), "This is a picture"),
        ("maraton.dat", bytes(range(256)) * 9, "logger's own data file"),
        ("YU1AB.log", b"", "empty"),
        ("log.rar", b"Rar!\x1a\x07\x00" + bytes(99), "rchive"),
    ],
)
def test_what_is_sent_in_place_of_a_log_is_refused_with_how_to_export(club, name, data, said):
    club.mail("YU1AB SO", {name: data})
    reply = answer(club)
    assert (reply.kind, said in reply.words) == ("rejected", True)
    assert club.statuses("--date", DAY) == [("YU1AB", "rejected")]


@pytest.mark.parametrize(
    "options",
    [
        {"text": "Pozdrav!\n\n" + cabrillo().decode() + "\n73"},
        {"text": None, "html": "<p>" + cabrillo().decode().replace("\n", "<br>") + "</p>"},
        {"files": {"log.zip": mails.zipped({"a/YU1AB.cbr": cabrillo(), "__MACOSX/a/._YU1AB.cbr": b"\0\5"})}},
        {"files": {"logo.png": b"\x89PNG\r\n\x1a\n" + bytes(50), "sum.txt": "Zbirni list: 3 veze", "x": cabrillo()}},
        {"files": {"YU1AB.sum": cabrillo(worked=[]), "YU1AB.log": cabrillo()}},
        {"files": {"YU1AB.log": cabrillo(), "copy.log": cabrillo()}},
        {"files": {"old.log": cabrillo(worked=["YU1CD"]), "YU1AB.log": cabrillo()}},
        {"files": {"YU1AB.log": cabrillo()}, "text": cabrillo(worked=["YU1CD"] * 9).decode()},
        {"forwarded": [mails.mail("YU1AB SO", files={"YU1AB.log": cabrillo()})], "subject": "Fwd:"},
    ],
    ids=["pasted", "html", "zip", "logo", "summary", "twice", "two_versions", "attached_and_pasted", "forwarded"],
)
def test_the_log_is_found_however_it_is_sent(club, options):
    club.mail(**{"subject": "YU1AB SO"} | options)
    assert answer(club).kind == "accepted"
    assert [(log["status"], log["qso_count"]) for log in club.json("logs")] == [("accepted", 3)]


def test_a_mail_that_is_no_log_gets_a_notice_and_goes_to_the_manager(club):
    club.mail("Pitanje YU1AB", {"logo.png": b"\x89PNG\r\n\x1a\n" + bytes(50)}, text="Kada su rezultati?")
    sent = {each.kind: each for each in club.tick(SUNDAY)}
    assert (sent["notice"].to, "No log" in sent["notice"].text) == (address("YU1AB"), False)
    assert "> Kada su rezultati?" in sent["letter"].text


@pytest.mark.parametrize("quoting", ["> ", ""])
def test_lines_quoted_in_a_letter_never_replace_the_log(club, quoting):
    log = cabrillo(worked=[f"YU1A{letter}" for letter in "CDEFGHIJKL"])
    club.send_log(data=log)
    lines = "".join(f"{quoting}{line}\n" for line in log.decode().splitlines()[4:8])
    club.reply(answer(club), f"Hvala. Da li je ovo u redu?\n\n{lines}", SUNDAY)
    assert answer(club).kind == "notice"
    assert club.statuses() == [("YU1AB", "accepted")]


def test_a_mail_over_the_size_limit_is_refused_with_the_reason(club):
    club.mail("YU1AB SO", {"YU1AB.log": cabrillo(), "film.mp4": bytes(20_000_000)})
    reply = answer(club)
    assert (reply.kind, "too large" in reply.words) == ("rejected", True)


def test_hostile_text_stays_text_in_every_mail(club):
    subject = "=?utf-8?q?YU1AB_SO_<script>=0D=0ABcc:_x@example.org?="
    raw = mails.mail("S", files={"<script>.log": cabrillo(extra="QSO: <script>alert(1)</script>\n")})
    club.deliver(raw.replace(b"Subject: S", b"Subject: " + subject.encode()))
    club.mail("<script>", text="<script>\x1b[2J")
    sent = club.tick(CLOSED)
    assert kinds(sent) == {"accepted": 1, "notice": 2, "letter": 1, "digest": 1}
    for each in sent:
        assert each.message["Bcc"] is None
        assert "<script>" not in each.message.get_body(["html"]).get_content()
    assert "\x1b" not in club.run("status", "--now", CLOSED).output


def test_a_club_s_own_words_are_used_and_a_broken_template_loses_no_mail(club):
    for folder in ("words", "mail"):
        (club.folder / "own" / folder).mkdir(parents=True)
    (club.folder / "own/words/reply.toml").write_text('[signature]\nen = "73, the committee"')
    (club.folder / "own/mail/receipt.jinja").write_text("\n{{ nonsense }}")
    club.configure(top='templates = "own"')
    club.send_log()
    sent = {each.kind: each for each in club.tick(SUNDAY)}
    receipt, alert = sent["accepted"], sent["alert"]
    assert "receipt.jinja" in alert.words
    assert "73, the committee" in receipt.text


def test_a_word_file_is_taken_whole_and_not_as_an_archive(club):
    document, file = docx.Document(), io.BytesIO()
    for line in TABLE.splitlines():
        document.add_paragraph(line)
    document.save(file)
    club.configure(["vidovdan"])
    club.mail("YU1AB 1", {"dnevnik.docx": file.getvalue()}, "2017-06-29T10:00+02:00")
    assert answer(club, "2017-06-29T11:00+02:00").kind == "checklog"
    assert club.json("logs")[0].items() >= {"call": "YU1AB", "category": "1", "qso_count": 3}.items()
