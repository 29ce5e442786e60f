import pytest

from scoring.formats import limits
from tests.formats.samples import HF, codes, read, text_of

CABRILLO, EDI = text_of("cabrillo.log"), text_of("band.edi")
QSO = CABRILLO.splitlines()[11] + "\n"

OVER = {
    "bytes": (lambda: CABRILLO + " " * limits.MAX_FILE_BYTES, "file_too_large"),
    "lines": (lambda: CABRILLO + "\n" * limits.MAX_LINES, "too_many_lines"),
    "line_length": (lambda: CABRILLO.replace("Uređaj", "x" * limits.MAX_LINE_LENGTH), "line_too_long"),
    "cabrillo_qsos": (lambda: CABRILLO + QSO * limits.MAX_QSOS, "too_many_qsos"),
    "edi_qsos": (lambda: EDI + (EDI.splitlines()[-1] + "\n") * limits.MAX_QSOS, "too_many_qsos"),
    "adif_qsos": (lambda: "<CALL:5>YU7CD<EOR>" * (limits.MAX_QSOS + 1), "too_many_qsos"),
    "table_qsos": (lambda: "1931 YU7CD 599 001 599 004\n" * (limits.MAX_TABLE_QSOS + 1), "too_many_qsos"),
    "table_lines": (lambda: "1931 YU7CD 599 001 599 004\n\n\n\n" * 4_000, "too_many_lines"),
    "spare_words": (lambda: CABRILLO + QSO.replace("NS", "NS NEW") * 1_001, "too_many_spare_words"),
    "bands": (lambda: EDI * (limits.MAX_LOGS_IN_FILE + 1), "too_many_logs"),
}


@pytest.mark.parametrize(("make", "code"), OVER.values(), ids=OVER)
def test_a_log_past_a_limit_is_refused_with_the_reason(make, code):
    reading = read(make())
    assert (reading.accepted, reading.is_log, codes(reading)) == (False, True, [code])


def test_a_log_at_the_limit_is_read():
    assert len(read(CABRILLO + QSO * (limits.MAX_QSOS - 4), HF).logs[0].qsos) == limits.MAX_QSOS


def test_many_lost_lines_make_a_short_list():
    reading = read(CABRILLO + QSO.replace("1702", "") * 50)
    assert codes(reading) == ["no_time"] * 20 + ["lines_lost"]
    assert reading.problems[-1].values == {"count": 30, "lines": "37–66"}
