"""A contest's rules in plain words, so that a manager can compare them with the organiser's text."""

from robot.reports.plain_rules.sections import Section, describe, source_text

__all__ = ["Section", "describe", "source_text"]
