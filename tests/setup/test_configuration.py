import multiprocessing
import os
import re
import tempfile
import tomllib
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, date, datetime
from pathlib import Path

import msgspec
import pytest

from robot.club.config import ConfigFile, load_config
from robot.setup.config_file import InitAnswers, Server, config_text
from robot.setup.doctor import run_checks
from robot.system.folders import data_folder_fault, user_name
from robot.text.words import Words
from tests.setup.helpers import names
from tools.reference import default_of, schema_keys

TOP = Path(__file__).parents[2]
EXAMPLE = (TOP / "config.example.toml").read_text("utf-8")
KEYS = schema_keys(msgspec.inspect.type_info(ConfigFile))
SMALL = """\
language = "en"
[imap]
host = "127.0.0.1"
user = "robot"
password = "hunter2š"
since = 2017-03-01
[smtp]
host = "127.0.0.1"
from = "Radio-klub Čačak <robot@example.org>"
[manager]
email = "manager@example.org"
[[contest]]
rules = "yu-kt-maraton"
"""
NOBODY = 65534


def example_keys():
    """Set or commented out, with its value."""
    table = ""
    for heading, line in re.findall(r"(?m)^(?:# )?(?:\[+([\w.]+)\]+|(\w+ = .*))$", EXAMPLE):
        table = f"{heading}." if heading else table
        yield from ((table + key, value) for key, value in tomllib.loads(line).items())


def test_the_example_loads():
    assert list(load_config(TOP / "config.example.toml").contests) == ["yu-kt-maraton"]


def test_the_example_is_what_init_writes():
    answers = InitAnswers(
        address="robot@example.org",
        user="robot@example.org",
        manager="manager@example.org",
        imap=Server("mail.example.org", 993, "tls"),
        smtp=Server("mail.example.org", 465, "tls"),
        since=date(2027, 1, 1),
        contests=("yu-kt-maraton",),
    )
    assert config_text(answers, "en") == EXAMPLE


def test_the_example_has_every_key_and_shows_the_true_defaults():
    shown = dict(example_keys())
    shown |= {f"contest.later.{key}": value for key, value in shown.pop("contest.later")[0].items()}
    assert shown.keys() <= KEYS.keys()
    for key in KEYS.keys() - shown.keys():
        assert ".oauth." in key
        assert re.search(rf"\b{key.rpartition('.')[2]}\b", EXAMPLE), key
    for key, value in shown.items():
        if default := default_of(KEYS[key]):
            assert default is msgspec.NODEFAULT or msgspec.convert(value, type(default)) == default, key


def test_the_reference_has_every_key():
    page = (TOP / "docs/reference/configuration.md").read_text("utf-8")
    assert [key for key in KEYS if not re.search(rf"\b{key.rpartition('.')[2]}\b", page)] == []


MISTAKES = [
    ('"en"', '"srpski"', "language must be one of"),
    ("language", "langauge", "Did you mean language?"),
    ('"hunter2š"', "hunter2š", "line 5, key password: not valid TOML"),
    ('"hunter2š"', '"hunter2\\š"', "key password: not valid TOML. A backslash"),
    ('"hunter2š"', '"hunter2š', "key password: not valid TOML. A quotation mark"),
    ('"hunter2š"', '["hunter2š"]', "imap.password must be text"),
    ('password = "hunter2š"', "hunter2š", "line 5: not valid TOML"),
    ('"hunter2š"', '""', "imap.password: it is missing"),
    ("[smtp]", '[smtp]\nuser = "robot"', "smtp.password: it is missing"),
    ("password =", "pasword =", "imap.pasword is not a known key. Did you mean password?"),
    ("password =", "password_env =", "[imap] password_env names is not set"),
    ("password =", 'password_file = "p"\npassword =', "Keep only one"),
    ('password = "hunter2š"', 'password_file = "~nobody-at-all/p"', "imap: a path begins with ~"),
    ("2017-03-01", "1/3/2017", "key since"),
    ("2017-03-01", '"1/3/2017"', "imap.since must be a date"),
    ("2017-03-01", '"31.2.2017."', "imap.since must be a date"),
    ("[manager]", '[web]\nurl = "http://example.org"\n[manager]', "web: url must begin with https://"),
    ("[manager]", '[web]\nlisten = "0.0.0.0:8080"\n[manager]', "web: url must begin with https://"),
    ("[manager]", '[web]\nlisten = "8080"\n[manager]', "web: listen must be an address and a port"),
    ("[manager]", '[manager]\ncommittee = "a@example.org"', "manager.committee must be a list"),
    ("[manager]", '[manager]\ncommittee = ["YU1AB"]', "committee must be a list of mail addresses"),
    ('host = "127.0.0.1"', 'host = "127.0.0.1:993"', "imap: host must be the server's name alone"),
    ("[manager]\n", "", "smtp.email is not a known key. It belongs under [manager]"),
    ("manager@example.org", "a@example.org, b@example.org", "email must be one mail address"),
    ("[manager]", '[manager]\ndigest_time = "24:00"', "digest_time must be a time"),
    ("[manager]", '[manager]\nheartbeat_url = "example.org/hunter2"', "heartbeat_url must begin"),
    ("[[contest]]", "[contest]", "under the heading [[contest]]"),
    ("yu-kt-maraton", "yu-kt-marathon", "contest[1].rules: 'yu-kt-marathon' is neither"),
    ("[[contest]]", '[[contest]]\nrules = "yu-kt-maraton"\n[[contest]]', "contest[2].rules: yu-kt-maraton is"),
    ("[[contest]]", '[[contest]]\nroster = "none.csv"', "contest[1].roster: "),
    ("[[contest]]", '[[contest]]\nroster = "."', "is not a file"),
    ("[[contest]]", '[[contest]]\nroster = "config.toml"', "contest[1].roster: "),
    ("[[contest]]", '[[contest]]\ndata_dir = "data"', "It belongs at the top of the file"),
    ("[[contest]]", '[site]\nfolder = "."\n[[contest]]', "would be published"),
    ("[[contest]]", "[backup]\nkeep = -1\n[[contest]]", "backup.keep must be a whole number from 0"),
    ("[imap]", 'time_zone = "Belgrade"\n[imap]', "time_zone is not known"),
    ("[imap]", "poll_seconds = 0\n[imap]", "poll_seconds must be a whole number from 1 up to 600"),
    ("[imap]", 'templates = "config.toml"\n[imap]', "is not a folder"),
    ("[imap]", f'logo = "{"x" * 300}"\n[imap]', "logo: "),
    ("[imap]", 'data_dir = "robot\\new"\n[imap]', "data_dir: a backslash is special"),
    ("[imap]", 'data_dir = "~nobody-at-all/data"\n[imap]', "data_dir: a path begins with ~"),
    ("[imap]", 'data_dir = "config.toml"\n[imap]', "is a file, not a folder"),
    ("[imap]", 'data_dir = "config.toml/data"\n[imap]', "is a file, not a folder"),
]


@pytest.mark.parametrize(("old", "new", "said"), MISTAKES)
def test_a_mistake_gets_one_message(logrobot, tmp_path, old, new, said):
    (tmp_path / "config.toml").write_text(SMALL.replace(old, new, 1), "utf-8")
    [line] = logrobot("tick", status=2).output.splitlines()
    assert said in line
    assert "hunter2" not in line
    assert names(tmp_path) == ["config.toml"]


@pytest.mark.parametrize(("old", "new"), [each[:2] for each in MISTAKES if "password_env" not in each[1]])
def test_doctor_tells_each_mistake_in_serbian(tmp_path, old, new):
    (path := tmp_path / "config.toml").write_text(SMALL.replace(old, new, 1), "utf-8")
    finding = next(run_checks(path, datetime.now(UTC), ("sr",), send_test=False))
    assert (finding.check, finding.status) == ("configuration", "failed")
    assert not {"is", "must", "the", "not", "with", "of", "or", "and"} & set(finding.message.lower().split())
    assert "hunter2" not in finding.message


def test_a_path_with_a_full_stop_stays_whole_in_serbian(tmp_path):
    path = tmp_path / "2027. godina" / "config.toml"
    (finding,) = run_checks(path, datetime.now(UTC), ("sr",), send_test=False)
    assert finding.message.startswith(f"Datoteka {path} ne postoji.")


@pytest.mark.parametrize("day", ["1.6.2026.", "01.06.2026", '"1. 6. 2026."', '"2026-06-01"'])
def test_a_date_as_it_is_written_in_serbia(tmp_path, day):
    (tmp_path / "config.toml").write_text(SMALL.replace("2017-03-01", day) + f"dates = [{day}]\n", "utf-8")
    config = load_config(tmp_path / "config.toml")
    assert (config.imap.since, *config.file.contests[0].dates) == (date(2026, 6, 1), date(2026, 6, 1))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_as_windows_saves_it(tmp_path, encoding):
    text = SMALL.replace("[manager]", "[manager]\ndigest_time = 3:30").replace('"en"', "“en”")
    (tmp_path / "config.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    config = load_config(tmp_path / "config.toml")
    assert (config.imap.password, config.smtp.sender[11:16]) == ("hunter2š", "Čačak")
    assert (config.languages, config.manager.digest_time) == (("en",), "03:30")


@pytest.mark.parametrize("folder", [".", "..", "~", "photos"])
def test_a_folder_with_other_uses_is_left_as_it_is(logrobot, tmp_path, monkeypatch, folder):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in ("home", "etc", "etc/photos"):
        (tmp_path / name).mkdir()
    (tmp_path / "etc/photos/antenna.jpg").touch()
    (tmp_path / "etc/config.toml").write_text(f'data_dir = "{folder}"\n{SMALL}', "utf-8")
    place = tmp_path / "etc" / Path(folder).expanduser()
    place.chmod(0o755)
    before = names(place)
    assert "a folder of its own" in logrobot("--config", "etc/config.toml", "status", status=2).output
    assert (place.stat().st_mode & 0o777, names(place)) == (0o755, before)


def test_an_empty_folder_is_taken_and_closed(logrobot, tmp_path):
    (tmp_path / "config.toml").write_text(SMALL, "utf-8")
    (tmp_path / "data").mkdir()
    (tmp_path / "data").chmod(0o755)
    logrobot("status", status=1)
    assert (tmp_path / "data").stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize("has_run", [True, False])
@pytest.mark.parametrize("command", ["status", "tick", "backup", "doctor"])
def test_root_leaves_no_file_in_another_users_data(logrobot, tmp_path, monkeypatch, command, has_run):
    (config := tmp_path / "config.toml").write_text(SMALL.replace("[imap]", "[imap]\nport = 1"), "utf-8")
    config.write_text(config.read_text("utf-8").replace("[smtp]", "[smtp]\nport = 1"), "utf-8")
    owned = tmp_path / "data" if has_run else config
    if has_run:
        owned.mkdir()
    if os.geteuid() == 0:
        os.chown(owned, NOBODY, -1)
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert f"`sudo -u {user_name(owned.stat().st_uid)}`" in logrobot(command, status=2).output
    assert sorted(tmp_path.rglob("*")) == sorted({config, owned})


def test_a_folder_that_cannot_be_made_is_told_with_the_command_that_makes_it():
    uid, fork = os.geteuid() or NOBODY, multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1, fork, os.setuid, (uid,)) as ordinary_user:
        Path(name).chmod(0o555)
        fault = ordinary_user.submit(data_folder_fault, Path(name, "data"), Path(name, "config.toml")).result()
    assert Words("en").problem(fault).endswith(f"sudo install -d -o {user_name(uid)} {name}/data")
