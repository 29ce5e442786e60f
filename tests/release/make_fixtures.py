"""Made `fixtures/`. It runs at commit ebddd91 (release 1.0.0) only, and pytest does not collect it.

Copy this folder into a checkout of that commit, and run `python -m tests.release.make_fixtures` there. Never make
the fixtures with later code: they are worth something only as what the release itself wrote. The text files in
`fixtures/club/` are its input.
"""

import shlex
import tempfile
from pathlib import Path

from PIL import Image
from robot.config import Config

from tests.release.installation import FIXTURES, IN_APPEAL, MARATON, NOW, OFFICIAL, OPEN, Installation, month
from tests.release.recording import CODES, logs_of, record, report_to, send
from tests.support import servers
from tests.support.club import address, cabrillo


def play(club):
    def decide(*words, reason, now="2016-12-13T10:00+01:00"):
        club.run("decide", *words, *month(OFFICIAL), "--reason", reason, "--now", now)

    send(club, logs_of(OFFICIAL, CODES, flawed=True), "2016-12-10T10:00+01:00")
    club.tick("2016-12-13T00:01+01:00")
    decide("shift", "YU5TF", "--minutes", -7, reason="The clock was seven minutes fast")
    decide("void", "YT3VG", 6, reason="Made outside the segment")
    decide("category", "YU7RE", "SOCW", reason="Asked for by the entrant")
    decide("unrank", "YT3VG", reason="Sits on the committee")
    decide("disqualify", "YT2MC", reason="Entered by mistake")
    club.run("undo", 5, "--now", "2016-12-13T11:00+01:00")
    report = report_to("YU1KB", club.tick("2016-12-15T00:01+01:00"))
    club.reply(report, "Molim da proverite red 11.", "2016-12-15T01:00+01:00")
    club.tick("2016-12-15T01:01+01:00")
    now = "2016-12-15T02:00+01:00"
    decide("restore", "YU1KB", 11, reason="The recording confirms the QSO", now=now)
    club.run("answer", 1, "--upheld", "--text", "The QSO is restored.", "--now", now)
    club.tick("2016-12-21T00:01+01:00")

    # No tick for some weeks, so that January's appeal window is still open when February's logs come.
    january = logs_of(IN_APPEAL, ["YT2MC", "YU7RD", "YU5TF"])
    send(club, january, "2017-01-14T10:00+01:00")
    report = report_to("YU7RD", club.tick("2017-02-10T12:00+01:00"))
    club.reply(report, "Žalba: proverite množitelje.", "2017-02-10T13:00+01:00")

    february = logs_of(OPEN, ["YU1KA", "YU1KB", "YT2MC", "YU7RD"])
    club.send_log("YU1KA", "2017-02-11T09:00+01:00", cabrillo("YU1KA", day=OPEN))
    club.send_log("YU1KA", "2017-02-11T09:10+01:00", february["YU1KA"])
    club.send_log("YU1KB", "2017-02-11T09:20+01:00", february["YU1KB"], sender="portable@example.org")
    club.send_log("YT2MC", "2017-02-11T09:30+01:00", february["YT2MC"], "Dnevnik")
    club.mail("Pitanje", arrived="2017-02-11T09:40+01:00", text="Kada je sledeće kolo?", sender=address("YU7RE"))
    club.tick(NOW)


def write_inputs():
    folder = FIXTURES / "club"
    Image.new("RGB", (8, 8), "#7a1f2b").save(folder / "logo.png")
    (folder / "logs").mkdir(exist_ok=True)
    for call, data in logs_of(OPEN, ["YU1KA", "YU7RD", "YU5TF"]).items():
        (folder / "logs" / f"{call}.log").write_bytes(data)


def questions():
    """Those that change something come last."""
    for day in (OFFICIAL, IN_APPEAL, OPEN):
        yield from ((command, *month(day)) for command in ("logs", "decisions", "appeals"))
    yield from (("results", *month(day)) for day in (OFFICIAL, IN_APPEAL))
    yield from (("season", *MARATON, "--year", year) for year in ("2016", "2017"))
    yield "awards", *month(OFFICIAL)
    yield "status", "--now", NOW
    yield ("outbox",)
    yield ("doctor",)
    yield "contests", "--year", "2017"
    yield "rules", "klupski-kup.toml", "--date", "2017-03-17"
    yield "check", "logs/YU7RD.log", *month(OPEN)
    yield "score", "logs", *month(OPEN), "--roster", "roster.csv"
    yield "rescore", *month(IN_APPEAL), "--now", NOW
    yield "import", "logs/YU7RD.log", *month(OPEN), "--received", NOW, "--now", NOW


if __name__ == "__main__":
    # The commands that the manager's mails suggest would name the temporary folder.
    Config.command = lambda self, *words: shlex.join(["logrobot", "--config", "config.toml", *map(str, words)])
    write_inputs()
    with tempfile.TemporaryDirectory() as folder, servers.pymap_server() as imap, servers.scripted_smtp() as smtp:
        club = Installation(Path(folder), imap, smtp)
        play(club)
        record(club, questions())
