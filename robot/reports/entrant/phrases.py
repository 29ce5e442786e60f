"""Figures and names as reports, pages and diplomas all write them."""

from collections.abc import Sequence
from datetime import date

from robot.text.tables import cell_text
from robot.text.words import Words
from scoring.rules.schema import CHECKLOG, Rules
from scoring.season.awards import CLUBS, PARTICIPATION

_TABLES_OF_CLUBS = {CLUBS: "site.clubs", PARTICIPATION: "site.participation"}


def figure(w: Words, value: float | None) -> str:
    """Writes a number with the language's decimal mark."""
    return cell_text(value).replace(".", w("report.decimal_mark"))


def category_name(w: Words, rules: Rules, category: str | None) -> str:
    """Names a category, as in "SO – Single operator"."""
    if category in (None, "", CHECKLOG):
        return w("report.check_logs" if category else "report.no_category")
    names = found.name if (found := rules.category(category)) else {}
    name = names.get(w.language) or next(iter(names.values()), "")
    return f"{category} – {name}" if name else str(category)


def table_name(w: Words, category: str) -> str:
    """Names a category by its id, and the two tables of clubs in words."""
    return w(_TABLES_OF_CLUBS[category]) if category in _TABLES_OF_CLUBS else category


def edition_labels(w: Words, days: Sequence[date]) -> list[str]:
    """Returns the months' short names, with the day where a month has more than one edition."""
    key = "report.edition_month" if len({day.month for day in days}) == len(days) else "report.edition_day"
    return [w(key, day=day.day, month=w(f"report.month_{day.month}")) for day in days]
