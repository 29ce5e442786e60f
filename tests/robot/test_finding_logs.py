"""A log is found among the other things in a mail, and a mail without one gets a true answer."""

import pytest

from tests.robot.logs import VHF, VHF_MONDAY, edi
from tests.support.club import (
    ROBOT,
    SUNDAY,
    answer,
    cabrillo,
)

pytestmark = pytest.mark.usefixtures("no_site")


def test_thanks_for_a_receipt_is_not_told_that_no_log_was_found(club):
    club.send_log()
    club.reply(answer(club), "Hvala, 73", SUNDAY)
    assert club.tick(SUNDAY) == []
    club.mail("YU1CD SO", text="Dnevnik je u prilogu")
    assert answer(club).text.startswith("No log was found")


def test_a_pasted_log_is_taken_beside_an_attached_summary(club):
    club.mail("YU1AB SO", {"YU1AB.sum": cabrillo(worked=())}, text=cabrillo().decode())
    reply = answer(club)
    assert (reply.kind, "“YU1AB.sum” has no QSOs" in reply.words) == ("accepted", True)


def test_a_file_that_is_left_out_is_the_first_thing_said(club):
    club.configure([VHF])
    club.mail("YU1AB SOA", {"a.edi": edi(), "b.edi": edi(worked=["YU1ZZ"])}, VHF_MONDAY)
    words = answer(club, VHF_MONDAY).words
    assert words.index("is not used") < words.index("QSOs read: 3")


def test_a_log_passed_on_from_the_robot_s_own_mailbox_leaves_the_call_free(club):
    club.send_log(sender=ROBOT)
    club.send_log(arrived=SUNDAY)
    assert answer(club).kind == "accepted"
