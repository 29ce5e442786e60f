"""Made `fixtures_1_1/`. It runs at commit 112df11 (release 1.1.0) only, and pytest does not collect it.

Copy this folder into an export of that commit, and run `PYTHONPATH=. python -m tests.release.make_fixtures_1_1` there.
Never make the fixtures with later code. The files of `club/` that it does not write are its input.
"""

import json
import lzma
import re
import shlex
import tempfile
import tomllib
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl, urlsplit

from robot.digest.choices import Choice, buttons_for
from robot.reports.buttons import _KINDS, Buttons

from robot.club.config import Config, load_config
from robot.club.context import open_context
from tests.release.installation import MARATON, month
from tests.release.installation_1_1 import (
    EDITIONS,
    IN_APPEAL,
    MEMBER,
    NOW,
    OFFICIAL,
    OPEN,
    SOON,
    VHF,
    InstallationWithWeb,
    post_for_json,
    take_step,
)
from tests.release.recording import CODES, logs_of, record, report_to, save, send
from tests.support import mails, servers
from tests.support.club import MANAGER, address, cabrillo
from tests.support.web import crawl

FIXTURES = InstallationWithWeb.fixtures
REWORDED = ("action.title_done", "console.name", "web.check", "reply.title_accepted", "site.footer")
STRANGER = "portable@example.org"
LOCATORS = {"YU1KA": "KN04FR", "YU7RD": "JN95WF", "YT2MC": "KN04LA", "YU5TF": "KN03WH", "HA8XYZ": "KN06BG"}


def edi(call, locator=""):
    others = [each for each in LOCATORS if each != call]
    lines = [
        f"170304;15{sum(map(list(LOCATORS).index, (call, other))):02};{other};1;59;{serial:03};59;"
        f"{[each for each in LOCATORS if each != other].index(call) + 1:03};;{LOCATORS[other]};1;;;;\n"
        for serial, other in enumerate(others, 1)
    ]
    head = f"PCall={call}\nPWWLo={locator or LOCATORS[call]}\nPSect=SINGLE\nPBand=144 MHz\n"
    return f"[REG1TEST;1]\nTDate=20170304;20170305\n{head}[QSORecords;{len(lines)}]\n{''.join(lines)}"


def form(action, **fields):
    return {"address": f"/committee/decide/{action}", "fields": {name: str(value) for name, value in fields.items()}}


def references_form(call):
    files = {"log": {f"{call}.edi": edi("HA8XYZ").replace("HA8XYZ", call)}}
    page = {"address": "/committee/editions/3/references", "confirm_at": "/committee/decide/references"}
    return page | {"fields": {}, "files": files}


def roster_form():
    text = (FIXTURES / "club/roster.csv").read_text("utf-8") + "YU9ZZ,,1,no,no,,,,\n"
    page = {"address": "/committee/roster", "confirm_at": "/committee/decide/roster"}
    return page | {"fields": {"contest": MARATON[1]}, "files": {"roster": {"roster.csv": text}}}


def grid(call):
    """The fields of a paper log with one QSO."""
    fields = {"own_call": call, "category": "SO", "operators": call, "time": "1705", "mode": "CW", "call": "YU1KA"}
    exchange = list(enumerate(("599", "001", "BG")))
    return fields | {f"{side}{index}": value for side in ("sent", "received") for index, value in exchange}


def receipt(club, edition, call, status=None):
    logs = club.json("logs", *EDITIONS[edition])
    return next(log["receipt"] for log in logs if log["call"] == call and status in (None, log["status"]))


def play(club):
    """Returns the mail that the release sent."""
    sent = []

    def tick(now):
        sent.extend(new := club.tick(now))
        return new

    def press(*words, now):
        mail = next(each for each in sent[::-1] if each.to == MANAGER and f"logrobot {' '.join(words)} " in each.text)
        club.press(mail, *words, arrived=now, typed="Proverili smo." if words[0] == "rejected" else "")
        tick(now)

    def in_console(now, *forms, member=MANAGER):
        with club.console(now, member) as client:
            for each in forms:
                take_step(client, each)

    def decide(day, now, *words):
        club.run("decide", *words, *month(day), "--reason", "Odluka komisije", "--author", "YU1ADA", "--now", now)

    def contradict(day, edition, now):
        """Decisions that later releases may refuse to make, and must still read as this one did."""
        held, mixed, slow = (receipt(club, edition, *log) for log in (("YU1KB", "held"), ("YU7RE",), ("YU5TF",)))
        decide(day, now, "disqualify", "YT3VG")
        decide(day, now, "disqualify", "YT3VG")
        in_console(
            now,
            form("category", target=mixed, value="SOCW", reason="Po molbi"),
            form("refuse", target=held, reason="Tuđa adresa"),
            form("shift", target=slow, minutes=-3, reason="Sat žuri"),
        )
        in_console(
            now,
            form("category", target=mixed, value="SOSSB", reason="Po drugoj molbi"),
            form("accept", target=held, reason="Ipak je njegov"),
            form("shift", target=slow, minutes=-7, reason="Sat žuri sedam minuta"),
            member=MEMBER,
        )

    for day, arrived in ((OFFICIAL, "2017-01-14"), (IN_APPEAL, "2017-02-11")):
        logs = logs_of(day, CODES, flawed=True)
        send(club, logs, f"{arrived}T10:00+01:00")
        club.send_log("YU1KB", f"{arrived}T11:00+01:00", logs["YU1KB"] + b"\n\n", sender=f"portable-{day}@example.org")
        if day == OFFICIAL:
            tick("2017-01-17T00:01+01:00")
            contradict(OFFICIAL, "official", "2017-01-17T10:00+01:00")
            tick("2017-01-19T00:01+01:00")
            tick("2017-01-26T00:01+01:00")
    tick("2017-02-14T00:01+01:00")
    contradict(IN_APPEAL, "in appeal", "2017-02-14T10:00+01:00")
    club.run("hold", *month(IN_APPEAL), "--now", "2017-02-14T10:00+01:00")

    own = {"YU7RD": "JN95XA", "YU5TF": "FN31PR"}
    for call in list(LOCATORS)[:-1]:
        files = {f"{call}.edi": edi(call, own.get(call))}
        club.mail(f"{call} SOA", files, "2017-03-06T10:00+01:00", sender=address(call))
    march = logs_of(OPEN, CODES, flawed=True)
    uploaded, undated, untitled = (march.pop(call) for call in ("YU1KB", "YU7RE", "YT3VG"))
    march["YU1KA"] = march["YU1KA"].replace(b"OPERATORS: YU1KA", b"OPERATORS: YU1KA YU1ADA")
    march["YU1ADA"] = march["YU1ADA"].replace(b"QSO: 3540", b"QSO: 3599", 1)
    march["YU7RD"] = re.sub(rb"(YU7RD 599? \d+) NS", rb"\1 ZR", march["YU7RD"])
    saturday = "2017-03-11T10:00+01:00"
    send(club, march, saturday)
    club.send_log("YU7RE", saturday, undated.replace(OPEN.encode(), b"2017-03-09"))
    club.send_log("YT3VG", saturday, untitled.replace(b"CATEGORY: SO\n", b""), "Dnevnik")
    club.send_log("YT2MC", "2017-03-11T11:00+01:00", march["YT2MC"] + b"\n\n", sender=STRANGER)
    made_up = ("YU2XA", "YU2XB", "YU2XC")
    with patch.dict(CODES, dict.fromkeys(made_up, "BG")):
        for call, data in logs_of(OPEN, made_up).items():
            club.send_log(call, saturday, data, sender="one@example.org")
    tick("2017-03-11T12:00+01:00")
    with club.console(now := "2017-03-12T12:00+01:00") as client:
        client.visitor().upload(uploaded, address("YU1KB"), "YU1KB.log")
    in_console(
        now, references_form("HA8XYZ"), form("extend", contest=MARATON[1], date=OPEN, day="2017-03-25", time="24:00")
    )
    club.send_log("YU1LT", "2017-03-13T02:00+01:00", edi("YU1KA").replace("YU1KA", "YU1LT").encode(), "YU1LT SOA")
    tick(now := "2017-03-13T03:00+01:00")
    club.run("hold", *VHF, "--now", now)

    club.run("resume", *month(IN_APPEAL), "--now", now := "2017-03-18T12:00+01:00")
    reports = tick(now)
    for call in ("YU1KA", "YT2MC"):
        club.reply(report_to(call, reports), "Žalba: proverite moje izgubljene veze.", now)
    club.mail("Pitanje", arrived=now, text="Da li je kasno za dnevnik?", sender=address("YU1LT"))
    club.mail("Pitanje", arrived=now, text="Kada je sledeće kolo?", sender="reader@example.org")
    club.deliver(mails.bounce(report_to("YU5TF", reports).raw), now)
    tick(now)
    club.send_log("YU1NR", now, cabrillo("YU1NR"))
    with patch("robot.inbox.new_mail.route", side_effect=RuntimeError("A fault that a later release has mended")):
        tick(now)
    press("rejected", "2", now=now)
    press("restore", "YT2MC", now=now)
    decide(OFFICIAL, now, "unrank", "YU7RD")
    tick(now := "2017-03-19T12:00+01:00")
    press("dismiss", next(each["key"] for each in club.matters(now)[::-1] if each["kind"] == "letter"), now=now)
    club.run("dismiss", "remarks", "--now", now)
    tick(NOW)
    return sent


def write_inputs():
    words = {}
    for path in sorted(Path("templates/words").glob("*.toml")):
        tables = tomllib.loads(path.read_text("utf-8"))
        words[path.stem] = {name: table["sr"] for name, table in tables.items() if "sr" in table}
    for topic, name in (key.split(".") for key in REWORDED):
        words[topic][name] += " (naš klub)"
    (FIXTURES / "words.json.xz").write_bytes(lzma.compress(json.dumps(words, ensure_ascii=False).encode()))
    (FIXTURES / "club/logs").mkdir(exist_ok=True)
    for call, data in logs_of(OPEN, ["YU1KA", "YU7RD", "YU5TF"]).items():
        (FIXTURES / f"club/logs/{call}.log").write_bytes(data)
    (FIXTURES / "club/S51Z.edi").write_text(edi("HA8XYZ").replace("HA8XYZ", "S51Z"))


def unpressed(club, sent):
    """Picks buttons of every kind, in rounds. Those of one round are about different things."""

    def pick(edition, *words, to=MANAGER, kind=None):
        start = " ".join(["logrobot", *map(str, words)])
        for mail in sent[::-1]:
            links = [link for link in mail.buttons if re.match(f"{start}[ -]", link.subject)]
            if links and mail.to == to and kind in (None, mail.kind):
                return described(edition, to, links[0].subject, links[0].body)
        raise LookupError(start)

    def described(edition, to, subject, body):
        _, action, *arguments, _ = subject.split()
        task = {"task": arguments[0]} if action in ("dismiss", "recall") and arguments[0][:3] != "all" else {}
        name = " ".join([action, *arguments, "by", to.partition("@")[0]])
        return {"name": name, "edition": edition, "to": to, "subject": subject, "body": body} | task

    def made(action, value=""):
        """The release takes `code` and `checklog`, but has no task in this story that would mail them."""
        with open_context(load_config(club.config)) as context:
            log = context.store.submissions.get(26)
            (button,) = buttons_for(Buttons(context, MANAGER), [Choice(action, log, value)])
        return described("open", MANAGER, button.subject, f"{button.body}\r\n\r\n")

    return [
        [
            pick("open", "category", "SO", to=address("YT3VG")),
            pick("open", "category", "SOCW", to=address("YU1KB")),
            pick("open", "mine", to=address("YT2MC")),
            pick("open", "accept", 28),
            pick("open", "shift", "YU5TF"),
            pick("open", "disqualify", "YU1KA"),
            made("code", "NS"),
            pick("open", "accept-group"),
            pick("open", "show", 30),
            pick("open", "replay"),
            pick("open", "dismiss", "mail-37"),
            pick("open", "recall"),
            pick("in appeal", "appeal", to=address("YU7RD")),
            pick("in appeal", "restore", "YU1KA"),
            pick("in appeal", "upheld", 1),
            pick("in appeal", "resend"),
            pick("vhf", "accept", 35),
            pick("vhf", "locator", "YU7RD"),
        ],
        [
            pick("open", "not-mine", to=address("YU1KB")),
            pick("open", "accept", 33, to=MEMBER),
            made("checklog"),
            pick("open", "dismiss", "flag"),
            pick("open", "dismiss", "sent"),
            pick("open", "dismiss", "all") | {"task": "log-28"},
            pick("in appeal", "rejected", 1),
            pick("in appeal", "reopen", 2),
            pick("in appeal", "make-appeal", 37),
            pick("in appeal", "undo"),
            pick("vhf", "void", "YU5TF"),
        ],
        [
            pick("official", "rescore"),
            pick("open", "refuse", 33),
            pick("open", "refuse-group"),
            pick("in appeal", "category", "SOCW", kind="letter"),
            pick("in appeal", "no-appeal", 1),
            pick("vhf", "unrank", "YU5TF"),
        ],
        [pick("vhf", "resume"), pick("in appeal", "hold")],
        [pick("open", "advance")],
    ]


def forms(club):
    """Fills in the console's forms, in rounds like the buttons. The editions' numbers are 1 and 2, VHF 3, and 4."""
    keys = {matter["kind"]: matter["key"] for matter in club.matters(NOW)}
    reason, answer = {"reason": "Odluka iz konzole"}, {"answer": "Odgovor iz konzole"}
    paper = {"address": "/committee/editions/3/paper", "confirm_at": "/committee/decide/paper"}
    typed = {"own_band": "2m", "category": "SOA", "day": "2017-03-04", "sent2": "KN04FS", "received2": "KN04FR"}
    paper["fields"] = grid("YU1PP") | typed | {"step": "anyway"}
    paper["then"] = {"postmark": "2017-03-07", "sender": address("YU1PP")} | reason
    rounds = [
        {
            "open": [
                form("accept", target=28, minutes=1440, **reason),
                form("refuse", target=33, **reason),
                form("code", target=26, value="NS", **reason),
                form("shift", target=27, minutes=-7, lines="5-11", **reason),
                form("accept-group", target=4, value=keys["group"], **reason),
                form("replay", target=40),
                form("dismiss", value="log-29") | {"task": "log-29"},
                form("recall", value="mail-38") | {"task": "mail-38"},
                form("extend", contest=MARATON[1], date=OPEN, day="2017-03-27", time="18:00"),
            ],
            "in appeal": [
                form("category", target=11, value="SOCW", **reason),
                form("checklog", target=14, **reason),
                form("restore", target=11, value=12, **reason),
                form("upheld", target=1, **answer),
                form("make-appeal", target=37, edition=2, call="YU1LT"),
                form("resend", target=keys["undelivered"].partition("-")[2]),
            ],
            "vhf": [
                form("accept", target=35, in_time=1, **reason),
                form("locator", target=20, value="JN95WF", **reason),
                references_form("S51Z"),
            ],
        },
        {
            "open": [form("refuse-group", target=4, value=keys["group"], **reason), roster_form()],
            "in appeal": [
                form("unrank", target=14, **reason),
                form("void", target=11, value=5, **reason),
                form("undo", target=17),
                form("rejected", target=1, **answer),
                form("reopen", target=2),
            ],
            "vhf": [paper, form("withdraw", target=3, value="all")],
        },
        {
            "official": [form("rescore", target=1)],
            "open": [form("advance", target=4, value="open")],
            "in appeal": [form("disqualify", target=14, **reason), form("no-appeal", target=1), form("hold", target=2)],
            "vhf": [form("resume", target=3)],
        },
    ]
    return [
        [
            {"name": f"{each['address'].rpartition('/')[2]}, {edition}", "edition": edition} | each
            for edition, listed in by_edition.items()
            for each in listed
        ]
        for by_edition in rounds
    ]


def with_effects(daemon, rounds, do):
    """Does each deed alone on a copy of the installation, and notes which facts it made true, and which false."""
    deeds = [deed for each in rounds for deed in each]
    with installed(daemon) as idle:
        idle.load_dump()
        assert not idle.tick(SOON)
        untouched = idle.facts(deeds, [])
    for deed in deeds:
        with installed(daemon) as club:
            club.load_dump()
            before, after = untouched[deed["name"]], club.facts([deed], do(club, [deed]))[deed["name"]]
        deed["makes"], deed["ends"] = sorted(after - before), sorted(before - after)
        print(deed["name"], deed["makes"], deed["ends"], flush=True)
    return rounds


def pages(club):
    """Lists one address of each form, with the kind of its answer."""
    with club.console() as client:
        found = crawl(client)
        public = (
            "/",
            "/upload",
            "/paper",
            "/check",
            "/too-large",
            "/healthz",
        )
        public += (
            f"/yu-kt-maraton/{OFFICIAL}/results.json",
            "/committee/login",
            "/committee/logs?q=YU1KA&status=accepted&edition=2",
        )
        found |= {path: client.get(path) for path in public}
    by_form = {}
    for path, answer in found.items():
        parts = urlsplit(path)
        key = (re.sub(r"/[A-Z0-9]+", "/N", parts.path), *dict(parse_qsl(parts.query)))
        by_form.setdefault(key, (parts._replace(scheme="", netloc="").geturl(), answer))
    return {path: [answer.status, answer.headers.get_content_type()] for path, answer in by_form.values()}


def posts(club):
    """Lists what a script gets from the upload page."""
    log = {"YU1NE.log": cabrillo("YU1NE").decode()}
    asked = [
        {"address": "/check", "fields": {}, "files": log},
        {"address": "/upload", "fields": {"email": address("YU1NE"), "category": "SOCW"}, "files": log},
        {"address": "/upload", "fields": {"email": "nobody"}, "files": log},
        {"address": "/paper", "fields": grid("YU1PQ") | {"email": address("YU1PQ"), "step": "send"}, "files": {}},
    ]
    with club.console() as client:
        return [each | post_for_json(client.visitor(), each) for each in asked]


def questions():
    """Those that change something come last."""
    for edition in EDITIONS.values():
        yield from ((command, *edition) for command in ("logs", "decisions", "appeals"))
    yield from (("results", *month(day)) for day in (OFFICIAL, IN_APPEAL))
    yield "references", *VHF
    yield "season", *MARATON, "--year", "2017"
    yield "awards", *month(OFFICIAL)
    yield "status", "--now", NOW
    yield ("outbox",)
    yield "contests", "--year", "2017", "--all"
    yield "rules", "klupski-vhf.toml", "--date", "2017-03-04"
    yield "check", "S51Z.edi", "--contest", "klupski-vhf.toml", *VHF[2:]
    yield "score", "logs", *month(OPEN), "--roster", "roster.csv"
    yield ("doctor",)
    yield "rescore", *month(OFFICIAL), "--now", NOW
    yield "import", "logs/YU7RD.log", *month(OPEN), "--received", NOW, "--now", NOW
    yield "import", "--reference", "S51Z.edi", *VHF, "--now", NOW


@contextmanager
def installed(daemon):
    with tempfile.TemporaryDirectory() as folder, daemon.account() as imap, servers.scripted_smtp() as smtp:
        yield InstallationWithWeb(Path(folder), imap, smtp)


if __name__ == "__main__":
    # The commands that the manager's mails suggest would name the temporary folder.
    Config.command = lambda self, *words: shlex.join(["logrobot", "--config", "config.toml", *map(str, words)])
    write_inputs()
    with servers.dovecot_daemon() as daemon:
        with installed(daemon) as club:
            buttons, filled = unpressed(club, play(club)), forms(club)
            assert {each["subject"].split()[1] for some in buttons for each in some} == set(_KINDS)
            record(club, questions())
        with installed(daemon) as club:
            club.load_dump()
            club.run("site", "--now", SOON)
            save(FIXTURES / "routes.json", {"get": pages(club), "post": posts(club)})
        save(FIXTURES / "buttons.json", with_effects(daemon, buttons, InstallationWithWeb.send_buttons))
        save(FIXTURES / "forms.json", with_effects(daemon, filled, InstallationWithWeb.send_forms))
