"""The places that hang on a flag are those that change when the committee settles it."""

from itertools import combinations

import pytest
from msgspec.structs import replace

from robot.demo.simulation import simulate
from scoring.common.log import Header
from scoring.entries.decisions import Decision, qso_keys
from scoring.entries.roster import read_roster
from scoring.judgement import judge
from scoring.review.flags import review
from scoring.review.stakes import PlaceChange, place_changes, stakes
from scoring.score.document import results_json
from tests.judging.builder import MARATON, MARCH, VIDOVDAN, A, B, C, Contest, calls, edition_of, maraton, submissions_of

NO_MINIMUM = "conditions.min_home_qsos = 0"


def weighed(results, code):
    return [each for each in stakes(results, review(results)) if each.flags[0].problem.code == code]


def decisions_that_settle(results, stake):
    for flag in stake.flags:
        (sheet,) = (each for each in results.sheets if each.submission.receipt == flag.receipt)
        keys = dict(zip((qso.line for qso in sheet.log.qsos), qso_keys(sheet.log.qsos), strict=True))
        value = keys[flag.line] if flag.action == "void" else flag.value
        yield Decision(flag.action, flag.station, "", value, flag.band, receipt=flag.receipt, lines=flag.lines)


@pytest.mark.parametrize("contest", [MARATON, VIDOVDAN, MARCH])
def test_the_changes_are_those_of_a_whole_new_judging(contest):
    edition, compared = edition_of(contest), []
    for seed in range(3):
        simulation = simulate(edition, stations=16, seed=seed)
        logs = [replace(each, receipt=number) for number, each in enumerate(submissions_of(edition, simulation), 1)]
        for qso in logs[seed].log.qsos[3:12]:
            qso.minute += 1440 * 3
        roster = read_roster(simulation.roster_csv)
        results = judge(edition, logs, roster)
        published = results_json(results)
        for stake in stakes(results, review(results)):
            if stake.flags[0].action in ("shift", "void"):
                settled = judge(edition, logs, roster, list(decisions_that_settle(results, stake)))
                assert set(stake.changes) == set(place_changes(results, settled))
                compared += stake.changes
        assert results_json(results) == published
    assert compared


@pytest.mark.parametrize(("lead", "changes"), [(1, [PlaceChange(B, 2, 1)]), (3, [])])
def test_a_likely_miscopy_matters_only_where_the_race_is_close(lead, changes):
    contest = Contest(MARCH, NO_MINIMUM, silent=["YU7XYZ", "YU7XYW", *calls(3)])
    contest.qso(A, B)
    for call in (A, B):
        contest.qso(call, "YU7XYZ")
    contest.qso(A, "YU7XYW")
    contest.work(A, calls(lead - 1))
    (stake,) = weighed(contest.judge(), "review.unique")
    assert stake.changes == changes


def test_a_log_with_no_category_has_the_best_place_that_it_could_take_at_stake():
    contest = Contest(MARCH, NO_MINIMUM)
    for one, other in combinations((A, B, C), 2):
        contest.qso(one, other)
    contest.headers[A] = Header()
    contest.qso(A, "YU7XYZ")
    contest.silent.add("YU7XYZ")
    (stake,) = weighed(contest.judge(), "judging.category_unclear")
    assert stake.changes[0] == PlaceChange(A, None, 1)


def test_a_log_with_no_category_that_misses_a_condition_has_nothing_at_stake():
    contest = maraton("conditions.min_home_qsos = 5")
    contest.qso(A, B)
    contest.headers[A] = Header()
    (stake,) = weighed(contest.judge(), "judging.category_unclear")
    assert stake.changes == []


def test_a_log_that_lacks_others_qsos_has_their_places_at_stake():
    contest, others = Contest(MARCH), calls(4)
    for one, other in combinations([B, *others], 2):
        contest.qso(one, other)
    contest.qso(A, B)
    for _, own in [contest.qso(call, A) for call in others[:3]]:
        contest.forget(own)
    (stake,) = weighed(contest.judge(), "review.costs_not_in_log")
    assert stake.changes[:3] == [PlaceChange(call, 2, 1) for call in others[:3]]
