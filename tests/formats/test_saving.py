"""A file gives the same log however an editor or a spreadsheet saved it."""

import pytest
from msgspec import structs

from scoring.formats import read_file
from scoring.formats.text import decode, latin, plain, transliterate
from tests.formats.samples import HINTS, read, shown, text_of

SAVED = {
    "utf8_with_bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16_big_endian_without_bom": lambda text: text.encode("utf-16-be"),
    "cp1250": lambda text: text.encode("cp1250"),
    "cp852": lambda text: text.encode("cp852"),
    "windows_line_ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old_mac_line_ends": lambda text: text.replace("\n", "\r").encode(),
    "doubled_carriage_returns": lambda text: text.replace("\n", "\r\r\n").encode(),
    "ctrl_z": lambda text: text.encode() + b"\x1a",
    "padded_with_zeros": lambda text: text.encode() + bytes(200),
    "blank_lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "indented": lambda text: ("  " + text.replace("\n", " \n  ")).encode(),
    "non_breaking_spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no_last_line_end": lambda text: text.rstrip().encode(),
    "decomposed_letters": lambda text: text.replace("Č", "C\u030c").replace("Š", "S\u030c").encode(),
}


def content(reading):
    (log,) = reading.logs
    return log.call, structs.asdict(log.header), shown(reading)


@pytest.mark.parametrize("name", HINTS)
@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_saved_again(name, save):
    text = text_of(name)
    assert content(read(save(text), HINTS[name])) == content(read(text, HINTS[name]))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("599 001 ČA", "cp1250"),
        ("599 001 KŠ", "cp852"),
        ("599 001 БГ", "cp1251"),
        ("CLUB: Радио-клуб Чачак", "cp1251"),
        ("CALLSIGN: YU1АВ", "cp1251"),
        ("ADDRESS: Đurđevdanska, Niš", "cp1250"),
    ],
)
def test_a_code_page_is_told_from_a_few_letters(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_a_guess_at_the_code_page_is_shown_as_the_name_that_it_gave():
    text = "CALLSIGN: YU1AB\nNAME: Đorđe Šišić\nQSO: 3530 CW 2017-03-10 1701 YU1AB 599 1 YU7CD 599 2\n"
    problems = read_file(text.encode("cp1250")).problems
    assert [each.values["details"] for each in problems if each.code == "reading.letters_as_read"] == ["Đorđe Šišić"]


def test_letters_by_look_and_by_sound():
    assert (latin("yu1ав/р Ø"), transliterate("Љиг ВР"), plain("Ђердап čvor")) == (
        "YU1AB/P 0",
        "LJig VR",
        "DJERDAP CVOR",
    )
