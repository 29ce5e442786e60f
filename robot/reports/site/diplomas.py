"""The site's copies of the diplomas."""

from collections.abc import Iterable, Iterator
from datetime import date

from robot.reports.site.files import File, file_stem
from robot.text.style import Style
from scoring.rules.schema import Rules
from scoring.season.awards import Award


def diploma_path(holder: str, category: str | None) -> str:
    """Returns where a station's or a club's diploma is, from the folder of its edition or year."""
    return f"diplomas/{file_stem(holder)}-{file_stem(category or 'NONE')}.pdf"


def diploma_files(style: Style, rules: Rules, awards: Iterable[Award], when: date | int) -> Iterator[File]:
    """Renders a diploma, without any person's name, for each award that has one."""
    for award in awards:
        if award.diploma:
            from robot.reports.diplomas import public_diploma_pdf

            pdf = public_diploma_pdf(style, rules, award, when)
            yield diploma_path(award.station or award.call, award.category), pdf
