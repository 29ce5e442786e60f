"""The machine's clock jumps, or the robot was off. These ticks go by the machine's clock, and not by `--now`."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.faults.counting import CALLS, alerts, faults, query, send_logs
from tests.support.club import ROBOT, SATURDAY, cabrillo, kinds, to_entrants
from tests.support.proxy import proxy_to

pytestmark = pytest.mark.usefixtures("no_site")

YEAR = timedelta(days=365)
CLOCK = "The computer's clock may be wrong"


@pytest.fixture
def tick_by_clock(monkeypatch):
    """Runs `tick` on a machine whose clock is `ahead` of the servers'."""
    monkeypatch.setattr("robot.service.clock_guard._PROBE_WAITS", (0,))

    def tick(club, ahead=timedelta(), status=0):
        class Clock(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime.now(zone) + ahead

        monkeypatch.setattr("robot.club.context.datetime", Clock)
        club.run("tick", status=status)
        return club.new_mail()

    return tick


@pytest.fixture
def without_within(dovecot_club):
    """As at Gmail, the server cannot be asked for its time, and mail to the robot's address comes into its mailbox."""
    club = dovecot_club

    def deliver_own(recipient, raw):
        if recipient == ROBOT:
            club.deliver(raw, datetime.now(UTC))

    with proxy_to(club.imap.port) as proxy:
        proxy.rewrite(rb" WITHIN\b", b"")
        club.configure(imap_port=proxy.port)
        club.smtp.on_mail = deliver_own
        yield club


def open_an_edition(club, tick_by_clock):
    """Yesterday's, with logs that came some hours ago."""
    now = datetime.now(UTC)
    day = (now - timedelta(days=1)).date()
    with club.config.open("a") as file:
        print(f"dates = [{day}]", file=file)
    for call in CALLS:
        club.send_log(call, now - timedelta(hours=3), cabrillo(call, day=day))
    assert kinds(tick_by_clock(club))["accepted"] == len(CALLS)


def stage(club):
    return query(club, "SELECT stage FROM editions")[0][0]


def test_a_clock_a_year_ahead_publishes_nothing_however_long_it_runs(dovecot_club, tick_by_clock):
    club = dovecot_club
    open_an_edition(club, tick_by_clock)
    for minutes in (0, 1, 60, 120, 3000):
        assert to_entrants(tick_by_clock(club, YEAR + timedelta(minutes=minutes), status=1)) == []
    assert (stage(club), alerts(club)) == ("open", [CLOCK])
    assert tick_by_clock(club) == []
    assert (stage(club), faults(club, datetime.now(UTC))) == ("open", [])


def test_one_wrong_tick_in_a_quiet_mailbox_sends_nothing_at_all(without_within, tick_by_clock):
    club = without_within
    open_an_edition(club, tick_by_clock)
    assert tick_by_clock(club, YEAR) + tick_by_clock(club) == []
    assert (stage(club), faults(club, datetime.now(UTC))) == ("open", [])


def test_a_probe_does_not_bear_out_a_wrong_clock(without_within, tick_by_clock):
    club = without_within
    open_an_edition(club, tick_by_clock)
    sent = [each for minutes in (0, 1, 2, 31, 90) for each in tick_by_clock(club, YEAR + timedelta(minutes=minutes))]
    assert [each.to for each in to_entrants(sent)] == [ROBOT]
    assert (stage(club), alerts(club)) == ("open", [CLOCK])


def test_logs_are_still_answered_under_a_wrong_clock(dovecot_club, tick_by_clock):
    club = dovecot_club
    open_an_edition(club, tick_by_clock)
    now = datetime.now(UTC)
    club.send_log("YU1DD", now, cabrillo("YU1DD", day=(now - timedelta(days=1)).date()))
    assert kinds(to_entrants(tick_by_clock(club, YEAR, status=1))) == {"accepted": 1}
    assert stage(club) == "open"


def test_a_clock_that_is_behind_does_not_date_the_results(dovecot_club, tick_by_clock):
    """The time for appeals would be over as soon as the clock was mended."""
    send_logs(dovecot_club)
    dovecot_club.tick(SATURDAY)
    tick_by_clock(dovecot_club, -YEAR, status=1)
    assert stage(dovecot_club) == "open"


def test_after_an_honest_gap_the_server_bears_the_clock_out_unchanged(dovecot_club, tick_by_clock):
    club = dovecot_club
    send_logs(club)
    club.tick(SATURDAY)
    assert kinds(to_entrants(tick_by_clock(club))) == {"report": len(CALLS)}
    assert club.imap.client.select_folder("INBOX")[b"EXISTS"] == len(CALLS)


def test_after_an_honest_gap_in_a_quiet_mailbox_the_robot_asks_by_mail(without_within, tick_by_clock):
    club = without_within
    send_logs(club)
    club.tick(SATURDAY)
    assert (tick_by_clock(club), stage(club)) == ([], "open")
    assert kinds(to_entrants(tick_by_clock(club))) == {"notice": 1, "report": len(CALLS)}
    assert tick_by_clock(club) == []
    assert (alerts(club), faults(club, datetime.now(UTC))) == ([], [])


def test_any_fresh_mail_bears_the_clock_out(without_within, tick_by_clock):
    club = without_within
    send_logs(club)
    club.tick(SATURDAY)
    club.mail("Away", headers={"Auto-Submitted": "auto-replied"}, arrived=datetime.now(UTC))
    assert kinds(to_entrants(tick_by_clock(club))) == {"report": len(CALLS)}
