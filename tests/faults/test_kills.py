"""SIGKILL at every commit and every sending of an edition's life."""

import shutil
from collections import Counter

import pytest

from robot.club.config import load_config
from robot.service.supervisor import run_tick
from robot.store.database import open_store
from tests.faults.counting import CALLS, query, without_repeats
from tests.faults.killing import KILLED, at_each_boundary, die_at_boundary, forked
from tests.support.club import CLOSED, MANAGER, OFFICIAL, SATURDAY, SUNDAY, UNOFFICIAL, at, cabrillo, kinds

FACTS = (
    "SELECT id, blob, arrived, state FROM mails",
    "SELECT id, call, status, received, in_digest FROM submissions",
    "SELECT stage, site_stale FROM editions",
    "SELECT summary FROM runs",
    "SELECT kind, recipient, mail_id, state FROM outbox",
    "SELECT part FROM outages",
    "PRAGMA integrity_check",
)
STEPS = {
    "intake": (SATURDAY, {"accepted": 3, "rejected": 1}),
    "digest": (SUNDAY, {"digest": 1}),
    "closing": (CLOSED, {"notice": 1}),
    "reports": (UNOFFICIAL, {"report": 3, "digest": 1, "notice": 1}),
    "official": (OFFICIAL, {"digest": 1, "notice": 1}),
}


class Replays:
    """Plays one tick again and again from the same data folder."""

    def __init__(self, club, now):
        self._club, self._before = club, club.folder / "before"
        self._config, self._now = load_config(club.config), at(now)
        with open_store(club.data, write=True):  # So that every replay signs its buttons with the same key.
            pass
        shutil.copytree(club.data, self._before)

    def rewind(self):
        shutil.rmtree(self._club.data)
        shutil.copytree(self._before, self._club.data)
        self._club.new_mail()

    def tick(self):
        assert not run_tick(self._config, self._now).faults

    def boundaries(self):
        trace = self._club.folder / "boundaries"
        with trace.open("w", buffering=1) as file:
            assert forked(lambda: at_each_boundary(lambda name: print(name, file=file)) or self.tick()) == 0
        return trace.read_text().splitlines()

    def outcome(self, sent):
        told = Counter((each.kind, each.to, each.message["In-Reply-To"], each.text) for each in without_repeats(sent))
        site = {path: path.read_bytes() for path in (self._club.data / "site").rglob("*.html")}
        return told, site, [query(self._club, sql) for sql in FACTS]


@pytest.mark.parametrize("step", STEPS)
def test_killed_at_any_boundary_the_next_tick_ends_as_a_calm_one(club, step):
    club.send_log(CALLS[0], subject="my log")
    for call, folder in zip(CALLS, ("INBOX", "INBOX", "Junk"), strict=True):
        club.send_log(call, data=cabrillo(call, [other for other in CALLS if other != call]), folder=folder)
    now, expected = STEPS[step]
    for earlier, _ in STEPS.values():
        if at(earlier) < at(now):
            club.tick(earlier)
    replays = Replays(club, now)
    replays.rewind()
    replays.tick()
    sent = club.new_mail()
    calm = replays.outcome(sent)
    assert kinds(sent) == expected
    assert all(each.to == MANAGER for each in sent if each.kind in ("digest", "notice"))
    replays.rewind()
    boundaries = replays.boundaries()
    assert boundaries.count("after send") == len(sent) < boundaries.count("after commit")

    for number, name in enumerate(boundaries):
        replays.rewind()
        assert forked(lambda number=number: die_at_boundary(number) or replays.tick()) == KILLED
        replays.tick()
        again = club.new_mail()
        assert replays.outcome(again) == calm, (number, name)
        # Only between the server's "250 OK" and the commit that notes it is a mail in flight.
        in_flight = "after send" in boundaries[max(0, number - 1) : number + 1]
        assert len(again) == len(sent) + in_flight, (number, name)
