"""Checks the exchange that a line received: is it whole, and is it what was sent?"""

from functools import lru_cache

from scoring.common.exchange import Field
from scoring.common.messages import Message, warning
from scoring.crosscheck.votes import Vote, Way, comparable, plain_code, ways_of_differing
from scoring.entries.results import Line, Sheet
from scoring.radio.calls import is_home
from scoring.radio.locators import is_locator
from scoring.rules.schema import Rules


@lru_cache(16)
def _plain_codes(codes: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(plain_code, codes))


class ExchangeCheck:
    """Checks received exchanges against the partners' lines and the votes of the other logs."""

    def __init__(self, rules: Rules, outvoted: dict[Sheet, dict[Way, int]], votes: dict[tuple[str, int], Vote]) -> None:
        self._rules = rules
        self._outvoted = outvoted
        self._votes = votes
        self._fields = [
            (index, field)
            for index, field in enumerate(rules.exchange)
            if field.kind != "report" or rules.crosscheck.compare_reports
        ]
        self._fixed_fields = [(index, field) for index, field in self._fields if field.kind not in ("report", "serial")]
        self._listed = [_plain_codes(field.codes) for field in rules.exchange]
        self.locator_index = rules.field_index("locator")

    def missing(self, line: Line) -> Message | None:
        """Returns what the received exchange lacks, if anything."""
        received = line.qso.received
        if "" not in received and self.locator_index is None:
            return None
        for index, field in self._fields:
            value = received[index]
            if not value and not self._may_be_absent(index, field, line):
                return warning(f"verdict.missing_{field.kind}")
            if value and field.kind == "locator" and not is_locator(value, field.length):
                return warning(
                    "verdict.invalid_locator" if field.length == 6 else "verdict.invalid_square", value=value
                )
        return None

    def miscopied(self, line: Line) -> Message | None:
        """Compares a whole exchange with the partner's line, or with the other logs where there is no partner."""
        partner = line.partner
        fields = self._fields if partner else self._fixed_fields
        for index, field in fields:
            copied = line.qso.received[index]
            sent = partner.sheet.sent(partner, index) if partner else ""
            if not copied or copied == sent or comparable(field.kind, copied) == comparable(field.kind, sent):
                continue
            sent = partner.sheet.stated(partner, index) if partner else ""
            if field.kind == "locator" and not is_locator(sent, field.length):
                sent = ""
            abroad = field.sent_by == "home" and self._is_abroad(line)
            if abroad and copied in field.abroad_codes:
                continue
            if partner and (sent or abroad):
                if not self._is_the_senders_fault(partner, line, index):
                    return warning(f"verdict.wrong_{field.kind}", copied=copied, sent=sent or "-")
            elif (vote := self._votes.get((line.station, index))) and vote.value != plain_code(copied):
                return warning("verdict.outvoted", copied=copied, sent=vote.value, stations=vote.stations)
            elif field.codes and plain_code(copied) not in self._listed[index]:
                return warning("verdict.off_list", copied=copied)
        return None

    def _is_the_senders_fault(self, sender: Line, receiver: Line, index: int) -> bool:
        if not (faults := self._outvoted.get(sender.sheet)):
            return False
        # A log that swaps its serials swaps its reports too, though 59 for 59 seldom shows it.
        swapped = any(way.kind == "swapped" for way in faults)
        ways = ways_of_differing(self._rules, sender, receiver, index)
        return any(way in faults or (swapped and way.kind == "swapped") for way in ways)

    def _may_be_absent(self, index: int, field: Field, line: Line) -> bool:
        if any(value in field.omitted_with for value in line.qso.received):
            return True
        if field.sent_by == "some":
            return not (line.partner and line.partner.sheet.stated(line.partner, index))
        return field.sent_by != "all" and field.may_lack(self._is_abroad(line))

    def _is_abroad(self, line: Line) -> bool:
        call = line.partner.sheet.log.call if line.partner else line.qso.call
        return not is_home(call, self._rules.home_prefixes)
