"""A log as it was read, whatever its format."""

from datetime import UTC, datetime, timedelta
from typing import Literal

from msgspec import Struct, field

from scoring.common.exchange import Exchange
from scoring.common.messages import Message

Format = Literal["cabrillo", "edi", "table", "adif"]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_minute(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(minutes=1)


def from_minute(minute: int) -> datetime:
    return EPOCH + timedelta(minutes=minute)


class Qso(Struct, gc=False):
    """One QSO line. Never changed once it is read."""

    line: int
    """Counts from 1 in the file (for a document or a spreadsheet, in its text)."""
    minute: int
    """The logged date and time, in minutes since 1970, as if it were UTC."""
    band: str
    """A name from `scoring.radio.bands`, "" if the log does not say, or "?" for a frequency in no band."""
    khz: int
    """0 if the log gives a band or its edge, and no frequency."""
    mode: str
    """CW, SSB, FM, AM, RTTY, DIGI, SSTV, ATV, CROSS (one side CW, the other SSB), or "" if the log does not say."""
    call: str
    sent: Exchange
    received: Exchange
    mark: Literal["", "excluded", "dupe"] = ""
    """The entrant's own mark."""
    inferred: tuple[int, ...] = ()
    """The indexes of the sent values that the log does not state as such. They contradict no partner."""


class Header(Struct):
    """What a log says of itself, as written but trimmed; "" where it says nothing."""

    category: str = ""
    """Cabrillo's `CATEGORY`, EDI's `PSect`."""
    category_operator: str = ""
    category_mode: str = ""
    category_power: str = ""
    operators: tuple[str, ...] = ()
    """Calls, in upper case."""
    name: str = ""
    address: str = ""
    club: str = ""
    equipment: str = ""
    antenna: str = ""
    watts: float | None = None
    """The highest power that the log declares as a number, in a tag or in its remarks."""
    altitude: str = ""
    claimed_score: int | None = None
    has_distances: bool = False
    """Whether the QSO records give the logger's own QRB."""
    soapbox: str = ""
    category_band: str = ""


class Log(Struct):
    format: Format
    call: str
    """As the header gives it, in upper case."""
    qsos: list[Qso]
    header: Header = field(default_factory=Header)
    band: str = ""
    """The band of a one-band (EDI) log; else ""."""
    locator: str = ""
    text: str = ""
    """The whole decoded file, with "\\n" line ends, so that `Qso.line` indexes it."""
    is_doubtful: bool = False
    """Whether the file could be read in another way too."""


class Reading(Struct):
    """What one file holds."""

    format: str
    """A `Format`, or the name of what the file is instead: "pdf", "image", "binary", "text", "empty" and so on."""
    logs: list[Log]
    """More than one where several bands are concatenated; none where the file is no log or cannot be used."""
    problems: list[Message]
    is_log: bool = True
    """False where nothing in the file looks like a log: a logo, a letter, a summary sheet."""

    @property
    def accepted(self) -> bool:
        return bool(self.logs) and not any(problem.severity == "error" for problem in self.problems)
