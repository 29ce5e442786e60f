"""A typed address proves nothing."""

import re

import pytest

from tests.robot.logs import VHF, VHF_MONDAY, edi
from tests.support.club import CLOSED, DEADLINE, SUNDAY, address, cabrillo, to_entrants
from tests.support.web import JSON

pytestmark = pytest.mark.usefixtures("no_site")

OWNER, STRANGER = address("YU1AB"), "stranger@example.org"
LONGER = cabrillo(worked=("YU1CD", "YU7EF", "YT2GH", "YU5IJ"))


def press(web, sent, action, now=SUNDAY):
    (subject,) = re.findall(rf"^logrobot {action} \w+", sent.text, re.MULTILINE)
    web.club.mail(subject, arrived=now, sender=sent.to)
    return to_entrants(web.tick(now))


def statuses(web):
    return [status for _, status in web.club.statuses()]


def test_an_upload_replaces_a_standing_log_only_once_its_address_confirms_it(club, web):
    club.send_log()
    web.tick()
    assert web.upload(LONGER, OWNER)["status"] == "held"
    (question,) = web.tick()
    assert (question.to, statuses(web)) == (OWNER, ["accepted", "held"])
    press(web, question, "mine")
    assert statuses(web) == ["superseded", "accepted"]


def test_a_second_upload_waits_too_and_a_plain_yes_confirms_it(club, web):
    web.upload(cabrillo(), OWNER)
    assert web.upload(LONGER, OWNER)["status"] == "held"
    club.reply(web.tick()[-1], "Da", SUNDAY)
    web.tick(SUNDAY)
    assert statuses(web) == ["superseded", "accepted"]


def test_not_mine_takes_out_an_upload_in_anothers_name(web):
    web.upload(cabrillo(), OWNER)
    press(web, web.tick()[0], "not-mine")
    assert statuses(web) == ["rejected"]


def test_an_unconfirmed_upload_owns_nothing_and_yields_to_the_stations_own_log(club, web):
    web.upload(LONGER, STRANGER)
    club.send_log(arrived=SUNDAY)
    sent = to_entrants(web.tick(SUNDAY))
    assert statuses(web) == ["superseded", "accepted"]
    assert all(OWNER not in each.text for each in sent if each.to == STRANGER)
    assert all(STRANGER not in each.text for each in sent if each.to == OWNER)


def test_confirming_an_upload_that_has_yielded_takes_nothing_back(club, web):
    web.upload(LONGER, STRANGER)
    (receipt,) = web.tick()
    club.send_log(arrived=SUNDAY)
    web.tick(SUNDAY)
    press(web, receipt, "mine")
    assert statuses(web) == ["superseded", "accepted"]


def test_a_confirmed_upload_makes_its_address_the_owner(club, web):
    web.upload(cabrillo(), OWNER)
    press(web, web.tick()[0], "mine")
    club.send_log(arrived=SUNDAY, data=LONGER, sender=STRANGER)
    web.tick(SUNDAY)
    assert statuses(web) == ["accepted", "held"]


def test_a_strangers_upload_for_an_owned_call_is_put_to_the_owner(club, web):
    club.send_log()
    web.tick()
    assert web.upload(LONGER, STRANGER)["status"] == "held"
    sent = {each.to: each for each in web.tick()}
    assert "logrobot mine" not in sent[STRANGER].text
    press(web, sent[OWNER], "not-mine")
    assert statuses(web) == ["accepted", "rejected"]


def test_an_unconfirmed_upload_is_scored_where_the_station_sent_no_other(club, web):
    web.upload(cabrillo(), OWNER)
    web.tick(CLOSED)
    assert club.entries()["YU1AB"]["status"] == "ranked"


def test_the_files_of_one_upload_do_not_hold_each_other(web):
    files = {"cw.log": cabrillo(category="SOCW"), "ssb.log": cabrillo(category="SOSSB", mode="PH")}
    logs = web.post("/upload", {"email": OWNER}, files, JSON).json["logs"]
    assert [log["status"] for log in logs] == ["accepted", "accepted"]


def test_the_page_has_no_button_and_nothing_of_the_stations_other_logs(club, web):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    web.upload(edi(band="1,3 GHz", worked=[f"YU7A{each}" for each in "ABCDEFG"]), OWNER)
    page = web.post("/upload", {"email": OWNER}, {"b.edi": edi(band="2,3 GHz")})
    assert "2.3 GHz" in page.text and "Claimed score: 9 " in page.text
    assert "1.3 GHz7" not in page.text and b"mailto:" not in page.body


@pytest.mark.parametrize("first", ["mail", "another's upload"])
def test_typing_an_address_adds_no_band_to_an_entry(club, web, first):
    web.start(contests=(VHF,))
    web.set_time(VHF_MONDAY)
    if first == "mail":
        club.mail("YU1AB SOA", {"a.edi": edi()}, VHF_MONDAY)
    else:
        web.upload(edi(), STRANGER)
    web.tick()
    assert web.upload(edi(band="432 MHz"), OWNER)["status"] == "held"
    (question,) = to_entrants(web.tick())
    press(web, question, "mine", VHF_MONDAY)
    assert statuses(web) == ["accepted", "accepted"]


def test_confirming_the_ssb_part_keeps_the_cw_part(club, web):
    web.upload(cabrillo(category="SO"), OWNER)
    web.upload(cabrillo(category="SO", mode="PH"), OWNER)
    press(web, web.tick()[-1], "mine")
    web.tick(CLOSED)
    assert statuses(web) == ["accepted", "accepted"]
    assert len(club.entries()["YU1AB"]["qsos"]) == 6


def test_a_mailed_log_is_not_joined_to_what_was_only_uploaded_in_its_name(club, web):
    web.upload(cabrillo(mode="PH"), OWNER)
    club.send_log(arrived=SUNDAY)
    web.tick(SUNDAY)
    assert statuses(web) == ["superseded", "accepted"]


def two_uploads(web, later=SUNDAY):
    """Returns the receipts of an upload from each of two addresses."""
    web.upload(cabrillo(), OWNER)
    (first,) = web.tick()
    web.set_time(later)
    web.upload(LONGER, STRANGER)
    (second,) = to_entrants(web.tick())
    return first, second


def test_an_unconfirmed_uploader_is_told_of_the_log_that_replaces_theirs_and_how_to_object(web):
    _, second = two_uploads(web)
    assert "It then replaces the other" in second.words
    told = {each.to: each.words for each in press(web, second, "mine")}[OWNER]
    assert statuses(web) == ["superseded", "accepted"]
    assert "has been replaced" in told and "the committee will decide" in told and STRANGER not in told


def test_the_second_uploader_is_told_that_the_first_may_confirm_before_them(web):
    first, second = two_uploads(web)
    assert "unless another address has confirmed that one first" in second.words
    press(web, first, "mine")
    assert "Did you send a log" in {each.to: each.words for each in press(web, second, "mine")}[OWNER]
    assert statuses(web) == ["accepted", "held"]


def test_a_late_upload_is_not_promised_to_replace_anything(web):
    _, second = two_uploads(web, DEADLINE)
    assert "will not replace a log that came in time" in second.words
    (confirmed,) = press(web, second, "mine", DEADLINE)
    assert "That one stands" in confirmed.words and "gets no place" not in confirmed.words
    assert statuses(web) == ["accepted", "checklog"]
