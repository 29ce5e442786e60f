"""Reads the table in which an edition's results were published: titles, rows of headings, and the rows under them."""

import re
from collections import defaultdict
from decimal import Decimal
from itertools import takewhile, zip_longest

from msgspec import Struct

from scoring.common.messages import InputError, Message, message, sentences
from scoring.entries.categories import category_choices
from scoring.entries.results import Status
from scoring.formats.cell_rows import ALIGNED, CellRow, Page, has_total, read_pages
from scoring.formats.tags import bare
from scoring.rules.schema import CHECKLOG, Rules
from scoring.season import table_cells
from scoring.season.table_cells import NOTHING, call_in, category_in, column_of, place_in, status_in

_MOST_MISTAKES = 15
_LONGEST_QUOTE = 80


class ListedEntry(Struct):
    """A station's or a club's row, as the table gives it. None is what the table does not give."""

    where: Message
    call: str
    category: str | None = None
    status: Status = "ranked"
    place: int | None = None
    score: float | None = None
    percent: Decimal | None = None
    club: str | None = None
    name: str = ""
    counted: int = 0
    claimed: int = 0


class PublishedTable(Struct):
    entries: list[ListedEntry] = []
    clubs: list[ListedEntry] = []
    used: list[str] = []
    """The headings of the columns that were read, as the table spells them."""
    ignored: list[str] = []
    titles: list[str] = []
    """The lines of text that name no category."""


def read_published_table(data: bytes, rules: Rules) -> PublishedTable:
    """Reads a table. Raises `InputError`, which names every row that is not understood."""
    table, mistakes = PublishedTable(), []
    pages = read_pages(data, lambda cells: len(_named_columns(cells)))
    for page in pages:
        mistakes += _PageReader(rules, table, page if len(pages) > 1 else page._replace(name=""), page.name).read()
    if not (table.used or table.ignored):
        raise InputError("table.no_headings")
    if more := mistakes[_MOST_MISTAKES:]:
        mistakes[_MOST_MISTAKES:] = [message("table.more_mistakes", count=len(more))]
    if mistakes or not table.entries:
        raise InputError(sentences(*mistakes or [message("table.no_entries")]))
    return table


def _named_columns(cells: list[str]) -> dict[str, list[int]]:
    """Returns, for each column that a row names, the cells that have its best heading."""
    ranked: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, cell in enumerate(cells):
        if cell and (found := column_of(cell)):
            ranked[found[0]][found[1]].append(at)
    return {name: ranks[min(ranks)] for name, ranks in ranked.items()}


def _has_figures(cells: list[str]) -> bool:
    return any(call_in(cell) or re.fullmatch(r"[0-9][0-9 ]*([.,][0-9]*)?", cell) for cell in cells)


def _joined_headings(top: list[str], below: list[str]) -> list[str]:
    """Makes one row of headings of two, as where "CW" stands over "Veze" and "Poeni"."""
    named = _named_columns(top)
    key = (named.get("call") or named["club"])[0]
    if any(below[key : key + 1]) and column_of(below[key]) != column_of(top[key]):
        # A web page leaves out the cells that reach down from the row above.
        spanned = [at for at, cell in enumerate(top) if not cell or top[at + 1 : at + 2] == [""]]
        if len(spanned) != len(below):
            raise InputError("table.two_rows_of_headings")
        below = [dict(zip(spanned, below, strict=True)).get(at, "") for at in range(len(top))]
    headings, group = [], ""
    for upper, lower in zip_longest(top, below, fillvalue=""):
        group = upper or group
        is_translation = upper and column_of(upper) and (column_of(lower) or [""])[0] == (column_of(upper) or [""])[0]
        headings.append(upper if not lower or is_translation else f"{group} {lower}")
    return headings


class _PageReader:
    """Goes down a page, and keeps the headings and the title that hold for the next row."""

    def __init__(self, rules: Rules, table: PublishedTable, page: Page, sheet_name: str) -> None:
        self._rules, self._table, self._page = rules, table, page
        self._headings: list[str] = []
        self._columns: dict[str, int] = {}
        self._titles = [sheet_name] if sheet_name else []
        """The lines of text since the last entry."""
        self._block: str | None = rules.categories[0].id if len(rules.categories) == 1 else None
        """What the last title named: a category, a status, or "clubs"."""
        self._title_of: dict[str, str] = {}
        self._is_lost = False
        """A title or the headings were not understood, so the rows under them are not named one by one."""

    def read(self) -> list[Message]:
        """Adds the page's rows to the table, and returns the mistakes."""
        mistakes, rows = [], self._page.rows[::-1]
        while rows:
            row = rows.pop()
            try:
                named = _named_columns(row.cells)
                if {"call", "club"} & named.keys() and sum(map(bool, row.cells)) > 1 and not _has_figures(row.cells):
                    below = rows[-1].cells if rows else []
                    is_second_row = len(_named_columns(below)) > 1 and not _has_figures(below)
                    self._is_lost = True
                    self._take_headings(_joined_headings(row.cells, rows.pop().cells) if is_second_row else row.cells)
                else:
                    self._take_row(row)
            except InputError as fault:
                mistakes.append(message("table.at", where=self._where(row), cause=fault))
        return mistakes

    def _where(self, row: CellRow) -> Message:
        quote = " | ".join(filter(None, row.cells))[:_LONGEST_QUOTE]
        code = "table.line_of_sheet" if self._page.name else "table.line"
        return message(code, line=row.line, sheet=self._page.name, text=quote)

    def _take_headings(self, cells: list[str]) -> None:
        named = _named_columns(cells)
        if not column_of(cells[0]) and category_in(self._rules, cells[0]):  # The title stands in the corner.
            self._titles.append(cells[0])
        self._headings, self._columns = cells, {name: places[0] for name, places in named.items() if len(places) == 1}
        self._table.used += [cells[at] for at in sorted(self._columns.values()) if cells[at] not in self._table.used]
        others = dict.fromkeys(cell for at, cell in enumerate(cells) if cell and at not in self._columns.values())
        self._table.ignored += [cell for cell in others if cell not in self._table.ignored]
        for name in ("call", "category", "score", "percent"):
            if len(named.get(name, ())) > 1:
                raise InputError("table.two_columns", first=cells[named[name][0]], second=cells[named[name][1]])
        self._is_lost = False

    def _take_row(self, row: CellRow) -> None:
        filled = list(dict.fromkeys(filter(None, row.cells)))
        text = " ".join(filled)
        words = re.findall(r"[\w/]+", text)
        calls = [call for word in words if (call := call_in(word))]
        is_under_call = len(filled) > 1 and bool(call_in(self._cell(row, "call")))
        if calls and (len(calls) > 2 or not is_under_call) and self._take_list(row, words):
            return
        if not calls and has_total(filled):
            return
        # A row that has lost its separators is one cell, with a call and no sentence.
        is_entry = _has_figures(filled) if len(filled) > 1 else bool(calls) and not re.search(r"[^\W\d]{4}", text)
        # As in "Kategorija;2" and "Broj dnevnika;33".
        is_labelled = (
            len(filled) == 2 and not calls and re.search(r"[^\W\d]{4}.*( [a-zа-ш]|:)|(?i:^kat|^cat)", filled[0])
        )
        is_among_clubs = self._block == "clubs" or ("club" in self._columns and "call" not in self._columns)
        if not is_entry or (is_labelled and not is_among_clubs):
            self._titles.append(text)
        elif not self._headings:
            if calls and len(filled) > 2:
                raise InputError("table.before_headings")
            self._titles.append(text)
        else:
            self._follow_titles()
            if not self._is_lost:
                self._take_entry(row)

    def _take_list(self, row: CellRow, words: list[str]) -> bool:
        """Takes calls that are merely listed, as in "Kontrolni dnevnici: YU1AB, YU7CD". Returns if the row is that."""
        lead = " ".join(takewhile(lambda word: not call_in(word), words))
        calls = [call_in(word) for word in words[len(lead.split()) :] if word.upper() not in ("I", "И", "AND")]
        status = status_in(lead or (self._titles[-1] if self._titles else self._block or ""))
        if not status or not all(calls):
            return False
        if not lead:
            self._titles, self._block = [], status
        category = CHECKLOG if status == "checklog" else None
        self._table.entries += [ListedEntry(self._where(row), call, category, status) for call in calls]
        return True

    def _follow_titles(self) -> None:
        """Opens the block that the titles above an entry name. The nearest one that names anything stands."""
        titles, self._titles = self._titles, []
        for at, title in reversed(list(enumerate(titles))):
            block = status_in(title) or ("clubs" if table_cells.names_clubs(title) else category_in(self._rules, title))
            if block or table_cells.announces_category(title):
                self._table.titles += titles[:at] + titles[at + 1 :]
                break
        else:
            self._table.titles += titles
            if not titles or len(self._rules.categories) == 1:
                return
            block, title = None, titles[-1]
        self._block = block
        if "call" not in self._columns or "category" in self._columns:
            return
        other = self._title_of.setdefault(block, title) if self._rules.category(block) and block else title
        self._is_lost = not block or table_cells.subject_of(title) != table_cells.subject_of(other)
        if not block:
            raise InputError("table.unknown_title", title=title[:60], choices=category_choices(self._rules))
        if self._is_lost:
            raise InputError("table.two_titles", title=title[:60], other=other[:60], category=block)

    def _cell(self, row: CellRow, name: str) -> str:
        at = self._columns.get(name, len(row.cells))
        return row.cells[at] if at < len(row.cells) else ""

    def _take_entry(self, row: CellRow) -> None:
        call = self._columns.get("call", 0)
        merged = [at for name in ("category", "place") if (at := self._columns.get(name, call)) < call]
        if merged and not self._page.separator.strip("\t") and len(row.cells) == len(self._headings) - 1:
            # A web page leaves out a cell that reaches down from the row above.
            row.cells[merged[0] : merged[0]] = [""] * bool(call_in(row.cells[call - 1]))
        beyond = [cell for at, cell in enumerate(row.cells) if at >= len(self._headings) and _has_figures([cell])]
        if beyond or (self._page.separator == ALIGNED and len(row.cells) != len(self._headings)):
            raise InputError("table.other_columns", count=len(row.cells), expected=len(self._headings))
        given = {name: cell for name in self._columns if (cell := self._cell(row, name)) not in NOTHING}
        is_club = table_cells.names_clubs(given["category"]) if "category" in given else self._block == "clubs"
        if is_club or "call" not in self._columns:
            self._table.clubs.append(self._club(row, given))
        else:
            self._table.entries.append(self._station(row, given))

    def _heading(self, name: str) -> str:
        return self._headings[self._columns[name]]

    def _club(self, row: CellRow, given: dict[str, str]) -> ListedEntry:
        name = given.get("club") or given.get("call")
        figure = "percent" if "percent" in given and self._rules.score.percent else "score"
        if not name or figure not in given:
            raise InputError("table.no_club_or_score")
        club = ListedEntry(self._where(row), name, place=place_in(given.get("place", "")))
        if self._rules.score.percent:
            club.score = table_cells.hundredths(table_cells.decimal_number(given[figure], self._heading(figure)))
        else:
            club.score = table_cells.whole_number(given[figure], self._heading(figure))
        return club

    def _station(self, row: CellRow, given: dict[str, str]) -> ListedEntry:
        entry = ListedEntry(self._where(row), call_in(given.get("call", "")), name=given.get("name", ""))
        if not entry.call:
            raise InputError("table.no_call", cell=given.get("call", "")[:60])
        if "club" in self._columns:
            entry.club = given.get("club", "")
        entry.place = place_in(given.get("place", ""))
        statuses = {name: status_in(cell) for name, cell in given.items() if name not in ("call", "club", "name")}
        remarks = [*row.cells[len(self._headings) :], given["call"].partition("(")[2], self._block or ""]
        if status := next(filter(None, (*statuses.values(), *map(status_in, remarks))), None):
            if entry.place and not status_in(self._block or ""):
                raise InputError("table.place_and_status", status=message(f"judging.status_{status}"))
            entry.status, entry.place = status, None
        given = {name: cell for name, cell in given.items() if not statuses.get(name)}
        # "Mesto" is a town as well as a place.
        if "place" in given and not place_in(given["place"]) and bare(self._heading("place")) != "MESTO":
            raise InputError("table.no_place", cell=given["place"][:60])
        self._take_figures(entry, given)
        entry.category = CHECKLOG if status == "checklog" else self._category(entry, given.get("category", ""))
        return entry

    def _take_figures(self, entry: ListedEntry, given: dict[str, str]) -> None:
        if "score" in given:
            entry.score = table_cells.whole_number(given["score"], self._heading("score"))
        if "percent" in given and self._rules.score.percent:
            entry.percent = table_cells.decimal_number(given["percent"], self._heading("percent"))
            if entry.percent > 100:
                raise InputError("table.over_100", heading=self._heading("percent"), cell=given["percent"])
        if entry.status == "ranked" and entry.score is None and (entry.percent is None or "score" in self._columns):
            raise InputError("table.no_score" if "score" in self._columns else "table.no_score_column")
        if "counted" in given:
            entry.counted = table_cells.whole_number(given["counted"], self._heading("counted"))
        if "claimed" in given:
            entry.claimed = table_cells.whole_number(given["claimed"], self._heading("claimed"))

    def _category(self, entry: ListedEntry, cell: str) -> str | None:
        category = category_in(self._rules, cell) if cell else self._block
        if self._rules.category(category):
            return category
        if not cell and entry.status != "ranked":
            return None
        # A cell that is merged over a category's rows is filled only in the first.
        for above in self._table.entries[-1:] if "category" in self._columns and not cell else ():
            if entry.place and above.place and entry.place >= above.place and (entry.score or 0) <= (above.score or 0):
                return above.category
        self._is_lost = "category" not in self._columns
        code = "table.unknown_category" if cell else "table.no_category"
        raise InputError(code, cell=cell[:60], choices=category_choices(self._rules))
