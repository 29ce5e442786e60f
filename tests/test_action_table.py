"""Walks the table of actions: each by every door that offers it, previewed, done twice and undone, with one effect.

A new action needs a line in `CASES`. The installation is that of `tests/release`, which has something of everything.
"""

import json
import re
import shlex
import sqlite3
from contextlib import ExitStack, closing
from datetime import date
from urllib.parse import parse_qsl, urlencode

import pytest
from msgspec.structs import replace

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.actions.commands import command_for
from robot.actions.table import ACTIONS
from robot.club.config import load_config
from robot.club.context import open_context
from robot.effects.acting import EFFECTS
from robot.effects.perform import perform
from robot.tasks.choices import publishing
from robot.tasks.ranking import ranked_tasks
from robot.tasks.task import groups_of_tasks
from robot.web.app import create_app
from robot.web.console.steps import url_of
from robot.web.delivery import packed
from tests.release.installation_1_1 import SOON, InstallationWithWeb
from tests.support import servers
from tests.support.club import MANAGER, MARATON, at, cabrillo
from tests.support.web import serving

pytestmark = pytest.mark.usefixtures("no_site")

OFFICIAL, IN_APPEAL, VHF, OPEN = 1, 2, 3, 4
ON_VHF = "--contest klupski-vhf --date 2017-03-04"
WORDS = "Provereno na snimku"

# The installation's files are named, and read when the case runs.
CASES = {
    "choose": Choice("choose", 29, "SO"),
    "mine": Choice("mine", 34),
    "not-mine": Choice("not-mine", 34),
    "appeal": Choice("appeal", 14, day=date(2017, 3, 24)),
    "accept": Choice("accept", 28, minutes=1440),
    "redate": Choice("redate", 38),
    "refuse": Choice("refuse", 33),
    "category": Choice("category", 13, "SOCW"),
    "checklog": Choice("checklog", 22),
    "unrank": Choice("unrank", 22),
    "disqualify": Choice("disqualify", 11),
    "locator": Choice("locator", 20, "JN95WF"),
    "code": Choice("code", 26, "NS"),
    "shift": Choice("shift", 19, minutes=5, lines=(8, 9)),
    "restore": Choice("restore", 11, line=12),
    "void": Choice("void", 22, line=8),
    "accept-group": Choice("accept-group", OPEN, "group-1be4ef25"),
    "refuse-group": Choice("refuse-group", OPEN, "group-1be4ef25"),
    "accept-all": Choice("accept-all", OPEN),
    "undo": Choice("undo", 17),
    "upheld": Choice("upheld", 1),
    "rejected": Choice("rejected", 1),
    "no-appeal": Choice("no-appeal", 1),
    "reopen": Choice("reopen", 2),
    "make-appeal": Choice("make-appeal", 37, edition=IN_APPEAL, station="YU1KA"),
    "show": Choice("show", 30),
    "replay": Choice("replay", 40),
    "replay-many": Choice("replay-many", value="40"),
    "resend": Choice("resend", 75),
    "report-to": Choice("report-to", 11),
    "dismiss": Choice("dismiss", value="mail-37"),
    "recall": Choice("recall", value="mail-38"),
    "hold": Choice("hold", IN_APPEAL),
    "resume": Choice("resume", VHF),
    "advance": Choice("advance", OPEN),
    "rescore": Choice("rescore", OFFICIAL),
    "awards": Choice("awards", VHF),
    "go-on": Choice("go-on", VHF),
    "close-year": Choice("close-year", OFFICIAL),
    "extend": Choice("extend", contest=MARATON, day=date(2017, 3, 10), moment=at("2017-03-27T18:00+02:00")),
    "import": Choice("import", contest=MARATON, day=date(2017, 3, 10), files=("logs/YU7RD.log",)),
    "paper": Choice("paper", VHF, files=("paper.edi",), postmark=date(2017, 3, 7)),
    "references": Choice("references", VHF, files=("S51Z.edi",)),
    "withdraw": Choice("withdraw", VHF, "HA8XYZ"),
    "import-results": Choice("import-results", contest=MARATON, day=date(2016, 11, 11), files=("table.csv",)),
    "undo-results": Choice("undo-results", contest=MARATON, day=date(2016, 11, 11)),
    "new-roster": Choice("new-roster", OFFICIAL),
    "roster": Choice("roster", contest=MARATON, files=("new-roster.csv",)),
    "roster-back": Choice("roster-back", contest=MARATON),
}
# What `status` never offers, and so has no command written for it.
FLAGS = {
    "extend": "--until 2017-03-27T18:00+02:00",
    "import": "logs/YU7RD.log",
    "paper": "paper.edi --postmark 2017-03-07",
    "references": "S51Z.edi",
    "import-results": "table.csv --contest yu-kt-maraton --date 2016-11-11",
    "undo-results": "--contest yu-kt-maraton --date 2016-11-11",
    "roster": "new-roster.csv --contest yu-kt-maraton",
    "roster-back": "--contest yu-kt-maraton",
}
_STATE = {
    "decisions": "SELECT action, station, band, value, submission_id, first_line, reason, author FROM decisions"
    " WHERE undone_at IS NULL",
    "logs": "SELECT id, status, category, unproven FROM submissions",
    "editions": "SELECT id, stage, on_hold, deadline FROM editions",
    "appeals": "SELECT mail_id < 41, station, upheld, answer, answered_at IS NULL FROM appeals",
    "references": "SELECT call, withdrawn FROM reference_logs",
    "notes": "SELECT name FROM marks WHERE name LIKE 'dismissed%' OR name LIKE 'gone%' UNION"
    " SELECT name || text FROM notes WHERE name LIKE 'report address%'",
    "results": "SELECT document FROM runs WHERE id IN (SELECT max(id) FROM runs GROUP BY edition_id)",
}


class Walk(InstallationWithWeb):
    def set_up(self, language):
        self.load_dump()
        self.language = language
        (self.folder / "paper.edi").write_text((self.folder / "S51Z.edi").read_text().replace("S51Z", "YU1PP"))
        self.roster = (self.folder / "roster.csv").read_bytes()
        (self.folder / "new-roster.csv").write_bytes(self.roster.replace(b"YU7RD", b"YU9ZZ"))
        (self.folder / "table.csv").write_text("Plasman,Znak,Kategorija,Rezultat\n1,YU1KA,SO,900\n2,YU7RD,SO,450\n")
        self.configure()
        for call in ("YU1NT", "YU1NU"):
            self.send_log(call, SOON, subject="Dnevnik")
        self.send_log("YU1NV", SOON, cabrillo("YU1NV", day=date(2017, 1, 13)))
        self.tick(SOON)

    def configure(self, end=""):
        super().configure(end)
        text = self.config.read_text("utf-8").replace('templates = "templates"\n', "")
        self.config.write_text(
            text.replace('language = "sr"', f'language = "{getattr(self, "language", "sr")}"'), "utf-8"
        )

    def keep(self, name):
        with closing(sqlite3.connect(self.folder / f"{name}.sqlite")) as copy, self.database() as database:
            database.backup(copy)
        (self.folder / f"{name}.csv").write_bytes((self.folder / "roster.csv").read_bytes())

    def go_back(self, name):
        """The mailbox keeps what was pressed, so its cursor stays where it is."""
        with closing(sqlite3.connect(self.folder / f"{name}.sqlite")) as copy, self.database() as database:
            cursors = database.execute("SELECT * FROM cursors").fetchall()
            copy.backup(database)
            database.executemany("REPLACE INTO cursors VALUES (?, ?, ?, ?)", cursors)
            database.commit()
        (self.folder / "roster.csv").write_bytes((self.folder / f"{name}.csv").read_bytes())

    def context(self):
        return open_context(load_config(self.config), at(SOON))

    def query(self, sql):
        with self.connection:
            return self.connection.execute(sql).fetchall()

    def state(self):
        state = {name: sorted(self.query(sql), key=repr) for name, sql in _STATE.items()}
        return state | {"roster": (self.folder / "roster.csv").read_bytes()}

    def journal(self):
        """Lists the codes of each action's sentences."""
        told = self.query("SELECT done FROM journal WHERE done != '[]'")
        return [[each["code"] for each in json.loads(done)] for (done,) in told]

    def prepare(self, action):
        """Brings the installation to where the action fits, and returns its choice."""
        choice, now = CASES[action], ("--now", SOON)
        if action == "awards":
            for command in ("resume", "advance", "advance", "advance"):
                self.run(command, *ON_VHF.split(), *now)
        elif action == "go-on":
            for call in ("YU1KA", "YU7RD", "YT2MC"):
                self.run("decide", "shift", call, "--minutes=9000", "--reason", WORDS, *ON_VHF.split(), *now)
        elif action == "close-year":
            # The year before ended with this edition, and lacks the others.
            self.query(f"UPDATE editions SET date = '2016-12-09' WHERE id = {OFFICIAL}")
        elif action == "report-to":
            self.query("INSERT INTO notes VALUES ('forwarded from 11', 'pera@example.org')")
            choice = replace(choice, address="pera@example.org")
        with self.context() as context:
            earlier = {"roster-back": "roster", "new-roster": "roster", "undo-results": "import-results"}.get(action)
            if earlier:
                undo = perform(context, MANAGER, self.with_files(CASES[earlier])).undo
                choice = undo if action == "roster-back" else choice
            elif action == "accept-all":
                (choice,) = next(
                    group.for_all for group in groups_of_tasks(ranked_tasks(context)) if group.kind == "refused"
                )
        return self.with_files(choice)

    def with_files(self, choice):
        return replace(
            choice, files=tuple((name.split("/")[-1], (self.folder / name).read_bytes()) for name in choice.files)
        )

    def outcome_of(self, choice):
        with self.context() as context:
            return perform(context, MANAGER, replace(choice, words=WORDS), preview=True)


class ByCommand:
    def __init__(self, club, choice):
        with club.context() as context:
            if choice.action == "roster-back":  # The command names the version, and the first is the one to go back to.
                choice = replace(choice, value=str(club.query("SELECT min(id) FROM rosters")[0][0]))
            _, _, _, *words = shlex.split(command_for(context, choice))
        flags = FLAGS.get(choice.action, "").split()
        if choice.action == "extend":
            flags[-1] = choice.moment.isoformat()
        said = {"reason": ["--reason", WORDS], "answer": ["--text", WORDS]}.get(choice.kind.words, [])
        self.club, self.words = club, [*words, *flags, *said, "--now", SOON, "--author", MANAGER]

    def preview(self):
        return self.club.run(*self.words, "--preview").decode()

    def do(self, is_repeated=False):
        return self.club.run(*self.words, status=None if is_repeated else 0).decode()


class ByConsole:
    def __init__(self, club, choice):
        with club.context() as context, club.app.test_request_context():
            self.path, _, query = url_of(context, choice).partition("?")
        self.club, self.page = club, None
        self.fields = dict(parse_qsl(query)) | {
            "file": " ".join(packed(choice.files)),
            "postmark": choice.postmark or "",
        }
        self.fields[choice.kind.words or "reason"] = WORDS

    def preview(self):
        self.page = self.club.web.get(f"{self.path}?{urlencode(self.fields)}")
        assert self.page.status == 200
        return self.page.text

    def do(self, is_repeated=False):
        if not self.page:
            self.preview()
        done = self.club.web.post(self.path, dict(self.page.hidden) | self.fields | {"step": "confirm"})
        assert done.status == (409 if is_repeated else 200), done.text
        return done.text


class ByButton:
    preview = None

    def __init__(self, club, choice):
        with club.context() as context:
            self.sender = choice.row(context).sender if choice.kind.by_entrant else MANAGER
            if choice.kind.publishes:
                choice = publishing(context, choice.action, choice.row(context))
            self.club, self.button = club, Buttons(context, self.sender).make(replace(choice, words=WORDS))

    def do(self, is_repeated=False):
        club = self.club
        club.new_mail()
        club.mail(self.button.subject, arrived=SOON, sender=self.sender, text=self.button.body)
        # The stages stand still, so that the button's effect can be told from the tick's.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("robot.service.tick.may_advance", lambda *_: False)
            answers = [each for each in club.tick(SOON) if each.to == self.sender and each.message["In-Reply-To"]]
        assert answers
        return answers[0].text


# A command acts on the present state, so these do their work again. A second tick reads a replayed mail.
DONE_AGAIN = {
    ByCommand: [
        "advance",
        "rescore",
        "new-roster",
        "awards",
        "replay",
        "replay-many",
        "import",
        "references",
        "import-results",
        "roster",
        "roster-back",
    ],
    ByButton: ["replay"],
}


def doors_of(choice):
    kind = choice.kind
    offered = {
        ByCommand: kind.command and choice.action != "show",
        ByConsole: kind.form is not None,
        ByButton: kind.button,
    }
    return [door for door, is_offered in offered.items() if is_offered]


@pytest.fixture(scope="module")
def installations(tmp_path_factory, dovecot_daemon):
    made = {}
    with ExitStack() as stack:

        def in_language(language):
            if language not in made:
                imap, smtp = map(stack.enter_context, (dovecot_daemon.account(), servers.scripted_smtp()))
                club = made[language] = Walk(tmp_path_factory.mktemp(language), imap, smtp)
                club.set_up(language)
                club.web = stack.enter_context(serving(club))
                club.web.set_time(SOON)
                club.app = create_app(club.web.robot, club.web.url)
                club.log_in(club.web, SOON, MANAGER)
                club.keep("start")
                club.connection = stack.enter_context(club.database())
            return made[language]

        yield in_language


def test_every_action_has_an_effect_a_door_and_a_case():
    assert ACTIONS.keys() == EFFECTS.keys() == CASES.keys()
    assert all(map(doors_of, CASES.values()))
    assert {kind.opposite for kind in ACTIONS.values()} <= {"", *ACTIONS}


@pytest.mark.parametrize("language", ["sr", "en"])
@pytest.mark.parametrize("action", CASES)
def test_an_action_has_one_effect_by_every_door(installations, action, language):
    club = installations(language)
    club.go_back("start")
    choice = club.prepare(action)
    club.keep("before")
    before, journal, effects = club.state(), club.journal(), []
    undo = None if choice.kind.by_entrant else club.outcome_of(choice).undo
    for door in doors_of(choice):
        club.go_back("before")
        offer = door(club, choice)
        said = [offer.preview()] if offer.preview else []
        assert (club.state(), club.journal()) == (before, journal), door
        said.append(offer.do())
        effects.append(effect := (club.state(), club.journal()))
        assert effect == effects[0], door
        assert len(effect[1]) == len(journal) + (action != "show"), door
        if action.startswith(("accept", "refuse")) or (choice.kind.summary and action != "accept-all"):
            assert effect[0]["decisions"] != before["decisions"]
        if action not in DONE_AGAIN.get(door, ()):
            said.append(offer.do(is_repeated=True))
            assert (club.state(), club.journal()) == effect, door
        if undo and door in doors_of(undo) and (door, action) != (ByCommand, "roster-back"):
            said.append(door(club, undo).do())
            lasting = {"logs": before["logs"]} if action in ("paper", "redate") else {}
            assert club.state() | lasting == before, door
        assert not re.findall(r"\{[a-z_]+\}|Message\(|Traceback", " ".join(said))
