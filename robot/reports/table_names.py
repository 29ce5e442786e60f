"""Names the tables in which places are won."""

from robot.text.words import Words
from scoring.season.awards import CLUBS, PARTICIPATION

_KEYS = {CLUBS: "site.clubs", PARTICIPATION: "site.participation"}


def table_name(w: Words, category: str) -> str:
    """Names a category by its id, and the two tables of clubs in words."""
    return w(_KEYS[category]) if category in _KEYS else category
