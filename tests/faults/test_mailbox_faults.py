"""The IMAP server is down, slow, renumbered or obstinate."""

import itertools

import pytest

from robot.club.config import load_config
from robot.service.supervisor import run_tick
from tests.faults.counting import CALLS, alerts, assert_each_stored_and_answered_once, faults, later, query, send_logs
from tests.support.club import CLOSED, DEADLINE, SATURDAY, SUNDAY, UNOFFICIAL, at, kinds, to_entrants
from tests.support.proxy import proxy_to

pytestmark = pytest.mark.usefixtures("no_site")

UNREADABLE = "The mailbox cannot be read"


def stage(club):
    return query(club, "SELECT stage FROM editions")[0][0]


@pytest.fixture
def maildir(dovecot_daemon, dovecot):
    return dovecot_daemon.root / "mail" / dovecot.user / "Maildir"


def test_a_long_outage_alerts_once_and_loses_nothing(club, imap_line):
    send_logs(club)
    imap_line.down = True
    assert club.tick(SATURDAY) == []
    assert faults(club, SATURDAY) == ["mailbox"]
    for hours in (1, 2, 5):
        club.tick(later(hours=hours))
    imap_line.down = False
    club.tick(later(hours=6))
    assert_each_stored_and_answered_once(club)
    assert faults(club, later(hours=6)) == []
    (digest,) = club.tick(SUNDAY)
    assert "IMAP server" not in digest.words
    assert alerts(club) == [UNREADABLE]


def test_a_short_outage_is_told_in_one_digest(club, imap_line):
    imap_line.down = True
    club.tick(SATURDAY)
    imap_line.down = False
    assert club.tick(later(minutes=1)) == []
    (digest,) = club.tick(SUNDAY)
    assert (digest.kind, digest.words.count("Cannot talk to the IMAP server")) == ("digest", 1)
    assert club.tick(later(SUNDAY, days=1)) == []


def test_retries_slow_down_to_one_an_hour(club, imap_line):
    imap_line.down = True
    due = list(itertools.accumulate([0, 1, 2, 4, 8, 16, 32, 60, 60]))
    club.tick(SATURDAY)
    for attempts, minute in enumerate(due[1:], 1):
        if attempts > 1:
            club.tick(later(minutes=minute, seconds=-1))
        assert query(club, "SELECT attempts FROM outages") == [(attempts,)]
        club.tick(later(minutes=minute))
    assert query(club, "SELECT attempts FROM outages") == [(len(due),)]


@pytest.mark.parametrize(("minutes", "options"), [(2, ["--retry"]), (-600, [])], ids=["by hand", "clock set back"])
def test_the_wait_is_cut_short(club, imap_line, minutes, options):
    send_logs(club)
    imap_line.down = True
    club.tick(SATURDAY)
    club.tick(later(minutes=1))
    imap_line.down = False
    club.tick(later(minutes=minutes), *options)
    assert_each_stored_and_answered_once(club)


@pytest.mark.parametrize("mark", [b"LOGIN ", b'LIST "', b"EXAMINE", b"UID SEARCH", b"INTERNALDATE", b"Subject: YU1BB"])
def test_a_line_that_drops_in_mid_command(club, imap_line, mark):
    send_logs(club)
    imap_line.drop_at(mark)
    club.tick(SATURDAY)
    assert faults(club, SATURDAY) == ["mailbox"]
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == []


def test_a_server_that_falls_silent_and_is_then_slow(club, imap_line):
    send_logs(club)
    club.configure(imap_port=imap_line.port, imap="timeout = 0.3")
    imap_line.hang_at(b"Subject: YU1BB")
    assert "no answer in 0.3 seconds" in club.run("tick", "--now", SATURDAY).stderr
    with proxy_to(club.imap.port) as slow:
        club.configure(imap_port=slow.port)
        slow.delay = 0.02
        club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)


def test_a_refused_login_alerts_at_once_and_once(club):
    send_logs(club)
    club.config.write_text(club.config.read_text().replace(club.imap.password, "an-old-password"))
    (alert,) = club.tick(SATURDAY, status=1)
    assert "refused the login" in alert.words
    assert club.tick(later(hours=2), status=1) == []
    club.configure()
    club.tick(later(hours=3))
    assert_each_stored_and_answered_once(club)


def test_a_missing_folder_keeps_no_other_from_being_read(club):
    club.configure(imap='folders = ["Logs", "INBOX"]')
    send_logs(club)
    club.tick(SATURDAY, status=1)
    assert_each_stored_and_answered_once(club)
    assert alerts(club) == [UNREADABLE]


def test_no_stage_advances_while_the_mailbox_cannot_be_read(club, imap_line):
    send_logs(club, CALLS[:2])
    club.tick(SATURDAY)
    imap_line.down = True
    club.send_log(CALLS[2], arrived=later(DEADLINE, seconds=-30))
    for now in (CLOSED, later(CLOSED, minutes=1), UNOFFICIAL):
        assert to_entrants(club.tick(now)) == []
    imap_line.down = False
    # The server is back, but the robot has not seen that yet.
    club.tick(later(UNOFFICIAL, minutes=1))
    assert "waiting unread" in club.run("advance", "--now", UNOFFICIAL, status=1).output
    assert stage(club) == "open"
    assert kinds(to_entrants(club.tick(later(UNOFFICIAL, hours=1)))) == {"accepted": 1, "report": 3}
    assert_each_stored_and_answered_once(club)


@pytest.mark.parametrize("change", ["renumber", "set_uidvalidity", "renumber under the same UIDVALIDITY"])
def test_new_uids_neither_lose_nor_repeat_a_mail(dovecot_club, maildir, change):
    club, imap = dovecot_club, dovecot_club.imap
    for _ in range(3):
        club.mail("Away", headers={"Auto-Submitted": "auto-replied"})
    send_logs(club, CALLS[:2])
    club.tick(SATURDAY)
    validity = imap.client.select_folder("INBOX")[b"UIDVALIDITY"]
    imap.client.delete_messages([1, 2, 3])
    imap.client.expunge()
    if change.startswith("renumber"):
        imap.renumber()
    if change.endswith("UIDVALIDITY"):
        (maildir / "dovecot-uidlist").write_text(f"3 V{validity} N1\n")
    if change == "set_uidvalidity":
        imap.set_uidvalidity(4242)
    club.send_log(CALLS[2])
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club)
    assert query(club, "SELECT count(*) FROM mails") == [(6,)]


@pytest.mark.parametrize("added", [b"", b"X-Spam-Flag: YES\r\nX-Spam-Score: 7.1\r\n"], ids=["same", "spam headers"])
@pytest.mark.parametrize("tick_between", [False, True])
def test_one_mail_in_two_folders_counts_once(club, added, tick_between):
    raw = club.send_log(CALLS[0])
    if tick_between:
        club.tick(SATURDAY)
    club.deliver(added + raw, folder="Junk")
    club.tick(later(minutes=1))
    assert_each_stored_and_answered_once(club, CALLS[:1])


def test_a_log_in_spam_is_taken_and_keeps_its_time_when_moved_out(club_on_each_server):
    club = club_on_each_server
    raw = club.send_log(CALLS[0], folder="Junk")
    club.mail("Cheap watches", sender="shop@example.org", folder="Junk")
    assert kinds(club.tick(SATURDAY)) == {"accepted": 1}
    club.deliver(raw, arrived=CLOSED)
    assert to_entrants(club.tick(CLOSED)) == []
    assert [at(log["received"]) for log in club.json("logs")] == [at(SATURDAY)]


@pytest.mark.parametrize("cure", ["mended", "deleted"])
def test_a_mail_that_the_server_withholds_holds_the_stage_but_no_other_mail(dovecot_club, maildir, cure):
    club = dovecot_club
    send_logs(club)
    (damaged,) = [path for path in maildir.glob("*/*") if b"Subject: YU1BB" in path.read_bytes()]
    damaged.chmod(0)
    assert kinds(club.tick(SATURDAY)) == {"accepted": 2}
    (alert,) = club.tick(later(hours=1))
    assert "UID 2 in 'INBOX'" in alert.words
    assert to_entrants(club.tick(CLOSED)) == []
    assert stage(club) == "open"
    damaged.chmod(0o600) if cure == "mended" else damaged.unlink()
    club.tick(later(CLOSED, hours=1))
    assert_each_stored_and_answered_once(club, CALLS if cure == "mended" else CALLS[::2])
    assert (stage(club), alerts(club)) == ("closed", [UNREADABLE])


def test_a_tick_that_is_told_to_stop_advances_nothing_and_ends_no_outage(club, smtp_line):
    send_logs(club, CALLS[:2])
    smtp_line.down = True
    club.tick(SATURDAY)
    club.send_log(CALLS[2])
    stop_after_polling = itertools.chain([False], itertools.repeat(True))
    done = run_tick(load_config(club.config), at(CLOSED), should_stop=stop_after_polling.__next__)
    assert (stage(club), [outage.part for outage in done.faults if outage.part != "receipts"]) == ("open", ["sending"])
    smtp_line.down = False
    club.tick(CLOSED)
    assert_each_stored_and_answered_once(club)
