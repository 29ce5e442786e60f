"""Everything that the committee should look at before it signs the results."""

from scoring.entries.results import Results
from scoring.review.flag import Flag
from scoring.review.logs import log_flags
from scoring.review.qsos import qso_flags
from scoring.review.stations import station_flags

__all__ = ["Flag", "review"]


def review(results: Results) -> list[Flag]:
    """By station and band. A flag changes no score: only a decision does."""
    flags = [*log_flags(results), *station_flags(results), *qso_flags(results)]
    return sorted(flags, key=lambda flag: (flag.station, flag.band))
