"""Everything that the committee should look at before it signs the results."""

from scoring.entries.results import Results
from scoring.review.clocks import clock_faults
from scoring.review.flag import Flag
from scoring.review.logs import log_flags
from scoring.review.losses import loss_flags
from scoring.review.qsos import qso_flags
from scoring.review.stations import station_flags

__all__ = ["Flag", "review"]


def review(results: Results) -> list[Flag]:
    """Returns the flags by station and band. A flag changes no score: only a decision does."""
    faults = clock_faults(results)
    explained = {line for own in faults.values() for fault in own for line in fault.lost}
    flags = [
        *log_flags(results, faults),
        *loss_flags(results, explained),
        *station_flags(results),
        *qso_flags(results),
    ]
    return sorted(flags, key=lambda flag: (flag.station, flag.band))
