from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.crosscheck.edits import edits
from scoring.radio.calls import home_call, is_home, prefix
from scoring.radio.locators import distance_km, in_iaru_region_1, is_locator


@pytest.mark.parametrize("call", ["YU1AB", "YU1AB/P", "YU1AB/7", "9A/YU1AB", "9A/YU1AB/P", "YU1AB/QRP", "OE3/YU1AB"])
def test_home_call(call):
    assert home_call(call) == "YU1AB"


PREFIXES = (
    "YU1AB=YU1 YT200AB=YT200 9A2AB=9A2 S51AB=S51 E73AB=E73 YU1AB/7=YU7 YU/HA8AB=YU0 YU7/HA8AB=YU7 YU1AB/P=YU1 "
    "YU1AB/M=YU1 YU1AB/A=YU1 YU1AB/QRP=YU1 S51AB/7=S57 YT200AB/7=YT7 YU1AB/7/P=YU7 HA8AB/YU7=YU7"
)


@pytest.mark.parametrize(("call", "expected"), [each.split("=") for each in PREFIXES.split()])
def test_prefix(call, expected):
    assert prefix(call) == expected


@pytest.mark.parametrize(
    ("call", "inside"), [("YU/HA8AB/P", True), ("YT1A", True), ("9A/YU1AB", False), ("YO5A", False)]
)
def test_in_serbia_goes_by_the_prefix_operated_under(call, inside):
    assert is_home(call, ("YU", "YT")) is inside


def test_a_true_139_km_is_not_cut_to_138():
    # 30 subsquares of latitude are 1.25 degrees: 139 km exactly, and then 1 is added.
    locators = [f"KN0{row // 24}F{chr(65 + row % 24)}" for row in range(240)]
    assert {distance_km(here, there) for here, there in zip(locators, locators[30:], strict=False)} == {140}


def test_one_locator_is_one_km_from_itself():
    assert distance_km("KN04FR", "KN04FR") == 1


def test_distance_across_the_pole():
    # Each centre is 1/48 of a degree short of the pole.
    assert distance_km("JR09AX", "AR09AX") == 5


@pytest.mark.parametrize("text", ["KN04", "KN04FY", "SN04FR", "KNO4FR", "KN04FR12", ""])
def test_invalid_locators(text):
    assert not is_locator(text)


@pytest.mark.parametrize(
    ("locator", "inside"), [("KN04FR", True), ("KG33XX", True), ("FN31PR", False), ("PM95UQ", False)]
)
def test_region_1(locator, inside):
    assert in_iaru_region_1(locator) is inside


@cache
def edits_by_definition(one, other):
    if not one or not other:
        return len(one + other)
    ways = [(one[1:], other, 1), (one, other[1:], 1), (one[1:], other[1:], one[0] != other[0])]
    ways += [(one[2:], other[2:], 1)] * (len(one) > 1 and one[:2] == other[:2][::-1])
    return min(cost + edits_by_definition(left, right) for left, right, cost in ways)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text("AB1", max_size=7), st.text("AB1", max_size=7))
def test_edits_match_their_definition(one, other):
    assert edits(one, other) == edits_by_definition(one, other)


def test_a_swap_of_neighbours_is_one_edit():
    assert edits("YU1AB", "YU1BA") == 1
