"""Whatever line a fast reader takes, the careful reader must read alike and find nothing to repair in."""

from random import Random

import pytest

from scoring.common.exchange import Field
from scoring.formats import Hints, cabrillo_regular, edi
from scoring.formats.cabrillo_line import LineRepairer
from scoring.formats.edi_record import RecordReader
from scoring.formats.exchanges import exchange_reader
from scoring.formats.notes import Notes
from tests.formats.samples import HF, VHF

LINES = 4000
CALLS = ["YU7CD", "YT6IJT", "S51AB", "9A2AB", "YU1AB/P", "E7/YU1AB", "YU70A", "K1A", "OO4ABC", "BG9AB", "4O3A", "SA5N"]
REPORTS, SERIALS = ["599", "59", "579", "55", "339"], ["001", "4", "59", "599", "0127", "1234"]
CODES, LOCATORS = ["NS", "VD", "BG", "SA", "VIDOVDAN"], ["JN95WG", "KN04FS", "JO60OO"]
TIMES = ["1702", "0000", "2359", "2400", "0905"]
EXCHANGES = {
    "code": (HF.exchange, [REPORTS, SERIALS, CODES]),
    "shortened": (HF.exchange, [REPORTS, ["VD"]]),
    "serial": (HF.exchange[:2], [REPORTS, SERIALS]),
    "locator": (VHF.exchange, [REPORTS, SERIALS, LOCATORS]),
    "unlisted_code": ((Field("report"), Field("code")), [REPORTS, [*CODES, "DX", "NIL", "X"]]),
    "text": ((Field("report"), Field("text")), [REPORTS, [*CODES, *SERIALS, "-", "JOHN"]]),
    "no_contest": ((), [REPORTS, SERIALS, CODES]),
}


def words_of(choices, chance):
    """Returns a word for each column. One of them often has a sign too many or too few."""
    words = [chance.choice(column) for column in choices]
    if chance.random() < 0.6:
        at = chance.randrange(len(words))
        cut = chance.choice([0, len(words[at]), chance.randint(0, len(words[at]))])
        words[at] = words[at][:cut] + chance.choice([*"/-.?*0O9NXØА", ""]) + words[at][cut + chance.randrange(2) :]
    return words


@pytest.mark.parametrize(("fields", "exchange"), EXCHANGES.values(), ids=EXCHANGES)
def test_cabrillo(fields, exchange):
    chance, exchanges = Random(1), exchange_reader(fields)
    opening = [["3521", "3500", "7012", "144", "1.2G", "144300"], ["CW", "PH", "FM", "RY"], ["2017-03-10"], TIMES]
    lines = ["QSO: " + " ".join(words_of([*opening, CALLS, *exchange, CALLS, *exchange], chance)) for _ in range(LINES)]
    qsos, own_calls = cabrillo_regular.read_regular([line.split() for line in lines], exchanges, False)
    assert LINES / 4 < len(qsos) < LINES
    for qso, own in zip(qsos, own_calls, strict=True):
        line, notes = lines[qso.line - 1], Notes(lines)
        careful = LineRepairer(exchanges, Hints(fields, HF.day), notes, None, False).read(
            tuple(line.split()[1:]), qso.line
        )
        assert (careful, notes.problems()) == ((qso, own), []), line


@pytest.mark.parametrize("hints", [VHF, Hints()], ids=["with_contest", "without"])
def test_edi(hints):
    chance = Random(1)
    columns = [["120303", "120304"], TIMES, CALLS, ["1", "2", "3", "6", "0", ""], *[REPORTS, SERIALS] * 2, ["", "BG"]]
    columns += [LOCATORS, ["158", "0"], *[["", "N"]] * 3, ["", "", "D"]]
    lines = [";".join(words_of(columns, chance)) for _ in range(LINES)]
    qsos, _ = edi.read_regular(lines, list(range(1, LINES + 1)), "2m", "KN03EV", hints)
    assert LINES / 8 < len(qsos) < LINES
    for qso in qsos:
        line, notes = lines[qso.line - 1], Notes(lines)
        careful = RecordReader("2m", "KN03EV", "", hints.day, hints, notes).read(line, qso.line, None)
        assert (careful, notes.problems()) == (qso, []), line
