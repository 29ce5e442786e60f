import pytest

from scoring.common.log import Header, Log
from scoring.entries.categories import categories_in_words, for_band, header_category, named_categories
from tests.judging.builder import MARATON, MARCH, NRAU, OCTOBER, SUMADIJA, VIDOVDAN, edition_of

SUBJECTS = {
    MARATON: {
        "yu1ab so-cw": "SOCW",
        "SO_YU1AB": "SO",
        "Re: maraton YU1AB, kat. SO SSB A": "SOSSBA",
        "YU1AB CW SO": "SOCW",
        "Fwd: YU1AB/P (SO/SSB) 10.03.2017": "SOSSB",
        "YU1AB/A SO SSB": "SOSSB",
        "YU1AB SO SSB a dnevnik je u prilogu": "SOSSB",
        "yu1ab so ssb a": "SOSSBA",
        "YU1AB SO CW i SSB": "SO",
        "YU1AB МО": "MO",
        "YU1AB СО ССБ": "SOSSB",
        "YU1AB SO CW za kontrolu": "CHECKLOG",
        "YU1AB контрола": "CHECKLOG",
        "YU1AB check log": "CHECKLOG",
        "YU1SO dnevnik": "",
        "YU1AB SOCW, SOSSB": "SOCW SOSSB",
    },
    SUMADIJA: {"YU1AB A": "A", "yu1ab-c": "C", "YU1AB/A B": "B", "YU1AB/A": "A", "YU1AB кат. Б": "B", "YU1AB": ""},
    VIDOVDAN: {"YU1AB kategorija 2": "2", "YU1AB/2 1": "1", "YU1AB 28.6.2027": "", "YU1ADO organizator": "4"},
    OCTOBER: {"YU1AB B i D": "B D", "YU1AB 1,3 GHz D": "D", "YU1AB I": "I"},
    MARCH: {"YU1AB SO-A": "SOA", "HA8AB vs c": "VSC", "YU1AB kat. SOA, SOB": "SOA SOB"},
}


@pytest.mark.parametrize(
    ("contest", "subject", "named"), [(contest, *each) for contest in SUBJECTS for each in SUBJECTS[contest].items()]
)
def test_subjects(contest, subject, named):
    assert named_categories(edition_of(contest).rules, subject) == named.split()


@pytest.mark.parametrize(
    ("contest", "header", "category"),
    [
        (MARATON, Header("SO CW"), "SOCW"),
        (MARATON, Header("SINGLE-OP ALL LOW SSB"), "SOSSB"),
        (MARATON, Header("", "SINGLE-OP", "CW"), "SOCW"),
        (MARATON, Header("", "SO", "CW"), "SOCW"),
        (MARATON, Header("", "SINGLE-OP", "MIXED"), "SO"),
        (MARATON, Header("", "SINGLE-OP"), "SO"),
        (MARATON, Header("", "MULTI-OP", "CW"), "MO"),
        (MARATON, Header("", "CHECKLOG", "CW"), "CHECKLOG"),
        (MARATON, Header("SOSSBA", "SINGLE-OP", "SSB"), "SOSSBA"),
        (MARATON, Header("", "", "CW"), None),
        (MARATON, Header(), None),
        (SUMADIJA, Header("", "MULTI-OP", "MIXED"), "A"),
        (SUMADIJA, Header("", "SINGLE-OP", "PH"), "C"),
        (SUMADIJA, Header("", "B"), "B"),
        (SUMADIJA, Header("CAT.C"), "C"),
        (SUMADIJA, Header("", "SINGLE-OP"), None),
        (VIDOVDAN, Header("Više operatora"), "2"),
        (VIDOVDAN, Header("Један оператор"), "1"),
        (VIDOVDAN, Header("4"), "4"),
        (NRAU, Header("", "SINGLE-OP", "CW", "QRP"), "B"),
        (NRAU, Header("Single Operator HP"), "A"),
    ],
)
def test_headers(contest, header, category):
    assert header_category(edition_of(contest).rules, Log("cabrillo", "YU1AB", [], header)) == category


SECTIONS = {
    "SOB": "SINGLE|single|Single|SINGLE-OP|SINGLE OP|Single operator|SINGLE-OP LOW|SO|so|SOSB|SOMB|SO-LP|SO 432"
    "|SOB|SO-B|SOA|A. Individual|Jedan operator|432 MHz single|SINGLEOP",
    "MOB": "MULTI|multi|MULTI-OP|MULTI-OP HIGH|Multi operator|MO|MOMB|MOSB|MOB"
    "|Klub|B. Statii de club (3 op)|Više operatora",
    "CHECKLOG": "CHECK|CHECKLOG|CHECK LOG|Check-log|KONTROLA|Kontrolni dnevnik",
    None: "|?|OPEN|SINGLE/MULTI",
}


@pytest.mark.parametrize(
    ("section", "category"), [(each, key) for key in SECTIONS for each in SECTIONS[key].split("|")]
)
def test_edi_sections(section, category):
    log = Log("edi", "YU1AB", [], Header(section), "70cm")
    assert header_category(edition_of(MARCH).rules, log) == category


@pytest.mark.parametrize(
    ("named", "band", "suiting"), [(["B", "D"], "23cm", ["D"]), (["A"], "3cm", ["I"]), (["B"], "9cm", ["CHECKLOG"])]
)
def test_a_subjects_category_is_carried_to_the_logs_band(named, band, suiting):
    assert for_band(edition_of(OCTOBER).rules, named, Log("edi", "YU1AB", [], band=band)) == suiting


@pytest.mark.parametrize(
    ("section", "category"),
    [
        ("SINGLE-OP MULTI-BAND", "SOB"),
        ("Single op, multiband", "SOB"),
        ("MULTI OP SINGLE BAND", "MOB"),
        ("MULTI-SINGLE", "MOB"),
    ],
)
def test_words_about_bands_say_nothing_of_operators(section, category):
    log = Log("edi", "YU1AB", [], Header(category=section), "70cm")
    assert header_category(edition_of(MARCH).rules, log) == category


@pytest.mark.parametrize(
    ("contest", "text", "header", "named"),
    [
        (MARATON, "CW", Header("SOCW"), ["SOCW"]),
        (MARATON, "telegrafija", Header("", "SINGLE-OP", "CW"), ["SOCW"]),
        (MARATON, "fonija", Header("SOSSB"), ["SOSSB"]),
        (MARATON, "фонија", Header("SO SSB A"), ["SOSSBA"]),
        (MARATON, "CW i fonija", Header("MO"), ["MO"]),
        (MARATON, "CW", Header("SO"), []),
        (MARATON, "CW", Header("SOSSB"), []),
        (MARATON, "CW", Header(), []),
        (MARATON, "SO fonija", Header("SO"), ["SOSSB"]),
        (MARATON, "SO SSB 3. klasa", Header("SOSSBA"), ["SOSSBA"]),
        (MARATON, "SO SSB, III klasa", Header("", "SINGLE-OP", "SSB"), ["SOSSBA"]),
        (MARATON, "трећа класа", Header("SOSSBA"), ["SOSSBA"]),
        (MARATON, "class 3", Header("SOCW"), ["SOCW"]),
        (MARATON, "SO SSB 2. klasa", Header("SOSSBA"), ["SOSSB"]),
        (MARATON, "SO SSB 3", Header("SOSSB"), ["SOSSB"]),
        (SUMADIJA, "CW", Header("A"), ["B"]),
    ],
)
def test_a_mode_or_a_class_in_words(contest, text, header, named):
    assert categories_in_words(edition_of(contest).rules, text, Log("cabrillo", "YU1AB", [], header)) == named
