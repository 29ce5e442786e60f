"""What the report's templates say of single lines and decisions."""

from robot.reports.entrant.quotes import Quoter, exchange_text
from robot.reports.plain_rules.conditions import case_text, despite_text, eligible_text, multiplier_text
from robot.reports.plain_rules.voice import Voice
from robot.text.words import Words
from scoring.common.log import from_minute
from scoring.common.messages import Message
from scoring.entries.decisions import Decision
from scoring.entries.results import Entry, Line, Sheet, Tally
from scoring.radio.bands import band_label
from scoring.rules.edition import Edition
from scoring.rules.long_forms import multiplier_kinds
from scoring.rules.schema import PointsCase


class LineWording:
    """Puts times, exchanges, quoted lines and decisions into a report's words."""

    def __init__(self, edition: Edition, public: bool) -> None:
        self._edition = edition
        self._public = public
        self._quote = Quoter(edition.rules, public)

    def time(self, minute: int, with_year: bool = True) -> str:
        """Writes a time in UTC, with the date where the time alone would not tell it."""
        if not minute:
            return "?"
        moment, edition = from_minute(minute), self._edition
        plain = edition.start.date() == edition.end.date() == moment.date()
        return f"{moment:%H:%M}" if plain else f"{moment:%Y-%m-%d %H:%M}" if with_year else f"{moment:%d.%m. %H:%M}"

    def line_number(self, line: Line, entry: Entry) -> str:
        """Writes a line's number, with its file where several are joined into one log."""
        is_joined = len(entry.sheets) > 1 and not line.sheet.band
        return f"{line.qso.line} ({self.file_name(line.sheet, entry)})" if is_joined else str(line.qso.line)

    def file_name(self, sheet: Sheet, entry: Entry) -> str:
        """Names a file. A public page only numbers it, since its name could be personal."""
        return f"#{entry.sheets.index(sheet) + 1}" if self._public else sheet.file

    def where(self, line: Line) -> str:
        """Writes the band where the contest has several, and otherwise the mode."""
        return band_label(line.band) if len(self._edition.rules.bands) > 1 else line.mode

    def slot(self, line: Line) -> str:
        """Writes the time, and the band or the mode."""
        where = f"({self.where(line)})" if len(self._edition.rules.bands) > 1 else self.where(line)
        return f"{self.time(line.minute)} {where}".strip()

    def formula(self, tally: Tally) -> str:
        """Writes how a part's score is made, as in "(90 − 6) × 20"."""
        net = f"{tally.points} − {tally.penalties}" if tally.penalties else str(tally.points)
        if not self._edition.rules.has_multipliers:
            return net
        return f"{f'({net})' if tally.penalties else net} × {tally.multipliers or 0}"

    def reason(self, w: Words, reason: Message) -> str:
        """Words a reason as a whole sentence. The committee's own words may come without a full stop."""
        text = w.problem(reason).rstrip()
        return text if text.endswith((".", "!", "?", "…")) else f"{text}."

    def multipliers(self, names: list[str]) -> str:
        """Lists multipliers by where they were won: "AB (7 MHz)" and "CD (7 MHz)" become "AB CD (7 MHz)"."""
        groups: dict[str, list[str]] = {}
        for name in names:
            multiplier, bracket, where = name.partition(" (")
            groups.setdefault(bracket + where, []).append(multiplier)
        return "; ".join(" ".join(group) + where for where, group in groups.items())

    def case(self, w: Words, case: PointsCase) -> str:
        """Words a case of the points."""
        return case_text(case, Voice(self._edition.rules, w))

    def kinds(self, w: Words) -> list[tuple[str, int]]:
        """Words each kind of multiplier, and gives the share of logs that it needs."""
        rules = self._edition.rules
        say = Voice(rules, w)
        return [(multiplier_text(kind, rules.score.per, say), kind.min_share) for kind in multiplier_kinds(rules)]

    def despite(self, w: Words) -> str:
        """Says which miscopied fields do not cost the one kind of multiplier."""
        rules = self._edition.rules
        return despite_text(rules.multipliers.despite_miscopied, Voice(rules, w))

    def eligible(self, w: Words) -> str:
        """Says which QSOs count at all."""
        rules = self._edition.rules
        return w("rules.eligible", conditions=eligible_text(rules.eligible, Voice(rules, w)))

    def sheet_name(self, sheet: Sheet, among_several: bool) -> str:
        """Names a log by its call and band. One of several files with no band is named by its modes."""
        modes = "/".join(dict.fromkeys(line.qso.mode for line in sheet.lines)) if among_several else ""
        return f"{sheet.log.call} {band_label(sheet.band) or modes}".strip()

    def copied(self, line: Line) -> str:
        """Writes the call and the exchange that a line received."""
        return f"{line.qso.call} {exchange_text(self._edition.rules, line.qso.received)}"

    def sent(self, line: Line) -> str:
        """Writes the call and the exchange that a line sent, with the committee's corrections."""
        sent = tuple(line.sheet.stated(line, index) for index in range(len(line.qso.sent)))
        return f"{line.sheet.log.call} {exchange_text(self._edition.rules, sent)}"

    def quotes(self, w: Words, *lines: Line | None) -> list[str]:
        """Quotes each line after the call of its log, one under the other. No page quotes a reference log."""
        present = [line for line in lines if line and not (self._public and line.sheet.is_reference)]
        width = max((len(line.sheet.log.call) for line in present), default=0) + 1
        return [
            f"{line.sheet.log.call + ':':<{width}} {self._quote(line)}"
            + (f" {w('report.shifted', time=self.time(line.minute))}" if line.minute != line.qso.minute else "")
            for line in present
        ]

    def decision(self, w: Words, decision: Decision) -> str:
        """Words a decision, with its reason."""
        values = {"value": decision.value}
        if decision.action in ("restore", "void"):
            call, minute, *_ = decision.value.split("|")
            values = {"call": call, "time": self.time(int(minute))}
        if decision.action == "shift" and decision.lines:
            what = w("report.decided_shift_of_lines", first=decision.lines[0], last=decision.lines[1], **values)
        else:
            what = w(f"report.decided_{decision.action}", **values)
        band = f"{band_label(decision.band)}: " if decision.band else ""
        return band + w("report.decision", decision=what, reason=decision.reason)
