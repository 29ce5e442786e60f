"""What the headings, titles and figures of a published results table mean, in Serbian and in English."""

import re
from decimal import ROUND_HALF_UP, Decimal

from scoring.common.log import Log
from scoring.common.messages import InputError
from scoring.entries.categories import described_category, named_categories, traits
from scoring.entries.results import Status
from scoring.formats.radio import read_frequency
from scoring.formats.tags import bare
from scoring.formats.text import latin, plain
from scoring.radio.calls import is_call
from scoring.rules.schema import Rules

# Where a table has several headings for one column, those of the earlier group stand: "Ukupno" over "Poeni".
_HEADINGS = {
    "call": ["CALL CALLSIGN ZNAK POZIVNIZNAK POZIVNI POZZNAK PZNAK", "STATION STANICA UCESNIK TAKMICAR"],
    "place": ["PLACE RANK POSITION POS PLASMAN PLAS PL RANG POZICIJA", "MESTO MJESTO #"],
    "category": ["CATEGORY CAT KATEGORIJA KATEG KAT", "SECTION SEKCIJA"],
    "club": ["CLUB KLUB RADIOKLUB RADIOCLUB ZNAKKLUBA CLUBCALL", "NAZIVKLUBA CLUBNAME"],
    "name": ["NAME IMEIPREZIME PREZIMEIIME"],
    "score": [
        "FINAL FINALSCORE CHECKEDSCORE KONACNO KONACNIZBIR KONACANZBIR KONACANREZULTAT KONACNIREZULTAT KONACNIPOENI",
        "SCORE RESULT TOTALSCORE REZULTAT SKOR UKUPANREZULTAT UKUPNOREZULTAT",
        "TOTAL UKUPNO ZBIR SVEGA",
        "TOTALPOINTS UKUPNOPOENA UKUPNOPOENI UKUPNOBODOVA UKUPNOBODOVI PRIZNATIPOENI",
        "POINTS PTS POENI POENA BROJPOENA BODOVI BODOVA BROJBODOVA",
    ],
    "percent": ["% PERCENT PERCENTAGE PROCENAT PROCENTI IZRACUNATIPOENI IZRACPOENI IZRPOENI CALCULATEDPOINTS"],
    "counted": [
        "COUNTED VALID VALIDQSO VALIDQSOS CONFIRMED PRIZNATE PRIZNATO PRIZNATEVEZE PRIZNATIHVEZA VAZECEVEZE",
        "TOTALQSO TOTALQSOS UKUPNOVEZA UKUPNOVEZE UKUPNOQSO",
        "QSO QSOS VEZA VEZE BROJVEZA BRVEZA",
    ],
    "claimed": ["CLAIMED CLAIMEDSCORE PRIJAVLJENO PRIJAVLJENIREZULTAT PRIJAVLJENIPOENI"],
    "status": ["STATUS", "NOTE NOTES REMARK REMARKS COMMENT NAPOMENA PRIMEDBA KOMENTAR"],
}
_COLUMNS = {
    spelling: (name, rank)
    for name, groups in _HEADINGS.items()
    for rank, group in enumerate(groups)
    for spelling in group.split()
}
_STATUSES: dict[Status, str] = {
    "checklog": r"(CHECK ?LOG|CONTROL LOG|KONTROLN[IE]\b)|KONTROLA\b|(CHECK|CL|CHK)$|(DNEVNI\w+ )?ZA KONTROLU",
    "disqualified": r"DIS[KQ]|DS?Q$",
    "unranked": r"(VAN|BEZ) (PLASMANA|KONKURENCIJE)|UNRANKED|NOT RANKED|NEPLASIRAN",
}
_ANNOUNCER = r"\b(KATEGORIJA|KATEGORIJI|KATEG|KAT|CATEGORY|CAT|SECTION|SEKCIJA)\b"
_BAND = r"[0-9]+(?:[.,][0-9]+)? ?(?:[MG]HZ|C?M)\b"
_SPARE_WORDS = r"\b(OPERAT\w+|OPS?|SAMO|ONLY|STANICE|STATIONS|REZULTATI|RESULTS|PLASMAN|NASTAVAK|CONTINUED|ZA|U)\b"
_ROMAN = {"I": 1, "II": 2, "III": 3, "IV": 4, "V": 5, "VI": 6, "VII": 7, "VIII": 8, "IX": 9, "X": 10}
_LONGEST_CELL = 200
NOTHING = ("", "-", "–", "—", "/", "=")


def column_of(heading: str) -> tuple[str, int] | None:
    """Returns the column that a heading names, and its rank among the headings of that column."""
    heading = heading[:_LONGEST_CELL]
    if "%" in heading and bare(heading) in ("", "POENI", "POINTS", "SCORE", "REZULTAT"):
        return _COLUMNS["%"]
    whole, *parts = (bare(each) or each.strip() for each in (heading, *heading.partition("(")[0].split("/")))
    if found := _COLUMNS.get(whole):
        return found
    # "Znak / Call" is one heading in two languages, and "Poeni/veza" is none.
    named = [_COLUMNS.get(part) for part in parts]
    return named[0] if len({each and each[0] for each in named}) == 1 else None


def status_in(text: str) -> Status | None:
    """Returns the status with which a cell or a title begins."""
    words = " ".join(re.findall("[A-Z]+", re.sub(_ANNOUNCER, "", plain(text[:_LONGEST_CELL]))))
    return next((status for status, pattern in _STATUSES.items() if re.match(pattern, words)), None)


def announces_category(title: str) -> bool:
    return bool(re.search(_ANNOUNCER, plain(title)))


def subject_of(title: str) -> str:
    """Returns the letters of a title without words such as "Kategorija" and "nastavak"."""
    return bare(re.sub(f"{_ANNOUNCER}|{_SPARE_WORDS}", "", plain(title)))


def names_clubs(title: str) -> bool:
    return bool(re.fullmatch("(RADIO)?(KLUB(OVI|OVA|OVE)?|CLUBS?(TABLE|COMPETITION)?)", subject_of(title)))


def category_in(rules: Rules, text: str) -> str | None:
    """Returns the one category that a cell or a title names or describes. A letter in a sentence names none."""
    text = text[:_LONGEST_CELL]
    for each in rules.categories:
        if bare(re.sub(_ANNOUNCER, "", plain(text))) in map(bare, each.name.values()):
            return each.id
    if len(named := named_categories(rules, text)) == 1:
        start = re.match(rf"\W*{re.escape(named[0])}\s*($|[-–—:(])", latin(text))
        if len(named[0]) > 1 or start or announces_category(text) or len(bare(text)) == 1:
            return named[0]
    rest = re.sub(f"{_ANNOUNCER}|{_SPARE_WORDS}", " ", plain(text)).replace("KLUPSK", "KLUB")
    bands = [found[0] for band in re.findall(_BAND, rest) if (found := read_frequency(band))]
    words = re.findall(r"\w+", re.sub(_BAND, " ", rest))
    if words and len(bands) < 2 and all(any(traits(word)) for word in words):
        at_home = Log("table", f"{next(iter(rules.home_prefixes), '')}1A", [], band="".join(bands))
        said = traits(rest)
        described = described_category(rules, said, at_home)
        if not described and said.mode and not said.operators:
            described = described_category(rules, said._replace(operators="single"), at_home)
        return described if rules.category(described) else None
    return None


def call_in(cell: str) -> str:
    """Returns the call that a cell holds, or "". A footnote's star or a remark in brackets may follow it."""
    written = re.sub(r"\s*(\*+|\(.*\))$", "", cell[:_LONGEST_CELL])
    spaced = r"([A-Z0-9]{1,2}) ?([0-9]{1,4}) ?([A-Z]{1,4})((?: ?/ ?[A-Z0-9]+)?)"
    forms = (re.sub(f"^{spaced}$", lambda call: call[0].replace(" ", ""), each(written)) for each in (latin, plain))
    return next(filter(is_call, forms), "")


def place_in(cell: str) -> int | None:
    """Reads 2, 2., 2nd, II, and a shared place such as =2 or 2.-3."""
    word = re.sub(r"\s|MESTO|PLACE", "", plain(cell))
    found = re.fullmatch(r"=?([1-9][0-9]{0,4})(?:[.,]0+|\.|\)|ST|ND|RD|TH)?(?:=|[-–/][0-9]+\.?)?", word)
    return int(found[1]) if found else _ROMAN.get(word.rstrip("."))


def whole_number(cell: str, heading: str) -> int:
    """Reads a count or a score, in which a dot, a comma or a space may part the thousands."""
    found = re.fullmatch(r"(-?[1-9][0-9]{0,2}(?:[.,' ][0-9]{3}){1,4}|-?[0-9]{1,15})(?:[.,]00?)?", cell)
    if not found:
        raise InputError("table.no_whole_number", heading=heading, cell=cell[:60])
    return int(re.sub("[.,' ]", "", found[1]))


def decimal_number(cell: str, heading: str) -> Decimal:
    found = re.fullmatch(r"([0-9]{1,6}(?:[.,][0-9]{1,20})?) ?%?", cell)
    if not found:
        raise InputError("table.no_number", heading=heading, cell=cell[:60])
    return Decimal(found[1].replace(",", "."))


def hundredths(number: Decimal) -> float:
    return float(number.quantize(Decimal("0.01"), ROUND_HALF_UP))
