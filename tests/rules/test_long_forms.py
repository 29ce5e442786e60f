"""Conditions, cases and kinds of multiplier in a rules file: their short forms, their mistakes and their source."""

import json

import msgspec
import pytest
from msgspec.structs import replace

from robot.demo.simulation import simulate
from scoring.common.messages import InputError
from scoring.judgement import judge
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests, first_contests, load_rules
from scoring.rules.long_forms import multiplier_kinds, points_cases
from scoring.rules.schema import Multipliers, Points, Rules
from scoring.score.document import results_json
from tests.judging.builder import edition_of, submissions_of


@pytest.mark.parametrize("contest", first_contests())
def test_a_contest_written_out_in_the_long_forms_gives_the_same_results(contest):
    short = edition_of(contest)
    rules = short.rules
    points = Points(cases=tuple(points_cases(rules)), penalty=rules.points.penalty)
    written = replace(rules, points=points, multipliers=Multipliers(), multiplier_list=tuple(multiplier_kinds(rules)))
    logs = submissions_of(short, simulate(short, error_rate=0.1))
    assert results_json(judge(Edition(written, short.date), logs)) == results_json(judge(short, logs))


def test_the_two_forms_of_a_field_sent_from_home_load_as_one(extend):
    short, long = (
        extend("yu-kt-maraton", f"exchange.code.{key}") for key in ("optional_abroad=true", "sent_by='home'")
    )
    assert short == long != extend("yu-kt-maraton", "")


def test_rules_that_were_stored_with_a_short_form_equal_today_s():
    rules = load_rules("vidovdan")
    stored = json.loads(msgspec.json.encode(rules))
    stored["exchange"][2] |= {"optional_abroad": True, "sent_by": "all"}
    del stored["score"]["tie_breaks"], stored["review"]["faulty"]
    assert msgspec.json.decode(json.dumps(stored), type=Rules) == rules


def test_multipliers_in_one_form_replace_the_base_s_in_the_other(extend):
    long = extend("vidovdan", '[[multiplier]]\nkind = "prefix"')
    short = extend("yu-dx", '[multipliers]\nkind = "prefix"')
    assert [[kind.kind for kind in multiplier_kinds(rules)] for rules in (long, short)] == [["prefix"]] * 2


def case(condition):
    return f"[[points.case]]\npoints = 1\nwhen.modes = 'CW'\n[[points.case]]\npoints = 2\nwhen = {{ {condition} }}"


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (
            "yu-dx",
            case("their_contry = 'YU'"),
            "points.case[2].when.their_contry is not a known key. Did you mean their_c",
        ),
        ("yu-dx", case("their_continent = 'Europe'"), "points.case[2].when.their_continent: 'EUROPE' is not known."),
        ("yu-dx", case("their_code = 'BG'"), "points.case[2].when.their_code: 'BG' is not known. The choices: BGD,"),
        ("yu-dx", case("their_call = 'YU'"), "points.case[2].when.their_call: 'YU' is no call."),
        ("yu-dx", case("my_country = 'same'"), "points.case[2].when.my_country: 'same' has no meaning for this key."),
        ("yu-dx", case("their_country = 'YU, not DL'"), 'their_country: "not" comes first'),
        ("yu-dx", case("their_country = ['not']"), 'their_country: "not" comes first'),
        ("yu-dx", case("bands = '2m'"), "points.case[2].when.bands: '2m' is not known."),
        ("yu-dx", case("modes = 'FM'"), "points.case[2].when.modes: 'FM' is not known."),
        ("yu-dx", case("max_km = 600"), 'points.case[2].when.max_km needs an [[exchange]] with kind = "locator".'),
        ("yu-dx", "points.case = [{ points = 1 }, { points = 2 }]", "points.case[1] has no condition"),
        ("yu-dx", "[[points.case]]\nwhen.modes = 'CW'", "points.case[1].points is missing."),
        ("yu-dx", "[[points.case]]\npoints = 1\nper_km = true", "points.case[1].per_km needs an [[exchange]]"),
        ("yu-dx", "[multipliers]\nown = false", "multipliers: this table has no kind"),
        ("yu-dx", "[[multiplier]]\nkind = 'square'", "multiplier[1].kind: 'square' needs an [[exchange]]"),
        ("yu-dx", "[[multiplier]]\nkind = 'code'\nown = false", 'multiplier[1].own must be one of "given", "never"'),
        ("yu-dx", "[[multipliers]]\nkind = 'code'\n[[multipliers]]\nkind = 'call'", "under the heading [[multiplier]]"),
        ("yu-dx", "[[eligible]]", "eligible[1] is empty."),
        (
            "cq-wpx",
            "[[eligible]]\ntheir_code = 'BG'",
            'eligible[1].their_code needs an [[exchange]] with kind = "code"',
        ),
        ("cq-wpx", "[period.CW]\nmonths = [3, 5]\nmodes = ['SSB']", "period[2] overlaps period[1]"),
        ("martovsko-vhf", "[exchange.locator]\nlength = 4", "exchange[3].length needs"),
        (
            "vidovdan",
            "[exchange.code]\nsent_by = 'some'\noptional_abroad = true",
            "are set together.",
        ),
    ],
)
def test_a_mistake_names_its_key(extend, base, changes, message):
    with pytest.raises(InputError) as refusal:
        extend(base, changes)
    assert message in str(refusal.value)


def test_periods_of_different_months_may_share_a_time_and_a_mode(extend):
    assert [period.modes for period in extend("cq-wpx", "period.CW.modes = ['SSB']").periods] == [("SSB",)] * 2


@pytest.mark.parametrize("contest", built_in_contests())
@pytest.mark.parametrize(("language", "advice"), [("en", "Compare it with this year's"), ("sr", "sa ovogodišnjim")])
def test_a_shipped_contest_says_where_it_is_from(logrobot, contest, language, advice):
    source, text = (
        load_rules(contest).source,
        " ".join(logrobot("rules", contest, "--language", language).stdout.split()),
    )
    assert source.edition and source.edition in text and advice in text
    assert contest in first_contests() or source.not_seen[language] in text


def test_a_source_of_one_s_own_replaces_the_base_s_whole(logrobot, write):
    text = logrobot("rules", write('extends = "yu-dx"\n[source]\nedition = 2031')).stdout
    assert "the rules of 2031" in text and "Not seen" not in text


def test_the_json_list_of_contests_grows_only_when_asked(logrobot):
    def listed(*options):
        return {each["contest"] for each in json.loads(logrobot("contests", "--json", *options).stdout)}

    assert (listed(), listed("--all")) == (set(first_contests()), set(built_in_contests()))
    assert len(listed()) == 5
    assert all(name in logrobot("contests").stdout for name in built_in_contests())


@pytest.mark.parametrize("senders", ["all", "some", "abroad"])
def test_either_form_replaces_the_base_s_other(extend, senders):
    assert extend("vidovdan", f"exchange.code.sent_by = '{senders}'").exchange[2].sent_by == senders
    assert extend("kt-kup-srbije", "exchange.code.optional_abroad = false").exchange[2].sent_by == "all"
