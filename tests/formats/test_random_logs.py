"""Simulated logs, written in random ways. Each test is seeded, and a failure names its seed."""

import re
from datetime import date
from functools import cache
from random import Random

import pytest
from msgspec import structs

from robot.demo.simulation import simulate
from scoring import Edition, Submission, load_rules, read_log
from tests.formats import random_exports, random_layouts
from tests.formats.shipped import outcome

DAYS = {
    "vidovdan": date(2027, 6, 28),
    "yu-kt-maraton": date(2027, 9, 10),
    "sumadija-kup": date(2027, 4, 9),
    "martovsko-vhf": date(2027, 3, 6),
}
ROUNDS = 100
WRITERS = {
    "table": random_layouts.write,
    "cabrillo": random_exports.cabrillo,
    "adif": random_exports.adif,
    "edi": random_exports.edi,
}


@cache
def contest(name):
    """Returns an edition, and its logs."""
    edition = Edition(load_rules(name), DAYS[name])
    simulated = simulate(edition, 16, seed=3, qsos=20, error_rate=0.03).logs
    files = [Submission(file.file_name, read_log(file.data, edition).logs[0], file.category) for file in simulated]
    return edition, [file for file in files if file.log.band in ("", "2m")]


def chosen(format_name, chance):
    edition, files = contest("martovsko-vhf" if format_name == "edi" else chance.choice(list(DAYS)))
    return edition, files, chance.choice([file.log for file in files if len(file.log.qsos) > 7])


def inferred_alike(log, rewritten):
    """Returns the clean log, with those sent values only inferred that are so in its rewritten form."""
    inferred = {(qso.minute, qso.call): qso.inferred for qso in rewritten.qsos}
    qsos = [structs.replace(qso, inferred=inferred.get((qso.minute, qso.call), ())) for qso in log.qsos]
    return structs.replace(log, qsos=qsos)


@pytest.mark.parametrize("format_name", WRITERS)
def test_a_log_in_any_layout_scores_as_the_clean_one_or_is_reported(format_name):
    reported = 0
    for seed in range(ROUNDS):
        chance = Random(seed)
        edition, files, log = chosen(format_name, chance)
        reading = read_log(WRITERS[format_name](log, edition.rules.exchange, chance), edition)
        assert reading.accepted, seed
        (rewritten,) = reading.logs
        if outcome(edition, files, log, rewritten) != outcome(edition, files, log, inferred_alike(log, rewritten)):
            assert "reading.doubtful_layout" in [problem.code for problem in reading.problems], seed
            reported += 1
    assert reported <= ROUNDS / 20


def named_lines(reading):
    lines = set()
    for problem in reading.problems:
        for first, last in re.findall("([0-9]+)–?([0-9]*)", str(problem.values.get("lines", ""))):
            lines.update(range(int(first), int(last or first) + 1))
        if problem.code in ("reading.no_time", "reading.no_call", "reading.not_a_row"):
            lines.add(problem.line)
    return lines


def spoilt(line, chance):
    """Returns a line with a few of its words lost, garbled, joined or moved."""
    parts = re.split(r"([\s;,|]+)", line)
    for _ in range(chance.choice([1, 1, 2])):
        at, other = chance.randrange(len(parts)), chance.randrange(0, len(parts), 2)
        word = parts[at]
        parts[at] = chance.choice(["", "?", word[1:], word[:-1], word + "x", f"ovde {word}", parts[other], f"({word})"])
    return "".join(parts)


@pytest.mark.parametrize("format_name", WRITERS)
def test_no_row_is_dropped_unless_its_line_is_named(format_name):
    for seed in range(ROUNDS // 2):
        chance = Random(seed)
        edition, _, log = chosen(format_name, chance)
        (whole,) = read_log(WRITERS[format_name](log, edition.rules.exchange, chance), edition).logs or [log]
        lines, rows = whole.text.split("\n"), {qso.line for qso in whole.qsos}
        for number in (min(rows), chance.choice(sorted(rows)), max(rows)):
            lines[number - 1] = spoilt(lines[number - 1], chance)
        reading = read_log("\n".join(lines).encode(), edition)
        kept = {qso.line for log in reading.logs for qso in log.qsos}
        assert not reading.accepted or rows <= kept | named_lines(reading), seed
