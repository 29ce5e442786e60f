"""Reads a log that is a table of text: typed, saved from a spreadsheet, or printed by a logger.

Lines are cut into `cells` and `words`, which make `rows`, and the `grid` lines those up in `columns`. The `layouts`
that these allow are weighed by their `headings`, their `clocks` and their `sides`. The best one gives the `qsos`.
`search` takes those steps, and `log` is the way in.
"""
