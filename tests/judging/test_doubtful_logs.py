from itertools import combinations

import pytest
from msgspec.structs import replace

from scoring.review.groups import doubtful_groups
from tests.judging.builder import MARATON, MARCH, Contest, calls

REAL, MADE_UP = calls(20, "R"), calls(40, "X")


def field(name=MARATON, stations=REAL):
    contest = Contest(name)
    for one, other in combinations(stations, 2):
        contest.qso(one, other)
    return contest


def groups(contest, one_sender=(), trusted=()):
    submissions = [replace(each, receipt=number) for number, each in enumerate(contest.submissions(), 1)]
    senders = {
        each.receipt: "one@example.org" if each.log.call in one_sender else f"{each.log.call}@example.org"
        for each in submissions
    }
    receipts = [each.receipt for each in submissions if each.log.call in trusted]
    return doubtful_groups(contest.judge(submissions), senders, receipts)


def denied(contest, made_up):
    for call in made_up:
        for _, theirs in contest.work(call, REAL[:2]):
            contest.forget(theirs)


def of_invented_calls(contest, made_up):
    contest.silent |= {"YT9A", "YT9B"}
    for call in made_up:
        contest.work(call, ["YT9A", "YT9B"])


def of_rare_calls(contest, made_up):
    rare = calls(5, "Q")
    contest.silent |= set(rare)
    for call in (*REAL[:2], *made_up):
        contest.work(call, rare)


def confirmed_by_one(contest, made_up):
    contest.work(REAL[0], made_up)


def confirming_each_other(contest, made_up):
    for one, other in combinations(made_up, 2):
        contest.qso(one, other)
    contest.categories |= dict.fromkeys(made_up, "CHECKLOG")


def both(contest, made_up):
    confirmed_by_one(contest, made_up)
    confirming_each_other(contest, made_up)


@pytest.mark.parametrize(
    "make_up", [denied, of_invented_calls, of_rare_calls, confirmed_by_one, confirming_each_other, both]
)
@pytest.mark.parametrize("count", [13, 40])
@pytest.mark.parametrize("from_one", [True, False])
def test_made_up_logs_are_one_group(make_up, count, from_one):
    contest, made_up = field(), MADE_UP[:count]
    make_up(contest, made_up)
    (group,) = groups(contest, made_up if from_one else ())
    assert group.stations == tuple(sorted(made_up))
    assert (len(group.receipts), len(group.senders)) == (count, 1 if from_one else count)
    assert group.confirmed_by == ((REAL[0],) if make_up in (confirmed_by_one, both) else ())


@pytest.mark.parametrize("make_up", [denied, confirmed_by_one, both])
def test_made_up_logs_are_found_on_vhf(make_up):
    contest = field(MARCH)
    make_up(contest, MADE_UP[:13])
    assert [group.stations for group in groups(contest, MADE_UP)] == [tuple(MADE_UP[:13])]


def test_the_roster_tells_the_field_from_a_larger_made_up_one():
    contest = field(stations=MADE_UP)
    for one, other in combinations(REAL, 2):
        contest.qso(one, other)
    contest.roster = [f"{REAL[0]},K,1,no,yes"]
    assert [len(group.stations) for group in groups(contest)] == [40]


def test_logs_that_were_let_in_are_not_doubted_again():
    contest = field()
    denied(contest, MADE_UP[:13])
    assert groups(contest, MADE_UP, trusted=MADE_UP) == []


@pytest.mark.parametrize("sent", [1, 3, 10, 11, 13, 20])
def test_a_secretarys_real_logs_raise_nothing_however_few_others_are_in(sent):
    contest = field()
    contest.silent = set(REAL[sent:])
    assert groups(contest, REAL[:10]) == groups(contest) == []


def test_early_logs_of_the_other_mode_are_known_by_the_stations_that_they_share():
    contest, ssb, mixed = field(stations=REAL[:5]), REAL[5:8], REAL[8:]
    for call in REAL[:5]:
        contest.work(call, mixed)
    for call in ssb:
        contest.work(call, mixed, period=1)
    contest.silent = set(mixed)
    assert groups(contest) == []
