import csv
import re
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from msgspec.structs import replace

from robot.reports.diplomas import diploma_letter
from robot.reports.entrant import Publication, Reports
from robot.reports.site import PastEdition, PastYear, write_calls, write_records, write_season
from scoring.entries.decisions import Decision
from scoring.entries.roster import Member, Roster, RosterLine
from scoring.season.awards import Award
from scoring.season.summary import summarise
from scoring.season.table import season_table
from tests.publishing.making import (
    DAY,
    ENGLISH,
    SMALL,
    SMALL_VHF,
    Page,
    contents,
    edi,
    judged,
    pdf_text,
    submission,
    three_logs,
    write_pages,
)

HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "=cmd()", "x;=cmd()", " @SUM(1)", "../../up", "a\r\nBcc: b"]


def results_with(text):
    """Puts the text in every place that a sender, a roster or the committee fills, past what a reader would mend."""
    one, two, three = (submission(SMALL, log) for log in three_logs())
    one.file, one.log.header.name, one.log.header.soapbox = text, text, text
    one.log.qsos[0].received = ("599", "1", text)
    one.log.qsos[2].call = three.log.call = text
    members = Roster(RosterLine(1, Member(call, text, club_station=True, name=text)) for call in ("YU1AA", "YU1BB"))
    rules = replace(
        SMALL, clubs=replace(SMALL.clubs, min_entries=1), conditions=replace(SMALL.conditions, abroad="ranked")
    )
    return judged(rules, one, two, three, roster=members, decisions=[Decision("accept", "YU1AA", text)])


def assert_no_markup(html):
    assert not {tag for tag, _ in Page(html).tags} & {"script", "img"}


@pytest.mark.parametrize("text", HOSTILE)
def test_it_stays_text_on_the_site(tmp_path, text):
    folder, results = tmp_path / "a/b/site", results_with(text)
    write_pages(folder, ENGLISH, results, Publication("official"), public_reports=True)
    table = season_table(results.edition.rules, [summarise(results)], Roster())
    write_season(folder, ENGLISH, PastYear(results.edition.rules, 2027, table, True))
    history = [PastEdition(results.edition.rules, summarise(results), True)]
    write_records(folder, ENGLISH, results.edition.rules, history)
    write_calls(folder, ENGLISH, history, [PastYear(results.edition.rules, 2027, table, True)], public_reports=True)
    files = contents(tmp_path)
    assert " ".join(text.split()) in Page(files[f"a/b/site/yu-kt-maraton/{DAY}/index.html"].decode()).text
    for name, content in files.items():
        assert re.fullmatch(
            r"a/b/site/(style\.css|logrobot\.svg|calls/\w+[.a-z]+|[-a-z]+/[-\w]+/(logs/|reports/)?\w[-\w.]*)", name
        )
        if name.endswith(".zip"):
            assert all(re.fullmatch(r"\w+\.txt", each) for each in ZipFile(BytesIO(content)).namelist())
            continue
        if name.endswith(".pdf"):
            assert "YU1AA" in pdf_text(content)
            continue
        check = assert_no_formula if name.endswith(".csv") else assert_no_markup
        check(content.decode())
        assert b"\nBcc" not in content


def assert_no_formula(text):
    for separator in ",;":
        cells = [cell for line in csv.reader(StringIO(text), delimiter=separator) for cell in line]
        assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("text", HOSTILE)
def test_it_stays_text_in_mails(text):
    letters = [Reports(results_with(text), ENGLISH).letter("YU1AA", Publication("official"))]
    letters.append(diploma_letter(ENGLISH, SMALL, [Award(text, text, name=text, category=text)], DAY))
    for letter in letters:
        assert letter.subject.isprintable()
        assert "\nBcc" not in letter.text
        assert_no_markup(letter.html)
    assert re.fullmatch(r"[-A-Za-z0-9]+\.pdf", letters[1].attachments[0][0])


def test_nothing_personal_is_on_the_site(tmp_path):
    header = (
        "RName=Private Name\nRAdr1=Private Street\nRPhon=Private Phone\nRHBBS=private@example.org\n[Remarks]\nPrivate"
    )
    ours = edi("YU1AA", "KN04FS", "1500 1 YU7BB 9 KN05FS", header=header) + "private remark"
    logs = [submission(SMALL_VHF, ours, "private.edi"), edi("YU7BB", "KN05FS", "1500 1 YU1AA 1 KN04FS")]
    members = Roster([RosterLine(1, Member("YU7BB", name="Private Name", email="private@example.org"))])
    results = judged(SMALL_VHF, *logs, roster=members)
    assert [row.name for row in summarise(results).entries] == ["Private Name"] * 2
    write_pages(tmp_path, ENGLISH, results, Publication("official"), public_reports=True)
    for name, content in contents(tmp_path).items():
        assert b"private" not in (pdf_text(content).encode() if name.endswith(".pdf") else content).lower(), name
