import random
from contextlib import suppress

import pytest

from scoring.common.log import from_minute
from scoring.common.messages import InputError
from scoring.entries.roster import read_roster
from scoring.formats import Hints
from tests.formats.samples import FIXTURES, HINTS, JUNE, read, text_of, word_file

ROUNDS = 250
PIECES = [
    *(bytes([byte]) for byte in b" \t\n\r;:,|\"'/-.=<>[]{}\\0\0\xff"),
    *(word.encode() for word in ("QSO:", "599", "YU1AB", "VD", "2400", "9" * 30, "²", "٣", "ß", "İ", "〃", "<EOR>")),
]


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice((1, 3, 10, 40))):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        new = chance.choice((b"", chance.choice(PIECES), chance.randbytes(1), data[other : other + 30]))
        data[at : at + chance.choice((0, 1, len(new), 12))] = new
    return bytes(data)


def samples():
    for name in (*HINTS, "table.doc", "table.rtf"):
        yield pytest.param((FIXTURES / name).read_bytes(), HINTS.get(name, JUNE), id=name)
    yield pytest.param(text_of("table.csv").replace(";", "  ").encode(), JUNE, id="table_with_spaces")
    yield pytest.param(word_file(text_of("table.csv").splitlines()), JUNE, id="docx")


@pytest.mark.parametrize(("data", "hints"), list(samples()))
def test_a_damaged_file_gives_a_sound_log_or_an_error(data, hints):
    chance = random.Random(1)
    for _ in range(ROUNDS):
        hinted = chance.choice((hints, Hints()))
        reading = read(damaged(data, chance), hinted)
        assert bool(reading.logs) != any(problem.severity == "error" for problem in reading.problems)
        for log in reading.logs:
            for qso in log.qsos:
                assert qso.call and from_minute(qso.minute) and 1 <= qso.line <= log.text.count("\n") + 1
                assert not hinted.exchange or len(qso.sent) == len(qso.received) == len(hinted.exchange)


def test_a_damaged_roster_is_read_or_explained():
    chance, sizes = random.Random(1), []
    for _ in range(ROUNDS):
        with suppress(InputError):
            sizes.append(len(read_roster(damaged((FIXTURES / "roster.csv").read_bytes(), chance))))
    assert 0 < len(sizes) < ROUNDS
