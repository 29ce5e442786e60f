"""Frequencies, bands and modes, as loggers and people write them. All take upper-case text."""

import re
from collections.abc import Iterable
from functools import lru_cache

from scoring.formats.text import latin, plain
from scoring.radio.bands import BANDS, band_of

CABRILLO_MODES = {"CW": "CW", "PH": "SSB", "FM": "FM", "RY": "RTTY", "DG": "DIGI"}
REPORT_DIGITS = {"CW": 3, "RTTY": 3, "SSB": 2, "FM": 2, "AM": 2}
_MODE_WORDS = {
    "CW": "CW A1 A1A TLG TELEGRAFIJA CW-R CWR",
    "SSB": "PH SSB LSB USB PHONE FONE FONI FONIJA FONIA TELEFONIJA J3E A3J",
    "FM": "FM F3E NFM",
    "AM": "AM",
    "RTTY": "RY RTTY",
    "DIGI": "DG DIG DIGI DATA FT8 FT4 PSK PSK31 PSK63 MFSK JT65 MSK144 MGM",
    "SSTV": "SSTV",
    "ATV": "ATV",
}
_MODES = {word: mode for mode, words in _MODE_WORDS.items() for word in words.split()}
# Round names of bands, in MHz, that lie outside the band or inside another one.
_ROUND_MHZ = {5: "60m", 10: "30m", 18: "17m", 24: "12m", 10_000: "3cm", 75_000: "4mm", 120_000: "2.5mm"}
_KHZ_IN = {"K": 1, "M": 1_000, "G": 1_000_000}


def read_mode(word: str) -> str | None:
    return _MODES.get(word) or _MODES.get(latin(word)) or _MODES.get(plain(word))


def mode_by_report(words: Iterable[str]) -> str:
    """Returns CW for a report of three figures, SSB for one of two, and "" where no word is a report."""
    for word in words:
        if re.fullmatch(r"[345][3-9N][9N]?", word):
            return "CW" if len(word) == 3 else "SSB"
    return ""


@lru_cache(1 << 12)
def read_frequency(word: str) -> tuple[str, int] | None:
    """Returns `Qso.band` and `Qso.khz` from kHz, MHz, GHz or metres; None where the word is none of them."""
    word = word.replace(" ", "")
    if re.fullmatch(r"[0-9]{1,2}[.,][0-9]{3}[.,][0-9]{1,3}", word):
        word = re.sub("[.,]", "", word, count=1)  # 3.521,5 is kHz with a thousands mark
    found = re.fullmatch(r"([0-9]{1,11}(?:[.,][0-9]{1,9})?)([KMG]HZ|[KGM]|CM|MM|HZ|)", word)
    if not found:
        return None
    digits, unit = found[1].replace(",", "."), found[2]
    wavelength = digits + (unit or "M").lower()
    number = float(digits)
    if unit in ("M", "CM", "MM") and wavelength in BANDS:
        return wavelength, 0
    if not unit and digits in ("160", "80", "40", "20", "15", "2"):
        return wavelength, 0
    # A wrong unit (1296 GHz) is commoner than a log for a band that does not exist.
    for scale in (_KHZ_IN.get(unit[:1], 1), 1, 1_000, 1_000_000, 0.001):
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
