from datetime import date
from io import BytesIO

import pytest
from msgspec.structs import replace
from PIL import Image
from pypdf import PdfReader
from reportlab.pdfbase.pdfmetrics import stringWidth

from robot.reports.diplomas import Signer, diploma_letter, diploma_pdf, diplomas_pdf
from robot.reports.diplomas.citation import ordinal
from robot.text.style import Style
from robot.text.words import Words
from scoring.common.messages import InputError
from scoring.season.awards import CLUBS, PARTICIPATION, Award
from tests.publishing.making import DAY, ENGLISH, MARATON, flat, pdf_text

WINNER = Award("YU1AB/P", "YU1AB", category="SO", place=1, prize="plaque", score=873.25)
SERBIAN = Style(("sr",))


def sheet(award=WINNER, style=SERBIAN, when=2027):
    (page,) = PdfReader(BytesIO(diploma_pdf(style, MARATON, award, when))).pages
    return page


def text(*arguments):
    return flat(sheet(*arguments).extract_text())


def club_style(folder, look):
    (folder / "diploma").mkdir(exist_ok=True)
    (folder / "diploma/look.toml").write_text(look)
    return Style(("en",), folder)


def test_a_years_diploma_has_the_place_the_score_and_the_months():
    printed = text(replace(WINNER, edition_places=((date(2027, 1, 8), 2), (date(2027, 8, 13), 5))))
    for part in ("YU KT Maraton 2027", "YU1AB/P", "za osvojeno 1. mesto", "Jedan operator", "873,25", "2. jan 5. avg"):
        assert part in printed


@pytest.mark.parametrize(
    ("award", "expected"),
    [
        (replace(WINNER, place=None), "for taking part in the category SO"),
        (Award("SRS", "", category=CLUBS, place=2), "for 2nd place among the clubs"),
        (Award("SRS", "", category=PARTICIPATION, place=1), "for the most participants"),
    ],
)
def test_what_a_diploma_is_for(award, expected):
    assert expected in text(award, ENGLISH, DAY)


def test_a_second_language_is_in_small_print():
    assert "Jedan operator for 1st place in the category" in text(WINNER, Style(("sr", "en")))


def test_english_ordinals():
    expected = ["1st", "2nd", "3rd", "4th", "11th", "13th", "21st", "112th"]
    assert [ordinal(Words("en"), int(each[:-2])) for each in expected] == expected


@pytest.mark.parametrize(
    ("name", "printed"),
    [("čćđšž ČĆĐŠŽ", "čćđšž ČĆĐŠŽ"), ("ђјљњћџ ЂЈЉЊЋЏ", "ђјљњћџ ЂЈЉЊЋЏ"), ("c\u030cc\u0301\n(x)\x00📻", "čć (x) za")],
)
def test_names_are_printed_right(name, printed):
    assert printed in text(replace(WINNER, name=name))


@pytest.mark.parametrize(("repeats", "whole"), [(8, True), (500, False)])
def test_a_long_name_stays_inside_the_frame(repeats, whole):
    runs = []
    page = sheet(replace(WINNER, name="Radio klub Ш " * repeats))
    page.extract_text(visitor_text=lambda words, _, matrix, font, size: runs.append((words.strip(), matrix[4], size)))
    ((name, left, size),) = [run for run in runs if run[0].startswith("Radio klub")]
    assert left > 60
    assert left + stringWidth(name, "Noto-regular", size) < page.mediabox.width - 60
    assert size >= 10
    assert name.endswith("…") != whole


def test_the_same_award_gives_the_same_file():
    assert diploma_pdf(SERBIAN, MARATON, WINNER, DAY) == diploma_pdf(SERBIAN, MARATON, WINNER, DAY)


def test_a_club_changes_the_words_the_colours_and_the_pictures(tmp_path):
    style = club_style(tmp_path, 'main = "#ff0000"\nbackground = "paper.jpg"\nframe = false')
    Image.new("RGB", (300, 200), "ivory").save(tmp_path / "diploma/paper.jpg")
    Image.new("RGBA", (50, 80)).save(tmp_path / "logo.png")
    (tmp_path / "words").mkdir()
    (tmp_path / "words/diploma.toml").write_text('[signature]\nen = "YU1XX"')
    page = sheet(WINNER, replace(style, logo=tmp_path / "logo.png"))
    assert "YU1XX" in page.extract_text()
    assert b"1 0 0 rg" in page.get_contents().get_data()
    assert len(page.images) == 2


@pytest.mark.parametrize(
    ("look", "named"),
    [
        ('main = "blue"', "main: 'blue' is no colour"),
        ("mian = 1", "Did you mean main"),
        ('background = "x.png"', "x.png"),
    ],
)
def test_a_mistake_in_the_look_is_named(tmp_path, look, named):
    with pytest.raises(InputError, match=named):
        sheet(WINNER, club_style(tmp_path, look))


@pytest.mark.parametrize("length", [None, 0, 60])
def test_a_missing_empty_or_cut_logo_is_an_input_error(tmp_path, length):
    logo, whole = tmp_path / "logo.png", BytesIO()
    Image.linear_gradient("L").save(whole, "PNG")
    if length is not None:
        logo.write_bytes(whole.getvalue()[:length])
    with pytest.raises(InputError, match=r"logo\.png cannot be read"):
        sheet(WINNER, Style(logo=logo))


def test_one_letter_carries_all_of_a_stations_diplomas():
    awards = [WINNER, WINNER, replace(WINNER, category="SOCW", place=2, diploma=False)]
    letter = diploma_letter(ENGLISH, MARATON, awards, 2027)
    assert (letter.kind, letter.subject) == ("diploma", "YU KT Maraton 2027, YU1AB/P: diploma")
    assert [(name, kind, content[:4]) for name, kind, content in letter.attachments] == [
        ("diploma-yu-kt-maraton-2027-YU1AB-P-SO.pdf", "application/pdf", b"%PDF"),
        ("diploma-yu-kt-maraton-2027-YU1AB-P-SO-2.pdf", "application/pdf", b"%PDF"),
    ]
    assert "a plaque and a diploma for 1st place" in letter.text
    assert "* a plaque for 2nd place" in letter.text


def test_a_station_abroad_gets_the_mail_in_english_too_and_the_same_diploma():
    at_home = diploma_letter(SERBIAN, MARATON, [WINNER], 2027)
    abroad = diploma_letter(SERBIAN, MARATON, [WINNER], 2027, mail_style=SERBIAN.with_english(first=True))
    assert flat(abroad.text).index("for 1st place") < flat(abroad.text).index("za osvojeno 1. mesto")
    assert abroad.attachments == at_home.attachments


def test_each_diploma_of_a_proof_says_that_it_is_one():
    assert pdf_text(diplomas_pdf(ENGLISH, MARATON, [WINNER] * 2, 2027, Signer(), is_proof=True)).count("PROOF") == 2
    assert "PROOF" not in text(WINNER, ENGLISH)
