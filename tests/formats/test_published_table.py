"""An edition's results, read from the table in which they were published."""

import re
from datetime import date

import pytest

from scoring.common.messages import InputError
from scoring.common.wording import ShippedWords
from scoring.entries.roster import Roster, read_roster
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from scoring.season.entered import enter_table
from tests.formats.samples import word_file, xlsx_file

ROSTER = read_roster(
    b"call,club,class,club_station,member\nYU1AAA,YU1AAA,1,yes,yes\nYU1AB,YU1AAA,1,no,yes\nYU1CD,YU1AAA,1,no,yes\n"
    b"YU7EF,SRS,1,no,yes\nYT1GH,SRS,3,no,yes\nYU5KL,SRS,1,no,no\nYT7MN,,1,no,yes"
)
BLOCKS = """Maraton;zvanični rezultati

Kategorija MO
Plasman;Pozivni znak;Veza;Ukupno;Izračunati poeni
1.;YU1AAA;60;2.394;100,00

Kategorija SO
Plasman;Pozivni znak;Veza;Ukupno;Izračunati poeni
1.;YU1AB;58;2.000;100,00
2.;YU1CD/P;50;1.500;75,00
2.;YU7EF;51;1.500;75,00
4.;YU5KL;8;43;2,15

Kategorija SO SSB A
Plasman;Pozivni znak;Veza;Ukupno;Izračunati poeni
1.;YT1GH;25;816;100,00

Kontrolni dnevnici: YT7MN
"""
STANDINGS = [
    ("MO", 1, "YU1AAA", 2394, 100),
    ("SO", 1, "YU1AB", 2000, 100),
    ("SO", 2, "YU1CD/P", 1500, 75),
    ("SO", 2, "YU7EF", 1500, 75),
    ("SO", 4, "YU5KL", 43, 2.15),
    ("SOSSBA", 1, "YT1GH", 816, 100),
    ("CHECKLOG", None, "YT7MN", 0, None),
]
FLAT = "Call,Category,Score\n" + "".join(f"{row[2]},{row[0]},{row[3]}\n" for row in reversed(STANDINGS))
ROWS = [line.split(";") for line in BLOCKS.splitlines()]
MERGED = """Kat.;Mesto;Znak;Poeni
MO;1;YU1AAA;2394
SO;1;YU1AB;2 000
;2;YU1CD/P;1500
;2;YU7EF;1500
;4;YU5KL;43
SO-SSB-A;1;YT1GH;816
Kontrolni;;YT7MN;"""
HEADINGS = "Plasman;Pozivni znak;Veza;Ukupno;Izračunati poeni"


def enter(content, contest="yu-kt-maraton", roster=ROSTER):
    data = content if isinstance(content, bytes) else content.encode()
    return enter_table(data, Edition(load_rules(contest), date(2017, 3, 10)), roster)


def standings(entered):
    return [(row.category, row.place, row.call, row.score, row.percent) for row in entered.summary.entries]


def clubs(entered):
    return [(club.place, club.club, club.score) for club in entered.summary.clubs]


def said(messages):
    return " ".join(map(ShippedWords().problem, messages))


def page(rows):
    return "<html><table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows) + "</table>"


def sheet(category):
    return [["Rank", "Call", "Points", "%"]] + [
        [place, call, score, share / 100] for name, place, call, score, share in STANDINGS if name == category
    ]


def with_periods(headings):
    rows = ((place or "", call, name, 7, 70, 9, 90, score) for name, place, call, score, _ in STANDINGS)
    return [*headings, *rows]


FORMS = {
    "serbian_excel": lambda: BLOCKS.replace("\n", "\r\n").encode("cp1250"),
    "one_list_without_places": lambda: FLAT,
    "cyrillic": lambda: BLOCKS.replace("Kategorija MO", "Категорија МО").replace("Pozivni znak", "Позивни знак"),
    "titles_in_words": lambda: BLOCKS.replace("Kategorija MO", "Multi-op").replace(
        "Kategorija SO\n", "Jedan operator\n"
    ),
    "one_row_of_headings": lambda: BLOCKS.replace(f"SO\n{HEADINGS}", "SO").replace(f"A\n{HEADINGS}", "A"),
    "shared_place_left_blank": lambda: BLOCKS.replace("2.;YU7EF", ";YU7EF").replace("2.;YU1CD", "2.-3.;YU1CD"),
    "check_logs_under_a_title": lambda: BLOCKS.replace("dnevnici: ", "dnevnici\n"),
    "check_log_in_a_cell": lambda: BLOCKS.replace("Kontrolni dnevnici: YT7MN", "-;YT7MN;30;check log;"),
    "total_and_signature": lambda: f"{BLOCKS}Ukupno;;252;8.253\nZa komisiju, Petar YU1ZZ\nBeograd;20.03.2017.",
    "calls_with_spaces_and_a_count": lambda: BLOCKS.replace("YU1CD/P", "YU 1 CD / P") + "Broj dnevnika;7",
    "title_in_the_corner": lambda: re.sub("Kategorija (.*)\nPlasman", r"\1", BLOCKS),
    "cells_merged_on_a_page": lambda: page(row.split(";") for row in MERGED.replace("\n;", "\n").splitlines()),
    "web_page": lambda: page(ROWS),
    "lined_up_with_spaces": lambda: "<html><pre>" + "\n".join("".join(f"{cell:20}" for cell in row) for row in ROWS),
    "word": lambda: word_file(["Rezultati"], [row + [""] * (5 - len(row)) for row in ROWS]),
    "workbook": lambda: xlsx_file({"List1": [["", *row] for row in ROWS]}),
    "a_sheet_for_each_category": lambda: xlsx_file(
        {"MO": sheet("MO"), "SO": sheet("SO"), "SO SSB A": sheet("SOSSBA"), "Check logs": [["YT7MN"]]}
    ),
    "merged_category_cells": lambda: MERGED,
    "overall_places": lambda: (
        "Place,Call,Category,Score\n1,YU1AAA,MO,2394\n2,YU1AB,SO,2000\n3,YU1CD/P,SO,1500\n"
        "3,YU7EF,SO,1500\n5,YT1GH,SOSSBA,816\n6,YU5KL,SO,43\n,YT7MN,CHECKLOG,"
    ),
    "two_rows_of_headings": lambda: xlsx_file(
        {
            "1": with_periods(
                [
                    ["#", "Znak", "Kat", "CW", "", "Ukupno", "", ""],
                    ["", "", "", "Veze", "Poeni", "Veze", "Množ.", "Poeni"],
                ]
            )
        }
    ),
    "two_rows_on_a_page": lambda: page(
        with_periods([["#", "Znak", "Kat", "CW", "", "SSB", "", "Ukupno"], ["Veze", "Poeni", "Veze", "Poeni"]])
    ),
}


@pytest.mark.parametrize("make", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_results(make):
    entered = enter(make())
    assert (standings(entered), said(entered.doubts)) == (STANDINGS, "")
    assert clubs(entered) == [(1, "YU1AAA", 275), (2, "SRS", 177.15)]


def test_what_was_worked_out_and_what_cannot_be_had_is_said():
    notes = said(enter(FLAT.replace("Score", "Score,Town")).notes)
    for part in (
        "ignored: „Town“",
        "no places",
        "no percentage for 6",
        "ranks no clubs",
        "other period",
        "participation",
    ):
        assert part in notes
    assert "no places" not in said(enter(BLOCKS).notes)


def test_the_clubs_of_the_table_stand():
    entered = enter(f"{BLOCKS}KLUBOVI\nPlasman;Klub;Poeni\n2.;srs;180,5\n1.;RK Avala (YU1AAA);275,00\n3.;YU9ZZZ;20")
    assert clubs(entered) == [(1, "YU1AAA", 275), (2, "SRS", 180.5), (3, "YU9ZZZ", 20)]
    assert [len(club.stations) for club in entered.summary.clubs] == [3, 0, 0]
    assert said(entered.doubts).endswith("lists it apart: YU9ZZZ.")


def test_a_column_of_clubs_needs_no_roster():
    entered = enter(FLAT.replace("\n", ",yu1aaa\n").replace("Score,yu1aaa", "Score,Club"), roster=Roster())
    assert clubs(entered) == [(1, "YU1AAA", 300)]


def test_figures_that_contradict_each_other_are_shown_and_kept():
    entered = enter(BLOCKS.replace("43;2,15", "1.600;2,15"))
    assert ("SO", 4, "YU5KL", 1600, 2.15) in standings(entered)
    assert "YU5KL has place 4, and by the scores it would be 2" in said(entered.doubts)
    assert "YU5KL has 2.15%, and by the scores it would be 80.00%" in said(entered.doubts)


def test_entries_without_a_place():
    entered = enter(BLOCKS.replace("4.;YU5KL", ";YU5KL").replace("2.;YU7EF", "DQ;YU7EF"))
    unplaced = {row.call: row.status for row in entered.summary.entries if not row.place}
    assert unplaced == {"YU5KL": "unranked", "YU7EF": "disqualified", "YT7MN": "checklog"}


def test_percentages_alone_are_enough_for_the_year():
    entered = enter("SO\nZnak;%\nYU1CD;80,5\nYU1AB;100")
    assert standings(entered) == [("SO", 1, "YU1AB", 0, 100), ("SO", 2, "YU1CD", 0, 80.5)]


@pytest.mark.parametrize(
    ("contest", "title", "category"),
    [
        ("sumadija-kup", "Telegrafija", "B"),
        ("vidovdan", "Kategorija;2", "2"),
        ("sumadija-kup", "B - samo CW", "B"),
        ("martovsko-vhf", "Single operator 432 MHz", "SOB"),
    ],
)
def test_the_titles_of_other_contests(contest, title, category):
    assert standings(enter(f"{title}\nCall;Score\nYU1AB;12,345", contest)) == [(category, 1, "YU1AB", 12345, None)]


MISTAKES = {
    "call": (BLOCKS.replace("YU5KL", "YUSKL"), r"Line 12 \(4. \| YUSKL.*not a call sign"),
    "score": (BLOCKS.replace(";43;", ";4,3;"), "Line 12.*“4,3” under “Ukupno” is not a whole number"),
    "no_score": (BLOCKS.replace(";43;", ";;"), "Line 12.*the score is missing"),
    "place": (BLOCKS.replace("4.;", "4a;"), "Line 12.*not a place"),
    "title": (BLOCKS.replace("Kategorija SO SSB A", "Juniori"), "Line 16.*“Juniori”, names no category"),
    "title_like_another": (BLOCKS.replace("SO SSB A", "SO RTTY"), "Line 16.*reads as SO"),
    "letter_in_a_title": ("Rezultati\nZnak;Poeni\nYU1AB;1", "Line 3.*names no category"),
    "category": (FLAT.replace("SOSSBA", "QRP"), "Line 3.*“QRP” is no category"),
    "blank_category": (FLAT.replace("YU7EF,SO", "YU7EF,"), "Line 5.*its category is not given"),
    "twice": (f"{FLAT}YU1AB/P,SO,7", "Line 9.*listed twice.*Line 7"),
    "decimal_comma_splits_a_cell": (FLAT.replace("2394", "2,394"), "Line 8.*4 cells"),
    "separators_lost": (BLOCKS.replace("4.;YU5KL;8;43;2,15", "4. YU5KL 8 43 2,15"), "Line 12"),
    "two_scores": (FLAT.replace("Score", "Points,Points"), "Line 1.*could be the same column"),
    "side_by_side": ("Znak;Poeni;Znak;Poeni\nYU1AB;1;YU1CD;2", "one under another"),
    "no_headings": (FLAT.partition("\n")[2], "no row of headings"),
    "no_rows": ("Call,Score", "lists no station"),
    "picture": (b"\x89PNG" + bytes(40), "save as CSV"),
}


@pytest.mark.parametrize(("content", "said"), MISTAKES.values(), ids=MISTAKES)
def test_what_is_not_understood_is_named_by_its_line(content, said):
    with pytest.raises(InputError, match=said):
        enter(content)
