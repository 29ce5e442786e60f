from pathlib import Path

import pytest

from scoring.common.messages import InputError
from scoring.radio.calls import home_call, prefix
from scoring.radio.countries import read_countries

FILE = (Path(__file__).parents[1] / "support/cty.dat").read_bytes()
DEBIAN = Path("/usr/share/hamradio-files/cty.dat")
PLACES = {
    "YT1AB": "YU EU",
    "DL1ABC/YU": "YU EU",
    "YU/DL1ABC/P": "YU EU",
    "DL1ABC/QRP": "DL EU",
    "DL1ABC/M": "DL EU",
    "DL1ABC/YOTA": "DL EU",
    "DL1ABC/QQ": "DL EU",
    "M/DL1ABC": "G EU",
    "MM/DL1ABC": "GM EU",
    "DL1ABC/MM": " ",
    "DL1ABC/AM": " ",
    "Q1AB": " ",
    "UA3AB/9": "UA9 AS",
    "UA9AB/3": "UA EU",
    "KH6QQQ": "KH6 OC",
    "KH6AB/7": "K NA",
    "K1AB/KH6": "KH6 OC",
    "K1AB/AG": "K NA",
    "KG4AB": "KG4 NA",
    "KG4ABC": "K NA",
    "VP2E/K1A": "VP2E NA",
    "IG9AB": "I AF",
}


@pytest.mark.parametrize(("call", "place"), {**PLACES, "KH6XYZ": "K NA", "KH6XYZ/P": "K NA", "UA9XA": "UA9 EU"}.items())
def test_where_a_call_is(call, place):
    assert " ".join(read_countries(FILE).place_of[call]) == place


@pytest.mark.skipif(not DEBIAN.exists(), reason="hamradio-files is not installed")
def test_the_real_file_is_read_in_the_same_way():
    countries = read_countries(DEBIAN.read_bytes())
    assert len(countries.names) >= 340
    assert {call: " ".join(countries.place_of[call]) for call in PLACES} == PLACES
    assert countries.place_of["TA1AB"] == ("TA", "EU")


@pytest.mark.parametrize(
    ("call", "home", "wpx"),
    [
        ("9A/W3WM", "W3WM", "9A0"),
        ("KT4Q/KL7", "KT4Q", "KL7"),
        ("SV2/Z35M/P", "Z35M", "SV2"),
        ("DL1AB/F", "DL1AB", "F0"),
        ("HC8M/5", "HC8M", "HC5"),
        ("VP2V/W1AB", "W1AB", "VP2"),
        ("K1A/VP2E", "K1A", "VP2"),
        ("VP2E/P", "VP2E", "VP2"),
        *((f"N8AB/{way}", "N8AB", "N8") for way in ("MM", "E", "J", "AE", "QRP", "YOTA")),
    ],
)
def test_the_prefix_of_a_portable_call(call, home, wpx):
    assert (home_call(call), prefix(call)) == (home, wpx)


def test_a_file_from_windows_is_the_same():
    saved = b"\xef\xbb\xbf" + FILE.replace(b"\n", b"\r\n") + b"\x1a"
    assert read_countries(saved).names == read_countries(FILE).names


@pytest.mark.parametrize("data", [b"", b"<html>Not found</html>", FILE[:200], FILE[:-3], b"YU,Serbia,296,EU,YT YU;"])
def test_a_file_that_is_cut_short_or_of_another_kind_is_refused(data):
    with pytest.raises(InputError, match="damaged, or is no cty"):
        read_countries(data)
