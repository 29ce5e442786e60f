"""Which reference logs stand. These were sent to other organisers, and only confirm and refute."""

from collections.abc import Iterable

from msgspec.structs import replace

from scoring.entries.results import Sheet, Submission
from scoring.entries.sheets import standing_sheets
from scoring.rules.edition import Edition


def reference_sheets(edition: Edition, references: Iterable[Submission], entered: list[Sheet]) -> list[Sheet]:
    """Returns a sheet for each reference log whose station has no log of its own for that band.

    Of two copies the longer stands, since another contest's may be cut to its hours. Of equal ones, the later does.
    """
    ordered = sorted(references, key=lambda each: (len(each.log.qsos), each.sequence, each.file))
    copies = [replace(each, sequence=at) for at, each in enumerate(ordered) if each.log.qsos]
    own = {(sheet.station, sheet.band) for sheet in entered}
    return [
        replace(sheet, is_reference=True)
        for sheet in standing_sheets(edition, copies)
        if (sheet.station, sheet.band) not in own and (sheet.station, "") not in own
    ]
