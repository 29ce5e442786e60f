"""A contest goes from its first log to its diplomas with no command but `tick`."""

import re
from datetime import date, datetime, timedelta

import pytest

from tests.support.club import MANAGER, address, simulated

pytestmark = pytest.mark.usefixtures("no_site")

DAY = date(2017, 6, 28)
FIRST, SECOND, THIRD = (f"2017-{day}T10:00+02:00" for day in ("06-29", "06-30", "07-01"))
CLOSED, LATE, UNOFFICIAL = "2017-07-08T00:01+02:00", "2017-07-12T09:00+02:00", "2017-07-11T10:00+02:00"
NEXT_DAY, OFFICIAL = "2017-07-13T10:00+02:00", "2017-08-01T10:00+02:00"
IMPOSTOR = "impostor@example.org"


def with_slow_clock(data, minutes):
    def earlier(found):
        return (datetime.strptime(found[0] + "Z", "%Y-%m-%d %H%M%z") - timedelta(minutes=minutes)).strftime("%F %H%M")

    return re.sub(r"\d{4}-\d\d-\d\d \d{4}", earlier, data.decode()).encode()


def with_a_miscopied_serial(data):
    """Returns the log, and the number of the line that is spoilt."""
    lines = data.decode().split("\n")
    index = next(at for at, line in enumerate(lines) if re.fullmatch(r"QSO:.* \d{3} +[A-Z]{2}\s*", line))
    lines[index] = re.sub(r"\d{3}( +[A-Z]{2}\s*)$", r"987\1", lines[index])
    return "\n".join(lines).encode(), index + 1


def test_a_vidovdan_is_run_by_mail_alone(club_on_each_server):
    club = club_on_each_server
    club.configure(["vidovdan"])
    logs = simulated("vidovdan", DAY, stations=30).logs
    careless, undated, copied, slow, wronged, late = [log for log in logs if log.category == "1"][:6]
    received = []

    def send(log, arrived=FIRST, data=None, subject=None, sender=None):
        files = {log.file_name: data or log.data}
        club.mail(subject or f"{log.call} {log.category}", files, arrived, sender=sender or address(log.call))

    def tick(now):
        received.extend(sent := club.tick(now))
        return sent

    def latest(to, kind):
        return next(each for each in reversed(received) if (each.to, each.kind) == (to, kind))

    def press(to, *words, now, typed=""):
        """Presses a button in the latest mail that has it, and returns what the robot then sends."""
        start = " ".join(["logrobot", *map(str, words), ""])
        mail = next(each for each in reversed(received) if each.to == to and f"\n{start}" in each.text)
        club.press(mail, *words, arrived=now, typed=typed)
        return tick(now)

    spoilt, lost_line = with_a_miscopied_serial(wronged.data)
    send(careless, data=re.sub(rb"CATEGORY[^\n]*\n", b"", careless.data), subject="dnevnik")
    send(undated, data=undated.data.replace(b"2017-06-28", b"2017-06-27"))
    send(slow, data=with_slow_clock(slow.data, 9))
    send(wronged, data=spoilt)
    for log in logs:
        if log not in (careless, undated, slow, wronged, late):
            send(log)
    tick(FIRST)

    # A bad subject is mended by its sender, and thanks need nobody.
    assert [each.kind for each in press(address(careless.call), "category", 1, now=FIRST)] == ["accepted"]
    club.reply(latest(address(copied.call), "accepted"), "Hvala, 73", FIRST)
    assert tick(FIRST) == []

    # A log that was refused for its date is accepted.
    assert latest(address(undated.call), "rejected")
    tick(SECOND)
    press(MANAGER, "accept", 2, now=SECOND)
    assert latest(address(undated.call), "accepted")

    # An impostor is refused by the call's owner.
    send(copied, SECOND, copied.data.replace(b" 599 ", b" 579 "), sender=IMPOSTOR)
    tick(SECOND)
    press(address(copied.call), "not-mine", now=THIRD)
    assert address(copied.call) not in latest(IMPOSTOR, "rejected").text

    # A clock is shifted, and that is undone.
    tick(CLOSED)
    (shifted,) = (each for each in press(MANAGER, "shift", slow.call, now=CLOSED) if each.to == MANAGER)
    assert slow.call in shifted.words
    with_shift = club.entries()[slow.call]["score"]
    press(MANAGER, "undo", now=CLOSED)
    assert club.entries()[slow.call]["score"] < with_shift

    # An appeal is upheld, and its QSO restored.
    tick(UNOFFICIAL)
    before = club.entries()[wronged.call]["score"]
    club.reply(latest(address(wronged.call), "report"), f"Red {lost_line} sam primio dobro, imam snimak.", UNOFFICIAL)
    tick(UNOFFICIAL)
    press(MANAGER, "restore", wronged.call, lost_line, now=UNOFFICIAL)
    press(MANAGER, "upheld", 1, now=UNOFFICIAL, typed="Snimak to potvrđuje.")
    assert "Snimak to potvrđuje." in latest(address(wronged.call), "appeal").words
    assert club.entries()[wronged.call]["score"] > before

    # A late log is let in as a check log.
    send(late, LATE)
    tick(LATE)
    tick(NEXT_DAY)
    press(MANAGER, "accept", len(logs) + 1, now=NEXT_DAY)
    assert latest(address(late.call), "checklog")

    tick("2017-07-14T10:00+02:00")
    tick(OFFICIAL)
    entries = club.entries()
    statuses = [entries[log.call]["status"] for log in (careless, undated, copied, wronged, late)]
    assert statuses == ["ranked"] * 4 + ["checklog"]
    assert entries[undated.call]["score"] > 0
    winners = {address(call) for call, entry in entries.items() if entry["place"] in (1, 2, 3)}
    assert {each.to for each in received if each.kind == "diploma"} == winners
    assert {each["author"] for each in club.json("decisions")} == {MANAGER}
