"""The marks that people write in place of a value, or beside one."""

import re

from scoring.formats.text import plain

DUPE_MARKS = frozenset({"DUPE", "DUP", "*DUPE*", "(DUPE)", "-DUPE-", "DUPL", "DUPLA", "DUPLIKAT"})
DITTO = "〃"
"""Stands for any mark that can only mean "as above"."""
DASH = "-"
"""Stands for any mark that means "nothing" to some and "as above" to others."""
FIXED_COLUMNS = "X-EMPTY-FIELD: -"
"""In a log with this line, each field of the exchange is read by its position, and a dash is an empty one."""
REMARKS = frozenset({"OK", "TU", "GL", "DX", "DA", "NE", "YES", "NO", "NEW", "MULT", "QSO", "PTS", "KM", "M", "N", "Y"})
"""Short words that follow an exchange and are no code, unless the contest lists them."""

_DITTO_WORDS = frozenset({"ISTO", "IST", "ISTI", "ISTA", "DITTO", "DITO", "DTO", "DO", "SAME", "IDEM", "II", "LL"})
_EMPTY_WORDS = frozenset({"X", "XX", "XXX", "N/A", "NIL", "NEMA", "NONE", "NULL"})


def read_mark(word: str) -> str:
    """Returns `DITTO` or `DASH` for an upper-case word that stands in for a value, and "" for any other."""
    if not any(map(str.isalnum, word)):
        return DITTO if re.search("[\"'”„“’‘´`〃″»«|=^↓]|,,|//", word) else DASH
    bare = plain(word).strip("-–—.()")
    if bare in _DITTO_WORDS or word == "-11-":
        return DITTO
    return DASH if bare in _EMPTY_WORDS else ""
