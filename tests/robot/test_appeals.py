"""What is an appeal, what is a log, and what is only a letter."""

import pytest

from tests.robot.logs import VHF, edi
from tests.support.club import IN_WINDOW, MARATON, OFFICIAL, UNOFFICIAL, cabrillo, to_entrants

pytestmark = pytest.mark.usefixtures("no_site")

APRIL = "2017-04-15T10:00+02:00"


def answer(club, now=IN_WINDOW):
    (reply,) = to_entrants(club.tick(now))
    return reply


def follow_up(club, sent, files, arrived=IN_WINDOW, subject=None):
    headers = {"In-Reply-To": sent.message["Message-ID"]}
    club.mail(subject or f"Re: {sent.message['Subject']}", files, arrived, headers=headers)


@pytest.fixture
def report(club):
    club.send_log()
    return to_entrants(club.tick(UNOFFICIAL))[-1]


def test_thanks_for_the_answer_opens_no_second_appeal(club, report):
    club.mail("Žalba YU1AB", arrived=IN_WINDOW)
    assert answer(club).kind == "appeal"
    club.run("answer", 1, "--rejected", "--text", "The QSO is not in the other log.")
    answered = answer(club)
    club.reply(answered, "Hvala, 73", IN_WINDOW)
    assert club.tick(IN_WINDOW) == []
    club.reply(answered, "Ulažem novu žalbu.", IN_WINDOW)
    assert "as no. 2" in answer(club).words


def test_a_log_in_an_appeal_or_in_an_addition_to_it_is_no_submission(club, report):
    follow_up(club, report, {"a.log": cabrillo()})
    acknowledged = answer(club)
    assert "not taken as a new submission" in acknowledged.words
    follow_up(club, acknowledged, {"a.log": cabrillo()})
    assert answer(club).kind == "notice"
    assert (len(club.json("appeals")), len(club.statuses())) == (1, 1)


def test_an_unreadable_log_sent_by_answering_last_month_s_report_is_refused_as_a_log(club, report):
    club.tick(OFFICIAL)
    follow_up(club, report, {"YU1AB.pdf": b"%PDF-1.4\n"}, APRIL, "YU1AB SO")
    assert answer(club, APRIL).kind == "rejected"


def test_a_late_log_sent_by_answering_another_edition_s_report_is_no_appeal(club, report):
    late = "2017-04-21T10:00+02:00"
    club.send_log("YU1CD", APRIL, cabrillo("YU1CD", day="2017-04-14"))
    club.tick(late)
    follow_up(club, report, {"a.log": cabrillo(day="2017-04-14")}, late, "YU1AB SO")
    assert answer(club, late).kind == "ignored"


@pytest.mark.parametrize(
    ("subject", "sender", "contest"),
    [
        ("Žalba, Martovsko", "yu1ab@example.org", VHF),
        ("Prigovor, maraton", "yu1ab@example.org", MARATON),
    ],
)
def test_with_two_contests_an_appeal_goes_to_the_one_that_is_meant(club, subject, sender, contest):
    arrived, published = "2012-03-10T10:00+01:00", "2012-03-15T10:00+01:00"
    club.configure([MARATON, VHF])
    club.send_log(data=cabrillo(day="2012-03-09"), arrived=arrived)
    club.mail("YU1AB YU1CD SOA", {"a.edi": edi(), "b.edi": edi("YU1CD")}, arrived)
    club.tick(published)
    club.mail(subject, arrived=published, sender=sender)
    club.tick(published)
    assert len(club.json("appeals", "--contest", contest)) == 1


def test_having_no_remarks_is_no_appeal(club, report):
    club.send_log("YU1CD", IN_WINDOW, text="Nemam primedbi. 73")
    assert answer(club).kind == "ignored"
