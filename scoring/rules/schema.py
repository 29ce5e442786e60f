"""Every key of a rules file. docs/rules-reference.md describes them, and a test holds the two together."""

import datetime as dt
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from scoring.common.exchange import Field
from scoring.common.log import Format

Count = Annotated[int, Meta(ge=0, le=100_000)]
Days = Annotated[int, Meta(ge=0, le=366)]
Percent = Annotated[int, Meta(ge=0, le=100)]
Mode = Literal["CW", "SSB", "FM", "AM", "RTTY", "DIGI", "SSTV", "ATV", "CROSS"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Clock = Literal["utc", "local"]
Scope = tuple[Literal["period", "band", "mode"], ...]
Fault = Literal["incomplete", "busted_call", "not_in_log", "time_mismatch", "busted_exchange"]
HeaderItem = Literal["operators", "name", "address", "equipment", "antenna", "power", "altitude", "distances"]
Counted = Literal["last_letter", "prefix", "code", "square", "text", "country", "call"]
TieBreak = Literal["fewer_faults", "more_multipliers", "more_qsos"]
Month = Annotated[int, Meta(ge=1, le=12)]

CHECKLOG = "CHECKLOG"
CONDITION_WORDS = ("not", "same", "other", "home", "listed")
"""What a condition's list may hold beside calls, countries, continents and codes, which are in capitals."""
FIELD_OF_MULTIPLIER = {"code": "code", "square": "locator", "text": "text"}
_OWN_FAULTS: tuple[Fault, ...] = ("incomplete", "busted_call", "not_in_log", "busted_exchange")


class RulesTable(Struct, frozen=True, forbid_unknown_fields=True):
    """A table of a rules file, in which an unknown key is a mistake."""


class Source(RulesTable, frozen=True):
    """Where the rules were taken from, and what of them is not known."""

    edition: str = ""
    pages: tuple[str, ...] = ()
    not_seen: dict[str, str] = {}
    left_out: dict[str, str] = {}
    url: str = ""


class Condition(RulesTable, frozen=True):
    """A test of a QSO. Every key that is given must hold."""

    my_call: tuple[str, ...] = ()
    my_country: tuple[str, ...] = ()
    my_continent: tuple[str, ...] = ()
    my_code: tuple[str, ...] = ()
    their_call: tuple[str, ...] = ()
    their_country: tuple[str, ...] = ()
    their_continent: tuple[str, ...] = ()
    their_code: tuple[str, ...] = ()
    modes: tuple[Mode, ...] = ()
    bands: tuple[str, ...] = ()
    max_km: Count = 0


class Calendar(RulesTable, frozen=True):
    """The days on which the contest is held."""

    months: tuple[Month, ...] = ()
    weekday: Weekday | None = None
    week: Literal[1, 2, 3, 4, -1] = 1
    full_weekend: bool = False
    day: Annotated[int, Meta(ge=1, le=31)] | None = None
    years: Literal["all", "odd", "even"] = "all"
    dates: tuple[dt.date, ...] = ()
    cancelled: tuple[dt.date, ...] = ()


class Period(RulesTable, frozen=True):
    """A span of time, with its modes and frequencies."""

    name: str
    start: str
    end: str
    modes: tuple[Mode, ...]
    clock: Clock = "utc"
    start_day: Days = 0
    end_day: Days = 0
    segments: tuple[tuple[int, int], ...] = ()
    months: tuple[Month, ...] = ()


class Category(RulesTable, frozen=True):
    """Who is ranked together, and on which modes and bands."""

    id: str
    name: dict[str, str] = {}
    aliases: tuple[str, ...] = ()
    operators: Literal["single", "multi"] | None = None
    modes: tuple[Mode, ...] = ()
    bands: tuple[str, ...] = ()
    power: tuple[Literal["high", "low", "qrp"], ...] = ()
    abroad: bool = False
    by_name_only: bool = False
    club_stations: bool = False
    licence_class: str = ""
    otherwise: str = ""
    merges: tuple[str, ...] = ()
    takes_unclear: bool = False


class Logs(RulesTable, frozen=True):
    """Which logs are taken, and what they must hold."""

    formats: tuple[Format, ...] = ("cabrillo", "table", "adif")
    per_band: bool = False
    subject: Literal["required", "advisory"] = "advisory"
    one_category_per_mail: bool = False
    call_in_file_name: bool = False
    expects: tuple[HeaderItem, ...] = ()
    paper: bool = False
    after_publication: Literal["checklog", "ignored"] = "checklog"


class Crosscheck(RulesTable, frozen=True):
    """How two logs must agree."""

    tolerance_minutes: Count = 5
    modes_must_agree: bool = True
    miscopy_costs: Literal["miscopier", "both"] = "miscopier"
    compare_reports: bool = True
    partners_outvote_log: bool = True
    outside_segment: Literal["flag", "out_of_band"] = "flag"
    local_time: Literal["shift", "allowed", "as_logged"] = "shift"


class Dupes(RulesTable, frozen=True):
    """When a repeated QSO is a dupe, and what it costs."""

    per: Scope = ("period", "band")
    after: Literal["counted", "any"] = "counted"
    again_after_minutes: Count = 0
    penalty_factor: Count = 0
    min_gap_minutes: Count = 0


class PointsCase(RulesTable, frozen=True):
    """What the QSOs that fit a condition earn."""

    points: Count
    when: Condition = Condition()
    per_km: bool = False


class Points(RulesTable, frozen=True):
    """What a QSO earns, and what a faulty one costs."""

    per_qso: Count = 1
    by_mode: dict[Mode, Count] = {}
    by_band: dict[str, Count] = {}
    per_km: bool = False
    unverified: Count | None = None
    busted_exchange: Count = 0
    penalty: Count = 0
    penalised: tuple[Fault, ...] = _OWN_FAULTS
    cases: tuple[PointsCase, ...] = field(name="case", default=())
    second_mode_bonus: Count = 0


class Multiplier(RulesTable, frozen=True):
    """One kind of multiplier. The counts of all kinds are added."""

    kind: Counted
    when: Condition = Condition()
    per: Scope = ("period",)
    own: Literal["never", "worked", "given"] = "worked"
    worth: Count = 1
    min_share: Percent = 0
    share_of: Literal["multiplier", "station"] = "multiplier"
    despite_miscopied: tuple[Literal["report", "serial"], ...] = ()


class Multipliers(RulesTable, frozen=True):
    """The short form of `Multiplier`: one kind, and stations that are multipliers themselves."""

    kind: Literal["none", Counted] = "none"
    per: Scope = ("period",)
    own: bool = True
    min_share: Percent = 0
    share_of: Literal["multiplier", "station"] = "multiplier"
    stations: dict[str, Count] = {}
    despite_miscopied: tuple[Literal["report", "serial"], ...] = ()


class Score(RulesTable, frozen=True):
    """How points and multipliers are added up."""

    per: Scope = ()
    floor_at_zero: bool = True
    percent: bool = False
    tie_breaks: tuple[TieBreak, ...] = ()


class Thresholds(RulesTable, frozen=True):
    """Which QSOs are void for a station in too few logs, or for too many of one's own club."""

    min_logs: Count = 0
    min_share: Percent = 0
    applies_to: Literal["all", "no_log"] = "all"
    own_club_share: Percent = 0
    own_club_voids: Literal["club", "all"] = "club"
    logs_of: Literal["period", "contest"] = "period"
    needs_log: bool = False


class Conditions(RulesTable, frozen=True):
    """What an entry needs for a place."""

    abroad: Literal["ranked", "checklog"] = "ranked"
    compulsory_station: str = ""
    min_qsos: dict[str, Count] = {}
    min_home_qsos: Count = 0
    club_stations_are_multi: bool = False


class Review(RulesTable, frozen=True):
    """The limits beyond which the committee is told."""

    max_watts: Count = 0
    max_km: dict[str, Count] = {}
    iaru_region_1: bool = False
    one_call_per_operator: bool = False
    clock_minutes: Count = 2
    max_faulty_share: Percent = 0
    faulty: tuple[Fault, ...] = _OWN_FAULTS


class Clubs(RulesTable, frozen=True):
    """How the club table is made."""

    best: Annotated[int, Meta(ge=1)] = 3
    min_entries: Count = 3
    needs_club_station: bool = False
    without_club_station: tuple[str, ...] = ()
    single_mode: Literal["better", "percent", "all_periods"] = "percent"
    reference_category: str = ""


class Season(RulesTable, frozen=True):
    """How the year's table is made."""

    best: Annotated[int, Meta(ge=1)] = 12
    participation_share: Percent = 0


class Deadline(RulesTable, frozen=True):
    """When logs are due."""

    days_after: Days | None = None
    weekday: Weekday | None = None
    date: str = ""
    time: str = "24:00"
    clock: Clock = "local"


class Promise(RulesTable, frozen=True):
    """A date by which the organiser's rules say that a stage is reached."""

    stage: Literal["claimed", "unofficial", "official"]
    days: Days = 0
    after: Literal["contest", "deadline"] = "contest"
    by: str = ""


class Timeline(RulesTable, frozen=True):
    """When each stage follows the deadline."""

    claimed_days: Days = 1
    unofficial_days: Days = 2
    appeal_days: Days = 5
    official_not_before: str = ""
    promises: tuple[Promise, ...] = ()


class Awards(RulesTable, frozen=True):
    """Who gets a diploma or a prize."""

    basis: Literal["edition", "season"] = "edition"
    diploma_places: Count = 3
    participation: bool = True
    edition_places: Count = 0
    prize: Literal["trophy", "cup", "plaque", "award"] = "award"
    prize_places: Count = 0
    more_prize_places: Count = 0
    more_prizes_min_ranked: Count = 0
    min_logs: Count = 0
    winner_needs_min_logs: bool = True
    members_only: bool = False


class Rules(RulesTable, frozen=True):
    """A whole contest. `id` is the name of its file."""

    id: str
    name: str
    bands: tuple[str, ...]
    periods: tuple[Period, ...] = field(name="period")
    exchange: tuple[Field, ...]
    categories: tuple[Category, ...] = field(name="category")
    organiser: str = ""
    time_zone: str = "Europe/Belgrade"
    home_prefixes: tuple[str, ...] = ("YU", "YT")
    calendar: Calendar = Calendar()
    logs: Logs = Logs()
    crosscheck: Crosscheck = Crosscheck()
    dupes: Dupes = Dupes()
    points: Points = Points()
    multipliers: Multipliers = Multipliers()
    score: Score = Score()
    thresholds: Thresholds = Thresholds()
    conditions: Conditions = Conditions()
    review: Review = Review()
    clubs: Clubs | None = None
    season: Season | None = None
    deadline: Deadline = Deadline()
    timeline: Timeline = Timeline()
    awards: Awards = Awards()
    eligible: tuple[Condition, ...] = ()
    multiplier_list: tuple[Multiplier, ...] = field(name="multiplier", default=())
    source: Source = Source()

    @property
    def has_multipliers(self) -> bool:
        """Tells whether the points are multiplied by anything."""
        return self.multipliers.kind != "none" or bool(self.multipliers.stations or self.multiplier_list)

    @property
    def locator_length(self) -> int:
        """How many characters the exchange's first locator has."""
        return next((each.length for each in self.exchange if each.kind == "locator"), 6)

    def category(self, name: str | None) -> Category | None:
        """Returns the category with that id, if there is one."""
        return next((category for category in self.categories if category.id == name), None)

    def field_index(self, kind: str) -> int | None:
        """Returns where the exchange has its first field of a kind, if it has one."""
        return next((index for index, each in enumerate(self.exchange) if each.kind == kind), None)
