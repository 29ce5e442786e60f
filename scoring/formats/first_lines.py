"""Shows how a log was read, where its layout had to be guessed."""

from scoring.common.log import Log, Qso, from_minute
from scoring.radio.bands import band_label

_LINES_SHOWN = 5


def first_lines(log: Log) -> list[tuple[str, ...]]:
    """Returns the first QSOs as they were read, or nothing where the layout is sure."""
    return lines_as_read(log) if log.format in ("table", "adif") or log.is_doubtful else []


def lines_as_read(log: Log) -> list[tuple[str, ...]]:
    """Returns the line, time, band, mode, call, sent and received exchange of the first QSOs."""
    return [_row(qso) for qso in log.qsos[:_LINES_SHOWN]]


def _row(qso: Qso) -> tuple[str, ...]:
    sent, received = (" ".join(filter(None, exchange)) for exchange in (qso.sent, qso.received))
    moment = f"{from_minute(qso.minute):%Y-%m-%d %H:%M}"
    return str(qso.line), moment, band_label(qso.band), qso.mode, qso.call, sent, received
