from datetime import date

import pytest

from robot.text.words import Words
from scoring.common.messages import InputError
from scoring.common.wording import ShippedWords
from scoring.entries.roster import Member, Roster, read_roster
from tests.formats.samples import FIXTURES, text_of, xlsx_file

CLEAN = text_of("roster.csv")
HEADINGS = CLEAN.partition("\n")[0] + "\n"
JANUARY, DECEMBER = date(2017, 1, 13), date(2017, 12, 8)
SERBIAN = """sep=;
Spisak članova za 2017. godinu;;;
;;;
R. br.;Pozivni znak;Klub;Klasa;Klupska stanica;Član (da/ne);Ime i prezime;Važi od;Stari znak;Napomena
1;yu1efg;YU1EFG;I;DA;da;Radio-klub Čačak;;;"prvi; red
drugi red"
2;YU1AB ;yu1efg;2.;ne;da;;;
3;YU1АВ;YU7KLM;II;;x;;25.03.2017.;
4;YU5GH;YU7KLM;3. klasa;ne;ne
5;YT5A/P;YU7KLM;1;ne;da;-;1.6.2017;yu5gh
;;;
Ukupno: 5;;;
"""
LACKING = ("class", "club_station", "member")
CYRILLIC = SERBIAN.replace("Spisak članova", "Списак").replace("Član (da/ne)", "Члан").replace(";da", ";да")


def everything(roster):
    days = (JANUARY, date(2017, 3, 24), date(2017, 3, 25), date(2017, 5, 31), date(2017, 6, 1))
    return [roster.member(call, day) for call in ("YU1EFG", "YU1AB", "YU5GH", "YT5A") for day in days]


def test_a_station_is_found_by_its_home_call():
    roster = read_roster(CLEAN.encode())
    assert roster.member("9A/YU1EFG/P", JANUARY) == Member("YU1EFG", "YU1EFG", "1", True, True, "", "Radio-klub Čačak")
    assert (len(roster), roster.member("YU9ZZ", JANUARY)) == (4, None)


def test_no_roster_knows_nobody():
    assert not Roster() and not read_roster(HEADINGS.encode())
    assert (Roster().member("YU1AB", JANUARY), Roster().current_call("YU1AB/P", JANUARY)) == (None, "YU1AB")


def test_a_transfer_holds_from_its_day():
    roster = read_roster(CLEAN.encode())
    assert [roster.member("YU1AB", date(2017, 3, day)).club for day in (24, 25)] == ["YU1EFG", "YU7KLM"]


def test_a_change_of_call_holds_from_its_day_under_either_call():
    roster = read_roster(CLEAN.encode())
    assert [roster.current_call("YU5GH", day) for day in (JANUARY, DECEMBER)] == ["YU5GH", "YT5A"]
    for call in ("YU5GH", "YT5A"):
        assert [roster.member(call, day).licence_class for day in (JANUARY, DECEMBER)] == ["3", "1"]


def test_a_previous_call_needs_no_row_of_its_own():
    roster = read_roster(f"{HEADINGS}YT5A,YU7KLM,1,no,yes,,2017-06-01,YU5GH".encode())
    assert roster.member("YU5GH", JANUARY) == Member("YU5GH", "YU7KLM", "1", False, True)


def test_a_call_that_is_issued_again_is_the_new_holders():
    roster = read_roster(f"{CLEAN}YU5GH,YU1EFG,2,no,yes,,2017-11-01,".encode())
    assert [roster.member("YU5GH", day).call for day in (date(2017, 7, 1), DECEMBER)] == ["YT5A", "YU5GH"]


def test_a_return_to_an_earlier_call():
    roster = read_roster(f"{CLEAN}YU5GH,YU7KLM,1,no,yes,,2017-11-01,YT5A".encode())
    assert {roster.current_call(call, DECEMBER) for call in ("YU5GH", "YT5A")} == {"YU5GH"}


def test_a_newcomer_is_unknown_before_the_day():
    assert read_roster(f"{HEADINGS}YU1AB,YU1EFG,2,no,yes,,2017-03-25,".encode()).member("YU1AB", JANUARY) is None


def test_a_transfer_in_the_next_year_is_allowed():
    roster = read_roster(f"{CLEAN}YU1AB,YU1EFG,2,no,yes,,2018-01-01,".encode())
    assert roster.member("YU1AB", date(2018, 1, 12)).club == "YU1EFG"


SAVED = {
    "serbian_excel": SERBIAN.replace("YU1АВ", "YU1AB").replace("\n", "\r\n").encode("cp1250"),
    "utf8_with_bom": SERBIAN.encode("utf-8-sig"),
    "cyrillic": CYRILLIC.encode(),
    "unicode_text": CLEAN.replace(",", "\t").encode("utf-16"),
    "error_in_the_first_cell": SERBIAN.replace("4;YU5GH", "#REF!;YU5GH").replace("Ukupno: 5;", "5;Ukupno").encode(),
    "repeated_row": (CLEAN + CLEAN.splitlines()[2]).encode(),
    "dates_with_times": CLEAN.replace("-25", "-25 00:00:00").encode(),
    "american_dates": CLEAN.replace("2017-03-25", "3/25/2017").replace("2017-06-01", "6/1/2017").encode(),
    "month_names": CLEAN.replace("2017-03-25", "25. mart 2017.").replace("2017-06-01", "1 Jun 2017").encode(),
    "dates_as_numbers": CLEAN.replace("2017-03-25", "42819").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_saved_again(data):
    assert everything(read_roster(data)) == everything(read_roster(CLEAN.encode()))


def test_cyrillic_code_page():
    data = "Знак;Клуб;Класа;Клупска станица;Члан;Имејл\nYU1AB;Чачак;трећа;не;да;yu1ab@example.org".encode("cp1251")
    assert read_roster(data).member("YU1AB", JANUARY) == Member("YU1AB", "Чачак", "3", False, True, "yu1ab@example.org")


MISTAKES = {
    "second_transfer": (
        f"{CLEAN}YU1AB,YU1EFG,2,no,yes,,2017-09-01,",
        "line 7: YU1AB changes club a second time in 2017",
    ),
    "second_transfer_under_a_new_call": (f"{CLEAN}YT1A,YU1EFG,2,no,yes,,2017-09-01,YU1AB", "line 7.*second time"),
    "rows_that_disagree": (f"{CLEAN}YU5GH,YU1EFG,3,no,no,,,", "line 7: YU5GH is also on line 5"),
    "one_previous_call_for_two": (f"{CLEAN}YT5B,,1,no,no,,2017-07-01,YU5GH", "line 7.*both YT5B and YT5A"),
    "no_column_of_calls": (CLEAN.replace("call,", "station,", 1), "a column named call"),
    "no_headings": (CLEAN.partition("\n")[2], "no row of headings"),
    "empty_file": ("", "no row of headings"),
    "bad_call": (CLEAN.replace("YT5A", "YTSA"), "line 6: 'YTSA' is not a call sign"),
    "word_after_the_call": (CLEAN.replace("YT5A", "YT5A novi"), "line 6: 'YT5A novi' is not a call sign"),
    "no_call": (CLEAN.replace("YT5A", ""), "line 6: the call is missing"),
    "neither_yes_nor_no": (CLEAN.replace("no,no", "no,maybe"), "line 5: member is 'maybe'. Write yes or no"),
    "bad_date": (CLEAN.replace("2017-06-01", "31.06.2017"), "line 6: '31.06.2017' is not a date"),
    "date_without_year": (CLEAN.replace("2017-06-01", "1.6."), "line 6.*not a date"),
    "quote_left_open": (CLEAN.replace("Radio-klub", '"Radio-klub'), "line 2.*quotation mark"),
}


@pytest.mark.parametrize(("text", "message"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_roster(text.encode())


def test_a_damaged_workbook_is_refused():
    with pytest.raises(InputError, match="save as CSV"):
        read_roster(b"PK\3\4" + bytes(50))


def test_a_federations_list_needs_only_the_call_and_is_told_what_was_assumed():
    rows = [["Spisak članova"], [], ["R.br.", "Znak", "Prezime", "Ime", "Klub"], [1, "YU1AB", "Ilić", "Dragan", "SRS"]]
    roster = read_roster(xlsx_file({"Spisak": [*rows, ["Ukupno:", 1]], "Napomene": [["Stanje u junu"]]}))
    assert roster.member("YU1AB", JANUARY) == Member("YU1AB", "SRS", None, None, True, name="Dragan Ilić")
    used, ignored, *assumed = map(ShippedWords().problem, roster.notes)
    assert (used, ignored) == ("Columns used: „Znak“, „Prezime“, „Ime“, „Klub“.", "Columns ignored: „R.br.“.")
    assert [note.code for note in roster.notes[2:]] == [f"roster.without_{each}" for each in LACKING]
    assert "everyone listed is a member" in assumed[-1]
    assert read_roster(b"Call\nYU1AB\nYU7CD").calls == {"YU1AB", "YU7CD"}


@pytest.mark.parametrize("name", ["roster.xlsx", "roster.xls", "roster.ods"])
def test_a_workbook_is_read_like_its_csv(name):
    roster = read_roster((FIXTURES / name).read_bytes())
    assert (everything(roster), roster.warnings) == (everything(read_roster(CLEAN.encode())), ())


WARNINGS = {
    "unknown_class": (CLEAN.replace("YU7KLM,3", "YU7KLM,lll"), "line 5: the class of YU5GH is 'LLL'"),
    "no_rows": (HEADINGS, "no rows"),
    "date_either_way": (
        CLEAN.replace("2017-03-25", "03/04/2017"),
        "line 4: the date '03/04/2017' could have the day or the month first. It was read as 3 April 2017",
    ),
}


@pytest.mark.parametrize(("text", "message"), WARNINGS.values(), ids=WARNINGS)
def test_what_may_be_a_mistake_gets_a_message(text, message):
    (warning,) = read_roster(text.encode()).warnings
    assert message in Words("en").problem(warning)


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_sound_roster_gets_none(data):
    assert read_roster(data).warnings == ()


def test_an_address_is_joined_from_its_columns():
    text = "Znak;Klub;Klasa;Klupska;Član;Adresa;Mesto;Poštanski broj\nYU1AB;;1;ne;da;Železnička 1;Čačak;32000"
    assert read_roster(text.encode()).member("YU1AB", JANUARY).address == "Železnička 1, 32000 Čačak"
