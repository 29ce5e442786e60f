"""One contest, played with and without a restore, must come out the same."""

import shutil
from collections import Counter
from functools import partial

import pytest
from alembic import command

from robot.club.config import load_config
from robot.service.supervisor import run_tick
from robot.store.database import make_engine
from robot.store.schema import alembic_config
from tests.faults.counting import alerts, all_sent, later, query, send_logs
from tests.faults.killing import KILLED, die_at_boundary, forked
from tests.setup.helpers import damage, database, sql
from tests.support import servers
from tests.support.club import (
    CLAIMED,
    CLOSED,
    DAY,
    IN_WINDOW,
    MANAGER,
    OFFICIAL,
    SATURDAY,
    SUNDAY,
    UNOFFICIAL,
    Club,
    address,
    at,
    cabrillo,
    kinds,
    to_entrants,
)
from tests.support.providers import with_replaced_id
from tests.support.web import serving

pytestmark = pytest.mark.usefixtures("no_site")

CALLS = ("YU1AA", "YU1BB", "YU1CC", "YU1DD", "YU1EE", "YU1FF")
A, B, C, D, E, F = CALLS
FACTS = {
    "mails": "SELECT id, arrived, sender, state FROM mails",
    "logs": "SELECT id, call, sender, status, category, why FROM submissions",
    "appeals": "SELECT id, mail_id, station, upheld, answer, answered_at IS NULL FROM appeals",
    "decisions": "SELECT id, action, submission_id, station, value, author, undone_at IS NULL FROM decisions",
    "stages": "SELECT stage, on_hold, date(unofficial_at, '+1 hour'), awarded_at IS NULL FROM editions",
    "results": "SELECT summary FROM runs ORDER BY id DESC LIMIT 1",
    "journal": "SELECT author, topic FROM journal",
}


def log_of(call):
    return cabrillo(call, [other for other in CALLS if other != call])


def only(sent, to, kind):
    (found,) = [each for each in sent if each.to == to and each.kind == kind]
    return found


def play(club):
    """Plays a contest with every kind of mail, and yields the name and the time of each step after it."""
    for call in CALLS:
        club.send_log(call, data=log_of(call), subject="my log" if call == C else None)
    receipts = club.tick(SATURDAY)
    yield "logs", SATURDAY

    club.press(only(receipts, address(C), "rejected"), "category", "SO", arrived=later(hours=1))
    for call in (A, B):
        club.send_log(call, later(hours=2), log_of(call) + b"\n", sender=f"other.{address(call)}")
    questions = club.tick(later(hours=3))
    yield "questions", later(hours=3)

    club.reply(only(questions, address(A), "notice"), "Da", later(hours=4))
    club.press(only(questions, address(B), "notice"), "not-mine", arrived=later(hours=5))
    club.tick(later(hours=6))
    club.tick(SUNDAY)
    club.tick(CLOSED)
    yield "closed", CLOSED

    club.tick(CLAIMED)
    club.send_log("YU1GG", later(CLAIMED, hours=9))
    club.tick(later(CLAIMED, hours=10))
    reports = club.tick(UNOFFICIAL)
    yield "reports", UNOFFICIAL

    club.reply(only(reports, address(D), "report"), "Veza sa YU1AA je dobra.", later(IN_WINDOW, minutes=1))
    club.press(only(reports, address(E), "report"), "appeal", arrived=later(IN_WINDOW, minutes=2), typed="Red 5?")
    club.mail("Prigovor", arrived=later(IN_WINDOW, minutes=3), text="Pogrešna kategorija.", sender=address(F))
    club.mail("Pitanje", arrived=later(IN_WINDOW, minutes=4), text="Gde je YU1ZZ?", sender="guest@example.org")
    letters = [each for each in club.tick(later(IN_WINDOW, minutes=5)) if each.kind == "letter"]
    yield "appeals", later(IN_WINDOW, minutes=5)

    press = partial(club.press, arrived=later(IN_WINDOW, hours=1))
    press(letters[0], "rejected", 1, typed="The other log has no such QSO.")
    press(letters[1], "no-appeal", 2)
    press(letters[2], "category", "CHECKLOG")
    press(letters[2], "category", "SOCW")
    press(letters[3], "make-appeal")
    answer = only(club.tick(later(IN_WINDOW, hours=2)), MANAGER, "notice")
    yield "rulings", later(IN_WINDOW, hours=2)

    press = partial(club.press, arrived=later(IN_WINDOW, hours=3))
    press(answer, "undo", 2)
    press(letters[2], "upheld", 3, typed="It is a check log now.")
    press(answer, "no-appeal", 4)
    club.tick(later(IN_WINDOW, hours=4))
    club.tick(later(IN_WINDOW, days=1))
    club.tick(OFFICIAL)
    club.mail("Kasni prigovor", arrived=later(OFFICIAL, hours=9), text="Zašto?", sender=address(D))
    club.tick(later(OFFICIAL, hours=10))
    yield "official", later(OFFICIAL, hours=10)


def facts(club):
    return {name: query(club, text) for name, text in FACTS.items()}


def told(club):
    """How many mails of each kind each address got, digests aside."""
    return Counter((each.to, each.kind) for each in all_sent(club) if each.kind != "digest")


def back_up(club):
    return club.run("backup", club.folder).output.strip()


def play_until(club, last, backup_after="logs"):
    """Returns the rest of the play, the time, and the backup."""
    steps = play(club)
    for name, now in steps:
        if name == backup_after:
            backup = back_up(club)
        if name == last:
            return steps, now, backup
    raise KeyError(last)


def lose_computer(club):
    shutil.rmtree(club.data)


def lose_computer_with_a_sent_folder(club):
    for mail in all_sent(club):
        club.deliver(with_replaced_id(mail.raw), mail.message["Date"].datetime, "Sent")
    lose_computer(club)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    with servers.pymap_server() as imap, servers.scripted_smtp() as smtp:
        club = Club(tmp_path_factory.mktemp("undisturbed"), imap, smtp)
        list(play(club))
        return facts(club), told(club)


def test_the_play_has_all_that_a_restore_could_spoil(undisturbed):
    found, _ = undisturbed
    assert {log[3] for log in found["logs"]} == {"accepted", "superseded", "rejected", "checklog", "ignored"}
    assert [appeal[3] for appeal in found["appeals"]] == [False, None, True, None]
    assert ([decision[-1] for decision in found["decisions"]], found["stages"][0][0]) == ([True, False], "official")


@pytest.mark.parametrize(
    ("backup_after", "restore_after"),
    [("logs", "rulings"), ("logs", "official"), ("reports", "appeals")],
)
def test_beside_a_damaged_database_all_comes_out_as_it_did_and_nothing_is_sent_again(
    club, undisturbed, backup_after, restore_after
):
    rest, now, backup = play_until(club, restore_after, backup_after)
    before = facts(club)
    damage(database(club))
    assert "does not come back" not in club.run("restore", backup).output
    assert (club.tick(now), facts(club)) == ([], before)
    list(rest)
    assert (facts(club), told(club)) == undisturbed


@pytest.mark.parametrize("restore_after", ["questions", "appeals", "official"])
def test_on_a_new_computer_all_comes_out_as_it_did_and_what_was_answered_is_not_sent_again(
    club, undisturbed, restore_after
):
    rest, now, backup = play_until(club, restore_after)
    before, earlier = facts(club), {each.message["Message-ID"] for each in all_sent(club)}
    used = {(address(C), "rejected"), (address(D), "report"), (address(E), "report")}
    if restore_after != "questions":  # By then the owners have answered.
        used |= {(address(A), "notice"), (address(B), "notice")}
    first_of_kind = {(each.to, each.kind): each.message["Message-ID"] for each in reversed(all_sent(club))}
    answered = {first_of_kind.get(each) for each in used}
    lose_computer(club)
    assert "does not come back" in club.run("restore", backup).output
    again = club.tick(now)
    assert facts(club) == before
    assert {each.message["Message-ID"] for each in to_entrants(again)} <= earlier
    assert answered.isdisjoint(each.message["Message-ID"] for each in again)
    list(rest)
    assert facts(club) == undisturbed[0]


def test_what_the_provider_keeps_as_sent_is_not_sent_again(club):
    _, now, backup = play_until(club, "official")
    before = facts(club)
    lose_computer_with_a_sent_folder(club)
    club.run("restore", backup)
    assert [each.kind for each in club.tick(now) if each.kind != "digest"] == []
    assert facts(club) == before


def test_a_second_restore_before_the_tick_forgets_nothing(club):
    _, now, backup = play_until(club, "rulings")
    before, newer = facts(club), back_up(club)
    for each in (backup, newer, backup):
        club.run("restore", each)
    assert (club.tick(now), facts(club)) == ([], before)


def test_a_recovery_that_is_killed_again_and_again_goes_on(club):
    _, now, backup = play_until(club, "official")
    before, config, kills = facts(club), load_config(club.config), 0
    club.run("restore", backup)
    while forked(lambda: die_at_boundary(45) or len(run_tick(config, at(now)).faults)) == KILLED:
        kills += 1
        assert kills < 40
    assert (kills > 3, club.tick(now), facts(club)) == (True, [], before)


def test_while_the_mailbox_is_down_only_the_alert_goes(club, imap_line):
    club.configure(hourly_limit=1, imap_port=imap_line.port)
    send_logs(club)
    club.tick(SATURDAY)
    backup = back_up(club)
    club.configure(imap_port=imap_line.port)
    assert kinds(club.tick(later(minutes=1))) == {"accepted": 2}
    club.run("restore", backup)
    imap_line.down = True
    assert kinds(club.tick(later(minutes=2)) + club.tick(later(minutes=40))) == {"alert": 1}
    imap_line.down = False
    assert club.tick(later(minutes=50)) == []


def test_what_was_done_by_hand_is_repeated_at_its_time_and_each_receipt_keeps_its_log(club):
    send_logs(club, (A,))
    club.tick(SATURDAY)
    backup = back_up(club)
    with serving(club) as web:
        web.set_time(later(hours=1))
        web.visitor().upload(log_of(B), address(B))
    club.press(only(club.tick(later(hours=2)), address(B), "accepted"), "mine", arrived=later(hours=3))
    (club.folder / "imported.log").write_bytes(log_of(C))
    club.run("import", club.folder / "imported.log", "--date", DAY, "--now", later(hours=4))
    club.mail(f"{D} SO", {"d.log": log_of(D)}, later(hours=5), "Archive", sender=address(D))
    club.tick(later(hours=6))
    for hours, words in enumerate((["decide", "unrank", C], ["decide", "unrank", A], ["undo", 2]), 7):
        club.run(*words, *["--reason", "No licence"] * (words[0] == "decide"), "--now", later(hours=hours))
    club.run("extend", "--until", "2017-03-14", "--now", later(hours=10))
    club.tick(IN_WINDOW)
    club.run("hold", "--now", IN_WINDOW)
    times = "SELECT made_at, undone_at FROM decisions UNION ALL SELECT received, unproven FROM submissions"
    before = facts(club), query(club, times)
    club.imap.client.delete_folder("Archive")
    damage(database(club), "appeals")

    for _ in range(2):
        output = club.run("restore", backup).output
    assert (f"The log of {C}, imported.log" in output, "(command line)" in output) == (True, True)
    assert (club.tick(IN_WINDOW), (facts(club), query(club, times))) == ([], before)


def test_what_cannot_be_repeated_is_told_and_saved_and_its_receipt_goes_to_nobody(club):
    club.tick(later(hours=-1))
    backup = back_up(club)
    (club.folder / "imported.log").write_bytes(log_of(C))
    club.run("import", club.folder / "imported.log", "--date", DAY, "--now", SATURDAY)
    sql(database(club), "UPDATE journal SET choice = ''")  # As release 1.1 wrote it.
    club.run("restore", backup)
    send_logs(club, (A,), arrived=later(minutes=1))
    notice = only(club.tick(later(minutes=2)), MANAGER, "notice")
    assert f"The log of {C}, receipt 1, is saved as" in notice.words
    assert (club.data / "not-restored/1-imported.log").read_bytes() == log_of(C)
    assert query(club, "SELECT id, call FROM submissions") == [(2, A)]


def test_buttons_keep_their_meaning_where_the_numbers_have_moved(club):
    club.tick(later(hours=-1))
    backup = back_up(club)
    (club.folder / "imported.log").write_bytes(cabrillo("YU9ZZ"))
    club.run("import", club.folder / "imported.log", "--date", "2017-03-10")
    send_logs(club, (A, B), arrived=later(minutes=1))
    sent = club.tick(later(minutes=3))
    lose_computer_with_a_sent_folder(club)
    club.run("restore", backup)
    # Whoever has another receipt number now is told so.
    assert kinds(to_entrants(club.tick(later(minutes=4)))) == {"accepted": 2}
    club.press(only(sent, address(A), "accepted"), "category", "CHECKLOG", arrived=later(minutes=5))
    club.tick(later(minutes=6))
    assert club.statuses() == [(A, "checklog"), (B, "accepted")]


def test_a_letters_buttons_follow_it_to_a_new_number(club):
    send_logs(club, (A, B))
    club.tick(UNOFFICIAL)
    backup = back_up(club)
    for minutes, folder in enumerate(("Archive", "INBOX", "INBOX", "INBOX")):
        arrived = later(IN_WINDOW, minutes=minutes)
        club.mail("Pitanje", arrived=arrived, text="Zašto?", sender=f"{minutes}@example.org", folder=folder)
    letters = [each for each in club.tick(later(IN_WINDOW, minutes=4)) if each.kind == "letter"]
    club.imap.client.delete_folder("Archive")
    lose_computer(club)
    club.run("restore", backup)
    for letter, action in zip(letters, ("make-appeal", "dismiss", "make-appeal"), strict=False):
        club.press(letter, action, arrived=later(IN_WINDOW, minutes=5))
    club.tick(later(IN_WINDOW, minutes=6))
    dismissed = "SELECT sender FROM mails JOIN marks ON name = 'dismissed mail-' || id"
    assert query(club, dismissed) == [("1@example.org",)]
    assert query(club, "SELECT sender FROM appeals JOIN mails ON mails.id = mail_id") == [("2@example.org",)]


@pytest.mark.parametrize("mishap", ["was off", "restored", "restored on a new computer"])
def test_a_robot_that_stood_still_does_not_open_and_close_the_appeal_window_at_once(club, mishap):
    send_logs(club, (A, B))
    club.send_log(C, subject="my log")
    club.tick(SATURDAY)
    backup, now = back_up(club), later(OFFICIAL, days=3)
    club.mail("Rezultati", arrived=later(OFFICIAL, days=2), text="Gde su rezultati?", sender="guest@example.org")
    if mishap.endswith("computer"):
        lose_computer(club)
    if mishap != "was off":
        club.run("restore", backup)
    sent = club.tick(now)
    assert (kinds(sent)["report"], kinds(sent)["reminder"], alerts(club)) == (2, 0, [])
    assert query(club, "SELECT stage, date(unofficial_at, '+1 hour') FROM editions") == [("unofficial", "2017-03-25")]
    report = only(sent, address(A), "report")
    assert "2017-03-30" in report.words
    club.reply(report, "Veza je dobra.", later(now, days=4))
    assert only(club.tick(later(now, days=4)), address(A), "appeal")


def test_results_that_came_out_late_keep_their_window(club):
    send_logs(club, (A, B))
    club.tick(SATURDAY)
    backup = back_up(club)
    club.send_log(C, later(CLAIMED, days=1))
    club.reply(only(club.tick(IN_WINDOW), address(A), "report"), "Veza je dobra.", later(OFFICIAL, days=1))
    club.tick(later(OFFICIAL, days=1))
    before = facts(club)
    club.run("restore", backup)
    assert (club.tick(later(OFFICIAL, days=1)), facts(club), len(before["appeals"])) == ([], before, 1)


def test_a_restore_takes_back_a_tick_with_a_wrong_time(club):
    send_logs(club)
    club.tick(SATURDAY)
    backup = back_up(club)
    club.tick(later(days=365))
    club.run("restore", backup)
    assert (to_entrants(club.tick(SUNDAY)), query(club, "SELECT stage FROM editions")) == ([], [("open",)])


def test_a_backup_of_release_1_0_takes_over_the_key_of_the_buttons_sent_since(club):
    club.data.mkdir()
    backup = club.folder / "old.sqlite"
    with make_engine(backup, "BEGIN").begin() as connection:
        config = alembic_config()
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
    shutil.copy(backup, database(club))
    club.send_log(A)
    receipt = only(club.tick(SATURDAY), address(A), "accepted")
    club.run("restore", backup)
    club.press(receipt, "category", "CHECKLOG", arrived=later(minutes=1))
    assert kinds(to_entrants(club.tick(later(minutes=2)))) == {"checklog": 1}
