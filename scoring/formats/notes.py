"""Collects what a reader has to tell the sender, and keeps it short."""

from collections import Counter

from scoring.common.problems import Problem, Value
from scoring.formats.limits import MAX_LINES_WITH_SPARE_WORDS, MAX_QSOS

_QUOTE_LENGTH = 160
_LOST_LINES_LISTED = 20


class Refusal(Exception):
    """Reading cannot go on. `read_file` turns it into the file's one error."""

    def __init__(self, name: str, line: int | None = None, **values: Value) -> None:
        self.problem = Problem(f"reading.{name}", "error", line, values)


def check_qso_count(count: int, limit: int = MAX_QSOS) -> None:
    if count > limit:
        raise Refusal("too_many_qsos", limit=limit)


class Notes:
    """The problems of one file. `name` is a table in templates/words/reading.toml."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._problems: list[Problem] = []
        self._counts: Counter[str] = Counter()
        self._last_line: dict[str, int | None] = {}
        self._lost = 0
        self._with_spare_words = 0

    def warn(self, name: str, line: int | None = None, **values: Value) -> None:
        """A warning that recurs is told once, at its first line, with the number of lines as `count`."""
        code = f"reading.{name}"
        if code not in self._last_line:
            self._problems.append(Problem(code, "warning", line, values, self._quote(line)))
        elif self._last_line[code] == line:
            return
        self._last_line[code] = line
        self._counts[code] += 1

    def repair(self, names: tuple[str, ...], line: int) -> None:
        """The repairs to an exchange. Spare words make one slow to read, so a file full of them is given up."""
        for name in names:
            self.warn(name, line)
        self._with_spare_words += "spare_words" in names
        if self._with_spare_words > MAX_LINES_WITH_SPARE_WORDS:
            raise Refusal("too_many_spare_words", line, limit=MAX_LINES_WITH_SPARE_WORDS)

    def lose(self, name: str, line: int) -> None:
        """A QSO line that could not be read. Each is named, because each costs the sender points."""
        self._lost += 1
        if self._lost > _LOST_LINES_LISTED:
            self.warn("more_lines_lost", line)
        else:
            self._problems.append(Problem(f"reading.{name}", "warning", line, {}, self._quote(line)))

    def refuse(self, name: str, line: int | None = None, **values: Value) -> None:
        self._problems.append(Problem(f"reading.{name}", "error", line, values, self._quote(line)))

    def problems(self) -> list[Problem]:
        """Errors first, then by line."""
        counted = [
            Problem(it.code, it.severity, it.line, {"count": self._counts[it.code] or 1} | it.values, it.quote)
            for it in self._problems
        ]
        return sorted(counted, key=lambda problem: (problem.severity != "error", problem.line or 0))

    def _quote(self, line: int | None) -> str:
        quote = " ".join(self._lines[line - 1][: 10 * _QUOTE_LENGTH].split())[:_QUOTE_LENGTH] if line else ""
        return quote if quote.isprintable() else "".join(filter(str.isprintable, quote))
