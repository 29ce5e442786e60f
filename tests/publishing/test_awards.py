from datetime import date

import pytest
from msgspec.structs import replace

from scoring.entries.results import ClubResult
from scoring.entries.roster import Roster
from scoring.rules.loader import load_rules
from scoring.season.awards import CLUBS, PARTICIPATION, edition_awards, season_awards
from scoring.season.table import season_table
from tests.publishing.making import MARATON, month, roster, row


def field(size, category="SO"):
    return [row(f"YU{place}AA", place, category, percent=100.0 - place) for place in range(1, size + 1)]


def of_edition(contest, rows, members=None):
    awards = edition_awards(load_rules(contest), month(1, *rows), members or Roster())
    return [(award.place, award.prize) for award in awards]


def of_year(*months, members=None):
    members = members or Roster()
    return season_awards(MARATON, season_table(MARATON, months, members), members)


@pytest.mark.parametrize(
    ("contest", "size", "expected"),
    [
        ("sumadija-kup", 11, [(1, "trophy"), *((place, "") for place in range(2, 11)), (None, "")]),
        ("vidovdan", 5, [(1, "cup"), (2, ""), (3, "")]),
        ("martovsko-vhf", 4, [(1, ""), (2, ""), (3, ""), (None, "")]),
        ("oktobarsko-uhf", 2, [(1, "award"), (None, "")]),
        ("oktobarsko-uhf", 3, [(1, "award"), (2, ""), (3, "")]),
        ("oktobarsko-uhf", 6, [(1, "award"), (2, ""), (3, ""), (4, ""), (5, ""), (None, "")]),
        ("yu-kt-maraton", 3, []),
    ],
)
def test_an_edition_is_awarded_by_its_contests_rules(contest, size, expected):
    assert of_edition(contest, field(size)) == expected


def test_a_shared_first_place_gives_two_cups():
    rows = [row("YU1AA", 1), row("YU1BB", 1), row("YU1CC", 3), row("YU1DD", 4)]
    assert of_edition("vidovdan", rows) == [(1, "cup"), (1, "cup"), (3, "")]


def test_an_unranked_log_takes_part_and_fills_a_category_but_a_check_log_does_not():
    out = [row("YU8BB", None, status="checklog"), row("YU8CC", None, status="disqualified")]
    assert of_edition("oktobarsko-uhf", [*field(2), *out]) == [(1, "award"), (None, "")]
    assert of_edition("oktobarsko-uhf", [*field(2), row("YU8AA", None), *out]) == [(1, "award"), (2, ""), (None, "")]


def test_only_members_get_awards_and_no_place_is_handed_down():
    members = roster("YU1AA,K,1,no,no,,,", "YU2AA,K,1,no,yes,,,")
    assert of_edition("oktobarsko-uhf", field(3), members) == [(2, "")]
    assert len(of_edition("martovsko-vhf", field(3), members)) == 3


def test_a_prize_can_reach_further_than_the_diplomas():
    rules = load_rules("vidovdan")
    rules = replace(rules, awards=replace(rules.awards, diploma_places=1, prize_places=2))
    awards = edition_awards(rules, month(1, *field(3)), Roster())
    assert [(award.place, award.diploma, award.prize) for award in awards] == [(1, True, "cup"), (2, False, "cup")]


@pytest.mark.parametrize(("ranked", "plaques"), [(7, 1), (8, 3)])
def test_second_and_third_get_a_plaque_where_eight_are_ranked(ranked, plaques):
    awards = of_year(month(1, *field(ranked), *field(2, "MO")))
    assert [award.place for award in awards if award.prize and award.category == "SO"] == list(range(1, plaques + 1))


def test_everyone_in_the_year_gets_a_diploma_with_the_place_up_to_tenth():
    assert [(each.diploma, each.place) for each in of_year(month(1, *field(11)))[-2:]] == [(True, 10), (True, None)]


def test_a_years_award_names_the_months_up_to_fifth_every_call_and_the_rosters_name():
    members = roster("YU1A,K,1,no,yes,2027-02-01,YU1AA,Iz spiska")
    months = [month(1, row("YU1AA", 5, percent=9.0)), month(2, row("YU1A", 6, percent=1.0, name="Iz dnevnika"))]
    (award,) = of_year(*months, members=members)
    assert award.edition_places == ((date(2027, 1, 12), 5),)
    assert (award.call, award.stations, award.name, award.score) == ("YU1A", ("YU1AA", "YU1A"), "Iz spiska", 10.0)


def test_clubs_are_a_category_and_the_most_participants_win_an_award():
    rows = [row(call, None, club=club, heard_in=3) for call, club in (("A", "SRS"), ("B", "SRS"), ("C", "YU1KK"))]
    clubs = [ClubResult("YU1KK", 1, 250.0), ClubResult("SRS", 2, 200.0), ClubResult("YU1LL", 3, 9.0)]
    awards = of_year(month(1, *rows, clubs=clubs), members=roster("YU1LL,YU1LL,1,yes,no,,,"))
    assert [(each.call, each.station, each.category, each.place, each.prize) for each in awards] == [
        ("YU1KK", "", CLUBS, 1, "plaque"),
        ("SRS", "", CLUBS, 2, ""),
        ("SRS", "", PARTICIPATION, 1, "award"),
    ]


def test_a_year_with_no_editions_has_no_awards():
    assert of_year() == []
