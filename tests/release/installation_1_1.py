"""A club's installation of release 1.1.0, reached only through the command line, mail and HTTP."""

import json
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

from tests.release.installation import Installation, month
from tests.support.club import MANAGER
from tests.support.web import JSON, free_port, serving

OFFICIAL, IN_APPEAL, OPEN = "2017-01-13", "2017-02-10", "2017-03-10"
"""The last is open because its deadline was extended."""
VHF = ("--contest", "klupski-vhf", "--date", "2017-03-04")
"""It is closed, and on hold."""
NOW = "2017-03-20T12:00+01:00"
"""The release's last tick."""
SOON = "2017-03-20T12:05+01:00"
MEMBER = "member@example.org"
EDITIONS = {"official": month(OFFICIAL), "in appeal": month(IN_APPEAL), "open": month(OPEN), "vhf": VHF}

_LASTING_KEYS = {
    "logs": "receipt call category status",
    "decisions": "action call what state author reason",
    "appeals": "number call state answer",
    "references": "call state",
}


class InstallationWithWeb(Installation):
    """The club has its own copy of every Serbian sentence of the release, so each needs its placeholders still."""

    fixtures, dump, official, now = Path(__file__).parent / "fixtures_1_1", "database.sql.xz", OFFICIAL, NOW

    def configure(self, end=""):
        """`end` is what `tests.support.web` would add, and gives the web's port."""
        super().configure()
        port = end.partition("127.0.0.1:")[2].partition('"')[0] or free_port()
        self.config.write_text(self.config.read_text("utf-8").replace(":8080", f":{port}"), "utf-8")
        (self.folder / "templates/words").mkdir(parents=True, exist_ok=True)
        for topic, sentences in self.recorded("words.json.xz").items():
            tables = (f"[{name}]\nsr = {json.dumps(text, ensure_ascii=False)}\n" for name, text in sentences.items())
            (self.folder / f"templates/words/{topic}.toml").write_text("".join(tables), "utf-8")

    @contextmanager
    def console(self, now=SOON, member=MANAGER):
        """Serves the web, and gives a client that is logged in."""
        with serving(self) as web:
            web.set_time(now)
            self.log_in(web, now, member)
            yield web

    def log_in(self, client, now, member):
        link = self.run("login", "--member", member, "--now", now).decode().strip()
        assert client.post(link, client.get(link).hidden).status == 303

    def send_buttons(self, buttons):
        """Sends what the release's links filled in, with the words that a bare label asks for."""
        for button in buttons:
            body = button["body"].rstrip()
            text = f"{body} Proverili smo snimak." if body.endswith(":") else body
            self.mail(button["subject"], arrived=SOON, sender=button["to"], text=f"{text}\r\n\r\n")
        return self.tick(SOON) + self.tick(SOON)  # The second reads what was replayed.

    def send_forms(self, forms):
        with self.console() as client:
            for form in forms:
                take_step(client, form)
        return self.tick(SOON)

    def facts(self, deeds, sent):
        """Lists by its name what holds around each button or form, without any sentence of the robot's."""
        status = self.json("status", "--now", SOON, status=None)
        facts = [("edition", *map(row.get, ("date", "stage", "deadline"))) for row in status["editions"]]
        facts += [("on hold", row["date"], row["waits_for"] == "hold") for row in status["editions"]]
        facts += [("mailed", each.kind, each.to) for each in sent if each.to not in (MANAGER, MEMBER)]
        facts += [("attached", part.get_filename()) for each in sent for part in each.message.iter_attachments()]
        facts.append(("roster", "YU9ZZ" in (self.folder / "roster.csv").read_text("utf-8")))
        listed = {matter["key"] for matter in status["matters"]}
        of_edition = {name: [*self._facts_of(EDITIONS[name])] for name in {deed["edition"] for deed in deeds}}
        return {
            deed["name"]: {
                " ".join(map(str, fact))
                for fact in (*facts, *of_edition[deed["edition"]], ("task is listed", deed.get("task") in listed))
            }
            for deed in deeds
        }

    def _facts_of(self, edition):
        for command, keys in _LASTING_KEYS.items():
            yield from ((command, *map(row.get, keys.split())) for row in self.json(command, *edition))
        for entry in json.loads(self.run("results", *edition, "--json", status=None) or "{}").get("entries", ()):
            yield "entry", *map(entry.get, ("call", "category", "status"))
            for qso in entry["qsos"]:
                if qso["verdict"] in ("restored", "voided"):
                    yield "qso", entry["call"], qso["line"], qso["verdict"]


def take_step(client, form):
    """Sends a form of the console with the release's fields, looks at its preview, and confirms it."""
    address, fields = form["address"], form["fields"]
    if files := form.get("files"):
        ((field, named),) = files.items()
        data = {name: text.encode() for name, text in named.items()}
        page = client.post(address, _with_tokens(client.get(address), fields), data, field=field)
    elif "/decide/" in address:
        page = client.get(f"{address}?{urlencode(fields)}")
        assert page.status == 200, page.text
        page = client.post(address, _with_tokens(page, fields) | {"step": "preview"})
    else:
        page = client.post(address, _with_tokens(client.get(address), fields))
    assert page.status == 200, page.text
    address = form.get("confirm_at", address)
    if "then" in form:
        fields = form["then"]
        page = client.post(address, _with_tokens(page, fields) | {"step": "preview"})
    done = client.post(address, _with_tokens(page, fields) | {"step": "confirm"})
    assert done.status == 200, done.text


def post_for_json(client, post):
    files = {name: text.encode() for name, text in post["files"].items()}
    answer = client.post(post["address"], post["fields"], files, JSON)
    return {"status": answer.status, "answer": answer.json}


def _with_tokens(page, fields):
    return dict(page.hidden) | fields
