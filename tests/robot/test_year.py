"""Twelve months by mail, with the year's table worked out here from the monthly results."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from tests.support.club import CLOSED, DAY, MANAGER, MARATON, OFFICIAL, address, at, kinds, simulated

SECOND_FRIDAYS = [
    next(date(2017, month, day) for day in range(8, 15) if date(2017, month, day).weekday() == 4)
    for month in range(1, 13)
]
NEW_CALL = "YU9NEW"


def noon(day, days_later):
    return at(f"{day + timedelta(days=days_later)}T12:00+01:00")


def with_places(scores):
    return {name: (1 + sum(other > score for other in scores.values()), float(score)) for name, score in scores.items()}


def roster_rows(month):
    return [line.split(",")[:5] for line in month.roster_csv.decode().splitlines()[1:]]


def as_csv(rows):
    lines = (",".join([*row, "", ""][:7]) for row in rows)
    return "call,club,class,club_station,member,from,previous_call\n" + "\n".join(lines)


def test_the_year_s_table_and_diplomas(club):
    first = simulated(day=SECOND_FRIDAYS[0], stations=14)
    rows = [[*row[:4], "yes"] for row in roster_rows(first)]
    renamed, outsider = [row for row in rows if row[0] in {log.call for log in first.logs} and row[3] == "no"][:2]
    outsider[4] = "no"
    rows.append([NEW_CALL, *renamed[1:], "2017-07-01", renamed[0]])
    club.configure(roster=as_csv(rows))

    percents, club_scores, sent = defaultdict(list), defaultdict(Decimal), []
    for day in SECOND_FRIDAYS:
        month = simulated(day=day, stations=14, error_rate=0.05)
        if day.month >= 7:
            old, new = renamed[0], NEW_CALL
            month.logs[:] = [
                log._replace(call=log.call.replace(old, new), data=log.data.replace(old.encode(), new.encode()))
                for log in month.logs
            ]
        club.send_all(month, noon(day, 1))
        assert "diploma" not in kinds(sent)
        sent += club.tick(noon(day, 6)) + club.tick(noon(day, 13))
        results = club.json("results", "--date", day)
        for entry in (entry for entry in results["entries"] if entry["status"] == "ranked"):
            call = entry["call"].replace(renamed[0], NEW_CALL)
            percents[entry["category"], call].append(Decimal(str(entry["percent"])))
        for row in results["clubs"]:
            club_scores[row["club"]] += Decimal(str(row["score"]))

    season = club.json("season", "--contest", MARATON, "--year", 2017)
    for category in {category for category, _ in percents}:
        best_nine = {call: sum(sorted(own)[-9:]) for (each, call), own in percents.items() if each == category}
        table = {row["call"]: (row["place"], row["score"]) for row in season["entries"] if row["category"] == category}
        assert table == with_places(best_nine)
    assert {row["club"]: (row["place"], row["score"]) for row in season["clubs"]} == with_places(club_scores) != {}
    assert max(len(own) for (_, call), own in percents.items() if call == NEW_CALL) == 12

    diplomas = [each.to for each in sent if each.kind == "diploma"]
    assert sorted(diplomas) == sorted({address(call) for _, call in percents if call != outsider[0]})
    assert "plaque" in [each for each in sent if each.to == MANAGER and each.kind == "notice"][-1].text
    assert "diploma" not in kinds(club.tick("2018-01-02T12:00+01:00"))
    assert NEW_CALL in (club.data / "site" / MARATON / "2017" / "index.html").read_text()


def test_a_new_roster_counts_for_the_running_month_and_past_months_keep_their_clubs(club):
    month = simulated(stations=16)
    rows = roster_rows(month)

    def rescored_clubs(name, *options):
        club.configure(roster=as_csv([row[0], row[1] and name, *row[2:]] for row in rows))
        club.run("rescore", "--date", DAY, *options)
        return [row["club"] for row in club.json("results")["clubs"]]

    club.send_all(month)
    club.tick(CLOSED)
    assert rescored_clubs("FIRST") == ["FIRST"]
    club.run("go-on", "--now", CLOSED)  # With one club for all, most QSOs are between club mates.
    club.tick(OFFICIAL)
    club.tick("2017-03-30T12:00+02:00")
    assert rescored_clubs("SECOND") == ["FIRST"]
    assert [row["club"] for row in club.json("season", "--year", 2017)["clubs"]] == ["FIRST"]
    assert rescored_clubs("SECOND", "--new-roster") == ["SECOND"]
