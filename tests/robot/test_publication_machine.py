"""Entrants, strangers and two members act through all three doors in any order, and nothing wrong is published.

The clock runs meanwhile, the rules file is edited, and the mail server blocks the account. It is seeded and short.
For a long run: LOGROBOT_MACHINE_RUNS=200 pytest tests/robot/test_publication_machine.py
"""

import json
import os
import sqlite3
from collections import Counter
from contextlib import ExitStack, closing
from datetime import date, timedelta
from functools import cache

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from robot.actions.table import ACTIONS
from robot.club.config import load_config
from robot.club.context import open_context
from robot.editions.runs import summary_of
from robot.tasks.gate import GATE
from tests.support import servers
from tests.support.club import MANAGER, Club, address, at, simulated
from tests.support.web import confirm, log_in, serving

CONTEST, DAY = "vidovdan", date(2017, 6, 28)
MEMBERS = (MANAGER, "member@example.org")
STRANGER = "stranger@example.org"
RULES = f'extends = "{CONTEST}"\nid = "{CONTEST}"\n'
EDITS = (
    "",
    "[crosscheck]\ntolerance_minutes = 0\n",
    '[[period]]\nname = "CW"\nstart = "10:00"\nend = "11:00"\nmodes = ["CW"]\n'
    '[[period]]\nname = "SSB"\nstart = "11:00"\nend = "12:00"\nmodes = ["SSB"]\n',
)
NAMING_MOVES = {"undo", "rescore", "advance", *(name for name, kind in ACTIONS.items() if kind.words == "reason")}
STATIONS = st.integers(0, 9)
ANY = st.integers(0, 50)


@cache
def logs():
    return simulated(CONTEST, DAY, stations=10, error_rate=0.05).logs


def first_line_only(data):
    lines = data.splitlines(keepends=True)
    first = next(line for line in lines if line.startswith(b"QSO:"))
    return b"".join(line for line in lines if line is first or not line.startswith(b"QSO:"))


class Publishing(RuleBasedStateMachine):
    def __init__(self, folder, dovecot):
        super().__init__()
        self.stack, self.now = ExitStack(), at(f"{DAY + timedelta(days=1)}T12:00Z")
        imap, smtp = map(self.stack.enter_context, (dovecot.account(), servers.scripted_smtp()))
        (folder / "rules.toml").write_text(RULES)
        self.club = Club(folder, imap, smtp)
        options = {"contests": ["rules.toml"], "manager": f'committee = ["{MEMBERS[1]}"]'}
        self.web = self.stack.enter_context(serving(self.club, **options))
        self.mails, self.stored, self.pages = [], {}, []
        self.published, self.actions, self.is_official, self.is_blocked = None, 0, False, False

    def teardown(self):
        self.stack.close()

    @initialize(days=st.sampled_from([0, 10, 14]), with_forgery=st.booleans())
    def most_logs_come(self, days, with_forgery):
        for log in logs()[1:]:
            self.send(log, log.data, address(log.call), "mail")
        if with_forgery:
            self.send(logs()[0], first_line_only(logs()[0].data), STRANGER, "mail")
        self.time_passes(days * 24)

    def send(self, log, data, sender, door):
        if door == "mail":
            self.club.mail(f"{log.call} {log.category}", {log.file_name: data}, self.now, sender=sender)
        else:
            self.web.set_time(self.now)
            assert self.web.visitor().post("/upload", {"email": sender}, {log.file_name: data}).status < 500

    @rule(station=STATIONS, is_forged=st.booleans(), door=st.sampled_from(["mail", "upload"]))
    def a_log_comes(self, station, is_forged, door):
        log = logs()[station % 3]
        self.send(
            log,
            first_line_only(log.data) if is_forged else log.data,
            STRANGER if is_forged else address(log.call),
            door,
        )

    @rule(station=STATIONS)
    def an_entrant_writes(self, station):
        self.club.mail("Žalba", text="Proverite.", arrived=self.now, sender=address(logs()[station].call))
        self.time_passes(0)

    @precondition(lambda self: self.mails)
    @rule(mail=ANY, button=ANY, by_member=st.booleans())
    def a_button_is_pressed(self, mail, button, by_member):
        fitting = [each for each in self.mails if (each.to in MEMBERS) == by_member and each.buttons][::-1]
        if fitting:
            sent = fitting[mail % min(len(fitting), 4)]
            link = sent.buttons[button % len(sent.buttons)]
            self.club.mail(link.subject, arrived=self.now, sender=sent.to, text=link.body.replace(": ", ": Da. ", 1))
            self.time_passes(0)

    @rule(
        station=STATIONS,
        number=st.integers(1, 12),
        command=st.sampled_from(
            [
                "decide disqualify {call} --reason Da",
                "decide accept {number} --reason Da",
                "decide refuse {number} --reason Da",
                "undo {number}",
                "answer 1 --no-appeal",
                "rescore",
                "rescore --notify",
                "hold",
                "resume",
                "awards --send",
            ]
        ),
    )
    def a_member_gives_a_command(self, station, number, command):
        words = command.format(call=logs()[station].call, number=number).split()
        self.club.run(*words, "--now", self.now.isoformat(), status=None)

    @rule(member=st.sampled_from(MEMBERS), link=ANY, waits=st.booleans())
    def a_member_uses_the_console(self, member, link, waits):
        """They confirm a preview of today's page at once, or leave it open and confirm one that they left before."""
        self.web.set_time(self.now)
        client = log_in(self.web.visitor(), self.club, self.now, "--member", member)
        links = [each for each in client.get("/committee/").links if "/decide/" in each] + [
            "/committee/decide/unrank?target=2"
        ]
        path = links[link % len(links)]
        if not waits:
            assert confirm(client, path, reason="Da", answer="Da").status < 500
            return
        self.pages.append((client, path.partition("?")[0], dict(client.get(path).hidden)))
        if len(self.pages) > 1:
            client, action, form = self.pages.pop(0)
            assert client.post(action, form | {"reason": "Da", "answer": "Da", "step": "confirm"}).status < 500

    @rule(edit=st.sampled_from(EDITS))
    def the_rules_file_is_edited(self, edit):
        (self.club.folder / "rules.toml").write_text(RULES + edit)

    @rule()
    def the_account_is_blocked_or_freed(self):
        self.is_blocked = not self.is_blocked
        self.club.smtp.refuse("554 5.2.0 OutboundSpamException", "DATA") if self.is_blocked else self.club.smtp.accept()

    @rule(hours=st.sampled_from([1, 25, 100]))
    def time_passes(self, hours):
        self.now += timedelta(hours=hours, minutes=1)
        self.mails += self.club.tick(self.now, status=None)
        assert not self.query("SELECT note FROM mails WHERE state = 'set_aside'")
        assert not self.query("SELECT part, message FROM outages WHERE part NOT IN ('sending', 'receipts')")

    @rule()
    def days_pass(self):
        for _ in range(3):
            self.time_passes(60)
            self.all_holds()

    def query(self, sql):
        with closing(sqlite3.connect(self.club.data / "logrobot.sqlite")) as database:
            return database.execute(sql).fetchall()

    @invariant()
    def all_holds(self):
        stored = dict(self.query("SELECT id, data FROM submissions JOIN blobs ON blob = sha256"))
        assert stored.items() >= self.stored.items(), "A stored log is lost"
        self.stored = stored
        diplomas = self.query("SELECT station, gist FROM outbox WHERE kind = 'diploma' ORDER BY id")
        for station in {station for station, _ in diplomas}:
            own = [gist for each, gist in diplomas if each == station]
            assert all(map(str.__ne__, own, own[1:])), "A diploma is written twice"
        assert max(Counter(each.raw for each in self.mails if each.kind == "diploma").values(), default=1) == 1
        with open_context(load_config(self.club.config), self.now) as context:
            edition = context.store.editions.find(CONTEST, DAY)
            actions = self.query("SELECT author, choice FROM journal WHERE choice != '' ORDER BY id")
            new, self.actions = actions[self.actions :], len(actions)
            if edition.unofficial_at:
                self.results_hold(context, edition, [(author, json.loads(choice)["action"]) for author, choice in new])

    def results_hold(self, context, edition, actions):
        run = context.store.editions.latest_run(edition)
        if self.published not in (None, run.document):
            assert any(author and action in NAMING_MOVES for author, action in actions), "Results changed by themselves"
        self.published = run.document
        if edition.stage != "official" or self.is_official:
            return
        self.is_official = True
        if any(action == "advance" for _, action in actions):
            return
        with context.store.transaction(keep=False):
            edition.stage = "unofficial"  # Only to ask the table again.
            assert [each.kind for each in GATE if each.find(context, edition)] == []
        for row in summary_of(run).entries:
            sent = "SELECT gist, tried_at FROM outbox WHERE kind = 'report' AND state = 'sent'"
            told = self.query(f"{sent} AND station = '{row.station}'")
            early = [gist for gist, left in told if at(f"{left}Z") + timedelta(days=1) <= edition.official_at]
            assert any(gist.startswith(f"{row.category} {row.status} {row.place} ") for gist in early), row


def test_nothing_wrong_is_published_whatever_people_do(tmp_path_factory, dovecot_daemon):
    runs = int(os.environ.get("LOGROBOT_MACHINE_RUNS", "0"))
    run_state_machine_as_test(
        lambda: Publishing(tmp_path_factory.mktemp("club"), dovecot_daemon),
        settings=settings(
            max_examples=runs or 3,
            stateful_step_count=25 if runs else 12,
            derandomize=not runs,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
