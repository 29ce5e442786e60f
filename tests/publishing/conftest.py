from datetime import date

import pytest

from robot.reports.entrant import Publication
from robot.reports.site import Listing, write_edition, write_index, write_season
from robot.text.style import Style
from scoring.entries.roster import Roster
from scoring.rules.loader import built_in_contests
from scoring.season.summary import summarise
from scoring.season.table import season_table
from tests.publishing.making import DAY, MARATON, simulated


@pytest.fixture(scope="session")
def whole_site(tmp_path_factory):
    """An edition of every contest, a year's table, and an edition that is still open."""
    folder, style, listings = tmp_path_factory.mktemp("site"), Style(), []
    for results in map(simulated, built_in_contests()):
        edition = results.edition
        write_edition(folder, style, results, Publication("unofficial", edition.deadline), public_reports=True)
        listings.append(Listing(edition.rules, DAY, "unofficial", edition.deadline))
    table = season_table(MARATON, [summarise(simulated(MARATON.id))], Roster())
    write_season(folder, style, MARATON, 2027, table, final=False)
    write_index(folder, style, [*listings, Listing(MARATON, date(2027, 4, 9), "open", edition.deadline)])
    return folder
