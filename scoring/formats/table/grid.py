"""Lines the words of rows up in columns, though some rows lack a word and others have one too many.

A first pattern comes from the fullest rows. Each pass over the rows then learns what the columns hold, and lays the
rows out again by that.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from scoring.formats.callsigns import doubt_as_call, spell_call
from scoring.formats.evidence import numbers_in, running, share, steadiness
from scoring.formats.limits import MAX_WORDS_IN_ROW
from scoring.formats.table.rows import TableRow
from scoring.formats.table.words import Kind, Word

Placed = list[Word | None]
"""A row's word for each slot."""

# The cheapest way to lay a row onto the slots wins.
_SPARE_WORD = 2.6
_SPARE_MARK = 2.2
_SPARE_ASIDE = 1.2
"""A mode, a date or a remark says what it is, and needs no column."""
_OTHER_KIND = 3.5
_OTHER_SHAPE = 0.8
_OTHER_CELL = 2.5
_OTHER_PLACE = 0.9
_EXPECTED_VALUE = 0.9


class Slot(NamedTuple):
    """What the rows have in one column."""

    kind: Kind
    shapes: dict[tuple[Kind, str], float]
    """The share of the words that have each kind and shape."""
    start: int
    end: int
    place_cost: float
    empty_cost: float
    constant: str
    runs: bool
    holds_reports: bool


class Grid:
    """The columns that a sample of rows shows."""

    def __init__(self, sample: list[TableRow], by_cells: bool = False) -> None:
        self.has_cells = by_cells or _keeps_to_cells(sample)
        self.cell_count = Counter(row.cell_count for row in sample).most_common(1)[0][0] if self.has_cells else 0
        self.slots = self._first_slots(sample)
        for _ in range(2):
            self.slots = self._learnt_slots(sample)

    def lay_out(self, rows: list[TableRow]) -> list[Placed]:
        laid = []
        for row, places in zip(rows, self._places(rows), strict=True):
            placed: Placed = [None] * len(self.slots)
            for word, at in zip(row.words, places, strict=True):
                if at is not None:
                    placed[at] = word
            laid.append(placed)
        return laid

    def _first_slots(self, sample: list[TableRow]) -> list[Slot]:
        if not self.has_cells:
            return [self._slot(words, 0) for words in _fullest([row.words for row in sample])]
        cells: dict[int, list[Sequence[Word]]] = defaultdict(list)
        for row in sample:
            for at in {word.start for word in row.words if row.cell_count}:
                cells[at].append([word for word in row.words if word.start == at])
        return [self._slot(words, 0) for at in sorted(cells) for words in _fullest(cells[at])][:MAX_WORDS_IN_ROW]

    def _learnt_slots(self, sample: list[TableRow]) -> list[Slot]:
        """Returns the slots as the rows fill them, with a new one wherever many rows have a word to spare."""
        found: dict[tuple[int, str], dict[int, Word]] = defaultdict(dict)
        for row, places in zip(sample, self._places(sample), strict=True):
            last = -1
            for word, at in zip(row.words, places, strict=True):
                last = last if at is None else at
                found[last, word.kind if at is None else ""].setdefault(row.line, word)

        def is_column(key: tuple[int, str]) -> bool:
            is_common = 4 * len(found[key]) >= len(sample)
            if key[1]:
                return is_common and key[1] != "mark"
            # A rare number between the columns is part of a remark.
            return is_common or self.has_cells or sample[0].line in found[key] or self.slots[key[0]].kind != "number"

        kept = sorted(filter(is_column, found))
        return [self._slot(list(found[key].values()), len(sample)) for key in kept[:MAX_WORDS_IN_ROW]]

    def _slot(self, words: Sequence[Word], row_count: int) -> Slot:
        """Returns what a column's words have in common. `row_count` is 0 where they come from a few rows only."""
        written = [word for word in words if word.kind != "mark"] or words
        shapes = Counter((word.kind, word.shape) for word in words)
        start, end = median_low(word.start for word in written), median_low(word.end for word in written)
        keeps_place = share(lambda word: word.start < end and start < word.end, words) > 0.8
        texts = [word.text for word in written]
        is_known = row_count > 0 and len(texts) > 2
        return Slot(
            Counter(word.kind for word in written).most_common(1)[0][0],
            {shape: count / len(words) for shape, count in shapes.items()},
            start,
            end,
            _OTHER_CELL if self.has_cells else _OTHER_PLACE if keeps_place and end and row_count else 0.2,
            0.3 + len(words) / row_count if row_count else 1,
            Counter(texts).most_common(1)[0][0] if is_known and steadiness(texts) > 0.7 else "",
            is_known and running(numbers_in(texts)) > 0.6,
            share(lambda word: word.shape == "report", written) > 0.6,
        )

    def _places(self, rows: list[TableRow]) -> list[list[int | None]]:
        """Returns for each word of each row the index of its slot."""
        expected = [slot.constant or ("1" if slot.runs else "") for slot in self.slots]
        misfits: dict[object, list[float]] = {}
        known: dict[object, list[int | None]] = {}
        found = []
        for row in rows:
            trust = self._trust_in_places(row)
            by_value: dict[str, tuple[int, ...]] = defaultdict(tuple)
            for at, text in enumerate(expected):
                if text:
                    by_value[text.lstrip("0")] += (at,)
            outlines = [(*word[1:], min(len(word.text), 4), _may_be_call(word), trust) for word in row.words]
            hits = [by_value.get(word.text.lstrip("0"), ()) for word in row.words]
            key = (*outlines, *hits)
            if key not in known:
                costs = []
                for word, outline, expecting in zip(row.words, outlines, hits, strict=True):
                    if outline not in misfits:
                        misfits[outline] = [_misfit(word, slot, trust) for slot in self.slots]
                    costs.append(list(misfits[outline]))
                    for at in expecting:
                        costs[-1][at] -= _EXPECTED_VALUE
                known[key] = _cheapest(
                    costs, list(map(_spare_cost, row.words)), [slot.empty_cost for slot in self.slots]
                )
            found.append(known[key])
            for word, place in zip(row.words, known[key], strict=True):
                if place is not None and self.slots[place].runs and (numbers := numbers_in([word.text])):
                    expected[place] = str(numbers[0] + 1)
        return found

    def _trust_in_places(self, row: TableRow) -> float:
        if self.has_cells:
            return 1 if row.cell_count == self.cell_count else 0.3 if row.cell_count else 0
        return 0 if row.cell_count else 1


def _keeps_to_cells(rows: list[TableRow]) -> bool:
    """Tells whether a cell's index names its column. It does not where tabs were typed until the text lined up."""
    with_cells = [row for row in rows if row.cell_count]
    if 2 * len(with_cells) < len(rows):
        return False
    if steadiness([str(row.cell_count) for row in with_cells]) > 0.9:
        return True

    def disorder(counts_empty_cells: bool) -> int:
        kinds: dict[int, Counter[str]] = defaultdict(Counter)
        for row in with_cells:
            first_words = {word.start: word for word in reversed(row.words)}
            for rank, (at, word) in enumerate(sorted(first_words.items())):
                kinds[at if counts_empty_cells else rank][word.kind] += 1
        for counts in kinds.values():
            counts[""] = len(with_cells) - counts.total()
            del counts["mark"]
        return sum(counts.total() - max(counts.values()) for counts in kinds.values())

    return disorder(True) <= 1.5 * disorder(False)


def _fullest(runs: list[Sequence[Word]]) -> list[Sequence[Word]]:
    """Returns the columns of the fullest of the usual kinds of row or cell."""
    alike: dict[tuple[str, ...], list[Sequence[Word]]] = defaultdict(list)
    for words in runs:
        alike[tuple(word.kind for word in words)].append(words)
    commonest = max(map(len, alike.values()))

    def fullness(kinds: tuple[str, ...]) -> tuple[int, ...]:
        return kinds.count("number"), min(2, kinds.count("call")), len(kinds) - kinds.count("mark"), len(alike[kinds])

    # What never changes is often written in the first row only.
    usual = [kinds for at, kinds in enumerate(alike) if at == 0 or 4 * len(alike[kinds]) >= commonest]
    return list(zip(*alike[max(usual, key=fullness)], strict=True))


def _may_be_call(word: Word) -> bool:
    return word.kind != "number" and word.shape != "listed" and doubt_as_call(spell_call(word.text)) is not None


def _spare_cost(word: Word) -> float:
    return (
        _SPARE_MARK
        if word.kind == "mark"
        else _SPARE_ASIDE
        if word.kind in ("mode", "date") or word.shape == "prose"
        else _SPARE_WORD
    )


def _misfit(word: Word, slot: Slot, trust: float) -> float:
    is_in_place = word.start < slot.end and slot.start < word.end
    cost = 0 if is_in_place else trust * slot.place_cost
    rarity = 1 - min(1, 4 * slot.shapes.get((word.kind, word.shape), 0))
    if word.kind == "mark":
        # A ditto stands where values repeat.
        return cost + 0.3 * rarity + (0 if slot.constant or slot.holds_reports else 0.3)
    if word.kind == slot.kind:
        is_stray_report = word.shape == "report" and len(word.text) == 3
        displaces_report = slot.holds_reports and word.shape != "report" and len(word.text) != 2
        return cost + _OTHER_SHAPE * (2 if displaces_report else 2 * rarity if is_stray_report else rarity)
    is_mistyped = slot.kind in ("call", "locator") and _may_be_call(word)
    return cost + (2 * _OTHER_SHAPE if is_mistyped else _OTHER_KIND)


def _cheapest(misfits: list[list[float]], spare: list[float], empty: list[float]) -> list[int | None]:
    """Returns each word's slot, or None, in the cheapest laying that keeps the words in their order."""
    # totals[n][m] is the cost of the first n words in the first m slots.
    totals = [[0.0]]
    for cost in empty:
        totals[0].append(totals[0][-1] + cost)
    for costs, spare_cost in zip(misfits, spare, strict=True):
        above, row = totals[-1], [totals[-1][0] + spare_cost]
        for at, cost in enumerate(costs):
            row.append(min(above[at] + cost, above[at + 1] + spare_cost, row[at] + empty[at]))
        totals.append(row)
    places: list[int | None] = [None] * len(spare)
    words, slots = len(spare), len(empty)
    while words and slots:
        total = totals[words][slots] + 0.001
        # On a tie, words keep to the left.
        if totals[words][slots - 1] + empty[slots - 1] <= total:
            slots -= 1
        elif totals[words - 1][slots] + spare[words - 1] <= total:
            words -= 1
        else:
            words, slots = words - 1, slots - 1
            places[words] = slots
    return places
