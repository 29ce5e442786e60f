from datetime import date

import pytest
from msgspec.structs import replace

from robot.reports import site
from robot.reports.entrant import Publication
from robot.text.style import Style
from scoring.entries.roster import Roster
from scoring.rules.edition import Edition
from scoring.rules.loader import built_in_contests
from scoring.season.summary import summarise
from scoring.season.table import season_table
from tests.publishing.making import DAY, MARATON, simulated, write_pages


@pytest.fixture(scope="session")
def whole_site(tmp_path_factory):
    """An edition of every contest, a year's table, records, the calls, and an edition that is still open."""
    folder, style, listings, history = tmp_path_factory.mktemp("site"), Style(), [], []
    for results in map(simulated, built_in_contests()):
        rules, deadline = results.edition.rules, results.edition.deadline
        stage = Publication("unofficial", deadline)
        write_pages(folder, style, results, stage, public_reports=True, call_pages=True)
        listings.append(site.Listing.of(results.edition, "unofficial", deadline, summarise(results)))
        history.append(site.PastEdition(rules, summarise(results), True))
        site.write_records(folder, style, rules, history)
    march = summarise(simulated(MARATON.id))
    months = [replace(march, date=DAY.replace(month=number)) for number in range(1, 13)]
    year = site.PastYear(MARATON, 2027, season_table(MARATON, months, Roster()), False)
    site.write_season(folder, style, year)
    site.write_calls(folder, style, history, [year], public_reports=True)
    april = Edition(MARATON, date(2027, 4, 9))
    logs = [site.SentLog("OE/YU1ABC/P", "CHECKLOG", "", april.end)]
    site.write_reception(folder, style, site.Reception(april, "open", "robot@example.org", "", logs))
    site.write_index(folder, style, [*listings, site.Listing.of(april, "open", april.deadline)])
    return folder
