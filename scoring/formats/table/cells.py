"""Cuts a line of a table into cells."""

import re

from scoring.formats.marks import DITTO

# These dittos hold a space or a separator, so they are found before the line is cut.
_LONG_DITTO = re.compile(
    r"[-–—]+ ?(?:\|\||//|II|''|[\"”„“]{1,2}) ?[-–—]+"
    r"|(?<![^\s;|])(?:-?,,-?|\|\|)(?![^\s;|])|(?<![^,])\",,\"(?=,|$)"
    r"|\b(?:(?:ISTO )?KAO GORE|(?:ИСТО )?КАО ГОРЕ|(?:SAME )?AS ABOVE)\b"
)


def cells_of(line: str, fewest_commas: int = 3) -> list[str]:
    """Cuts a line at the separator that gives the most cells. A line with only spaces in it is one cell."""
    line = with_short_dittos(line)
    separators = [separator for separator in ";\t|" if separator in line]
    # A comma between two digits may be a decimal one, and one or two may be a remark's.
    if line.count(",") >= fewest_commas and re.search(r"[^0-9],|,[^0-9]", line):
        separators.append(",")
    cuts = (_split(line, separator) for separator in separators)
    return max(cuts, key=lambda cells: sum(map(bool, cells)), default=[line])


def with_short_dittos(line: str) -> str:
    """Returns a line with one character for each long ditto, and every word still in its place."""
    line = re.sub("[│║¦]", "|", line)
    is_ruled = len(re.findall(r"(?<!\|)\|(?!\|)", line)) > 1
    return _LONG_DITTO.sub(lambda mark: mark[0] if is_ruled and mark[0] == "||" else DITTO.ljust(len(mark[0])), line)


def _split(line: str, separator: str) -> list[str]:
    """Cuts a line as CSV, except that a quotation mark alone in its cell is a ditto and opens nothing."""
    between = re.escape(separator)
    cell = rf' *=?"(?! *{between})((?:[^"]|"")*)" *(?:{between}|$)|([^{between}]*)(?:{between}|$)'
    cells = [quoted.replace('""', '"') or bare.strip() for quoted, bare in re.findall(cell, line)]
    cells = [re.sub(r"^'(?=\w)", "", cell.strip()) for cell in cells]
    if line.count('"') == 2 * line.count('""') > 0 and not line.lstrip().startswith('"'):
        # Where nothing else is quoted, "" was typed as a ditto.
        return [DITTO if cell.strip() == '""' else cell.strip() for cell in line.split(separator)]
    return cells if line.endswith(separator) else cells[:-1]
