from datetime import date

import msgspec
from msgspec.structs import replace

from scoring.entries.results import ClubResult
from scoring.entries.roster import Roster
from scoring.season.summary import Summary, summarise
from scoring.season.table import season_table
from tests.publishing.making import MARATON, SMALL, judged, month, roster, row, simulated, three_logs


def standings(*months, members=None):
    table = season_table(MARATON, months, members or Roster())
    return [(entry.category, entry.place, entry.call, entry.score) for entry in table.entries]


def test_a_summary_has_the_claim_the_counts_and_the_club_of_the_day():
    members = roster("YU1AA,OLD,1,no,yes,,,Ime", "YU1AA,NEW,1,no,yes,2027-03-13,,")
    entry = next(each for each in summarise(judged(SMALL, *three_logs(), roster=members)).entries if each.club)
    assert (entry.call, entry.club, entry.name, entry.member) == ("YU1AA", "OLD", "Ime", True)
    assert (entry.qsos, entry.counted, entry.heard_in) == (6, 3, 2)
    assert (entry.claimed, entry.score) == (9 * 3 + 6 * 3, 6 * 2 + 2 * 1)


def test_a_summary_survives_storage():
    summary = summarise(simulated("yu-kt-maraton"))
    assert msgspec.json.decode(msgspec.json.encode(summary), type=Summary) == summary


def test_a_stored_summary_of_the_first_release_is_still_read():
    stored = """{"date": "2027-01-08", "clubs": [{"club": "K", "place": 1, "score": 9.5, "stations": [["YU1AA", 9.5]]}],
        "entries": [{"call": "YU1AA/P", "station": "YU1AA", "category": "SO", "status": "ranked", "place": 2,
        "score": 95, "percent": 9.5, "claimed": 99, "qsos": 9, "counted": 8, "name": "N", "club": "K", "member": true,
        "heard_in": 7}]}"""
    again = msgspec.json.decode(msgspec.json.encode(msgspec.json.decode(stored, type=Summary)))
    original = msgspec.json.decode(stored)
    assert original["entries"][0].items() <= again["entries"][0].items()
    assert original["clubs"][0].items() <= again["clubs"][0].items()


def test_the_best_nine_of_twelve_are_summed_in_any_order():
    months = [month(number, row("YU1AA", percent=number + 0.01)) for number in range(12, 0, -1)]
    (entry,) = season_table(MARATON, months, Roster()).entries
    assert entry.score == 72.09
    assert [figure.counts for figure in entry.figures] == [False] * 3 + [True] * 9


def test_sums_that_differ_only_in_floating_point_share_a_place():
    first = month(1, row("YU1AA", percent=0.1), row("YU1BB", percent=0.3), row("YU1CC", percent=0.29))
    assert standings(first, month(2, row("YU1AA", percent=0.2))) == [
        ("SO", 1, "YU1AA", 0.3),
        ("SO", 1, "YU1BB", 0.3),
        ("SO", 3, "YU1CC", 0.29),
    ]


def test_each_category_is_apart_and_only_ranked_entries_count():
    months = [month(1, row("YU1AA", category="SOCW", percent=50.0)), month(2, row("YU1AA", percent=40.0))]
    months += [month(3, row("YU1AA", None, status=status, score=900)) for status in ("checklog", "disqualified")]
    assert standings(*months) == [("SO", 1, "YU1AA", 40.0), ("SOCW", 1, "YU1AA", 50.0)]


def test_a_change_of_call_joins_the_months():
    members = roster("YU1AA,K,1,no,yes,,,", "YU1A,K,1,no,yes,2027-02-01,YU1AA,")
    months = [month(1, row("YU1AA", percent=60.0)), month(2, row("YU1A", percent=30.0))]
    (entry,) = season_table(MARATON, months, members).entries
    assert (entry.call, entry.stations, entry.score) == ("YU1A", ("YU1AA", "YU1A"), 90.0)


def test_a_call_issued_again_does_not_take_its_first_holders_months():
    members = roster("YU1AA,K,1,no,yes,,,", "YU1A,K,1,no,yes,2027-02-01,YU1AA,", "YU1AA,K,3,no,yes,2027-03-01,,")
    months = [month(n, row(call, percent=10.0 * n)) for n, call in ((1, "YU1AA"), (2, "YU1A"), (4, "YU1AA"))]
    assert standings(*months, members=members) == [("SO", 1, "YU1AA", 40.0), ("SO", 2, "YU1A", 30.0)]


def test_the_old_and_the_new_call_in_one_month_count_once():
    members = roster("YU1A,K,1,no,yes,2027-01-01,YU1AA,")
    both = month(1, row("YU1AA", 2, score=5, percent=50.0), row("YU1A", score=10, percent=100.0))
    assert standings(both, members=members) == [("SO", 1, "YU1A", 100.0)]


def test_a_contest_without_percentages_sums_scores():
    rules = replace(MARATON, score=replace(MARATON.score, percent=False))
    table = season_table(rules, [month(1, row("YU1AA", score=700)), month(2, row("YU1AA", score=42))], Roster())
    assert repr(table.entries[0].score) == "742"


def test_clubs_sum_all_twelve_months():
    months = [month(number, clubs=[ClubResult("K", 1, 200.01)]) for number in range(1, 13)]
    assert [(club.club, club.score) for club in season_table(MARATON, months, Roster()).clubs] == [("K", 2400.12)]


def test_participation_needs_a_quarter_of_all_logs_and_counts_a_station_once():
    rows = [
        row("YU1AA", club="K", heard_in=2),
        row("YU1AA", category="SOCW", club="K", heard_in=2),
        row("YU1BB", None, status="checklog", club="K", heard_in=2),
        row("YU1CC", club="K", heard_in=1),
        row("YU1DD", club="L", heard_in=7),
        *(row(f"YU2A{letter}", heard_in=7) for letter in "ABCD"),
    ]
    later = month(2, row("YU1AA", club="L", heard_in=1))
    table = season_table(MARATON, [month(1, *rows), later], roster("YU1AA,M,1,no,yes,,,"))
    assert [(club.place, club.club, club.score) for club in table.participation] == [(1, "K", 2), (1, "L", 2)]
    assert table.dates == [date(2027, 1, 12), date(2027, 2, 12)]
