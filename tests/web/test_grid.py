"""The grid knows its columns, so nothing that is typed into it is guessed at."""

import re
from datetime import date
from itertools import product

import pytest

from scoring.formats import read_file
from scoring.formats.hints import Hints
from scoring.rules.loader import load_rules
from tests.robot.logs import VHF, VHF_MONDAY
from tests.support.club import CLOSED, MARATON, SATURDAY, address, simulated
from tests.support.web import log_in

pytestmark = pytest.mark.usefixtures("no_site")

HEAD = [("own_call", "YU1AB"), ("category", "SO"), ("sent2", "BG"), ("step", "check")]
NAMES = ("time", "call", "received0", "received1", "received2")


def fields(*rows):
    return [pair for row in rows for pair in zip(NAMES, row, strict=True)]


def test_an_empty_field_is_named_with_its_row(web):
    rows = fields(("1701", "YU1CD", "599", "4", "NS"), ("1705", "YU7EF", "", "5", "NS"))
    page = web.post("/paper", HEAD + rows).text
    assert "Row 2: the received RST is missing." in page and "Line 2: 1 QSO whose received exchange" in page
    assert "more than one way" not in page and "locator" not in page


def test_a_field_that_the_station_does_not_send_is_not_missed(web):
    web.start(contests=("vidovdan",))
    web.set_time("2017-06-29T10:00+02:00")
    rows = fields(("1735", "YU1ADO", "599", "", "VD"), ("1736", "YU1CD", "599", "", "NS"))
    page = web.post("/paper", [("own_call", "YU1AB"), ("sent2", "BG"), ("step", "check"), *rows]).text
    assert "Row 2: the received number is missing." in page


def test_a_time_outside_the_periods_is_marked_and_gets_no_mode_from_above(web):
    page = web.post("/paper", HEAD + fields(("1701", "YU1CD", "599", "4", "NS"), ("18:35", "YU7EF", "59", "5", "NS")))
    assert "Row 2: the time is outside the contest's periods (17:00–17:59 UTC)" in page.text
    assert "Row 2: the mode is missing" in page.text
    assert next(each["value"] for each in page.tags("input") if each.get("aria-invalid")) == "18:35"


def test_each_value_is_stored_in_its_own_column_whichever_others_are_empty(club, web):
    exchanges = list(product(("", "59", "5"), ("", "59", "599"), ("", "NS", "7")))
    rows = [(f"17{minute + 30}", f"YU7A{chr(65 + minute % 26)}", *each) for minute, each in enumerate(exchanges)]
    web.post("/paper", [("step", "send"), ("email", address("YU1AB")), *HEAD, *fields(*rows)])
    stored = club.run("export", "--log", 1, "--out", "-").stdout_bytes
    (log,) = read_file(stored, Hints(load_rules(MARATON).exchange)).logs
    assert [qso.received for qso in log.qsos] == exchanges


@pytest.mark.parametrize("received", [("", "59", "KN05AA"), ("59", "", "KN05AA"), ("", "", "KN05AA"), ("59", "7", "")])
def test_an_edi_log_keeps_its_columns_too(club, web, received):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    grid = web.get("/paper")
    day = next(each["value"] for each in grid.tags("option") if each["value"].startswith("20"))
    head = [
        ("own_call", "YU1AB"),
        ("category", "SOA"),
        ("own_band", "2m"),
        ("sent2", "KN04FS"),
        ("day", day),
        ("mode", "SSB"),
    ]
    rows = fields(*((f"18{minute:02}", f"YU7A{chr(65 + minute)}", *received) for minute in range(6)))
    page = web.post("/paper", [("step", "send"), ("email", address("YU1AB")), *head, *rows])
    assert "more than one way" not in page.text
    stored = club.run("export", "--log", 1, "--out", "-").stdout_bytes
    (log,) = read_file(stored, Hints(load_rules(VHF).exchange)).logs
    assert [qso.received for qso in log.qsos] == [received] * 6


def test_the_committee_sees_the_doubts_before_it_goes_on(club, web):
    club.send_log("YU1CD")
    web.tick()
    path = "/committee/editions/1/paper"
    form = [*log_in(web, club, SATURDAY).get(path).hidden, *HEAD, *fields(("1705", "YU7EF", "", "5", "NS"))]
    page = web.post(path, form).text
    assert "Row 1: the received RST is missing" in page and "Your station" not in page
    assert "postmark" in [each["name"] for each in web.post(path, [("step", "anyway"), *form]).tags("input")]


ROWS = fields(("1701", "YU1CD", "599", "4", "NS"), ("1735", "YU7EF", "59", "5", "NS"))
SENDING = [("step", "send"), ("email", address("YU1AB"))]


def test_a_log_with_no_category_is_not_sent(club, web):
    head = [each for each in HEAD if each[0] != "category"]
    checked = web.post("/paper", head + ROWS)
    assert "Choose your category at the top" in checked.text and "Send the log" not in checked.text
    sent = web.post("/paper", SENDING + head + ROWS)
    assert (sent.status, "it has no category" in sent.text, club.statuses()) == (400, True, [])


def test_neither_the_page_nor_the_receipt_speaks_of_tags(web):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    head = [("own_call", "YU1AB"), ("category", "SOA"), ("own_band", "2m"), ("day", "2012-03-03"), ("mode", "SSB")]
    form = head + fields(("1801", "YU7EF", "59", "1", "KN05AA"))
    said = [web.post("/paper", [("step", "check"), *form]).text, web.post("/paper", SENDING + form).text]
    for text in (*said, web.tick()[0].words):
        assert "station's own locator" in text and "the log does not give them" in text
        assert re.findall(".{0,80}(?:header|PWWLo|RName|STXEq|QRB)", text) == []


def test_a_sent_log_can_be_downloaded_and_opened_again(club, web):
    receipt = web.post("/paper", SENDING + HEAD + ROWS)
    action = receipt.tags("form")[0]["action"]
    file = web.post(action, [*receipt.hidden, ("step", "download")])
    assert file.body == club.run("export", "--log", 1, "--out", "-").stdout_bytes
    assert file.headers["Content-Disposition"] == "attachment; filename=YU1AB.log"
    again = web.post(action, [*receipt.hidden, ("step", "more")])
    assert [each["value"] for each in again.tags("input") if each["name"] == "call"][:3] == ["YU1CD", "YU7EF", ""]
    assert "SO" in [each["value"] for each in again.tags("option") if "selected" in each]


def test_the_grid_is_still_there_just_after_the_deadline(web):
    web.set_time(CLOSED)
    page = web.get("/paper")
    assert (page.status, "The deadline was" in page.text, "Your station" in page.text) == (200, True, True)
    web.set_time("2017-04-01T10:00+02:00")
    assert web.get("/paper").status == 404


def test_the_committee_enters_no_impossible_postmark_and_no_log_twice(club):
    club.configure(["vidovdan"])
    log = simulated("vidovdan", date(2017, 6, 28)).logs[0]
    (typed := club.folder / log.file_name).write_bytes(log.data)

    def enter(postmark, status):
        options = ("--date", "2017-06-28", "--postmark", postmark, "--now", "2017-07-03T10:00+02:00")
        return club.run("decide", "paper", typed, *options, "--reason", "By post", status=status).output

    assert all("Look at the envelope again" in enter(day, 1) for day in ("2017-06-27", "2017-07-04"))
    enter("2017-06-28", 0)
    assert "entered already, as receipt 1" in enter("2017-07-03", 1)
    assert len(club.statuses()) == 1
