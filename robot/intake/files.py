"""Unpacks files and reads each for its edition. Every door's logs begin here."""

from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from robot.intake.offers import Offer
from robot.intake.subject import Subject
from scoring.common.log import Log, Reading
from scoring.common.messages import Message, warning
from scoring.entries.files import read_for
from scoring.formats.archives import unpack
from scoring.formats.budget import Budget
from scoring.formats.callsigns import SURE_CALLS
from scoring.rules.edition import Edition

if TYPE_CHECKING:
    from robot.club.contest import Contest
    from robot.intake.calendar import OpenCalendar

File = tuple[str, bytes]
"""A name and the content."""


class NamedEdition(NamedTuple):
    """The files are for the edition that a person has named, or are read with no contest at all."""

    contest: "Contest | None" = None
    edition: Edition | None = None


class ByDates(NamedTuple):
    """Each file is for the edition that its dates show."""

    calendar: "OpenCalendar"
    arrived: datetime


Destination = NamedEdition | ByDates


def read_files(files: Iterable[File], destination: Destination, subject: Subject | None = None) -> list[Offer]:
    """Returns an offer for each log in the files, and for each file that holds none. Archives are unpacked."""
    offers, budget = [], Budget()
    for name, data in files:
        members, problems = unpack(name, data, budget)
        own = [offer for member in members for offer in _read_file(member, name, destination, subject)]
        for offer in own:
            offer.came_in = None if offer.data is data else (name, data)
        if problems or not own:
            own = with_problems(own, problems, (name, data), destination, subject)
        offers += own
    return offers


def with_problems(
    offers: list[Offer], problems: list[Message], wrapping: File, destination: Destination, subject: Subject | None
) -> list[Offer]:
    """Adds what was wrong with an archive or a mail: as warnings to a log from it, or else as a refusal."""
    if first_log := next((offer for offer in offers if offer.is_log), None):
        first_log.problems += [warning(each.code, None, "", **each.values) for each in problems]
        return offers
    (refused,) = _read_file((wrapping[0], b""), "", destination, subject)
    refused.data, refused.is_log, refused.problems = wrapping[1], True, list(problems) or refused.problems
    return [refused]


def call_in_name(file_name: str) -> list[str]:
    stem = file_name.rpartition("/")[2].partition(".")[0]
    # Nearly every file is named by its call alone.
    return [stem] if SURE_CALLS[stem] == stem else Subject(stem).calls()


def _read_file(file: File, archive: str, destination: Destination, subject: Subject | None) -> list[Offer]:
    name, data = file
    in_subject = subject.calls() if subject else []
    in_name = call_in_name(name) or call_in_name(archive)
    # For a log that names its own call nowhere.
    call = next(iter([call for call in in_subject if call in in_name] + in_subject + in_name), "")
    open_instead = None
    if isinstance(destination, NamedEdition):
        contest, edition = destination
        reading = read_for(data, edition, call)
    else:
        calendar, arrived = destination
        edition, reading = _read_by_dates(data, call, destination, subject or Subject())
        contest = calendar.contests[edition.rules.id].on(edition.date) if edition else None
        if edition and not calendar.is_open(edition, arrived):
            open_instead = next((each for each in calendar.open_at(arrived) if each.rules.id == edition.rules.id), None)
    offers = []
    parts: list[tuple[int | None, Log | None]] = list(enumerate(reading.logs))
    for part, log in parts or [(None, None)]:
        offer = Offer(file_name=name, data=data, format=reading.format, is_log=reading.is_log, part=part, log=log)
        offer.call, offer.qso_count = (log.call, len(log.qsos)) if log else (call, 0)
        offer.edition, offer.subject, offer.open_instead = edition, subject, open_instead
        offer.fits_no_edition = not edition and isinstance(destination, ByDates)
        # What is said of the file as a whole is said once.
        offer.problems = [] if part else list(reading.problems)
        offer.roster = contest.roster if contest else None
        offers.append(offer)
    return offers


def _read_by_dates(data: bytes, call: str, destination: ByDates, subject: Subject) -> tuple[Edition | None, Reading]:
    """Finds a file's edition and reads it for that. The exchange needs the rules, and the rules need the dates."""
    calendar, arrived = destination
    expected = calendar.likeliest("", arrived, subject)
    # Nearly every log is for the edition that is open, and is then read only once.
    reading = read_for(data, expected, call)
    if not reading.logs and reading.is_log and expected and (plain := read_for(data, None, call)).logs:
        reading, expected = plain, None
    if not reading.logs:
        return calendar.likeliest(reading.format, arrived, subject), reading
    edition = calendar.for_log(max(reading.logs, key=lambda log: len(log.qsos)), arrived, subject)
    return edition, reading if edition is expected else read_for(data, edition, call)
