import tracemalloc
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from robot.mail import imap as imap_module
from robot.mail.errors import MailError
from robot.mail.imap import Mailbox
from robot.mail.limits import MAX_MAIL_BYTES, MB
from robot.mail.parse import parse_headers
from tests.support.mails import mail
from tests.support.proxy import proxy_to
from tests.support.servers import imap_settings

ARRIVED = datetime(2020, 3, 14, 18, tzinfo=UTC)
LONG_AGO = date(2000, 1, 1)


def fetch(server, after_uid=0, since=LONG_AGO, folder="INBOX", **changes):
    with Mailbox(imap_settings(server, **changes)) as mailbox:
        mailbox.select(folder)
        return list(mailbox.new_mail(after_uid, since))


def fill(server, count):
    mails = [mail(f"mail {number}") for number in range(count)]
    for raw in mails:
        server.deliver(raw, ARRIVED)
    return mails


def failure(server, **changes):
    with pytest.raises(MailError) as caught:
        fetch(server, **changes)
    return caught.value


def test_mail_comes_back_byte_for_byte_and_in_order(imap):
    mails = [*fill(imap, 2), b"Subject: \xc8a\xe8ak\r\n\r\n\x8a {5}\r\n)\r\n"]
    imap.deliver(mails[-1], ARRIVED)
    assert [(found.raw, found.size, found.truncated) for found in fetch(imap)] == [
        (raw, len(raw), False) for raw in mails
    ]


def test_arrival_is_the_same_instant_in_summer_and_winter(imap):
    belgrade = ZoneInfo("Europe/Belgrade")
    twice = datetime(2020, 10, 25, 2, 30, tzinfo=belgrade)
    times = [datetime(2020, month, 28, 23, 59, 59, tzinfo=belgrade) for month in (1, 6)] + [
        twice,
        twice.replace(fold=1),
    ]
    for time in times:
        imap.deliver(mail(), time)
    assert [f"{found.arrived:%m-%d %H:%M:%S %Z}" for found in fetch(imap)] == [
        "01-28 22:59:59 UTC",
        "06-28 21:59:59 UTC",
        "10-25 00:30:00 UTC",
        "10-25 01:30:00 UTC",
    ]


def test_since_is_a_utc_day_whatever_the_servers_zone(imap):
    midnight = datetime(2020, 6, 28, tzinfo=UTC)
    imap.deliver(mail(), (midnight - timedelta(seconds=1)).astimezone(ZoneInfo("Europe/Belgrade")))
    imap.deliver(mail(), midnight.astimezone(ZoneInfo("America/Los_Angeles")))
    assert [found.arrived for found in fetch(imap, since=midnight.date())] == [midnight]
    assert len(fetch(imap, since=date.min)) == 2


def test_nothing_is_flagged_or_deleted_and_flags_mean_nothing(imap):
    fill(imap, 3)
    imap.client.select_folder("INBOX")
    first, second, _ = uids = imap.client.search()
    imap.client.add_flags([first], [b"\\Seen"])
    imap.client.add_flags([second], [b"\\Deleted"])
    before = imap.client.get_flags(uids)
    assert [found.uid for found in fetch(imap)] == uids
    imap.client.noop()
    assert imap.client.get_flags(uids) == before


def test_only_mail_above_the_last_uid_is_new(imap):
    assert fetch(imap) == []
    fill(imap, 3)
    first, *rest = fetch(imap)
    assert fetch(imap, after_uid=first.uid) == rest
    assert fetch(imap, after_uid=rest[-1].uid) == []


def test_mail_that_arrives_after_select_is_found(imap):
    with Mailbox(imap_settings(imap)) as mailbox:
        mailbox.select("INBOX")
        mails = fill(imap, 1)
        assert [found.raw for found in mailbox.new_mail(0, LONG_AGO)] == mails


@pytest.mark.parametrize("batch", ["BATCH_MAILS", "BATCH_BYTES"])
def test_mail_deleted_during_a_poll_is_passed_over(dovecot, monkeypatch, batch):
    monkeypatch.setattr(imap_module, batch, 1)
    mails = fill(dovecot, 3)
    with Mailbox(imap_settings(dovecot)) as mailbox:
        mailbox.select("INBOX")
        coming = mailbox.new_mail(0, LONG_AGO)
        first = next(coming)
        dovecot.client.select_folder("INBOX")
        dovecot.client.delete_messages([first.uid + 1])
        dovecot.client.expunge()
        assert [found.raw for found in coming] == mails[2:]


def test_the_spam_folder_is_polled_too(imap):
    imap.deliver(raw := mail(), ARRIVED, "Junk")
    with Mailbox(imap_settings(imap, folders=("inbox",))) as mailbox:
        assert mailbox.folders() == ["INBOX", "Junk"]
    with Mailbox(imap_settings(imap, poll_spam=False)) as mailbox:
        assert mailbox.folders() == ["INBOX"]
    assert [found.raw for found in fetch(imap, folder="Junk")] == [raw]


def test_every_spam_folder_is_polled_whether_marked_or_only_named_so(dovecot):
    dovecot.client.create_folder("Spam")
    with Mailbox(imap_settings(dovecot)) as mailbox:
        assert sorted(mailbox.folders()) == ["INBOX", "Junk", "Spam"]


def test_a_folder_may_have_a_serbian_name(imap):
    imap.deliver(raw := mail(), ARRIVED, "Takmičenje 2020")
    assert [found.raw for found in fetch(imap, folder="Takmičenje 2020")] == [raw]


def test_a_missing_folder_names_those_that_exist(imap):
    fault = failure(imap, folder="Logs")
    assert fault.kind == "folder"
    assert "'Logs'" in str(fault)
    assert "'INBOX', 'Junk'" in str(fault)


def test_select_tells_a_new_uidvalidity(dovecot):
    fill(dovecot, 1)
    dovecot.set_uidvalidity(4242)
    with Mailbox(imap_settings(dovecot)) as mailbox:
        assert mailbox.select("INBOX") == 4242


def test_only_the_header_of_an_oversize_mail_is_downloaded(dovecot):
    huge = mail("photos") + (b"x" * 998 + b"\r\n") * (MAX_MAIL_BYTES // 1000 + 1)
    for raw in (before := mail(), huge, after := mail()):
        dovecot.deliver(raw, ARRIVED)
    first, second, third = fetch(dovecot)
    assert (first.raw, third.raw) == (before, after)
    assert (second.truncated, second.size, second.raw) == (True, len(huge), huge[: huge.index(b"\r\n\r\n") + 4])
    assert parse_headers(second.raw).subject == "photos"


def test_many_mails_take_few_commands(dovecot):
    mails = fill(dovecot, 120)
    with proxy_to(dovecot.port) as proxy:
        assert [found.raw for found in fetch(dovecot, port=proxy.port)] == mails
    assert proxy.sent.count(b"FETCH") == 4


def test_memory_is_bounded_by_the_batch_and_not_by_the_mailbox(dovecot, monkeypatch):
    monkeypatch.setattr(imap_module, "BATCH_BYTES", MB)
    for _ in range(24):
        dovecot.deliver(mail() + (b"x" * 998 + b"\r\n") * 400, ARRIVED)
    with Mailbox(imap_settings(dovecot)) as mailbox:
        mailbox.select("INBOX")
        tracemalloc.start()
        count = sum(1 for _ in mailbox.new_mail(0, LONG_AGO))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert count == 24
    assert peak < 4 * MB


@pytest.mark.parametrize("mark", [b"* OK", b"LOGIN ", b"EXAMINE", b"SEARCH", b"INTERNALDATE", b"mail 1"])
def test_a_dropped_line_is_unreachable_and_the_next_poll_gets_everything(dovecot, mark):
    mails = fill(dovecot, 3)
    with proxy_to(dovecot.port) as proxy:
        proxy.drop_at(mark)
        assert failure(dovecot, port=proxy.port).kind == "unreachable"
        assert [found.raw for found in fetch(dovecot, port=proxy.port)] == mails


def test_a_line_dropped_at_logout_does_no_harm(dovecot):
    fill(dovecot, 1)
    with proxy_to(dovecot.port) as proxy:
        proxy.drop_at(b"LOGOUT")
        assert len(fetch(dovecot, port=proxy.port)) == 1


@pytest.mark.parametrize("mark", [b"* OK", b"LOGIN ", b"mail 0"])
def test_a_silent_server_times_out(dovecot, mark):
    fill(dovecot, 1)
    with proxy_to(dovecot.port) as proxy:
        proxy.hang_at(mark)
        fault = failure(dovecot, port=proxy.port, timeout=0.3)
    assert fault.kind == "unreachable"
    assert "no answer in 0.3 seconds" in str(fault)


def test_a_server_that_is_down_and_then_slow(dovecot):
    fill(dovecot, 1)
    with proxy_to(dovecot.port) as proxy:
        proxy.down = True
        assert f"IMAP server 127.0.0.1:{proxy.port}" in str(failure(dovecot, port=proxy.port))
        proxy.down, proxy.delay = False, 0.01
        assert len(fetch(dovecot, port=proxy.port)) == 1


def test_a_refused_login_names_the_cure(imap):
    fault = failure(imap, password="not-the-one")
    assert fault.kind == "login"
    assert "app password" in str(fault)


@pytest.mark.parametrize("password", ["šifra Čačak", 'with "quotes" and \\', "abcd efgh ijkl mnop"])
def test_any_password_can_be_sent(dovecot_daemon, password):
    with dovecot_daemon.account(password) as account:
        assert fetch(account) == []
