"""What a manager gets wrong: forgiven where the meaning is plain, and else explained."""

import pickle
import random
from datetime import date

import msgspec
import pytest

from robot.mail.settings import ImapSettings
from robot.reports.plain_rules import describe
from robot.text.words import Words
from scoring.common.messages import InputError
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests, load_rules
from scoring.rules.spellings import tidied
from scoring.rules.toml_files import convert, read_toml
from tools.reference import schema_keys

CLEAN = """\
name = "Prolećni kup"
bands = ["80m", "1.2cm"]

[calendar]
months = [4]
weekday = "friday"
week = 2
dates = [2027-04-16]

[[period]]
name = "CW"
start = "07:00"
end = "17:30"
modes = ["CW", "SSB"]
segments = [[3510, 3560]]

[[exchange]]
kind = "serial"

[[category]]
id = "1"
name = { sr = "Svi", en = "Svi" }

[multipliers]
kind = "last_letter"
own = false
stations = { YU1AAA = 2 }

[points]
by_mode = { CW = 3 }
by_band = { "1.2cm" = 5 }
"""
SECOND_PERIOD = '[[period]]\nname = "2"\nmodes = ["SSB"]\n'


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1) if old else CLEAN + new


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(('"07:00"', time) for time in ("07:00:00", "07:00", "7:00", '"7:00"', '"07.00"', '"0700"', '"07:00:00"')),
        *(('["CW", "SSB"]', modes) for modes in ('["cw", "ssb"]', '["CW", "PH"]', '"CW, SSB"', "[“CW”, “SSB”]")),
        *(('"Prolećni kup"', name) for name in ("„Prolećni kup“", '"Prolećni kup”', "‘Prolećni kup’ # ’")),
        *(('"80m"', band) for band in ('"80M"', '"80 m"', '"3.5 MHz"', "80", "3.5")),
        *(("[2027-04-16]", days) for days in ("2027-04-16", '["2027-04-16"]', '"16.4.2027."', "2027-04-16T17:00:00")),
        *(("false", no) for no in ("False", '"false"', '"no"')),
        ("[[period]]", "[period]"),
        ('[[period]]\nname = "CW"', "[period.CW]"),
        ("[[exchange]]", "[exchange]"),
        ("[[category]]", "[category]"),
        ("[points]", "[[points]]"),
        ("[[3510, 3560]]", "[3510, 3560]"),
        ("[4]", "4"),
        ('"friday"', '"Friday"'),
        ("week = 2", 'week = "2"'),
        ("week = 2", "week\u00a0=\u00a02"),
        ('id = "1"', "id = 1"),
        ('{ sr = "Svi", en = "Svi" }', '"Svi"'),
        ("last_letter", "Last letter"),
        ("YU1AAA", "yu1aaa"),
        ("CW = 3", 'cw = "3"'),
        ("CW = 3", "CW = 3.0"),
        ('"1.2cm" = 5', "1.2cm = 5"),
    ],
)
def test_a_slip_whose_meaning_is_plain_is_forgiven(write, old, new):
    assert load_rules(write(changed(old, new))) == load_rules(write(CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_file_from_windows(write, encoding):
    assert load_rules(write(CLEAN.replace("\n", "\r\n").encode(encoding))) == load_rules(write(CLEAN))


def test_quotation_marks_inside_a_name_are_kept(write):
    assert load_rules(write(changed('"Prolećni kup"', '"Kup „Avala“"').replace("false", "False"))).name == "Kup „Avala“"


def test_an_example_copied_with_its_fence(write):
    assert load_rules(write(f"```toml\n{CLEAN}```\n")) == load_rules(write(CLEAN))


def test_a_downloaded_copy_gets_a_usable_id(write):
    assert load_rules(write(CLEAN, "kup(1).toml")).id == "kup-1"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("weekday", "weakday", "calendar.weakday is not a known key. Did you mean weekday? The choices: months, "),
        ("[[period]]", "[[periods]]", "periods is not a known key. Did you mean period?"),
        ("", "tolerance_minutes = 3", "points.tolerance_minutes is not a known key. It belongs under [crosscheck]."),
        ("", 'organiser = "YU1AAA"', "It belongs at the top of the file"),
        ("", 'extends = "vidovdan"', "It belongs at the top of the file"),
        ('"friday"', '"petak"', 'calendar.weekday must be one of "friday", "monday"'),
        (
            '"friday"',
            "friday",
            'line 6, key weekday: not valid TOML. Write each setting as key = value, with text in "',
        ),
        ('"friday"', '"friday', "line 6, key weekday: not valid TOML. A quotation mark is not closed."),
        ("week = 2", "week: 2", "line 7, key week: not valid TOML."),
        ("week = 2", "week = 5", "calendar.week must be one of -1, 1, 2, 3, 4."),
        ("week = 2", "week = 2\nweek = 3", "key week: not valid TOML. A key is set twice."),
        ("week = 2", "day = 2", "weekday and day are set together"),
        ("", "[points]", "A table is there twice."),
        ("[4]", "[04]", "no leading zero"),
        ("[4]", '["april"]', "calendar.months[1] must be a whole number from 1 up to 12"),
        ("months = [4]", "", "give months together with weekday"),
        ("2027-04-16", '"04/05/2027"', "calendar.dates[1] must be a date such as 2027-03-12."),
        ("2027-04-16", '"31.4.2027"', "calendar.dates[1] must be a date"),
        ("2027-04-16", "2027-04-31", "key dates: not valid TOML. The calendar has no such day."),
        ("2027-04-16", "0227-04-16", "calendar.dates: 0227-04-16 is not between"),
        ('"80m"', '"85m"', "bands: '85m' is not known. The choices: 2190m, 630m"),
        ('"CW", "SSB"', '"CW", "SBB"', 'period[1].modes[2] must be one of "AM", '),
        (
            'modes = ["CW", "SSB"]',
            "",
            'period[1].modes is missing. It must be a list in [brackets], each item one of "',
        ),
        ('"07:00"', '"7 pm"', "period[1].start: '7 pm' is no time."),
        ('"07:00"', '"18:00"', "period[1].end is not after its start."),
        ('"17:30"', '"17:29"', 'For 17:29 to count, write "17:30".'),
        ('"17:30"', '"23:59"', 'For 23:59 to count, write "24:00".'),
        ("[[3510, 3560]]", "[[3.510, 3.560]]", "period[1].segments[1][1] must be a whole number"),
        ("[[3510, 3560]]", '["3510-3560"]', "period[1].segments[1] must be a list of 2 values"),
        ("3560", "35600", "period[1].segments: [3510, 35600] is within none of the bands."),
        ("", f'{SECOND_PERIOD}start = "17:00"\nend = "18:00"', "period[2] overlaps period[1], and both allow SSB."),
        ("", f'{SECOND_PERIOD}start = "18:30"\nend = "20:00"\nclock = "local"', "period[2] overlaps period[1]"),
        ('[[exchange]]\nkind = "serial"', "", "exchange is missing. It must be one or more tables, each under the "),
        ('"serial"', '"rst"', 'exchange[1].kind must be one of "code", "locator", "report", "serial", "text".'),
        ('"serial"', '"code"\nlist = "plates"', "exchange.list: no list 'plates'. The choices: serbian-plates."),
        ('"serial"', '"code"\ncodes = ["BG NS"]', "exchange[1].codes: 'BG NS' is not one word."),
        ('"serial"', '"code"\ncodes = ["BG"]\naliases = { BGD = "BE" }', "exchange[1].aliases: 'BE' is not known."),
        ('"serial"', '"serial"\ncodes = ["BG"]', 'need kind = "code"'),
        ('id = "1"', 'id = "checklog"', "category[1].id: 'CHECKLOG' is taken."),
        ('id = "1"', 'id = "1"\nmodes = ["FM"]', "category[1].modes: no period allows FM. The choices: CW, SSB."),
        ('id = "1"', 'id = "1"\notherwise = "2"', "category[1].otherwise: '2' is not known. The choices: 1."),
        ("sr =", "rs =", "category[1].name: 'rs' is not known. The choices: sr, en."),
        ("last_letter", "code", "multipliers.kind: 'code' needs an [[exchange]]"),
        ("false", "0", "multipliers.own must be true or false"),
        ("CW = 3", "CV = 3", 'points.by_mode: each key must be one of "AM", '),
        ("CW = 3", "CW = 1.5", "points.by_mode: each value must be a whole number from 0"),
        ("", "penalty = -6", "points.penalty must be a whole number from 0"),
        ("", '[thresholds]\nmin_share = "25%"', "thresholds.min_share must be a whole number from 0 up to 100"),
        ("", "[conditions]\nmin_qsos = { SSB = 5 }", "conditions.min_qsos: 'SSB' is not known. The choices: CW."),
        ("", '[deadline]\ndate = "28-06"', "deadline.date: '28-06' is no day. Write the month and the day"),
        ("", '[logs]\nformats = ["edi"]', "logs.per_band must be true"),
        ("bands", 'time_zone = "Belgrade"\nbands', "time_zone: 'Belgrade' is not known."),
        ("bands", "deadline = 7\nbands", "deadline must be a table, under the heading [deadline]."),
        ("bands", 'extends = "vidovan"\nbands', "Did you mean vidovdan? The choices: martovsko-vhf, "),
        ("bands", 'extends = ["vidovdan"]\nbands', "extends: name one file or contest"),
        ("bands", 'extends = "C:\\Users\\kup.toml"\nbands', "key extends: not valid TOML. A backslash"),
    ],
)
def test_a_mistake_names_the_key_and_the_cure(logrobot, write, old, new, message):
    result = logrobot("rules", write(changed(old, new)), "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "kup.toml" in result.stderr and message in result.stderr
    with pytest.raises(InputError) as refusal:
        load_rules(write(changed(old, new)))
    serbian = Words("sr").problem(pickle.loads(pickle.dumps(refusal.value)).message)
    assert not {"is", "must", "the", "with", "of", "or", "and"} & set(serbian.lower().split())


def test_periods_may_touch_and_may_share_their_time_in_different_modes(write):
    third = '[[period]]\nname = "3"\nmodes = ["FM"]\nstart = "07:00"\nend = "18:00"'
    assert len(load_rules(write(f'{CLEAN}{SECOND_PERIOD}start = "17:30"\nend = "18:00"\n{third}')).periods) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file sets nothing"),
        (b"# later\n", "the file sets nothing"),
        (b"PK\3\4\24\0\6\0word/document.xml", "not a text file"),
        (b"{\\rtf1 name = kup}", "not a text file"),
        (random.Random(1).randbytes(3000), "not a text file"),
        ('name = "Šćžč"\norganiser = "Đ'.encode() + b'\xff"', "line 2 has a damaged letter"),
        (b"START-OF-LOG: 3.0\n", "line 1: not valid TOML"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (b"a = " + b"9" * 5000, "not valid TOML"),
        (b"#" * (2 << 20), "too large"),
    ],
    ids=lambda value: str(value[:12]),
)
def test_a_file_that_is_no_rules_file(logrobot, write, content, message):
    result = logrobot("rules", write(content))
    assert result.exit_code == 2 and message in result.stderr


def test_a_name_that_is_no_file(logrobot, tmp_path):
    for name, message in ((tmp_path, "is a folder"), ("maraton", "mean yu-kt-maraton?"), ("x" * 999, "is neither")):
        result = logrobot("rules", name)
        assert result.exit_code == 2 and message in result.stderr
    assert load_rules("Vidovdan").id == "vidovdan"


@pytest.mark.parametrize("value", ['""', '"x"', "0", "-1", "true", "[]", '[""]', "[[1]]", "{}", "{ 1.x = {} }"])
def test_any_value_in_any_key_is_either_refused_or_described(write, value):
    tables = {"period": "period.CW", "category": "category.1", "exchange": "exchange.serial"}
    write(CLEAN, "base.toml")
    keys = {key for key in schema_keys() if "promises." not in key} | {key.partition(".")[0] for key in schema_keys()}
    for table, dot, key in (each.rpartition(".") for each in sorted(keys | {"timeline.promises"})):
        path = write(f'extends = "base.toml"\n{tables.get(table, table)}{dot}{key} = {value}')
        try:
            rules = load_rules(path)
        except InputError as refusal:
            assert "`" not in str(refusal)
        else:
            assert describe(rules, Words("sr"), Edition(rules, date(2027, 4, 16)))


@pytest.mark.parametrize("contest", built_in_contests())
def test_tidying_leaves_a_sound_contest_alone(contest):
    table = msgspec.json.decode(msgspec.json.encode(load_rules(contest)))
    assert msgspec.json.decode(msgspec.json.encode(tidied(table))) == table


@pytest.mark.parametrize(
    "line",
    [
        "password = s3cret",
        'password = "s3cret',
        'password = "s3cret\\q"',
        'password = ["s3cret"]',
        'password = "s3cret"\npassword = "s3cret"',
        'pasword = "s3cret"',
        "password s3cret",
        "s3cret==",
        "s3cret:x",
        'security = "s3cret"',
        'port = "s3cret"',
        'since = "s3cret"',
    ],
)
def test_a_mistake_in_a_configuration_never_shows_the_value(write, line):
    path = write(f'host = "mail.example.org"\nuser = "robot"\n{line}\n')
    with pytest.raises(InputError) as refusal:
        convert(read_toml(path), ImapSettings, path)
    assert "s3cret" not in str(refusal.value).replace(str(path), "")


def test_a_tables_own_check_is_passed_on():
    with pytest.raises(InputError, match=r"^config\.toml: port must be from 1 to 65535"):
        convert({"host": "mail.example.org", "user": "robot", "port": 99999}, ImapSettings, "config.toml")
