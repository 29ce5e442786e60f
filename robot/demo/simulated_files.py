"""Writes a simulated station's log as a logger would."""

from functools import lru_cache

from robot.demo.simulated_stations import Station
from scoring.common.log import Qso, from_minute
from scoring.radio.bands import band_label
from scoring.radio.locators import distance_km
from scoring.rules.edition import Edition

_CABRILLO_MODES = {"CW": "CW", "SSB": "PH", "AM": "PH", "FM": "FM", "RTTY": "RY"}
_EDI_MODES = {"SSB": 1, "CW": 2, "CROSS": 3, "AM": 5, "FM": 6, "RTTY": 7, "SSTV": 8, "ATV": 9}


def cabrillo_file(edition: Edition, station: Station, category: str, qsos: list[Qso]) -> bytes:
    lines = [
        "START-OF-LOG: 3.0",
        f"CONTEST: {edition.rules.id.upper()}",
        f"CALLSIGN: {station.call}",
        f"CATEGORY: {category}",
        f"OPERATORS: {station.call}",
        f"NAME: Station {station.call}",
        f"ADDRESS: Locator {station.locator}",
        "SOAPBOX: Transceiver, 100 W, dipole",
        "CREATED-BY: logrobot simulation",
    ]
    lines += [
        f"QSO: {qso.khz:>5} {_CABRILLO_MODES.get(qso.mode, 'DG')} {_stamp(qso.minute, '%Y-%m-%d %H%M')} "
        f"{station.call:<10} {' '.join(qso.sent):<12} {qso.call:<10} {' '.join(qso.received)}"
        for qso in qsos
    ]
    return _joined([*lines, "END-OF-LOG:"])


def edi_file(edition: Edition, station: Station, category: str, qsos: list[Qso]) -> bytes:
    lines = [
        "[REG1TEST;1]",
        f"TName={edition.rules.id}",
        f"TDate={edition.date:%Y%m%d};{edition.last_day:%Y%m%d}",
        f"PCall={station.call}",
        f"PWWLo={station.locator}",
        f"PExch={station.code if edition.rules.field_index('code') is not None else ''}",
        f"PSect={category}",
        f"PBand={band_label(qsos[0].band)}",
        f"RName=Station {station.call}",
        f"RAdr1=Locator {station.locator}",
        f"MOpe1={station.call}",
        "STXEq=Transceiver",
        "SPowe=100",
        "SAnte=Yagi",
        "SAntH=10;250",
        "[Remarks]",
        f"[QSORecords;{len(qsos)}]",
    ]
    kinds = [field.kind for field in edition.rules.exchange]
    for qso in qsos:
        sent, received = (dict(zip(kinds, each, strict=True)) for each in (qso.sent, qso.received))
        numbers = (each.get(kind, "") for each in (sent, received) for kind in ("report", "serial"))
        locator = received.get("locator", "")
        lines.append(
            f"{_stamp(qso.minute, '%y%m%d;%H%M')};{qso.call};{_EDI_MODES.get(qso.mode, 0)};{';'.join(numbers)};"
            f"{received.get('code', '')};{locator};{distance_km(station.locator, locator) if locator else 0};;;;"
        )
    return _joined([*lines, "[END;logrobot simulation]"])


@lru_cache(1 << 12)
def _stamp(minute: int, form: str) -> str:
    return from_minute(minute).strftime(form)


def _joined(lines: list[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode()
