"""A seeded simulation of any contest, for the demo, the tests and the benchmarks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from random import Random
from string import ascii_uppercase
from typing import Literal, NamedTuple, get_args

from robot.demo.simulated_files import cabrillo_file, edi_file
from robot.demo.simulated_stations import Station, make_stations, roster_csv
from scoring.common.exchange import Exchange
from scoring.common.log import Log, Qso
from scoring.entries.categories import for_band
from scoring.radio.bands import BANDS, band_of
from scoring.rules.edition import Edition, Window
from scoring.rules.schema import Rules

Slip = Literal["call", "exchange", "time", "omission"]

_SHARE_WORKED = 0.7
_MOST_QSOS_ON_A_BAND = 120
_SMALL_FIELD = 12
_FEWEST_PARTNERS = 8
_SHARE_ON_BAND = (1.0, 0.6, 0.35, 0.2)
"""Where each band has its own log, the higher ones are the emptier."""


class SimulatedLog(NamedTuple):
    call: str
    category: str
    file_name: str
    data: bytes


class Simulation(NamedTuple):
    logs: list[SimulatedLog]
    """One for each station, or for each station and band."""
    roster_csv: bytes


class _Contact(NamedTuple):
    minute: int
    band: str
    khz: int
    mode: str
    one: Station
    other: Station


def simulate(
    edition: Edition,
    stations: int = 20,
    seed: int = 1,
    error_rate: float = 0.0,
    qsos: int | None = None,
    slips: Sequence[Slip] = get_args(Slip),
) -> Simulation:
    """The logs of `stations` stations; a few more take part and send none.

    A seed gives the same stations in every edition, and other QSOs. `qsos` is about how many a station makes, and
    `error_rate` the share of lines with one of the `slips`. With no errors no QSO is lost, provided that the field and
    `qsos` are large enough for the contest's thresholds.
    """
    rules = edition.rules
    field = make_stations(rules, stations, stations // 8, seed)
    random = Random(f"qsos {seed} {edition.date}")
    contacts = sorted(_Air(edition, field, random, qsos).contacts(), key=itemgetter(0))
    logs = []
    for (station, band), lines in _logged(rules, field, contacts).items():
        if error_rate:
            lines = [qso for qso in lines if random.random() >= error_rate or _slip(rules, qso, slips, random)]
        if lines:
            logs.append(_written(edition, station, band, lines))
    return Simulation(logs, roster_csv(field))


class _Air:
    """Settles who works whom, in each period and on each band."""

    def __init__(self, edition: Edition, field: list[Station], random: Random, qsos: int | None) -> None:
        self._rules, self._field, self._random = edition.rules, field, random
        bands = self._rules.bands[: len(_SHARE_ON_BAND)] if _one_log_a_band(self._rules) else self._rules.bands
        self._channels = [(window, band) for window in edition.windows for band in bands]
        self._wanted = qsos / len(self._channels) if qsos else None
        self._worked: dict[tuple[str, ...], dict[Station, set[Station]]] = defaultdict(lambda: defaultdict(set))

    def contacts(self) -> Iterator[_Contact]:
        random = self._random
        for window, band in self._channels:
            period = window.period
            modes = [mode for mode in period.modes if mode != "CROSS" or len(period.modes) == 1]
            segments = [each for each in period.segments if band_of(each[0]) == band]
            scope = (period.name * ("period" in self._rules.dupes.per), band * ("band" in self._rules.dupes.per))
            for one, other in self._pairs(window, self._present(window, band), self._worked[scope]):
                khz = random.randint(*random.choice(segments)) if segments else BANDS[band].low_khz
                yield _Contact(random.randrange(window.start, window.end), band, khz, random.choice(modes), one, other)

    def _present(self, window: Window, band: str) -> list[Station]:
        if _one_log_a_band(self._rules):
            count = round(len(self._field) * _SHARE_ON_BAND[self._rules.bands.index(band)])
            return sorted(self._field, key=lambda station: -station.activity)[:count]
        if len(self._field) < _SMALL_FIELD:
            return self._field
        modes = set(window.period.modes)
        return [each for each in self._field if modes.intersection(each.category.modes or modes)]

    def _pairs(
        self, window: Window, present: list[Station], worked: dict[Station, set[Station]]
    ) -> list[tuple[Station, Station]]:
        rules, random = self._rules, self._random
        senders = [station for station in present if station.sends_log]
        needed = max(rules.thresholds.min_logs, -(-rules.thresholds.min_share * len(senders) // 100))
        present = present if len(senders) >= needed else senders
        no_mates = bool(rules.thresholds.own_club_share) and len(senders) < _SMALL_FIELD
        pairs = []

        def work(one: Station, other: Station) -> None:
            if one is not other and other not in worked[one] and not (no_mates and one.club == other.club != ""):
                worked[one].add(other)
                worked[other].add(one)
                pairs.append((one, other))

        wanted = self._wanted or min(_SHARE_WORKED * len(present), _MOST_QSOS_ON_A_BAND)
        for at, one in enumerate(present):
            chance = 9 if one.call == rules.conditions.compulsory_station else one.activity * wanted / len(present)
            for other in [each for each in present[at + 1 :] if random.random() < chance * each.activity]:
                work(one, other)
        enough = max(needed, _FEWEST_PARTNERS, rules.conditions.min_qsos.get(window.period.name, 0))
        if self._wanted:
            enough = min(enough, max(round(self._wanted), _FEWEST_PARTNERS))
        for one in present:
            if (lacking := enough - sum(each.sends_log for each in worked[one])) > 0:
                free = [each for each in senders if each is not one and each not in worked[one]]
                chosen = free if no_mates else random.sample(free, min(lacking, len(free)))
                for other in chosen:
                    work(one, other)
        return pairs


def _one_log_a_band(rules: Rules) -> bool:
    return rules.logs.per_band or rules.logs.formats == ("edi",)


def _logged(rules: Rules, field: list[Station], contacts: list[_Contact]) -> dict[tuple[Station, str], list[Qso]]:
    """Each sender's lines, for each of its logs."""
    by_band = _one_log_a_band(rules)
    lines: dict[tuple[Station, str], list[Qso]] = defaultdict(list)
    for minute, band, khz, mode, one, other in contacts:
        ours, theirs = lines[one, band * by_band], lines[other, band * by_band]
        sent, received = _exchange(rules, one, mode, len(ours) + 1), _exchange(rules, other, mode, len(theirs) + 1)
        ours.append(Qso(0, minute, band, khz, mode, other.call, sent, received))
        theirs.append(Qso(0, minute, band, khz, mode, one.call, received, sent))
    keys = ((station, band) for station in field if station.sends_log for band in ("", *rules.bands))
    return {key: lines[key] for key in keys if key in lines}


def _exchange(rules: Rules, station: Station, mode: str, serial: int) -> Exchange:
    values = {
        "report": "59" if mode in ("SSB", "FM", "AM") else "599",
        "serial": f"{serial:03}",
        "code": station.code,
        "locator": station.locator[: rules.locator_length],
        "text": station.code,
    }
    silent_side = "home" if station.category.abroad else "abroad"
    return tuple(
        [
            "" if station.code in field.omitted_with or field.sent_by == silent_side else values[field.kind]
            for field in rules.exchange
        ]
    )


def _slip(rules: Rules, qso: Qso, slips: Sequence[Slip], random: Random) -> bool:
    """Spoils a line. False if it is to be left out."""
    slip = random.choice(slips)
    if slip == "call":
        qso.call = qso.call[:-1] + random.choice(ascii_uppercase.replace(qso.call[-1], ""))
    elif slip == "time":
        qso.minute += random.choice((-1, 1)) * (rules.crosscheck.tolerance_minutes + random.randint(1, 3))
    elif slip == "exchange" and (at := rules.field_index("serial")) is not None and qso.received[at]:
        qso.received = (*qso.received[:at], f"{int(qso.received[at]) + 10:03}", *qso.received[at + 1 :])
    return slip != "omission"


def _written(edition: Edition, station: Station, band: str, qsos: list[Qso]) -> SimulatedLog:
    formats = edition.rules.logs.formats
    as_edi = "edi" in formats and bool(band)
    suiting = for_band(edition.rules, [station.category.id], Log("edi", station.call, [], band=band))
    category = suiting[0] if suiting else station.category.id
    name = "_".join(filter(None, (station.call, band.replace(".", "")))) + (".edi" if as_edi else ".log")
    data = (edi_file if as_edi else cabrillo_file)(edition, station, category, qsos)
    return SimulatedLog(station.call, category, name, data)
