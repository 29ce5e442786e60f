"""Turns files into drafts: reads each for its edition, and settles its category."""

from datetime import datetime
from typing import NamedTuple

from robot.club.contest import Contest
from robot.intake.draft import Draft
from robot.intake.editions import Editions
from robot.intake.subject import Subject
from scoring.common.log import Log, Reading
from scoring.entries.categories import header_category
from scoring.formats import Hints, read_file
from scoring.rules.edition import Edition


class ReadFile(NamedTuple):
    format: str
    is_log: bool
    drafts: list[Draft]


def call_hint(file_name: str, subject: Subject | None) -> str:
    """For a log that names its own call nowhere."""
    in_subject, in_name = subject.calls() if subject else [], Subject(file_name.partition(".")[0]).calls()
    return next(iter([call for call in in_subject if call in in_name] + in_subject + in_name), "")


def read_mailed(name: str, data: bytes, subject: Subject, arrived: datetime, editions: Editions) -> ReadFile:
    """The exchange can be read only by the contest's rules, and the contest is known only from the dates."""
    call, expected = call_hint(name, subject), editions.likeliest("", arrived, subject)
    # Nearly every log is for the edition that is open, and is then read only once.
    reading = read_file(data, _hints(expected, call))
    if not reading.logs and reading.is_log and expected:
        plain = read_file(data, Hints(call=call))
        reading, expected = (plain, None) if plain.logs else (reading, expected)
    if not reading.logs:
        edition = editions.likeliest(reading.format, arrived, subject)
    else:
        edition = editions.for_log(max(reading.logs, key=lambda log: len(log.qsos)), arrived, subject)
        reading = reading if edition is expected else read_file(data, _hints(edition, call))
    contest = editions.contests[edition.rules.id] if edition else None
    drafts = _drafts_of(name, data, reading, call, contest, edition, subject)
    if edition and not editions.is_open(edition, arrived):
        instead = next((each for each in editions.open_at(arrived) if each.rules is edition.rules), None)
        for draft in drafts:
            draft.open_instead = instead
    return ReadFile(reading.format, reading.is_log, drafts)


def read_brought(name: str, data: bytes, contest: Contest, edition: Edition) -> list[Draft]:
    """A file that the manager brings in, for an edition that they name."""
    call = call_hint(name, None)
    return _drafts_of(name, data, read_file(data, _hints(edition, call)), call, contest, edition, None)


def _drafts_of(
    name: str,
    data: bytes,
    reading: Reading,
    call: str,
    contest: Contest | None,
    edition: Edition | None,
    subject: Subject | None,
) -> list[Draft]:
    drafts = []
    parts: list[tuple[int | None, Log | None]] = list(enumerate(reading.logs))
    for part, log in parts or [(None, None)]:
        draft = Draft(file_name=name, data=data, call=log.call if log else call, edition=edition, subject=subject)
        # What is said of the file as a whole is said once.
        draft.log, draft.part, draft.found = log, part, [] if part else list(reading.problems)
        if contest and edition:
            draft.has_roster = bool(contest.roster)
            draft.member = contest.roster.member(draft.call, edition.date)
            draft.named = subject.categories(contest.rules, log) if subject else []
            draft.in_header = header_category(contest.rules, log) if log else None
            draft.declared = draft.named[0] if len(draft.named) == 1 else draft.in_header
        drafts.append(draft)
    return drafts


def _hints(edition: Edition | None, call: str) -> Hints:
    return Hints(edition.rules.exchange, edition.date, call) if edition else Hints(call=call)
