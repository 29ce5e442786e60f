"""A band or a mode has the same names in every format."""

import pytest

from scoring.formats.radio import read_frequency, read_mode
from tests.formats.samples import HF, VHF, read

ADIF_BANDS = (
    "2190m 630m 560m 160m 80m 60m 40m 30m 20m 17m 15m 12m 10m 8m 6m 5m 4m 2m 1.25m 70cm 33cm 23cm 13cm 9cm 6cm 3cm "
    "1.25cm 6mm 4mm 2.5mm 2mm 1mm"
)
ADIF_DIGITAL_MODES = (
    "ARDOP CHIP CLO CONTESTI DIGITALVOICE DOMINO DYNAMIC FAX FSK441 FT8 HELL ISCAT JT4 JT6M JT9 JT44 JT65 MFSK MSK144 "
    "MT63 OLIVIA OPERA PAC PAX PKT PSK PSK2K Q15 QRA64 ROS RTTYM T10 THOR THRB TOR V4 VOI WINMOR WSPR "
    "8PSK125F AMTORFEC C4FM CHIP64 DOM-M DOMINOF FMHELL FSKH105 FST4W FT4 HELL80 ISCAT-A JT4A JT9-10 JT65B2 JTMS "
    "OPERA-QSO PAC2 PSK63RC4 PSKAM10 Q65 QPSK31 QRA64A ROS-HF SCAMP_FAST THOR25X4 THOR-M THRBX1"
)


def in_each_format(band="80m", mode="CW"):
    """Returns the QSO that Cabrillo, ADIF, a table and EDI each give."""
    fields = {"CALL": "YU7CD", "TIME_ON": "1702", "BAND": band, "MODE": mode, "STATION_CALLSIGN": "YU1AB"}
    texts = [
        f"START-OF-LOG: 3.0\nCALLSIGN: YU1AB\nQSO: {band} {mode} 2017-03-10 1702 YU1AB 599 001 CA YU7CD 599 004 NS",
        "".join(f"<{name}:{len(value)}>{value} " for name, value in fields.items()) + "<RST_SENT:3>599 <EOR>",
        f"Call: YU1AB\nBand;Mode;Time;Call;Sent;Rcvd\n{band};{mode};1702;YU7CD;599 001 CA;599 004 NS",
    ]
    edi = f"[REG1TEST;1]\nPCall=YU1AB\nPBand={band}\n[QSORecords;1]\n"
    edi += f"120303;1505;YU7CD;{mode};599;001;599;004;;JN95WG;;;;;"
    return [read(text, hints).logs[0].qsos[0] for text, hints in [*((text, HF) for text in texts), (edi, VHF)]]


@pytest.mark.parametrize("band", ADIF_BANDS.split())
def test_each_of_adifs_bands(band):
    assert [qso.band for qso in in_each_format(band)] == [band.replace("1.25cm", "1.2cm")] * 4


@pytest.mark.parametrize("word", ["11M", "1.3M", "3.4M", "1.3CM", "144CM", "432MM", "SUBMM"])
def test_a_wavelength_is_never_rescaled_as_a_frequency(word):
    assert read_frequency(word)[0] == "?"


@pytest.mark.parametrize(("word", "band"), [("144M", "2m"), ("3.5M", "80m"), ("222", "1.25m"), ("1296GHZ", "23cm")])
def test_a_frequency_still_is_one(word, band):
    assert read_frequency(word)[0] == band


@pytest.mark.parametrize(
    ("word", "mode"),
    [("CW-U", "CW"), ("CWL", "CW"), ("PCW", "CW"), ("USB", "SSB"), ("FM-N", "FM"), ("ASCI", "RTTY"), ("JT65", "DIGI")],
)
def test_a_modes_other_name(word, mode):
    assert [qso.mode for qso in in_each_format(mode=word)] == [mode] * 4


def test_adifs_other_modes_are_digital():
    names = [*ADIF_DIGITAL_MODES.split(), "OLIVIA 8/250", "VARA HF", "JT9E FAST"]
    assert [name for name in names if read_mode(name) != "DIGI"] == []


def test_an_unknown_mode_is_told_by_the_report():
    assert [qso.mode for qso in in_each_format(mode="MORZE")[:3]] == ["CW"] * 3


def test_megahertz_in_a_cabrillo_log_that_gives_the_received_side_first():
    lines = [f"QSO: 14 CW 20170310 170{n} YU{n}CD 599 0{n * n % 7}1 NS YU1AB 599 00{n} CA" for n in range(1, 7)]
    (log,) = read("\n".join(["START-OF-LOG: 3.0", "CALLSIGN: YU1AB", *lines])).logs
    assert [(qso.band, qso.call) for qso in log.qsos] == [("20m", f"YU{n}CD") for n in range(1, 7)]
