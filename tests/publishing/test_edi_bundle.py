from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest

from robot.club.config import load_config
from robot.club.context import open_context
from robot.editions.edi_bundle import edi_bundle, iaru_bundle, logs_without_edi
from robot.text.refusal import Refusal
from tests.publishing.making import edi
from tests.support.club import SATURDAY

CONTEST, DAY = "martovsko-vhf", date(2027, 3, 12)


def log(call, band="144 MHz", serial=1, encoding="cp1250"):
    text = edi(call, "KN04FS", f"1500 {serial} YU7ZZ 1 KN05FS", band=band, header="RName=Šaša")
    return f"{text}\n".replace("\n", "\r\n").encode(encoding)


def bundle(club, pack=edi_bundle):
    with open_context(load_config(club.config), write=False) as context:
        (edition,) = context.store.editions.of_contests(context.config.contests)
        with ZipFile(BytesIO(pack(context, edition))) as archive:
            return {name: archive.read(name) for name in archive.namelist()}, logs_without_edi(context, edition)


def test_each_standing_band_is_a_file_as_it_was_sent(club):
    club.configure([CONTEST])
    files = {
        "replaced.edi": log("YU1AA"),
        "standing.edi": log("YU1AA", serial=2),
        "two bands.edi": log("YU1BB/P") + log("YU1BB/P", "432 MHz"),
        "unicode.edi": log("YU1CC", encoding="utf-16"),
    }
    for name, content in files.items():
        (club.folder / name).write_bytes(content)
        club.run("import", club.folder / name, "--contest", CONTEST, "--date", DAY, "--now", "2027-03-14T12:00+01:00")
    expected = {
        "YU1AA_144MHz.edi": log("YU1AA", serial=2),
        "YU1BB-P_144MHz.edi": log("YU1BB/P"),
        "YU1BB-P_432MHz.edi": log("YU1BB/P", "432 MHz"),
        "YU1CC_144MHz.edi": log("YU1CC", encoding="utf-8"),
    }
    assert bundle(club) == (expected, [])


def test_the_iaru_gets_the_home_stations_with_the_committee_s_dates_and_times(club):
    club.configure([CONTEST])
    which = ("--contest", CONTEST, "--date", DAY, "--now", "2027-03-14T12:00+01:00")
    a_day_early = log("YU1BB").replace(b"270312;", b"270311;").replace(b"20270313", b"20270312")
    files = [log("YU1AA"), a_day_early + log("YU1BB", "432 MHz"), log("9A2CC")]
    for number, content in enumerate(files):
        (club.folder / f"{number}.edi").write_bytes(content)
        club.run("import", club.folder / f"{number}.edi", *which, status=None)
    club.run("decide", "accept", 2, "--reason", "Wrong date", *which[4:])
    club.run("decide", "shift", "YU1BB", "--band", "144", "--minutes", 2 * 1440 - 65, "--reason", "Wrong date", *which)
    club.tick("2027-03-21T12:00+01:00")
    assert bundle(club, iaru_bundle)[0] == {
        "YU1AA_144MHz.edi": log("YU1AA"),
        "YU1BB_144MHz.edi": log("YU1BB").replace(b"270312;1500", b"270313;1355").replace(b"=20270312", b"=20270313"),
        "YU1BB_432MHz.edi": log("YU1BB", "432 MHz"),
    }
    as_sent = bundle(club)[0]
    assert (as_sent["YU1BB_144MHz.edi"], as_sent["9A2CC_144MHz.edi"]) == (a_day_early, log("9A2CC"))


def test_an_edition_without_edi_logs_has_no_bundle(club):
    club.send_log()
    club.tick(SATURDAY)
    with pytest.raises(Refusal, match="No EDI log stands"):
        bundle(club)
