"""QSO lines as they are shown to someone other than the committee."""

import re

from scoring.common.exchange import Exchange
from scoring.common.log import Qso, from_minute
from scoring.entries.results import Line, Sheet
from scoring.radio.bands import BANDS
from scoring.rules.schema import Rules

_CABRILLO_MODES = {"SSB": "PH", "RTTY": "RY", "DIGI": "DG", "": "-"}
_NO_CALL_OR_EXCHANGE = re.compile(r"[^A-Z0-9/.-]")
_LONGEST_WORD = 20
_LONGEST_QUOTE = 160
_LOWEST_VHF_KHZ = 50_000


def word(text: str) -> str:
    """Returns a call or a field of an exchange, with nothing in it that could be markup or an address."""
    return _NO_CALL_OR_EXCHANGE.sub("?", text[:_LONGEST_WORD]) or "-"


def exchange_text(rules: Rules, exchange: Exchange) -> str:
    """Writes an exchange as a log would, with serials of three digits."""
    return " ".join(
        word(value.zfill(3) if field.kind == "serial" and value.isdecimal() else value)
        for field, value in zip(rules.exchange, exchange, strict=False)
    )


def rebuilt_line(rules: Rules, own_call: str, qso: Qso) -> str:
    """Makes a Cabrillo line from what was read, so that it holds nothing else of the file."""
    # A published line that today's reader cannot read has no time.
    moment = f"{from_minute(qso.minute):%Y-%m-%d %H%M}" if qso.minute else "? ?"
    return (
        f"{'X-' if qso.mark == 'excluded' else ''}QSO: {_frequency(qso):>5} {_CABRILLO_MODES.get(qso.mode, qso.mode)} "
        f"{moment} {word(own_call):<9} {exchange_text(rules, qso.sent):<11} "
        f"{word(qso.call):<9} {exchange_text(rules, qso.received)}{' DUPE' if qso.mark == 'dupe' else ''}"
    )


def _frequency(qso: Qso) -> str:
    band = BANDS.get(qso.band)
    if band and band.low_khz >= _LOWEST_VHF_KHZ:
        return band.label.replace(" MHz", "").replace(" GHz", "G").replace("1.3G", "1.2G")
    return str(qso.khz or (band.low_khz if band else "-"))


class Quoter:
    """Quotes a line as its sender wrote it, or rebuilt where the text could hold something personal."""

    def __init__(self, rules: Rules, public: bool) -> None:
        self._rules = rules
        self._public = public
        self._texts: dict[Sheet, list[str]] = {}

    def __call__(self, line: Line) -> str:
        sheet = line.sheet
        if self._public or sheet.log.format not in ("cabrillo", "edi") or not sheet.log.text:
            return " ".join(rebuilt_line(self._rules, sheet.log.call, line.qso).split())
        if sheet not in self._texts:
            self._texts[sheet] = sheet.log.text.split("\n")
        return " ".join(self._texts[sheet][line.qso.line - 1].split())[:_LONGEST_QUOTE]
