"""The fast path: all regular QSO lines of a Cabrillo log at once, column by column, with no loop in Python."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress, product, repeat
from operator import itemgetter
from string import digits
from sys import intern

from scoring.common.log import Qso
from scoring.common.memo import Memo, complete_rows
from scoring.formats.cabrillo_line import is_cabrillo_frequency
from scoring.formats.callsigns import SURE_CALLS
from scoring.formats.exchanges import ExchangeReader
from scoring.formats.marks import DUPE_MARKS
from scoring.formats.moments import midnight, minutes_by_day_and_time, read_date, read_time
from scoring.formats.radio import CABRILLO_MODES, read_frequency

TRANSMITTERS = frozenset(digits)
"""What the column after the exchange can hold. Some loggers write the points there."""
_OWN_CALL_AT = 5


Shape = Sequence[Memo[str, str | None] | None]
"""For each field of one side's exchange, what reads it; None for a field that is left out."""


def _minute(written_day: str, written_time: str) -> int | None:
    day, time = read_date(written_day), read_time(written_time)
    is_regular = day and written_day == day.isoformat() and len(written_time) == 4 and written_time.isdigit()
    return midnight(day) + time if day and is_regular and time is not None else None


def _channel(word: str) -> tuple[str, int] | None:
    return read_frequency(word) if is_cabrillo_frequency(word) else None


MINUTES = minutes_by_day_and_time(_minute)
_CHANNELS = Memo(_channel)
_MODES: Memo[str, str | None] = Memo(CABRILLO_MODES.get)
_ANY_WORD: Memo[str, str | None] = Memo(intern)
_IS_TRANSMITTER: Memo[str, bool] = Memo(TRANSMITTERS.__contains__)


def read_regular(
    rows: list[list[str]], exchanges: ExchangeReader, has_transmitters: bool
) -> tuple[list[Qso], list[str]]:
    """Returns the QSOs that need no repair, and their own calls, from the words of each line in capitals."""
    whole = exchanges.exact or [_ANY_WORD] * _usual_width(rows, has_transmitters)
    shapes: list[Shape] = [whole, *exchanges.exact_shortened]
    qsos: list[Qso] = []
    own_calls: list[str] = []
    pairs = product(shapes, repeat=2) if whole else ()
    for sent, received in pairs:
        found, calls = _read_shape(rows, sent, received, has_transmitters)
        qsos += found
        own_calls += calls
    return qsos, own_calls


def _read_shape(
    rows: list[list[str]], sent: Shape, received: Shape, has_transmitters: bool
) -> tuple[Iterable[Qso], list[str]]:
    readers = [memo for memo in (SURE_CALLS, *sent, SURE_CALLS, *received) if memo is not None]
    length = _OWN_CALL_AT + len(readers) + has_transmitters
    is_candidate = [len(words) == length and words[0] == "QSO:" and words[-1] not in DUPE_MARKS for words in rows]
    if not any(is_candidate):
        return [], []
    columns = list(zip(*compress(rows, is_candidate), strict=True))
    lines, minutes, channels, modes, own_calls, *others = complete_rows(
        list(compress(range(1, len(rows) + 1), is_candidate)),
        list(map(dict.__getitem__, MINUTES.of_all(columns[3]), columns[4])),
        _CHANNELS.of_all(columns[1]),
        _MODES.of_all(columns[2]),
        *map(Memo.of_all, readers, columns[_OWN_CALL_AT:]),
        *([_IS_TRANSMITTER.of_all(columns[-1])] if has_transmitters else []),
    )
    values = iter(others)

    def exchanges(shape: Shape) -> Iterable[tuple[str, ...]]:
        return zip(*[repeat("") if memo is None else next(values) for memo in shape], strict=False)

    ours, calls, theirs = exchanges(sent), next(values), exchanges(received)
    bands, khz = map(itemgetter(0), channels), map(itemgetter(1), channels)
    return map(Qso, lines, minutes, bands, khz, modes, calls, ours, theirs), own_calls


def _usual_width(rows: list[list[str]], has_transmitters: bool) -> int:
    """Returns the number of words in an exchange. With no contest to go by, the two are taken to be equally long."""
    lengths = Counter(len(words) for words in rows if words[:1] == ["QSO:"])
    return (max(lengths, key=lengths.__getitem__, default=0) - has_transmitters - _OWN_CALL_AT - 2) // 2
