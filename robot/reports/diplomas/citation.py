"""What an award is for, in words."""

from datetime import date

from robot.reports.entrant.phrases import category_name
from robot.text.words import Words
from scoring.rules.schema import Rules
from scoring.season.awards import CLUBS, PARTICIPATION, Award


def occasion(w: Words, rules: Rules, when: date | int) -> str:
    """Names a contest with its day or its year."""
    if isinstance(when, date):
        return w("diploma.edition", contest=rules.name, day=w.day(when))
    return w("diploma.season", contest=rules.name, year=when)


def ordinal(w: Words, number: int) -> str:
    """Writes a place, as in "2nd" or "2."."""
    last = number % 10
    return w(f"diploma.ordinal_{last}" if 1 <= last <= 3 and number % 100 // 10 != 1 else "diploma.ordinal", n=number)


def is_for_turnout(award: Award) -> bool:
    """Tells whether it is the award for the club with the most participants."""
    return not award.station and award.category == PARTICIPATION


def merit(w: Words, award: Award) -> str:
    """Says what an award is for, as in "for 1st place"."""
    if is_for_turnout(award):
        return w("diploma.for_turnout")
    return w("diploma.for_place", place=ordinal(w, award.place)) if award.place else w("diploma.for_taking_part")


def category(w: Words, rules: Rules, award: Award) -> str:
    """Says where an award was won, as in "in the category SO"; "" where it has no category."""
    if not award.station:
        return w("diploma.among_clubs") if award.category == CLUBS else ""
    return w("diploma.in_category", category=category_name(w, rules, award.category)) if award.category else ""
