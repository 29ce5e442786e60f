from datetime import date

import pytest

from robot.intake.categories import categories_in
from robot.intake.subject import Subject
from scoring.common.log import Header, Log
from scoring.formats import Hints, read_file
from scoring.rules.loader import load_rules
from tests.robot.logs import edi
from tests.support.club import MARATON, cabrillo


def understood(contest, text, call="YU1AB"):
    rules = load_rules(contest)
    (log,) = read_file(cabrillo(call), Hints(rules.exchange, date(2017, 3, 10))).logs
    subject = Subject(text)
    return subject.names_call(rules, call), categories_in(subject, rules, log).meant


@pytest.mark.parametrize(
    ("text", "category"),
    [
        ("YU1AB SO", "SO"),
        ("yu1ab so-cw", "SOCW"),
        ("SO_YU1AB", "SO"),
        ("Re: maraton YU1AB, kat. SO SSB A", "SOSSBA"),
        ("Fwd: YU KT Maraton 10.03.2017 - YU1AB - MO", "MO"),
        ("YU1AB/SO", "SO"),
        ("YU1AB/P SOSSB", "SOSSB"),
        ("YU1ABSOCW", "SOCW"),
        ("[YU1AB] (so ssb)", "SOSSB"),
        ("YU1AB.log SO", "SO"),
        ("YU1АВ МО", "MO"),
        ("YU1AB single op CW", "SOCW"),
        ("YU1AB kontrola", "CHECKLOG"),
        ("YU1AB check log", "CHECKLOG"),
        ("CW SO YU1AB", "SOCW"),
        ("YU1AB\u00a0SO", "SO"),
        ("YU 1 AB MO", "MO"),
        ("yu1-ab M0", "MO"),
        ("MOYU1AB", "MO"),
        ("ЈУ1АБ СО ЦВ", "SOCW"),
        ("YU1AB MO, please check", "MO"),
    ],
)
def test_the_call_and_category_in_any_spelling_order_or_company(text, category):
    assert understood(MARATON, text) == (True, [category])


@pytest.mark.parametrize(
    ("contest", "call", "text", "expected"),
    [
        (MARATON, "YU1AB", "YU1AB", (True, [])),
        (MARATON, "YU1AB", "YU1ABC SO", (False, ["SO"])),
        (MARATON, "YU1AB", "", (False, [])),
        (MARATON, "YU0AB", "YUØAB SO", (True, ["SO"])),
        (MARATON, "YU1SO", "YU1SO MO", (True, ["MO"])),
        (MARATON, "YU1AB/P", "YU1AB SO", (True, ["SO"])),
        (MARATON, "YU1AB", "YU1AB SO MO", (True, ["SO", "MO"])),
        ("sumadija-kup", "YU1AB", "YU1ABC", (False, [])),
        ("sumadija-kup", "YU1AB", "yu1ab c", (True, ["C"])),
        ("sumadija-kup", "YU1AB/A", "YU1AB/A B", (True, ["B"])),
        ("vidovdan", "YU1AB/3", "Vidovdan 2017 YU1AB/3 kategorija 1", (True, ["1"])),
    ],
)
def test_what_only_looks_like_a_call_or_a_category(contest, call, text, expected):
    assert understood(contest, text, call) == expected


@pytest.mark.parametrize(
    ("contest", "data", "text", "expected"),
    [
        ("oktobarsko-uhf", edi(band="432 MHz"), "YU1AB 432 i 1296", []),
        ("oktobarsko-uhf", edi(band="432 MHz"), "Here is a log of YU1AB", []),
        ("oktobarsko-uhf", edi(band="432 MHz"), "I send YU1AB, e-mail 2", []),
        ("oktobarsko-uhf", edi(band="10 GHz"), "YU1AB 10 G", []),
        ("oktobarsko-uhf", edi(band="432 MHz"), "YU1AB kat. a dnevnik", ["A"]),
        ("oktobarsko-uhf", edi(band="432 MHz"), "YU1AB A log", []),
        ("martovsko-vhf", edi(), "YU1AB144 MO144", ["MOA"]),
        ("martovsko-vhf", edi(band="432 MHz"), "YU1AB MOA", ["MOB"]),
        ("martovsko-vhf", edi(band="432 MHz", section="CHECKLOG"), "YU1AB SOA", ["CHECKLOG"]),
        ("martovsko-vhf", edi(band="432 MHz", section="CHECKLOG"), "YU1AB SOB", ["SOB"]),
        ("vidovdan", cabrillo(), "YU1AB ispravka 2", []),
        ("vidovdan", cabrillo(), "YU1AB 2 vidovdan", ["2"]),
        ("sumadija-kup", cabrillo(category=""), "yu1ab a log", ["A"]),
        ("sumadija-kup", cabrillo(category=""), "YU1AB samo CW", ["B"]),
        ("sumadija-kup", cabrillo(category="A"), "YU1AB katC", ["C"]),
        (MARATON, cabrillo(), "YU1AB, radio klub Beograd", []),
        ("vidovdan", cabrillo(), "YU1AB log 2", []),
        ("vidovdan", cabrillo(), "YU1AB za organizatora", []),
        ("vidovdan", cabrillo(), "YU1AB nije kontrolni", []),
        ("vidovdan", cabrillo(), "YU1AB kat. 2, ispravljen log", ["2"]),
        ("martovsko-vhf", edi(), "YU1AB VS", ["VSA"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_only_what_is_surely_a_category_overrules_the_header(contest, data, text, expected):
    rules = load_rules(contest)
    (log,) = read_file(data, Hints(rules.exchange, date(2017, 3, 10))).logs
    assert (Subject(text).names_call(rules, "YU1AB"), categories_in(Subject(text), rules, log).meant) == (
        True,
        expected,
    )


def test_a_locator_is_not_taken_for_the_call():
    assert Subject("KN04FR YU1AB").calls()[0] == "YU1AB"


@pytest.mark.parametrize(
    ("text", "header", "meant"),
    [
        ("YU1AB CW", "SOCW", ["SOCW"]),
        ("YU1AB fonija", "SOSSB", ["SOSSB"]),
        ("YU1AB fonija", "SOSSBA", ["SOSSBA"]),
        ("YU1AB 3. klasa", "SOSSBA", ["SOSSBA"]),
        ("YU1AB SO SSB 3. klasa", "SOSSBA", ["SOSSBA"]),
        ("Dnevnik YU1AB, SO SSB (3.klasa), pozdrav", "SOSSBA", ["SOSSBA"]),
        ("Maraton YU1AB kat. fonija", "SOSSB", ["SOSSB"]),
        ("YU1AB CW", "SOSSB", []),
        ("YU1AB nije CW", "SOCW", []),
        ("YU1AB 3", "SOSSBA", []),
    ],
)
def test_a_mode_or_class_in_words_names_the_header_s_category_where_it_fits(text, header, meant):
    log = Log("cabrillo", "YU1AB", [], Header(header))
    assert categories_in(Subject(text), load_rules(MARATON), log).meant == meant
