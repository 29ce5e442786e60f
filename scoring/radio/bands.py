"""The amateur bands."""

from typing import NamedTuple


class Band(NamedTuple):
    """An amateur band."""

    low_khz: int
    high_khz: int
    label: str


BANDS = {
    "2190m": Band(135, 138, "136 kHz"),
    "630m": Band(472, 479, "472 kHz"),
    "560m": Band(501, 504, "501 kHz"),
    "160m": Band(1_800, 2_000, "1.8 MHz"),
    "80m": Band(3_500, 4_000, "3.5 MHz"),
    "60m": Band(5_250, 5_450, "5 MHz"),
    "40m": Band(7_000, 7_300, "7 MHz"),
    "30m": Band(10_100, 10_150, "10 MHz"),
    "20m": Band(14_000, 14_350, "14 MHz"),
    "17m": Band(18_068, 18_168, "18 MHz"),
    "15m": Band(21_000, 21_450, "21 MHz"),
    "12m": Band(24_890, 24_990, "24 MHz"),
    "10m": Band(28_000, 29_700, "28 MHz"),
    "8m": Band(40_000, 45_000, "40 MHz"),
    "6m": Band(50_000, 54_000, "50 MHz"),
    "5m": Band(54_001, 69_900, "60 MHz"),
    "4m": Band(70_000, 70_500, "70 MHz"),
    "2m": Band(144_000, 148_000, "144 MHz"),
    "1.25m": Band(222_000, 225_000, "222 MHz"),
    "70cm": Band(430_000, 440_000, "432 MHz"),
    "33cm": Band(902_000, 928_000, "902 MHz"),
    "23cm": Band(1_200_000, 1_300_000, "1.3 GHz"),
    "13cm": Band(2_300_000, 2_450_000, "2.3 GHz"),
    "9cm": Band(3_300_000, 3_500_000, "3.4 GHz"),
    "6cm": Band(5_600_000, 5_850_000, "5.7 GHz"),
    "3cm": Band(10_000_000, 10_500_000, "10 GHz"),
    "1.2cm": Band(24_000_000, 24_250_000, "24 GHz"),
    "6mm": Band(47_000_000, 47_200_000, "47 GHz"),
    "4mm": Band(75_500_000, 81_000_000, "76 GHz"),
    "2.5mm": Band(119_980_000, 123_000_000, "122 GHz"),
    "2mm": Band(134_000_000, 149_000_000, "134 GHz"),
    "1mm": Band(241_000_000, 250_000_000, "241 GHz"),
}


def band_of(khz: float) -> str:
    """Returns the band that holds a frequency, or "?"."""
    return next((name for name, band in BANDS.items() if band.low_khz <= khz <= band.high_khz), "?")


def band_label(name: str) -> str:
    """Names a band by its frequency, as in "144 MHz"."""
    return BANDS[name].label if name in BANDS else name
