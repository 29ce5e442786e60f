"""Chooses among the logs of one mail. People attach one log in two formats, or in two halves."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter

from robot.intake.draft import Draft
from scoring.common.problems import warning
from scoring.entries.admission import log_band, merged_category
from scoring.entries.categories import Traits, described_category
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition

_FORMATS_BY_TRUST = ("table", "adif", "cabrillo", "edi")
_SIZE = attrgetter("qso_count")


def one_for_each_entry(drafts: Iterable[Draft]) -> list[Draft]:
    """The drafts that can stand together. The sender is told of a file that is left out."""
    stations: dict[tuple[Edition | None, str], list[Draft]] = defaultdict(list)
    kept = []
    for draft in drafts:
        if draft.log and draft.edition:
            stations[draft.edition, home_call(draft.call)].append(draft)
        else:
            kept.append(draft)
    for own in stations.values():
        chosen = _choose(own)
        for draft in chosen:
            draft.beside = list(dict.fromkeys(each.declared for each in chosen if each.declared))
        used = {(draft.data, draft.part) for draft in chosen}
        for unused in (draft for draft in own if (draft.data, draft.part) not in used):
            chosen[0].found.append(warning("intake.file_unused", file=unused.file_name))
        kept += chosen
    return kept


def _choose(drafts: list[Draft]) -> list[Draft]:
    best = max(map(_trust, drafts))
    bands: dict[str, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if draft.edition and draft.log and _trust(draft) == best:
            bands[log_band(draft.edition.rules, draft.log)].append(draft)
    return [draft for rivals in bands.values() for draft in _as_halves(rivals) or [max(rivals[::-1], key=_SIZE)]]


def _as_halves(drafts: list[Draft]) -> list[Draft]:
    """A CW log and an SSB log, where the rules merge such entries."""
    if len(drafts) != 2 or not drafts[0].edition:
        return []
    rules = drafts[0].edition.rules
    for one, other in ([draft.in_header for draft in drafts], map(_category_by_mode, drafts)):
        if merged_category(rules, one, other):
            drafts[0].declared, drafts[1].declared = one, other
            for draft in drafts:
                draft.named = [draft.declared] if draft.declared and draft.named else []
            return drafts
    return []


def _category_by_mode(draft: Draft) -> str | None:
    assert draft.edition and draft.log
    rules, modes = draft.edition.rules, {qso.mode for qso in draft.log.qsos}
    declared = rules.category(draft.declared or next(iter(draft.named), None))
    if len(modes) != 1 or not declared:
        return None
    return described_category(rules, Traits(declared.operators, modes.pop(), None), draft.log)


def _trust(draft: Draft) -> tuple[bool, int]:
    assert draft.edition and draft.log
    return draft.log.format in draft.edition.rules.logs.formats, _FORMATS_BY_TRUST.index(draft.log.format)
