from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest

from robot.club.config import load_config
from robot.club.context import open_context
from robot.editions.edi_bundle import edi_bundle, logs_without_edi
from robot.system.errors import Refused
from tests.publishing.making import edi
from tests.support.club import SATURDAY

CONTEST, DAY = "martovsko-vhf", date(2027, 3, 12)


def log(call, band="144 MHz", serial=1, encoding="cp1250"):
    text = edi(call, "KN04FS", f"1500 {serial} YU7ZZ 1 KN05FS", band=band, header="RName=Šaša")
    return f"{text}\n".replace("\n", "\r\n").encode(encoding)


def bundle(club):
    with open_context(load_config(club.config), write=False) as context:
        (edition,) = context.store.editions.of_contests(context.config.contests)
        with ZipFile(BytesIO(edi_bundle(context, edition))) as archive:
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


def test_an_edition_without_edi_logs_has_no_bundle(club):
    club.send_log()
    club.tick(SATURDAY)
    with pytest.raises(Refused, match="No EDI log stands"):
        bundle(club)
