"""The `TAG: value` lines of a log, and the `Header` that they make."""

import re
from functools import lru_cache

from msgspec import Struct

from scoring.common.log import Header
from scoring.formats.callsigns import calls_in
from scoring.formats.notes import Notes
from scoring.formats.text import plain

# Cabrillo's name, then the other names that loggers and people give it, without spaces and hyphens.
_SPELLINGS = {
    "CALLSIGN": "CALL MYCALL STATIONCALLSIGN CALLUSED CALLSIGNUSED ZNAK POZIVNIZNAK STANICA POZIVNIZNAKSTANICE "
    "POZIVNIZNAKTAKMICARA MOJZNAK TAKMICAR UCESNIK",
    "CATEGORY": "CATEGORIA KATEGORIJA KAT SECTION",
    "CATEGORYOPERATOR": "CATEGORYOPERATORS",
    "CATEGORYMODE": "MODE VRSTARADA",
    "CATEGORYPOWER": "",
    "CATEGORYBAND": "",
    "OPERATORS": "OPERATOR OPERATORI OPERATER OPERATERI OP OPS",
    "NAME": "IME IMEIPREZIME PREZIMEIIME",
    "ADDRESS": "ADRESA ADDRESSCITY ADDRESSSTATEPROVINCE ADDRESSPOSTALCODE ADDRESSCOUNTRY",
    "CLUB": "KLUB RADIOKLUB CLUBNAME",
    "EQUIPMENT": "RIG RADIO RADIOS STATION TX TRX UREDJAJ UREDJAJI OPREMA",
    "ANTENNA": "ANTENNAS ANT ANTENA ANTENE",
    "POWER": "PWR SNAGA",
    "ALTITUDE": "ASL NADMORSKAVISINA",
    "CLAIMEDSCORE": "SCORE REZULTAT UKUPNO UKUPNOPOENA UKUPNOBODOVA UKUPANBROJPOENA TOTALSCORE",
    "SOAPBOX": "COMMENT COMMENTS REMARKS KOMENTAR NAPOMENA",
    "GRIDLOCATOR": "LOCATOR LOKATOR QTHLOKATOR WWL",
    "LOCATION": "ARRLSECTION",
    "CODE": "OZNAKA KOD OKRUG REGISTARSKAOZNAKA REGOZNAKA OPSTINSKIOKRUG DISTRICT",
}
_TAGS = {spelling: tag for tag, others in _SPELLINGS.items() for spelling in (tag, *others.split())}


class Tag(Struct, gc=False):
    line: int
    value: str


@lru_cache(1 << 9)
def bare(name: str) -> str:
    """Returns a tag's name as letters only, so that `Claimed score` is `CLAIMED-SCORE`."""
    return "".join(filter(str.isalnum, plain(name)))


@lru_cache(1 << 9)
def _tag_for(name: str) -> str | None:
    return _TAGS.get(bare(name)) or _TAGS.get(bare(name).removeprefix("X"))


def is_tag(name: str) -> bool:
    return bare(name) in _TAGS


class Tags:
    """Collects the tags of one log."""

    def __init__(self) -> None:
        self._found: dict[str, list[Tag]] = {}

    def add(self, name: str, value: str, line: int) -> bool:
        """Keeps the value under Cabrillo's name for it. False for a name that says nothing which a `Header` holds."""
        tag = _tag_for(name)
        if tag and (value := value.strip()):
            self._found.setdefault(tag, []).append(Tag(line, value))
        return bool(tag)

    def every(self, tag: str) -> list[Tag]:
        return self._found.get(tag, [])

    def first(self, tag: str) -> str:
        return self._found[tag][0].value if tag in self._found else ""

    def line(self, tag: str) -> int | None:
        return self._found[tag][0].line if tag in self._found else None

    def joined(self, tag: str, separator: str = ", ") -> str:
        return separator.join([found.value for found in self.every(tag)])

    def header(self, notes: Notes) -> Header:
        soapbox, equipment = self.joined("SOAPBOX", "\n"), self.joined("EQUIPMENT")
        power = self.first("CATEGORYPOWER")
        return Header(
            category=self.first("CATEGORY"),
            category_operator=self.first("CATEGORYOPERATOR"),
            category_mode=self.first("CATEGORYMODE"),
            category_power=power,
            # In Cabrillo, @CALL is the host station and no operator.
            operators=calls_in(re.sub(r"@\S+", "", self.joined("OPERATORS"))),
            name=self.first("NAME"),
            address=self.joined("ADDRESS"),
            club=self.first("CLUB"),
            equipment=equipment,
            antenna=self.joined("ANTENNA"),
            watts=_watts((self.first("POWER"), power), f"{soapbox}\n{equipment}"),
            altitude=self.first("ALTITUDE"),
            claimed_score=self._claimed_score(notes),
            soapbox=soapbox,
            category_band=self.first("CATEGORYBAND"),
        )

    def _claimed_score(self, notes: Notes) -> int | None:
        claim = self.first("CLAIMEDSCORE")[:200]
        # In "108 x 19 = 2052" the score is the result.
        found = re.search(r"[0-9]{1,3}(?:[., ][0-9]{3}){1,3}(?![0-9])|[0-9]{1,12}", claim.rpartition("=")[2])
        if claim and not found:
            notes.warn("claimed_score", self.line("CLAIMEDSCORE"))
        return int(re.sub("[., ]", "", found[0])) if found else None


def _watts(power_tags: tuple[str, ...], remarks: str) -> float | None:
    """Returns the highest power. A bare number is one only in a tag for power."""
    stated = [f"{tag}W" if re.fullmatch(r"[0-9.,]+", tag) else tag for tag in power_tags if tag]
    text = plain("\n".join((*stated, remarks))[:20_000])
    if "W" not in text and "VAT" not in text:
        return None
    powers = []
    for number, kilo in re.findall(r"(?<![\w.,])([0-9]{1,5}(?:[.,][0-9]{1,3})?) ?(K?)(?:W|WATTS?|VAT[AI]?)\b", text):
        has_thousands_mark = not kilo and re.fullmatch(r"[1-9][.,][0-9]00", number)
        powers.append(float(number.replace(",", ".")) * (1000 if kilo or has_thousands_mark else 1))
    return max(powers, default=0) or None
