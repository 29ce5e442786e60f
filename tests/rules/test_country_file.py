"""Where the country file is found, what is said when it is not, and that published results outlive it."""

from datetime import date

import pytest

from scoring.rules import country_file
from tests.judging.cabrillo_air import Air
from tests.support.club import address

DAY = date(2023, 4, 15)
WHICH = ("--contest", "yu-dx", "--date", DAY)


@pytest.fixture
def installed(small_country_file, tmp_path, monkeypatch):
    """The system's country file, for a test to change or remove."""
    path = tmp_path / "system-cty.dat"
    path.write_bytes(small_country_file.read_bytes())
    monkeypatch.setattr(country_file, "SYSTEM_FILE", path)
    return path


@pytest.fixture
def air():
    air = Air("yu-dx", day=DAY)
    air.work("DL1AB", "HA1AB", "K1AB")
    return air


def test_without_the_file_only_what_needs_it_is_refused(logrobot, write, installed, air):
    log, named = write(air.file("DL1AB"), "logs/DL1AB.log"), write(installed.read_bytes(), "cty.dat")
    installed.unlink()
    for command in (("score", log.parent), ("check", log)):
        refused = logrobot(*command, *WHICH)
        assert refused.exit_code == 2
        assert all(cure in refused.stderr for cure in ("hamradio-files", "country-files.com", "--country-file"))
        assert logrobot(*command, *WHICH, "--country-file", named).exit_code == 0
    assert [logrobot(*command).exit_code for command in (("rules", "yu-dx"), ("contests",))] == [0, 0]
    assert logrobot("check", log, "--contest", "kt-kup-srbije", "--date", DAY).exit_code == 0


def test_another_file_and_an_unknown_country_are_named(logrobot, write, air):
    log = write(air.file("DL1AB"))
    assert f"{log}: the file is damaged" in logrobot("check", log, *WHICH, "--country-file", log).stderr
    rules = write('extends = "yu-dx"\n[[eligible]]\ntheir_country = "YT"', "own.toml")
    for command in (("check", log, "--contest", rules, "--date", DAY), ("rules", rules)):
        assert "no country is named 'YT', as eligible[1].their_country" in logrobot(*command).stderr


@pytest.mark.parametrize(("language", "cure"), [("en", "Install the package"), ("sr", "Instalirajte paket")])
def test_doctor_says_how_to_get_the_file_and_where_the_rules_are_from(club, installed, language, cure):
    def told(status):
        checks = club.json("doctor", status=None)["checks"]
        return " ".join(each["message"] for each in checks if each["status"] == status)

    installed.rename(club.folder / "cty.dat")
    club.configure(["yu-dx"], language=language)
    assert f"{cure} hamradio-files" in told("failed")
    assert "on4ya.be" in told("warning") and "/MM" in told("warning")
    club.configure(["yu-dx"], top='country_file = "cty.dat"', language=language)
    assert not told("failed")


def test_init_writes_the_configuration_and_says_what_is_left_to_do(logrobot, write, installed, tmp_path):
    installed.unlink()
    flags = ("--address", "robot@example.org", "--provider", "gmail", "--manager", "manager@example.org")
    more = ("--contest", "yu-dx", "--language", "en", "--password-file", write("secret", "password"))
    done = logrobot("--config", tmp_path / "config.toml", "init", *flags, *more)
    text = " ".join(done.output.split())
    assert done.exit_code == 0
    assert all(said in text for said in ("the rules of 2023", "Not seen", "this year's rules", "hamradio-files"))


def test_published_results_keep_their_country_file(club, installed, air):
    def score():
        return next(each["score"] for each in club.json("results", *WHICH)["entries"] if each["call"] == "DL1AB")

    def put_hungary_in(continent):
        installed.write_text(original.replace("EU:  47.0", f"{continent}:  47.0"))

    original = installed.read_text()
    club.configure(["yu-dx"])
    for call in air.lines:
        club.send_log(call, "2023-04-17T10:00+02:00", air.file(call), f"{call} G", sender=address(call))
    club.tick("2023-04-17T11:00+02:00")
    club.tick("2023-04-27T00:01+02:00")
    assert score() == (2 + 4) * 2

    put_hungary_in("AF")
    for day in (28, 29):
        club.tick(f"2023-04-{day}T00:01+02:00")
    assert score() == (4 + 4) * 2, "until the results are out, they follow the file"

    put_hungary_in("EU")
    assert not [mail for mail in club.tick("2023-04-30T05:00+02:00") if mail.kind == "report"]
    assert "keeps the country file that it had" in club.run("rescore", *WHICH).output
    assert score() == (4 + 4) * 2
    assert "4 points in any other case. 2 QSOs" in " ".join(club.run("explain", "DL1AB", *WHICH).output.split())

    assert "the country file" in club.run("rescore", *WHICH, "--new-countries").output
    assert score() == (2 + 4) * 2
