"""A simulated edition of each shipped contest, for the tests that write its logs in other formats."""

from datetime import date
from functools import cache

from msgspec import structs

from robot.demo.simulation import simulate
from scoring import Edition, Submission, judge, load_rules, read_log


@cache
def simulated(contest, error_rate=0.05):
    """Returns an edition, and its logs."""
    edition = Edition(load_rules(contest), date(2027, 6, 12))
    logs = simulate(edition, 12, seed=3, qsos=16, error_rate=error_rate).logs
    return edition, [Submission(log.file_name, read_log(log.data, edition).logs[0], log.category) for log in logs]


def outcome(edition, files, log, rewritten):
    """Returns each station's score and verdicts, with one log in its rewritten form."""
    rewritten = structs.replace(rewritten, header=log.header, band=log.band)
    results = judge(edition, [structs.replace(file, log=rewritten) if file.log is log else file for file in files])
    return {entry.call: (entry.score, [line.verdict for line in entry.lines]) for entry in results.entries}
