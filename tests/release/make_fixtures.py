"""Made the fixtures beside it. It runs at commit ebddd91 (release 1.0.0) only, and pytest does not collect it.

Copy this folder into a checkout of that commit, and run `python -m tests.release.make_fixtures` there. Never make
the fixtures with later code: they are worth something only as what the release itself wrote. The text files in
`fixtures/club/` are its input.
"""

import hashlib
import json
import shlex
import shutil
import tempfile
from itertools import combinations
from pathlib import Path

import click
from PIL import Image
from robot.config import Config

from robot.cli import cli
from tests.release.installation import FIXTURES, IN_APPEAL, MARATON, NOW, OFFICIAL, OPEN, Installation, month
from tests.support import servers
from tests.support.club import address, cabrillo

CODES = {"YU1ADA": "BG", "YU1KA": "BG", "YU1KB": "BG", "YT2MC": "KG"}
CODES |= {"YU7RD": "NS", "YU7RE": "SU", "YU5TF": "NI", "YT3VG": "KV"}


def logs_of(day, calls, flawed=False):
    """Everyone works everyone in both periods. The flaws include two cases that the release judges wrongly.

    On CW, YT2MC works YU7RD and writes YU7RE, who has YT2MC a minute later with neither serial agreeing. The release
    pairs the exact calls, and YU7RD loses a good QSO. On SSB, half of YU1KA's stations are of its own club, and it
    miscopies its club mate YU1KB, whom the release lets keep the QSO.
    """
    lines = {call: [] for call in calls}
    for mode, khz, report, start in (("CW", 3540, "599", 1700), ("PH", 3710, "59", 1730)):
        for minute, pair in enumerate(combinations(calls, 2)):
            if flawed and mode == "PH" and "YU1KA" in pair and not {"YU1ADA", "YU1KB", "YU5TF"} & {*pair}:
                continue
            serials = {call: len(lines[call]) + 1 for call in pair}
            for own, other in (pair, pair[::-1]):
                copied, received, time = other, serials[other], start + minute
                match (mode, own, other) if flawed else None:
                    case "CW", "YT2MC", "YU7RD":
                        copied = "YU7RE"
                    case "CW", "YT2MC", "YU7RE":
                        continue
                    case "CW", "YU7RE", "YT2MC":
                        received = 44
                    case "PH", "YU1KA", "YU1KB":
                        copied = "YU1KQ"
                    case "CW", "YU1KB", "YT3VG":
                        received = 31
                    case _, "YU5TF", _:
                        time += 7 if time % 100 < 53 else 47
                lines[own].append(
                    f"QSO: {khz} {mode} {day} {time} {own} {report} {serials[own]:03} {CODES[own]} "
                    f"{copied} {report} {received:03} {CODES[other]}\n"
                )
    return {
        call: f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nCATEGORY: {category(call)}\nOPERATORS: {call}\n"
        f"{''.join(own)}END-OF-LOG:\n".encode()
        for call, own in lines.items()
    }


def category(call):
    return "MO" if call == "YU1ADA" else "SO"


def send(club, logs, arrived):
    for call, data in logs.items():
        club.send_log(call, arrived, data, f"{call} {category(call)}")


def report_to(call, sent):
    return [each for each in sent if each.kind == "report" and each.to == address(call)][-1]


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


def commands(command, path=()):
    context = click.Context(command)
    options = [each for each in command.params if isinstance(each, click.Option)]
    yield {
        "command": path,
        "options": [{"names": each.opts, "takes_value": not each.is_flag} for each in options],
        "arguments": [
            piece for each in command.params if each not in options for piece in each.get_usage_pieces(context)
        ],
    }
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(context, name), (*path, name))


def save(name, document):
    (FIXTURES / name).write_text(json.dumps(document, ensure_ascii=False, indent=1) + "\n", "utf-8")


def record(club):
    with club.database() as database:
        (FIXTURES / "database.sql").write_text("\n".join(database.iterdump()) + "\n", "utf-8")
        originals = {
            f"{flag} {number}": hashlib.sha256(club.run("export", flag, number, "--out", "-")).hexdigest()
            for flag, table in (("--mail", "mails"), ("--log", "submissions"), ("--sent", "outbox"))
            for (number,) in database.execute(f"SELECT id FROM {table} ORDER BY id").fetchall()
        }
    save("originals.json", originals)
    (FIXTURES / "site").mkdir(exist_ok=True)
    published = club.folder / "public" / "yu-kt-maraton" / OFFICIAL
    for path in (published / "index.html", published / "results.json", *published.glob("*.csv")):
        shutil.copy(path, FIXTURES / "site")
    answers = [{"command": words, "answer": club.json(*words, status=None)} for words in questions()]
    for check in next(each for each in answers if each["command"] == ("doctor",))["answer"]["checks"]:
        check["message"] = "..."  # These name the folder and the ports.
    save("answers.json", answers)
    save("commands.json", list(commands(cli)))


if __name__ == "__main__":
    # The commands that the manager's mails suggest would name the temporary folder.
    Config.command = lambda self, *words: shlex.join(["logrobot", "--config", "config.toml", *map(str, words)])
    write_inputs()
    with tempfile.TemporaryDirectory() as folder, servers.pymap_server() as imap, servers.scripted_smtp() as smtp:
        club = Installation(Path(folder), imap, smtp)
        play(club)
        record(club)
