"""The static site: plain files that a club can upload anywhere."""

from robot.reports.result_tables import PastEdition, PastYear
from robot.reports.site.calls import write_calls
from robot.reports.site.edition import edition_files, entered_files, write_edition
from robot.reports.site.index import Listing, write_index
from robot.reports.site.reception import Reception, SentLog, write_reception
from robot.reports.site.records import write_records
from robot.reports.site.scored import write_scored_site
from robot.reports.site.season import write_season

__all__ = [
    "Listing",
    "PastEdition",
    "PastYear",
    "Reception",
    "SentLog",
    "edition_files",
    "entered_files",
    "write_calls",
    "write_edition",
    "write_index",
    "write_reception",
    "write_records",
    "write_scored_site",
    "write_season",
]
