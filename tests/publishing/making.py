"""Small contests and summaries for the tests of what is made from results."""

from datetime import date
from functools import cache
from html.parser import HTMLParser
from io import BytesIO

from msgspec.structs import replace
from pypdf import PdfReader

from robot.demo.simulation import simulate
from robot.reports.site import edition_files, write_edition
from robot.text.style import Style
from scoring.entries.results import Submission
from scoring.entries.roster import read_roster
from scoring.formats import Hints, read_file
from scoring.judgement import judge
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules
from scoring.rules.schema import Conditions, Thresholds
from scoring.season.summary import Row, Summary

ENGLISH = Style(("en",))
DAY = date(2027, 3, 12)
MARATON = load_rules("yu-kt-maraton")
# Without the thresholds, a contest can be three logs.
SMALL = replace(MARATON, thresholds=Thresholds(), multipliers=replace(MARATON.multipliers, min_share=0))
SMALL_VHF = replace(load_rules("martovsko-vhf"), conditions=Conditions())


def cabrillo(call, *qsos, code="BG", header="CATEGORY: SO"):
    """Each QSO is "time sent-serial call serial code". The first is on line 4."""
    lines = []
    for time, sent, *received in map(str.split, qsos):
        slot, report = ("3520 CW", "599") if time[2:] < "30" else ("3700 PH", "59")
        rest = " ".join([received[0], report, *received[1:]])
        lines.append(f"QSO: {slot} {DAY} {time} {call} {report} {sent} {code} {rest}")
    return "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", header, *lines, "END-OF-LOG:"])


def edi(call, locator, *qsos, band="144 MHz", header=""):
    """Each QSO is "time sent-serial call serial locator"."""
    lines = ["270312;{0};{2};1;59;{1};59;{3};;{4};1;;;;".format(*qso.split()) for qso in qsos]
    top = f"[REG1TEST;1]\nTDate=20270312;20270313\nPCall={call}\nPWWLo={locator}\nPSect=SINGLE\nPBand={band}\n{header}"
    return "\n".join([top, f"[QSORecords;{len(lines)}]", *lines])


def submission(rules, data, file="", **details):
    (log,) = read_file(data if isinstance(data, bytes) else data.encode(), Hints(rules.exchange, DAY)).logs
    return Submission(file or f"{log.call}.log", log, **details)


def judged(rules, *logs, roster=None, decisions=()):
    submissions = [each if isinstance(each, Submission) else submission(rules, each) for each in logs]
    return judge(Edition(rules, DAY), submissions, roster, decisions)


def three_logs():
    """YU1AA miscopies a call and a serial, and has a QSO that YU1CC lacks and a unique. YU1CC miscopies its code."""
    return (
        cabrillo(
            "YU1AA",
            "1701 1 YU1BB 1 NS",
            "1705 2 YU1CD 1 NI",
            "1710 3 YU1ZZ 7 SU",
            "1731 4 YU1BB 9 NS",
            "1735 5 YU1CC 2 NI",
            "1750 6 YU1DD 1 KG",
        ),
        cabrillo("YU1BB", "1701 1 YU1AA 1 BG", "1731 2 YU1AA 4 BG", "1740 3 YU1CC 2 NI", code="NS"),
        cabrillo("YU1CC", "1705 1 YU1AA 2 BO", "1740 2 YU1BB 3 NS", code="NI"),
    )


@cache
def simulated(contest):
    edition = Edition(load_rules(contest), DAY)
    simulation = simulate(edition, stations=14, seed=3, error_rate=0.08)
    logs = [submission(edition.rules, each.data, each.file_name, category=each.category) for each in simulation.logs]
    return judge(edition, logs, read_roster(simulation.roster_csv))


def roster(*rows):
    return read_roster("\n".join(["call,club,class,club_station,member,from,previous_call,name", *rows]).encode())


def row(call, place=1, category="SO", **details):
    return Row(call, call, category, **{"status": "ranked" if place else "unranked", "place": place} | details)


def month(number, *rows, clubs=()):
    return Summary(date(2027, number, 12), list(rows), list(clubs))


def write_pages(folder, style, results, publication, **options):
    write_edition(folder, style, results.edition, edition_files(style, results, publication, **options))


def pdf_text(pdf):
    return flat(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages))


def flat(text):
    return " ".join(text.split())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self._text = [], []
        self.feed(html)
        self.text = flat(" ".join(self._text))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self._text.append(data)

    def values(self, *attributes):
        return [attrs[name] for _, attrs in self.tags for name in attributes if name in attrs]


def opened(path):
    return Page(path.read_text("utf-8"))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
