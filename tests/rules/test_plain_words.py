import json
import tomllib
from datetime import UTC, date, datetime
from string import Formatter

import pytest
from msgspec import Struct, inspect, structs

from robot.reports.plain_rules import describe
from robot.system.resources import TEMPLATES
from robot.text.words import Words
from scoring.rules.loader import built_in_contests, first_contests, load_rules
from scoring.rules.toml_mistakes import alternatives
from tools.reference import choices_of, schema_keys

KEYS = schema_keys()
CONDITION = "bands = '80m'\n" + "".join(
    f"{side}_{key} = '{value}'\n"
    for side in ("my", "their")
    for key, value in {"call": "YU1AB", "country": "YU", "continent": "EU", "code": "BG"}.items()
)
RARE_KEYS = f"""
[calendar]
dates = [2027-03-19]
cancelled = [2027-08-13]
[source]
url = "https://example.org/rules"
[category.SO]
power = ["low"]
[[eligible]]
{CONDITION}
[[points.case]]
points = 7
[points.case.when]
{CONDITION}
[[multiplier]]
kind = "prefix"
min_share = 10
[multiplier.when]
{CONDITION}
"""


@pytest.fixture(scope="module")
def contests(tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / "rare.toml"
    path.write_text(f'extends = "yu-kt-maraton"\n{RARE_KEYS}')
    return [load_rules(name) for name in (path, *built_in_contests())]


def text_of(rules, language="en"):
    """Without the settings in brackets, which would give any change away."""
    return "\n".join(each.text for section in describe(rules, Words(language)) for each in section.sentences)


def other_values(field, value):
    info = alternatives(field.type)[0]
    if choices := choices_of(field):
        values = [(each,) for each in choices] if isinstance(value, tuple) else choices
        return [each for each in values if each != value]
    if isinstance(info, inspect.BoolType):
        return [not value]
    if isinstance(info, inspect.IntType):
        return [(value or 0) + 1]
    if not value:
        return []
    if isinstance(value, str):
        return [value[:-1] + ("2" if value.endswith("1") else "1")]
    return [value[:-1] if isinstance(value, tuple) else {}]


def changes(table, key, field):
    """For each place where a table has this key, the copies of the table with other values there."""
    first, _, rest = key.partition(".")
    name = next(each.name for each in structs.fields(table) if each.encode_name == first)
    value = getattr(table, name)
    if not rest:
        places = [other_values(field, value)]
    elif isinstance(value, Struct):
        places = changes(value, rest, field)
    else:
        places = [
            [(*value[:at], new, *value[at + 1 :]) for new in place]
            for at, item in enumerate(value or ())
            for place in changes(item, rest, field)
        ]
    return [[structs.replace(table, **{name: new}) for new in place] for place in places if place]


@pytest.mark.parametrize("key", sorted(KEYS.keys() - {"exchange.list"}))
def test_every_value_of_every_key_has_its_own_words(key, contests):
    def all_differ(versions):
        return len({text_of(each, language) for each in versions for language in ("en", "sr")}) == 2 * len(versions)

    assert any(all_differ([rules, *others]) for rules in contests for others in changes(rules, key, KEYS[key]))


def test_a_code_list_is_spelt_out(extend):
    assert "The codes (79): AC, AL," in text_of(load_rules("yu-kt-maraton"))
    assert "any is taken" in text_of(extend("yu-kt-maraton", '[exchange.code]\nlist = ""'))


def test_both_languages_have_every_sentence_with_the_same_values():
    for name, sentence in tomllib.loads((TEMPLATES / "words" / "rules.toml").read_text("utf-8")).items():
        english, serbian = (
            {part[1].removesuffix("_feminine") for part in Formatter().parse(sentence[language]) if part[1]}
            for language in ("en", "sr")
        )
        assert english == serbian, name


@pytest.mark.parametrize(
    ("contest", "setting"),
    [
        ("sumadija-kup", 'dupes.after = "counted"'),
        ("sumadija-kup", 'crosscheck.miscopy_costs = "miscopier"'),
        ("sumadija-kup", "crosscheck.compare_reports = true"),
        ("sumadija-kup", "crosscheck.partners_outvote_log = true"),
        ("sumadija-kup", 'crosscheck.outside_segment = "flag"'),
        ("sumadija-kup", 'crosscheck.local_time = "shift"'),
        ("sumadija-kup", "timeline.unofficial_days = 15"),
        ("yu-kt-maraton", 'thresholds.own_club_voids = "club"'),
        ("yu-kt-maraton", 'multipliers.share_of = "multiplier"'),
        ("yu-kt-maraton", 'clubs.single_mode = "better"'),
        ("vidovdan", 'crosscheck.local_time = "allowed"'),
        ("vidovdan", 'points.penalised = ["incomplete", "busted_call", "not_in_log", "busted_exchange"]'),
        ("martovsko-vhf", "dupes.penalty_factor = 0"),
    ],
)
def test_each_reading_is_shown_as_a_line_that_a_rules_file_takes(logrobot, extend, contest, setting):
    assert f"[{setting}]" in logrobot("rules", contest).stdout
    assert extend(contest, setting) == structs.replace(load_rules(contest), id="kup")


def test_times_are_given_in_utc_and_local(logrobot):
    english = logrobot("rules", "vidovdan", "--date", "2027-06-27").stdout
    assert "Period CW starts: 2027-06-27 17:30 UTC (2027-06-27 19:30 CEST)." in english
    assert "Logs are due: 2027-07-07 22:00 UTC (2027-07-07 24:00 CEST)." in english
    serbian = logrobot("rules", "martovsko-vhf", "--date", "2012-03-03", "--language", "sr").stdout
    assert "Održava se prve subote meseca marta." in serbian
    assert "Rok za dnevnike: 11. 3. 2012 u 23:00 UTC (11. 3. 2012 u 24:00 CET)." in serbian


def test_a_start_at_midnight_belongs_to_its_own_day(logrobot, write):
    path = write('extends = "yu-kt-maraton"\n[period.CW]\nstart = "00:00"')
    assert "starts: 2027-01-08 00:00 UTC" in logrobot("rules", path, "--date", "2027-01-08").stdout


def test_rules_as_json(logrobot):
    document = json.loads(logrobot("rules", "sumadija-kup", "--date", "2011-12-16", "--json").stdout)
    assert document["rules"]["points"]["by_mode"] == {"CW": 5, "SSB": 3}
    assert document["edition"]["start"] == "2011-12-16T18:00:00+00:00"
    assert {"text": "Held on the third Friday of December."} in document["sections"][1]["sentences"]


def test_a_contest_with_no_calendar_has_no_next_edition(logrobot, write):
    path = write('extends = "vidovdan"\ncalendar.months = []')
    assert "There is no calendar" in logrobot("rules", path).stdout
    assert json.loads(logrobot("rules", path, "--json").stdout)["edition"] is None


def test_a_name_cannot_steer_the_terminal(logrobot, write):
    assert "Kup {0} [2J" in logrobot("rules", write('extends = "vidovdan"\nname = "Kup {0}\\u001b[2J"')).stdout


def test_contests_lists_the_next_edition_of_each(logrobot):
    now = datetime.now(UTC)
    editions = json.loads(logrobot("contests", "--json").stdout)
    assert sorted(each["contest"] for each in editions) == first_contests()
    assert all(datetime.fromisoformat(each["end"]) > now for each in editions)


def test_contests_of_a_year(logrobot):
    editions = json.loads(logrobot("contests", "--year", 2012, "--json").stdout)
    days = [date.fromisoformat(each["date"]) for each in editions]
    assert len(days) == 12 + 3 and days == sorted(days)
    row = next(line for line in logrobot("contests", "--year", 2012).stdout.splitlines() if "oktobarsko" in line)
    assert "Sat 2012-10-06  14:00 to Sun 14:00  2012-10-14 24:00 CEST" in row
