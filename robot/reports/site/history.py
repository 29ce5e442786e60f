"""The published editions and years, from which the pages of calls and of records are made."""

from msgspec import Struct

from scoring.rules.schema import Rules
from scoring.season.summary import Summary
from scoring.season.table import SeasonTable


class PastEdition(Struct, frozen=True):
    rules: Rules
    summary: Summary
    official: bool


class PastYear(Struct, frozen=True):
    rules: Rules
    year: int
    table: SeasonTable
    final: bool
