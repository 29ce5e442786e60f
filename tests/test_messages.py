"""Every exception that a person can meet carries a message, which both languages can word."""

import ast
import pickle
import subprocess
import sys
from datetime import date
from importlib import import_module
from pathlib import Path
from string import Formatter

import pytest

from robot.club.config import load_config
from robot.mail.errors import MailError
from robot.service.supervisor import run_tick
from robot.system.errors import StorageError
from robot.text.refusal import Mistake
from robot.text.words import Words
from scoring.common.messages import InputError, MessageError, located, message
from scoring.common.wording import TEMPLATES, read_topic
from scoring.rules.loader import load_rules
from scoring.rules.toml_files import SettingError
from tests.faults.counting import all_sent
from tests.support.club import SATURDAY, at

TOP = Path(__file__).parents[1]
SOURCES = [*TOP.glob("robot/**/*.py"), *TOP.glob("scoring/**/*.py")]
RAISED = ("InputError", "SettingError", "Refusal", "Mistake", "Fault", "Crash", "LimitError")
CAUGHT_INSIDE = {"_SlowWorkNeeded", "NoText", "IsWorkbook"}


@pytest.fixture(scope="module")
def nodes():
    return [(path, node) for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def test_every_exception_that_leaves_its_room_carries_a_message(nodes):
    for path, node in nodes:
        if isinstance(node, ast.ClassDef) and any(
            ast.unparse(base).endswith(("Error", "Exception")) for base in node.bases
        ):
            module = import_module(".".join(path.relative_to(TOP).with_suffix("").parts).removesuffix(".__init__"))
            assert node.name in CAUGHT_INSIDE or issubclass(getattr(module, node.name), MessageError), node.name


def test_every_error_is_raised_with_a_key_and_the_values_of_its_sentence(nodes):
    calls = [(path, node) for path, node in nodes if isinstance(node, ast.Call) and node.args]
    for path, call in calls:
        key, place = call.args[0], f"{path}:{call.lineno}"
        if getattr(call.func, "id", "") not in (*RAISED, "message"):
            continue
        if isinstance(key, ast.JoinedStr):
            assert not any(" " in part.value for part in key.values if isinstance(part, ast.Constant)), place
        elif isinstance(key, ast.Constant):
            topic, _, name = key.value.partition(".")
            assert name in read_topic(TEMPLATES, topic), place
            texts = read_topic(TEMPLATES, topic)[name].values()
            needed = {field for text in texts for _, field, _, _ in Formatter().parse(text) if field}
            given = {keyword.arg for keyword in call.keywords}
            assert None in given or needed <= given, place


@pytest.mark.parametrize(
    "fault",
    [
        InputError(located("a.toml", message("mistakes.unreadable", cause=PermissionError(13, "Permission denied")))),
        SettingError("mistakes.port"),
        Mistake("command.no_logs_on", message("roster.empty"), contest="kup", day=date(2027, 3, 12)),
        MailError("login", "fault.no_password", table="imap"),
        StorageError(Path("logrobot.sqlite"), OSError(28, "No space left on device")),
    ],
    ids=lambda fault: type(fault).__name__,
)
def test_an_exception_crosses_to_another_process_whole(fault):
    copy = pickle.loads(pickle.dumps(fault))
    assert (type(copy), vars(copy)) == (type(fault), vars(fault))
    assert str(copy) == Words("en").problem(fault.message) != Words("sr").problem(fault.message)


def test_a_path_that_looks_like_a_date_stays_a_path():
    assert Words("sr").problem(message("mistakes.no_path", path=Path("2027-03-12"))).startswith("2027-03-12 ne postoji")


def test_the_public_error_reads_as_english_without_the_robot():
    program = """
import sys, scoring
try:
    scoring.read_roster(b"call,club,class,club_station,member\\nYU1AB,,1,no,maybe")
except scoring.InputError as fault:
    print(fault, "robot" in sys.modules)
"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=TOP, check=True).stdout
    assert said == "Roster, line 2: member is 'maybe'. Write yes or no (da or ne). False\n"


def test_an_alert_about_a_rules_file_is_in_the_managers_language(club, tmp_path):
    club.configure(language="sr")
    (rules := tmp_path / "kup.toml").write_text('extends = "vidovdan"\ntime_zone = "Beograd"')
    with pytest.raises(InputError) as mistake:
        load_rules(rules)
    run_tick(load_config(club.config), at(SATURDAY), config_fault=mistake.value.message)
    (alert,) = all_sent(club)
    assert "time_zone: vremenska zona 'Beograd' nije poznata." in alert.words
