"""Every key of a rules file. docs/reference/rules.md is made from the docstrings here."""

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
    """Where the rules were taken from, and what of them is not known.

    It changes no result. `rules`, `init` and `doctor` print it, and `doctor` warns if `not_seen` is set.
    """

    edition: str = ""
    """The year of the rules that the file follows."""
    pages: tuple[str, ...] = ()
    """Where they were read."""
    not_seen: dict[str, str] = {}
    """What those pages did not say, in each language: `{ sr = "...", en = "..." }`."""
    left_out: dict[str, str] = {}
    """The rules that the file cannot express and leaves to the committee, in each language."""
    url: str = ""
    """The address of the organiser's own text, beginning with `https://` or `http://`. The site links to it."""


class Condition(RulesTable, frozen=True):
    """A test of a QSO. Every key that is given must hold.

    `my_` keys are about the entrant, and `their_` keys about the station worked. A list holds if any of its items
    does. One that begins with "not", as in `their_country = "not YU, 9A"`, holds for all but its items. A station in
    no country is never in the `"same"` one.
    """

    my_call: tuple[str, ...] = ()
    """Calls, without an added prefix or suffix."""
    my_country: tuple[str, ...] = ()
    """Countries, each by the prefix that ends its first line in the country file: `"YU"`, `"DL"`, `"K"`. `"home"` is
    any station under `home_prefixes` that is not `/MM` or `/AM`, and needs no country file."""
    my_continent: tuple[str, ...] = ()
    """Any of `"AF"`, `"AN"`, `"AS"`, `"EU"`, `"NA"`, `"OC"`, `"SA"`."""
    my_code: tuple[str, ...] = ()
    """The codes that the entrant may have sent. `"listed"` is any code on the exchange's list."""
    their_call: tuple[str, ...] = ()
    """Calls of the station worked, written in the same way."""
    their_country: tuple[str, ...] = ()
    """Countries as above. `"same"` is the entrant's own country, and `"other"` any other."""
    their_continent: tuple[str, ...] = ()
    """Continents as above, or `"same"` or `"other"`."""
    their_code: tuple[str, ...] = ()
    """The received code, written as above, or `"same"` or `"other"`."""
    modes: tuple[Mode, ...] = ()
    """The QSO's mode is one of these."""
    bands: tuple[str, ...] = ()
    """The QSO's band is one of these."""
    max_km: Count = 0
    """The QSO's distance is at most this. Needs a locator in the exchange."""


class Calendar(RulesTable, frozen=True):
    """The days on which the contest is held.

    With no calendar, give each edition's day with `--date`. The configuration adds its own `dates` and `cancelled`.
    """

    months: tuple[Month, ...] = ()
    """The months, 1 to 12. Needs `weekday` or `day`."""
    weekday: Weekday | None = None
    """The weekday on which it starts."""
    week: Literal[1, 2, 3, 4, -1] = 1
    """Which such weekday of the month, with `-1` for the last."""
    full_weekend: bool = False
    """Count only weekends whose Saturday and Sunday are both in the month."""
    day: Annotated[int, Meta(ge=1, le=31)] | None = None
    """A fixed day of the month, or the last day of a shorter month."""
    years: Literal["all", "odd", "even"] = "all"
    """The years in which it is held."""
    dates: tuple[dt.date, ...] = ()
    """Days set by the manager. Each replaces its own month's regular day, or else the nearest one. For an extra
    edition, list the regular day too."""
    cancelled: tuple[dt.date, ...] = ()
    """Days on which it is not held."""


class Period(RulesTable, frozen=True):
    """A span of time, with its modes and frequencies. Two periods may overlap only if they share no mode."""

    name: str
    """Shown in reports."""
    start: str
    """The first minute."""
    end: str
    """The first minute after the period. An end at :29 or :59 is refused as a likely mistake."""
    modes: tuple[Mode, ...]
    """The modes allowed."""
    clock: Clock = "utc"
    """The clock of `start` and `end`. `local` follows summer time."""
    start_day: Days = 0
    """Days from the edition's date to the start."""
    end_day: Days = 0
    """Days from the edition's date to the end."""
    segments: tuple[tuple[int, int], ...] = ()
    """Frequency ranges in kHz, ends included: `[[3510, 3560], [7010, 7060]]`. A band with none is open throughout."""
    months: tuple[Month, ...] = ()
    """If given, only an edition that starts in one of these months has this period. An edition that would have no
    period has them all."""


class Category(RulesTable, frozen=True):
    """Who is ranked together, in the order of the results. `CHECKLOG` is always there, and is not listed."""

    id: str
    """Letters and digits, as entrants write it in a subject or a header."""
    name: dict[str, str] = {}
    """Its name in each language: `{ sr = "...", en = "..." }`."""
    aliases: tuple[str, ...] = ()
    """Other ways to write the id."""
    operators: Literal["single", "multi"] | None = None
    """Finds the category from a log's header."""
    modes: tuple[Mode, ...] = ()
    """If given, only these modes score."""
    bands: tuple[str, ...] = ()
    """If given, only these bands score. A category with one band is found from a header's `CATEGORY-BAND`. An EDI
    log for a band that no category has is a check log."""
    power: tuple[Literal["high", "low", "qrp"], ...] = ()
    """Finds the category from a log's header."""
    abroad: bool = False
    """The category is for stations abroad. They are moved into it and home stations out of it, to the category with
    the same other keys if there is one."""
    by_name_only: bool = False
    """The entrant must name this category. It is never found from a header's description."""
    club_stations: bool = False
    """The category is for the roster's club stations. They are moved into it, and the roster's other calls are moved
    out to `otherwise`."""
    licence_class: str = ""
    """A call with another class in the roster is moved to `otherwise`."""
    otherwise: str = ""
    """The category for those who may not enter this one."""
    merges: tuple[str, ...] = ()
    """One call's logs in two of these categories, with no mode in common, become one entry here, even if they share
    a period."""
    takes_unclear: bool = False
    """A log whose category is unclear is entered here. Without such a category, it has no place until the committee
    gives it one."""


class Logs(RulesTable, frozen=True):
    """Which logs are taken, and what they must hold."""

    formats: tuple[Format, ...] = ("cabrillo", "table", "adif")
    """The formats that are taken. A `table` is typed, or in a spreadsheet."""
    per_band: bool = False
    """One log for each band, as with EDI."""
    subject: Literal["required", "advisory"] = "advisory"
    """Without the call and a category in the subject, a log is refused (`required`) or gets a warning (`advisory`)."""
    one_category_per_mail: bool = False
    """Warn of a mail with logs for several categories."""
    call_in_file_name: bool = False
    """Warn of a file name without the call."""
    expects: tuple[HeaderItem, ...] = ()
    """Warn of a log that lacks one of these. A single operator need not be named, unless
    `review.one_call_per_operator` is set."""
    paper: bool = False
    """The contest takes paper logs, which the manager types in and imports."""
    after_publication: Literal["checklog", "ignored"] = "checklog"
    """A log that comes once claimed results are out is a `checklog`, or is `ignored`."""


class Crosscheck(RulesTable, frozen=True):
    """How two logs must agree."""

    tolerance_minutes: Count = 5
    """The largest difference between two logs' times. With 0 they must be equal."""
    modes_must_agree: bool = True
    """Pair only lines in the same mode."""
    miscopy_costs: Literal["miscopier", "both"] = "miscopier"
    """Who loses a miscopied or incomplete QSO: the `miscopier`, or `both`."""
    compare_reports: bool = True
    """Compare the first two digits of reports. If off, a report may also be missing."""
    partners_outvote_log: bool = True
    """Partners can outvote what a log says it sent."""
    outside_segment: Literal["flag", "out_of_band"] = "flag"
    """A QSO outside the segments counts and is shown to the committee (`flag`), or is `out_of_band`. A band's edge,
    such as 3500, always passes."""
    local_time: Literal["shift", "allowed", "as_logged"] = "shift"
    """A log in local time is shifted with a warning (`shift`), shifted as no fault (`allowed`), or left `as_logged`."""


class Dupes(RulesTable, frozen=True):
    """When a repeated QSO is a dupe, and what it costs."""

    per: Scope = ("period", "band")
    """A station counts once in each combination of `period`, `band`, `mode`. With `[]`, once in all."""
    after: Literal["counted", "any"] = "counted"
    """A repeat is a dupe only after a line that `counted`, so that a failed QSO may be repeated; or after `any` line
    with that station."""
    again_after_minutes: Count = 0
    """A station counts again after this long."""
    penalty_factor: Count = 0
    """An unmarked dupe costs its points times this."""
    min_gap_minutes: Count = 0
    """A QSO is a dupe if it comes sooner than this after one that counted with the same station, in any period, band
    or mode."""


class PointsCase(RulesTable, frozen=True):
    """What the QSOs that fit a condition earn. The first case that fits wins.

    If any points depend on the distance, a QSO whose distance is unknown earns nothing.
    """

    points: Count
    """What the QSO earns. `points.by_band` does not multiply it."""
    when: Condition = Condition()
    """The condition that a QSO must fit. Only the last case may lack one."""
    per_km: bool = False
    """The points are for each kilometre."""


class Points(RulesTable, frozen=True):
    """What a QSO earns, and what a faulty one costs. The first four keys are for a QSO that fits no case."""

    per_qso: Count = 1
    """Points in a mode that `by_mode` does not list."""
    by_mode: dict[Mode, Count] = {}
    """Points in each mode."""
    by_band: dict[str, Count] = {}
    """A factor for each band; 1 for the others."""
    per_km: bool = False
    """The points are for each kilometre. Needs a locator in the exchange."""
    unverified: Count | None = None
    """Points for a QSO with a station that sent no log, in place of the full ones."""
    busted_exchange: Count = 0
    """Points for a miscopied exchange, in place of any penalty. It gives no multiplier, unless `despite_miscopied`
    says so."""
    penalty: Count = 0
    """Points taken off for each line with a `penalised` verdict."""
    penalised: tuple[Fault, ...] = _OWN_FAULTS
    """The verdicts that cost the `penalty`."""
    cases: tuple[PointsCase, ...] = field(name="case", default=())
    second_mode_bonus: Count = 0
    """Points added to the QSO with which a station is first worked in a second mode on one band."""


class Multiplier(RulesTable, frozen=True):
    """One kind of multiplier. The counts of all kinds are added."""

    kind: Counted
    """What is counted: the station's `call`, `last_letter`, `prefix` or `country`; the received `code` or `text`; or
    the locator's `square`."""
    when: Condition = Condition()
    """With a condition, only the QSOs that fit it give this kind."""
    per: Scope = ("period",)
    """Each counts once in each combination of `period`, `band`, `mode`, and afresh in each part of `score.per`. With
    `[]`, once in all."""
    own: Literal["never", "worked", "given"] = "worked"
    """One's own multiplier counts if `worked`, counts `never`, or is `given` without being worked. It is given only
    in a period, band or mode in which some QSO counts."""
    worth: Count = 1
    """How many multipliers each one is worth."""
    min_share: Percent = 0
    """The percentage of the period's logs in which it must appear."""
    share_of: Literal["multiplier", "station"] = "multiplier"
    """What must reach that share: the `multiplier`, from any station, or the `station` that gives it."""
    despite_miscopied: tuple[Literal["report", "serial"], ...] = ()
    """A QSO in which only these were miscopied still gives its multiplier."""


class Multipliers(RulesTable, frozen=True):
    """The short form for one kind of multiplier. If a file has both forms, they are added."""

    kind: Literal["none", Counted] = "none"
    """`none`, or a kind of `[[multiplier]]`."""
    per: Scope = ("period",)
    """As in `[[multiplier]]`."""
    own: bool = True
    """One's own multiplier counts if worked. With `false` it never counts."""
    min_share: Percent = 0
    """As in `[[multiplier]]`."""
    share_of: Literal["multiplier", "station"] = "multiplier"
    """As in `[[multiplier]]`."""
    stations: dict[str, Count] = {}
    """Calls that are worth this many multipliers and give no other: `{ YU1ADO = 2 }`. With no `kind`, they are the
    only multipliers."""
    despite_miscopied: tuple[Literal["report", "serial"], ...] = ()
    """As in `[[multiplier]]`."""


class Score(RulesTable, frozen=True):
    """How points and multipliers are added up."""

    per: Scope = ()
    """Points are multiplied by multipliers in each combination of `period`, `band`, `mode`, and the products added.
    With `[]`, once."""
    floor_at_zero: bool = True
    """Penalties cannot take a part's points below 0."""
    percent: bool = False
    """Also give each score as a percent of the category winner's. Clubs and the year then add percents."""
    tie_breaks: tuple[TieBreak, ...] = ()
    """What decides between equal scores, in order. Faults go by `review.faulty`, multipliers are added over the
    parts of the score, and QSOs are those that count. Entries that are still equal share a place. Clubs and the
    year's table have no tie-breaks."""


class Thresholds(RulesTable, frozen=True):
    """Which QSOs are void for a station in too few logs, or for too many of one's own club."""

    min_logs: Count = 0
    """The station worked must appear in this many of the period's logs."""
    min_share: Percent = 0
    """It must appear in this percentage of them."""
    applies_to: Literal["all", "no_log"] = "all"
    """`min_logs` and `min_share` hold for `all` stations, or only for those with `no_log`."""
    own_club_share: Percent = 0
    """A log loses QSOs if at least this percentage of its stations in a period are of its own club. Needs a roster."""
    own_club_voids: Literal["club", "all"] = "club"
    """Such a log loses its QSOs with the `club`, or `all` of its QSOs in that period. Its partners lose them too."""
    logs_of: Literal["period", "contest"] = "period"
    """They count the logs of the QSO's `period`, or those of the whole `contest`."""
    needs_log: bool = False
    """A QSO with a station that sent no log does not count at all."""


class Conditions(RulesTable, frozen=True):
    """What an entry needs for a place."""

    abroad: Literal["ranked", "checklog"] = "ranked"
    """A log from abroad is `ranked`, or a `checklog`."""
    compulsory_station: str = ""
    """A log without this call in each of its periods is a check log."""
    min_qsos: dict[str, Count] = {}
    """QSOs that must count for a place, by the period's name."""
    min_home_qsos: Count = 0
    """QSOs with home stations that must count for a place, over all of a call's bands."""
    club_stations_are_multi: bool = False
    """A club station of the roster moves from a single-operator category to the multi-operator one of its band."""


class Review(RulesTable, frozen=True):
    """The limits beyond which the committee is told. Passing one changes no score."""

    max_watts: Count = 0
    """Show a log that declares more watts than this."""
    max_km: dict[str, Count] = {}
    """Show a QSO that is longer than its band's distance here."""
    iaru_region_1: bool = False
    """Show a station whose locator is outside IARU Region 1."""
    one_call_per_operator: bool = False
    """Show an operator who is named in the logs of two calls."""
    clock_minutes: Count = 2
    """Show a clock that is off by this much or more. With 0, any difference is shown."""
    max_faulty_share: Percent = 0
    """Show an entry in which more than this percentage of the QSOs are faulty, with a button to disqualify it."""
    faulty: tuple[Fault, ...] = _OWN_FAULTS
    """The verdicts that make a QSO faulty, here, in the standings and for tie-breaks. A share is taken of the QSOs
    in the entry's category that reach the cross-check."""


class Clubs(RulesTable, frozen=True):
    """How the club table is made. With this table, even an empty one, clubs are ranked by the roster."""

    best: Annotated[int, Meta(ge=1)] = 3
    """How many of a club's ranked entries are added."""
    min_entries: Count = 3
    """Ranked entries that a club needs."""
    needs_club_station: bool = False
    """It also needs a log from one of its club stations."""
    without_club_station: tuple[str, ...] = ()
    """Clubs that need no such log."""
    single_mode: Literal["better", "percent", "all_periods"] = "percent"
    """With `score.percent`, a single-mode entry brings its `percent`; or its score in `all_periods` as a percent of
    the reference winner's, at most 100; or the `better` of the two. The Maraton takes the better, since its rule 8f
    asks for one and 15b for the other."""
    reference_category: str = ""
    """The category of that winner."""


class Season(RulesTable, frozen=True):
    """How the year's table is made. With this table, a calendar year's editions make one."""

    best: Annotated[int, Meta(ge=1)] = 12
    """How many of a station's results in a category are added. A club adds all of its own."""
    participation_share: Percent = 0
    """For the clubs' participation award: the percentage of all logs in which a station must appear, in some period,
    to earn its club a point."""


class Deadline(RulesTable, frozen=True):
    """When logs are due. The latest of the days given holds; with none, the seventh day after the contest.

    A day of the year, here and in `[timeline]`, is the first such day on or after the edition's regular date. It is
    ignored if the edition is moved past it, or by more than 60 days. A promised day then moves as far as the
    edition.
    """

    days_after: Days | None = None
    """Days after the contest's last day."""
    weekday: Weekday | None = None
    """The first such weekday after it."""
    date: str = ""
    """A day of the year."""
    time: str = "24:00"
    """The time on that day."""
    clock: Clock = "local"
    """The clock of `time`."""


class Promise(RulesTable, frozen=True):
    """A date that the organiser's rules promise. It moves no stage, but the digest warns before it is missed."""

    stage: Literal["claimed", "unofficial", "official"]
    """The stage that is promised."""
    days: Days = 0
    """Within this many days."""
    after: Literal["contest", "deadline"] = "contest"
    """They count from the `contest` or from the `deadline`."""
    by: str = ""
    """A day of the year, in place of `days`."""


class Timeline(RulesTable, frozen=True):
    """When each stage follows the deadline. A number of days ends at 24:00 local time."""

    claimed_days: Days = 1
    """From the deadline to the received logs and claimed results. With 0, at once."""
    unofficial_days: Days = 2
    """From the deadline to the unofficial results and the reports. Not less than `claimed_days`."""
    appeal_days: Days = 5
    """From that publication to the end of appeals."""
    official_not_before: str = ""
    """A day of the year before which results do not become official."""
    promises: tuple[Promise, ...] = ()


class Awards(RulesTable, frozen=True):
    """Who gets a diploma or a prize, in each category and in the club table. With 0 places there is no such award.

    Stations that share a place each get its award. Check logs and disqualified entries get nothing. In an edition's
    awards, an unranked entry gets the diploma for taking part and counts towards `min_logs`. The winner of a year's
    participation table gets an award too.
    """

    basis: Literal["edition", "season"] = "edition"
    """Given for each `edition`, or for the `season`."""
    diploma_places: Count = 3
    """Diplomas name the place down to this one."""
    participation: bool = True
    """The others get a diploma for taking part."""
    edition_places: Count = 0
    """A year's diploma lists places in single editions down to this one."""
    prize: Literal["trophy", "cup", "plaque", "award"] = "award"
    """What the prize is called."""
    prize_places: Count = 0
    """Prizes go down to this place."""
    more_prize_places: Count = 0
    """In a large category, prizes go down to this place."""
    more_prizes_min_ranked: Count = 0
    """The ranked entries that make a category large."""
    min_logs: Count = 0
    """With fewer logs, a category has only diplomas for taking part."""
    winner_needs_min_logs: bool = True
    """With `false`, first place gets its prize and diploma in a category of any size."""
    members_only: bool = False
    """Only the roster's members get anything, and another's award does not pass to the next station. A club
    qualifies unless the roster says that its own call is no member. Without a roster, everyone does."""


class Rules(RulesTable, frozen=True):
    """A whole contest. It needs at least one period, exchange field and category."""

    id: str
    """Names the contest in commands, the database and the site. It is not inherited."""
    name: str
    """The name in mails, results and diplomas."""
    bands: tuple[str, ...]
    """The bands in use."""
    periods: tuple[Period, ...] = field(name="period")
    exchange: tuple[Field, ...]
    categories: tuple[Category, ...] = field(name="category")
    organiser: str = ""
    """Who holds it."""
    time_zone: str = "Europe/Belgrade"
    """What "local" means."""
    home_prefixes: tuple[str, ...] = ("YU", "YT")
    """A station that operates under any other prefix is abroad."""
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
    """If there are such conditions, a QSO that fits none of them is `ineligible` and does not count."""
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
