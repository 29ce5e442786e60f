"""Collects what a reader has to tell the sender, and keeps it short."""

from collections import defaultdict
from collections.abc import Iterable

from scoring.common.messages import Message, MessageError, Value
from scoring.formats.limits import MAX_LINES_WITH_SPARE_WORDS, MAX_QSOS

_QUOTE_LENGTH = 160
_LOST_LINES_QUOTED = 20
_MOST_RANGES = 100


class Unreadable(MessageError):
    """Reading cannot go on. `read_file` turns it into the file's one error."""

    def __init__(self, name: str, line: int | None = None, **values: Value) -> None:
        super().__init__(Message(f"reading.{name}", "error", line, values))


def check_qso_count(count: int, limit: int = MAX_QSOS) -> None:
    if count > limit:
        raise Unreadable("too_many_qsos", limit=limit)


class Notes:
    """The problems of one reading of a file. `name` is a table in templates/words/reading.toml."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._problems: list[Message] = []
        self._counts: dict[str, int] = defaultdict(int)
        self._last_line: dict[str, int | None] = {}
        self._left_out: dict[str, list[int]] = defaultdict(list)
        self._lost: set[int] = set()
        self.is_doubtful = False

    def warn(self, name: str, line: int | None = None, **values: Value) -> None:
        """Adds a warning. One that recurs is told once, at its first line, with the number of lines as `count`."""
        code = f"reading.{name}"
        if code not in self._last_line:
            self._problems.append(Message(code, "warning", line, values, self._quote(line)))
        elif self._last_line[code] == line:
            return
        self._last_line[code] = line
        self._counts[code] += 1

    def repair(self, names: tuple[str, ...], line: int) -> None:
        """Tells of the repairs to an exchange. Spare words are slow to read, so a file full of them is given up."""
        for name in names:
            self.warn(name, line)
        if self.count("spare_words") > MAX_LINES_WITH_SPARE_WORDS:
            raise Unreadable("too_many_spare_words", line, limit=MAX_LINES_WITH_SPARE_WORDS)

    def doubt(self) -> None:
        """Says that the file could be read in another way too."""
        self.is_doubtful = True
        self.warn("doubtful_layout")

    def lose(self, name: str, line: int) -> None:
        """Names a QSO line that could not be read. The first few are quoted, and the rest listed by number."""
        if line in self._lost:
            return
        self._lost.add(line)
        if len(self._lost) > _LOST_LINES_QUOTED:
            self.leave_out("lines_lost", line)
        else:
            self._problems.append(Message(f"reading.{name}", "warning", line, {}, self._quote(line)))

    def lose_all(self, lines: Iterable[int]) -> None:
        """Names the lines that may be QSOs, unless they have been named already."""
        for line in sorted(lines):
            self.lose("not_a_row", line)

    def leave_out(self, name: str, line: int, **values: Value) -> None:
        """Adds a warning that is told once and lists all its lines, as `lines`."""
        self.warn(name, line, **values)
        self._left_out[f"reading.{name}"].append(line)

    def refuse(self, name: str, line: int | None = None, **values: Value) -> None:
        self._problems.append(Message(f"reading.{name}", "error", line, values, self._quote(line)))

    def count(self, name: str) -> int:
        return self._counts[f"reading.{name}"]

    @property
    def lost(self) -> int:
        return len(self._lost)

    def draft(self) -> "Notes":
        """Returns empty notes for a reading that may yet lose to another."""
        return Notes(self._lines)

    def adopt(self, draft: "Notes") -> None:
        """Takes over the notes of the reading that won."""
        self._problems += [problem for problem in draft._problems if problem.code not in self._last_line]
        for code, count in draft._counts.items():
            self._counts[code] += count
        self._last_line |= draft._last_line
        for code, lines in draft._left_out.items():
            self._left_out[code] += lines
        self._lost |= draft._lost
        self.is_doubtful |= draft.is_doubtful

    def problems(self) -> list[Message]:
        """Returns the errors first, then the warnings, each by line."""
        completed = []
        for problem in self._problems:
            values: dict[str, Value] = {"count": self._counts[problem.code] or 1}
            if problem.code in self._left_out:
                values["lines"] = _ranges(self._left_out[problem.code])
            completed.append(
                Message(problem.code, problem.severity, problem.line, values | problem.values, problem.quote)
            )
        return sorted(completed, key=lambda problem: (problem.severity != "error", problem.line or 0))

    def _quote(self, line: int | None) -> str:
        quote = " ".join(self._lines[line - 1][: 10 * _QUOTE_LENGTH].split())[:_QUOTE_LENGTH] if line else ""
        return quote if quote.isprintable() else "".join(filter(str.isprintable, quote))


def _ranges(lines: list[int]) -> str:
    """Returns line numbers as `4, 7–9`."""
    runs: list[list[int]] = []
    for line in sorted(lines):
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    written = [str(first) if first == last else f"{first}–{last}" for first, last in runs]
    if len(written) > _MOST_RANGES:
        written[_MOST_RANGES - 1 : -1] = ["…"]
    return ", ".join(written)
