from datetime import date

import pytest
from msgspec.structs import replace

from scoring.common.messages import InputError
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules

MARATON = load_rules("yu-kt-maraton")


def test_one_key_changes_and_the_rest_stays(extend):
    rules = extend("yu-kt-maraton", "[points]\nby_mode = { CW = 4 }")
    assert rules == replace(MARATON, id="kup", points=replace(MARATON.points, by_mode={"CW": 4, "SSB": 2}))


def test_a_period_category_or_field_is_changed_by_its_name(extend):
    rules = extend(
        "yu-kt-maraton",
        '[period.CW]\nstart = "16:00"\n[category.mo]\nname.en = "Clubs"\n[exchange.code]\ncodes = ["xx"]',
    )
    assert rules.periods == (replace(MARATON.periods[0], start="16:00"), MARATON.periods[1])
    assert rules.categories[0].name == {"sr": "Više operatora", "en": "Clubs"}
    assert rules.exchange[2].codes == (*MARATON.exchange[2].codes, "XX")


def test_the_error_of_a_list_that_drops_a_needed_category_tells_how_to_add_one(extend):
    added = 'id = "QRP"\npower = ["qrp"]'
    with pytest.raises(InputError, match=r"these are gone: MO, SO.* change its heading to \[category\.QRP\]"):
        extend("yu-kt-maraton", f"[[category]]\n{added}")
    categories = extend("yu-kt-maraton", f"[category.QRP]\n{added}").categories
    assert categories[:-1] == extend("yu-kt-maraton", "").categories and categories[-1].id == "QRP"


def test_a_category_is_added_only_where_it_gives_its_id(extend):
    assert [each.id for each in extend("sumadija-kup", '[category.D]\nid = "D"').categories] == ["A", "B", "C", "D"]
    with pytest.raises(InputError, match=r"category\.D is not there to change\. The choices: A, B, C\."):
        extend("sumadija-kup", '[category.D]\nmodes = ["CW"]')


def test_double_brackets_replace_all(extend):
    assert [each.id for each in extend("sumadija-kup", '[[category]]\nid = "ALL"').categories] == ["ALL"]
    with pytest.raises(InputError, match=r"period\[1\]\.end is missing.*\[period\.NAME\] changes one"):
        extend("sumadija-kup", '[[period]]\nname = "CW"\nstart = "18:00"')


def test_a_new_way_of_saying_something_displaces_the_old(extend):
    rules = extend("yu-kt-maraton", "deadline.days_after = 1\npoints.per_qso = 5")
    assert Edition(rules, date(2027, 1, 8)).deadline.isoformat() == "2027-01-09T23:00:00+00:00"
    assert rules.points.by_mode == {}
    assert extend("yu-kt-maraton", 'deadline.time = "12:00"').deadline.weekday == "monday"


def test_tables_can_be_taken_away(extend):
    assert extend("yu-kt-maraton", "clubs = false").clubs is None
    assert extend("vidovdan", "conditions.min_qsos = {}").conditions.min_qsos == {}
    assert extend("yu-kt-maraton", "[clubs]").clubs == MARATON.clubs


def test_a_chain_of_files_is_followed_from_each_ones_folder(write, tmp_path):
    write('extends = "vidovdan"\nid = "base"\npoints.penalty = 3', "shared/base.toml")
    write('extends = "base.toml"\nname = "Middle"', "shared/middle.toml")
    write('extends = "shared/middle.toml"\norganiser = "YU1AAA"', "own.toml")
    rules = load_rules("own.toml", tmp_path)
    assert (rules.id, rules.name, rules.organiser, rules.points.penalty) == ("own", "Middle", "YU1AAA", 3)


def test_a_mistake_in_the_base_names_both_files(write):
    write('extends = "vidovdan"\npoints.penalty = -3', "base.toml")
    with pytest.raises(InputError, match=r"kup\.toml, which extends \S+base\.toml: points\.penalty must be"):
        load_rules(write('extends = "base.toml"'))


@pytest.mark.parametrize("base", ["kup.toml", "other.toml"])
def test_a_circle_is_refused(write, base):
    write('extends = "./kup.toml"', "other.toml")
    with pytest.raises(InputError, match="extends goes round in a circle"):
        load_rules(write(f'extends = "{base}"'))


def test_a_file_may_be_named_after_the_contest_that_it_extends(write):
    assert load_rules(write('extends = "vidovdan"', "vidovdan.toml")) == load_rules("vidovdan")
