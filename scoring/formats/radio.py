"""Frequencies, bands and modes, as loggers and people write them. All take upper-case text."""

import re
from collections.abc import Iterable
from functools import lru_cache

from scoring.formats.text import latin, plain
from scoring.radio.bands import BANDS, band_of

CABRILLO_MODES = {"CW": "CW", "PH": "SSB", "FM": "FM", "RY": "RTTY", "DG": "DIGI"}
REPORT_DIGITS = {"CW": 3, "RTTY": 3, "SSB": 2, "FM": 2, "AM": 2}
# ADIF's modes and submodes, and what radios and people call them.
_MODES = {
    "CW": "CW(?:-?[LNRU])?|PCW|A1A?|TLG|TELEGRAFIJA",
    "SSB": "PH|SSB|LSB|USB|PHONE|FON[EI]|FONIJ?A|TELEFONIJA|J3E|A3J",
    "FM": "N?FM|FM-N|F3E",
    "AM": "AM",
    "RTTY": "RY|RTTY(?:-[LRU])?|A?FSK|ASCI",
    "SSTV": "SSTV",
    "ATV": "ATV",
    "DIGI": "DG|DIGI?|DIGITAL(?:VOICE)?|DATA|MGM|FT[248]|JT(?:4|9|44|65|6M|MS)(?:[A-H]2?(?: FAST)?|-[0-9]+)?"
    r"|(?:[8BQ]?PSK(?:AM|FEC)?|MFSK|FSKH?|MSK|FST|QRA|THOR|THRBX?|THROB|DOM|CHIP|OLIVIA ?|HELLX?)(?:[0-9][\w/]*)?"
    r"|(?:DOM|THOR|ISCAT|OPERA|ROS|VARA|SCAMP|RIBBIT)(?:[-_ ][\w ]+)?|(?:FM|FSK|PSK|SLOW)HELL|PA[CX][234]?|Q[16]5"
    "|AMTOR(?:FEC)?|ARDOP|C4FM|CLO|CONTESTIA?|DMR|DOMINO(?:EX|F)?|DSTAR|DYNAMIC|FAX|FREEDV|FSQCALL|G?TOR"
    "|HFSK|JS8(?:CALL)?|M17|MT63|MTONE|NAVTEX|OFDM|PACKET|PACTOR|PKT|RTTYM|SIM31|SITORB|T10|V4|VOI|WINMOR|WSPR",
}
_OTHER_BAND_NAMES = {"2200m": "2190m", "75m": "80m", "24cm": "23cm", "5cm": "6cm", "1.25cm": "1.2cm"}
_BARE_METRES = frozenset({"160", "80", "60", "40", "30", "20", "17", "15", "12", "6", "2"})
# Round names of bands, in MHz, that lie outside the band or inside another one.
_ROUND_MHZ = {5: "60m", 10: "30m", 18: "17m", 24: "12m", 10_000: "3cm", 75_000: "4mm", 120_000: "2.5mm"}
_KHZ_IN = {"K": 1, "M": 1_000, "G": 1_000_000}


@lru_cache(1 << 14)
def read_mode(word: str) -> str | None:
    # The usual words are told without the patterns, which take long to compile.
    if word in CABRILLO_MODES or not any(map(str.isalpha, word)):
        return CABRILLO_MODES.get(word)
    spellings = dict.fromkeys((word, latin(word), plain(word)))
    return next((mode for spelt in spellings for mode, names in _MODES.items() if re.fullmatch(names, spelt)), None)


def mode_by_report(words: Iterable[str]) -> str:
    """Returns CW for a report of three figures, SSB for one of two, and "" where no word is a report."""
    for word in words:
        if re.fullmatch(r"[345][3-9N][9N]?", word):
            return "CW" if len(word) == 3 else "SSB"
    return ""


@lru_cache(1 << 12)
def read_frequency(word: str, bands: tuple[str, ...] = ()) -> tuple[str, int] | None:
    """Returns `Qso.band` and `Qso.khz` from kHz, MHz, GHz or metres; None where the word is none of them.

    A bare 10 is metres where that is one of the contest's `bands`.
    """
    word = word.replace(" ", "")
    if re.fullmatch(r"[0-9]{1,2}[.,][0-9]{3}[.,][0-9]{1,3}", word):
        word = re.sub("[.,]", "", word, count=1)  # 3.521,5 is kHz with a thousands mark
    found = re.fullmatch(r"([0-9]{1,11}(?:[.,][0-9]{1,9})?)([KMG]HZ|[KGM]|CM|MM|HZ|)", word)
    if not found:
        return ("?", 0) if word in ("SUBMM", "LIGHT") else None
    digits, unit = found[1].replace(",", "."), found[2]
    wavelength = digits + (unit or "M").lower()
    wavelength = _OTHER_BAND_NAMES.get(wavelength, wavelength)
    number = float(digits)
    if wavelength in BANDS and (unit or digits in _BARE_METRES or wavelength in bands):
        return wavelength, 0
    if unit in ("CM", "MM"):
        return "?", 0
    # A wrong unit (1296 GHz) is commoner than a log for a band that does not exist. M is metres, or else MHz.
    for scale in (1_000,) if unit == "M" else (_KHZ_IN.get(unit[:1], 1), 1, 1_000, 1_000_000, 0.001):
        khz = int(number * scale + 1e-6)
        if khz % 1000 == 0 and khz // 1000 in _ROUND_MHZ and scale >= 1_000:
            return _ROUND_MHZ[khz // 1000], 0
        if (band := band_of(khz)) != "?":
            names_band = scale >= 1_000 and khz >= 50_000 and (khz % 1000 == 0 and len(digits.partition(".")[2]) < 3)
            return band, 0 if names_band or khz == BANDS[band].low_khz else khz
    return ("?", int(number if number >= 1000 else number * 1000)) if number else ("", 0)


def read_band(text: str) -> str:
    """Returns the band that a header names (`145`, `1,3 GHz`, `23cm`, `2 m / 144 MHz`), or ""."""
    for number, unit in re.findall(r"([0-9]+(?:[.,][0-9]+)?) *([KMG]HZ|CM|MM|[MG]|)", latin(text[:100])):
        # With no unit, these mean centimetres or gigahertz to anyone who sends a log for one band.
        unit = unit or {"23": "CM", "13": "CM", "10": "G", "24": "G"}.get(number, "")
        band, _ = read_frequency(number + unit) or ("?", 0)
        if band in BANDS:
            return band
    return ""
