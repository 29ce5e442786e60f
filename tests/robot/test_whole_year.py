"""A club that begins in July ends its year as one does that had every log."""

import json
import re
import shutil
from datetime import timedelta

from tests.formats.samples import word_file, xlsx_file
from tests.robot.test_year import SECOND_FRIDAYS, noon
from tests.support import servers
from tests.support.club import MANAGER, MARATON, Club, address, simulated

YEARS_END = noon(SECOND_FRIDAYS[-1], 13)
NEW_MANAGER = "new.manager@example.org"
LATER = 'later = [{ from = 2017-10-01, rules = "autumn.toml" }]'
AUTUMN = """extends = "yu-kt-maraton"
period.CW = { start = "15:00", end = "15:30" }
period.SSB = { start = "15:30", end = "16:00" }
"""


def blocks(results):
    rows = []
    for category in dict.fromkeys(entry["category"] for entry in results["entries"]):
        rows += [[f"Kategorija {category.replace('SO', 'SO ')}", "", ""], ["Plasman", "Pozivni znak", "Ukupno"]]
        own = (entry for entry in results["entries"] if entry["category"] == category)
        rows += [[f"{each['place']}.", each["call"], f"{each['score']:,}".replace(",", ".")] for each in own]
    clubs = [["", each["club"], f"{each['score']:.2f}".replace(".", ",")] for each in results["clubs"]]
    return [*rows, ["KLUBOVI", "", ""], ["Plasman", "Klub", "Poeni"], *clubs]


def one_list(results):
    entries = [[each["call"], each["category"], each["score"], each["percent"]] for each in results["entries"]]
    clubs = [[each["club"], "Clubs", each["score"], None] for each in results["clubs"]]
    return [["Call", "Category", "Score", "%"], *entries[::-1], *clubs]


def as_text(rows, separator):
    return "\r\n".join(separator.join("" if cell is None else str(cell) for cell in row) for row in rows)


FORMS = [
    lambda results: as_text(blocks(results), ";").encode("cp1250"),
    lambda results: as_text(one_list(results), ",").encode(),
    lambda results: xlsx_file({"Rezultati": blocks(results)}),
    lambda results: xlsx_file({"Results": one_list(results)}),
    lambda results: word_file(["YU KT Maraton"], blocks(results)),
    lambda results: ("<table><tr><td>" + as_text(blocks(results), "<td>").replace("\r\n", "<tr><td>")).encode(),
]


def month_of(day):
    month = simulated(day=day, stations=10, error_rate=0.05)
    if day.month >= 10:
        month.logs[:] = [log._replace(data=re.sub(rb"(-\d\d +)17", rb"\g<1>15", log.data)) for log in month.logs]
    return month


def play(club, days):
    """Mails the logs of some months, and publishes them. They become official at the next tick."""
    for day in days:
        club.send_all(month_of(day), noon(day, 1))
    return club.tick(noon(days[-1], 6))


def published(club):
    """The standings in each JSON file of the site, without what only logs can tell."""
    kept, found = ("call", "category", "place", "score", "percent", "club", "editions"), {}
    for path in (club.data / "site" / MARATON).glob("*/[rs]e*.json"):
        document = json.loads(path.read_text())
        rows = [*document["entries"], *document["clubs"]]
        found[path.parent.name] = document.get("final"), [{key: row.get(key) for key in kept} for row in rows]
    return found


def diplomas(sent):
    return {
        each.to: [part.get_filename() for part in each.message.iter_attachments()] + [each.text]
        for each in sent
        if each.kind == "diploma"
    }


def test_half_a_year_from_tables_ends_as_a_year_of_logs_does(club, tmp_path_factory):
    rows = [line.split(",") for line in month_of(SECOND_FRIDAYS[0]).roster_csv.decode().splitlines()[1:]]
    mover, other_club = next(row for row in rows if row[1] and row[3] == "no"), rows[5][1]
    members = "Znak;Klub;Klasa\n" + "".join(f"{';'.join(row[:3])}\n" for row in rows)
    july, sent = noon(SECOND_FRIDAYS[6], -7), []

    # The robot that has everything: a roster with dates, and every log.
    with servers.pymap_server() as imap, servers.scripted_smtp() as smtp:
        whole = Club(tmp_path_factory.mktemp("whole"), imap, smtp)
        (whole.folder / "autumn.toml").write_text(AUTUMN)
        dated = [*rows, [mover[0], other_club, *mover[2:], str(july.date())]]
        whole.configure(roster="call,club,class,club_station,member,from\n" + as_text(dated, ","), end=LATER)
        expected = diplomas(play(whole, SECOND_FRIDAYS) + whole.tick(YEARS_END))

    club.configure(roster=members, since="2017-07-01")
    (club.folder / "list.csv").write_text(members.replace(";".join(mover[:2]), f"{mover[0]};{other_club}"))
    club.run("roster", club.folder / "list.csv", "--keep-clubs", "--now", july.isoformat())
    for day, form in zip(SECOND_FRIDAYS, FORMS, strict=False):
        (club.folder / "table").write_bytes(form(whole.json("results", "--date", day)))
        club.run("import-results", club.folder / "table", "--date", day, "--now", july.isoformat())
    sent += play(club, SECOND_FRIDAYS[6:9])
    (club.folder / "autumn.toml").write_text(AUTUMN)
    club.configure(roster=(club.folder / "roster.csv").read_bytes(), since="2017-07-01", end=LATER)
    sent += play(club, SECOND_FRIDAYS[9:10])

    # In November a letter waits, while the robot moves to an empty folder and gets a new manager.
    november = noon(SECOND_FRIDAYS[10], -5)
    club.mail("Pitanje", arrived=november, text="Kada je sledeći maraton?", sender="guest@example.org")
    (letter,) = [each for each in club.tick(november) if each.kind == "letter"]
    backup = club.run("backup", tmp_path_factory.mktemp("stick")).output.strip()
    shutil.rmtree(club.folder)
    club.run("restore", backup)
    (club.folder / "password").write_text(club.imap.password)
    club.config.write_text(club.config.read_text().replace(MANAGER, NEW_MANAGER))
    club.press(letter, "dismiss", arrived=november + timedelta(hours=1))
    (welcome,) = [
        each for each in club.tick(november + timedelta(hours=2)) if each.kind == "notice" and each.to == NEW_MANAGER
    ]
    assert "Kada je sledeći maraton?" in welcome.text
    club.press(welcome, "dismiss", arrived=november + timedelta(hours=3))
    club.tick(november + timedelta(hours=4))
    assert re.findall(r"\S*manager@example.org", club.run("history").output) == [NEW_MANAGER]
    sent += play(club, SECOND_FRIDAYS[10:]) + club.tick(YEARS_END)

    own, other = (each.json("season", "--year", 2017) for each in (club, whole))
    assert (own["entries"], own["clubs"]) == (other["entries"], other["clubs"])
    assert published(club) == published(whole) and len(published(club)) == 13 and published(club)["2017"][0]
    assert min(entry["score"] for entry in club.json("results")["entries"]) > 0
    # Only the award for taking part needs the logs, and so may go to another club.
    people = {address(row[0]) for row in rows[:10] if row[3] == "no"}
    assert set(diplomas(sent)) == set(expected) >= people
    assert [diplomas(sent)[each] for each in people] == [expected[each] for each in people]
