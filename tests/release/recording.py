"""What the makers of the fixtures share. It runs with the code of the old releases, so it imports little."""

import hashlib
import json
import shutil
from itertools import combinations

import click

from robot.cli import cli
from tests.support.club import address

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


def save(path, document):
    path.write_text(json.dumps(document, ensure_ascii=False, indent=1) + "\n", "utf-8")


def record(club, questions):
    """Saves the database, its originals, the official month's pages, the answers in JSON, and the commands."""
    club.save_dump()
    with club.database() as database:
        originals = {
            f"{flag} {number}": hashlib.sha256(club.run("export", flag, number, "--out", "-")).hexdigest()
            for flag, table in (("--mail", "mails"), ("--log", "submissions"), ("--sent", "outbox"))
            for (number,) in database.execute(f"SELECT id FROM {table} ORDER BY id").fetchall()
        }
    save(club.fixtures / "originals.json", originals)
    (club.fixtures / "site").mkdir(exist_ok=True)
    for path in (
        club.official_pages / "index.html",
        club.official_pages / "results.json",
        *club.official_pages.glob("*.csv"),
    ):
        shutil.copy(path, club.fixtures / "site")
    answers = [{"command": words, "answer": club.json(*words, status=None)} for words in questions]
    for check in next(each for each in answers if each["command"] == ("doctor",))["answer"]["checks"]:
        check["message"] = "..."  # These name the folder and the ports.
    save(club.fixtures / "answers.json", answers)
    save(club.fixtures / "commands.json", list(commands(cli)))
