"""A site for a folder of logs, written among whatever else is in the target folder."""

from itertools import chain
from pathlib import Path

import msgspec

from robot.reports.entrant import Publication
from robot.reports.site.edition import edition_files
from robot.reports.site.files import draft_folder, write_files
from robot.reports.site.index import Listing, index_files
from robot.reports.site.pages import shared_files
from robot.text.style import Style
from robot.text.words import languages_of
from scoring.common.messages import InputError
from scoring.entries.results import Results
from scoring.season.summary import summarise

_RECORD = ".logrobot-site.json"


class _Written(msgspec.Struct):
    """What earlier runs put in the folder: only that may be replaced or removed."""

    editions: list[Listing] = []
    files: set[str] = set()


def write_scored_site(results: Results, folder: Path, language: str) -> None:
    """Writes the index and one edition, as unofficial results with reports. `language` is "sr", "en" or "both"."""
    style, edition = Style(languages_of(language)), results.edition
    earlier, home = _read_record(folder), f"{edition.rules.id}/{edition.date}"
    summary = summarise(results)
    item = Listing.of(edition, "unofficial", edition.deadline, summary)
    items = [each for each in earlier.editions if (each.contest, each.date) != (item.contest, item.date)] + [item]
    pages = edition_files(style, results, Publication("unofficial"), public_reports=True, summary=summary)
    index = index_files(style, items, lambda path: path.startswith(f"{home}/") or path in earlier.files)
    draft = folder / ".logrobot-site.new"
    placed = ((f"{home}/{name}", content) for name, content in pages)
    with draft_folder(draft, chain(shared_files(style), index, placed)):
        new = {path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file()}
        if foreign := sorted(name for name in new - earlier.files if (folder / name).exists()):
            raise InputError("mistakes.site_in_the_way", path=folder / foreign[0])
        stale = {name for name in earlier.files - new if name.startswith(f"{home}/") and ".." not in name.split("/")}
        for name in stale:
            (folder / name).unlink(missing_ok=True)
        # Recorded first, so that a run that is cut short does not leave files that the next takes for foreign.
        record = _Written(items, (earlier.files - stale) | new)
        write_files(folder, [(_RECORD, msgspec.json.encode(record, order="deterministic"))])
        for name in new:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).replace(folder / name)


def _read_record(folder: Path) -> _Written:
    """Reads the list of what earlier runs wrote. Without it, nothing in the folder is ours."""
    try:
        return msgspec.json.decode((folder / _RECORD).read_bytes(), type=_Written)
    except (OSError, msgspec.DecodeError):
        return _Written()
