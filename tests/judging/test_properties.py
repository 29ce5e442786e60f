from collections import Counter
from copy import copy
from datetime import date
from random import Random

import pytest
from msgspec.structs import replace

from robot.demo.simulation import simulate
from scoring.entries.results import COUNTING
from scoring.entries.roster import read_roster
from scoring.judgement import judge
from scoring.review.flags import review
from scoring.review.log_checks import log_problems
from scoring.score.document import results_json
from tests.judging.builder import CONTESTS, NO_THRESHOLDS, edition_of, submissions_of

pytestmark = [pytest.mark.parametrize("contest", CONTESTS, ids=lambda name: name.rpartition("/")[2])]
SEEDS = pytest.mark.parametrize("seed", range(3))


def verdicts(results):
    return {(sheet.file, line.qso.line): line.verdict for sheet in results.sheets for line in sheet.lines}


@SEEDS
def test_a_clean_contest_loses_nothing_and_raises_nothing(contest, seed):
    edition = edition_of(contest)
    simulation = simulate(edition, (7, 14, 25)[seed], seed)
    submissions = submissions_of(edition, simulation)
    results = judge(edition, submissions, read_roster(simulation.roster_csv))
    assert len(results.sheets) == len(simulation.logs) > 6
    assert set(verdicts(results).values()) <= COUNTING
    assert {sheet.file: sheet.category for sheet in results.sheets} == {
        log.file_name: log.category for log in simulation.logs
    }
    assert review(results) == []
    assert [problem for each in submissions for problem in log_problems(edition, each.log, each.file)] == []


def noisy(contest, seed):
    """With repeats, so that lines compete for partners."""
    edition, random = edition_of(contest), Random(seed)
    submissions = submissions_of(edition, simulate(edition, 14, seed, error_rate=0.25))
    for qsos in (each.log.qsos for each in submissions):
        for qso in random.sample(qsos, len(qsos) // 4):
            qsos.append(replace(qso, line=qsos[-1].line + 1, minute=qso.minute + random.randint(-2, 2)))
    return edition, submissions


@SEEDS
def test_the_order_of_the_logs_changes_nothing(contest, seed):
    edition, submissions = noisy(contest, seed)
    shuffled = [
        replace(each, sequence=at) for at, each in enumerate(Random(seed).sample(submissions, len(submissions)))
    ]
    one, other = judge(edition, submissions), judge(edition, shuffled)
    assert results_json(one) == results_json(other)
    assert review(one) == review(other)


@SEEDS
def test_a_line_confirms_one_line_at_most_and_every_loss_has_a_reason(contest, seed):
    lines = [line for sheet in judge(*noisy(contest, seed)).sheets for line in sheet.lines]
    paired = [line for line in lines if line.partner]
    assert set(Counter(line.partner for line in paired).values()) == {1}
    assert all(line.partner.partner is line and line.partner.sheet.station != line.sheet.station for line in paired)
    assert all((line.verdict in COUNTING) == (line.reason is None) for line in lines)
    assert all(line.partner for line in lines if line.verdict == "ok")


def spoil(fault, line, edition):
    """Returns the verdicts that the line and its partner should now get."""
    qso = line.qso
    if fault == "call":
        qso.call = qso.call[:2] + "0" + qso.call[3:]
        return "busted_call", "ok"
    if fault in ("serial", "blank"):
        qso.received = (qso.received[0], "999" if fault == "serial" else "", *qso.received[2:])
        return "busted_exchange" if fault == "serial" else "incomplete", "ok"
    if fault == "time":
        window, step = edition.windows[line.period], edition.rules.crosscheck.tolerance_minutes + 1
        qso.minute += step if qso.minute + step < window.end else -step
        return "time_mismatch", "time_mismatch"
    if fault == "repeat":
        line.sheet.log.qsos.append(copy(qso))
        line.sheet.log.qsos[-1].line = 9999
        return "ok", "ok"
    line.sheet.log.qsos.remove(qso)
    return None, "not_in_log"


@SEEDS
@pytest.mark.parametrize("fault", ["call", "serial", "blank", "time", "repeat", "omission"])
def test_one_error_costs_exactly_its_own_lines(contest, fault, seed):
    edition = edition_of(contest, *NO_THRESHOLDS)
    submissions = submissions_of(edition, simulate(edition, 10, seed))
    before = judge(edition, submissions)
    line = Random(seed).choice(
        [each for sheet in before.sheets for each in sheet.lines if each.partner and each.qso.received[1]]
    )
    places = [(each.sheet.file, each.qso.line) for each in (line, line.partner)]
    expected = verdicts(before) | dict(zip(places, spoil(fault, line, edition), strict=True))
    expected[line.sheet.file, 9999] = "dupe" if fault == "repeat" else None
    assert verdicts(judge(edition, submissions)) == {place: each for place, each in expected.items() if each}


def test_a_seed_gives_one_field_in_every_edition(contest):
    first, again, later = (simulate(edition_of(contest, day=date(2027, month, 12))) for month in (3, 3, 4))
    assert first == again
    assert [log[:3] for log in first.logs] == [log[:3] for log in later.logs]
    assert (first.roster_csv, first.logs != later.logs) == (later.roster_csv, True)
    assert first.roster_csv != simulate(edition_of(contest), seed=2).roster_csv
