import os
import shlex
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from robot.club.config import load_config
from robot.mail.secrets import Secrets
from robot.setup import systemd
from tests.setup.helpers import names
from tests.support.club import MANAGER, MARATON, OFFICIAL, ROBOT, SUNDAY, kinds

WHO = ("--address", ROBOT, "--manager", MANAGER, "--contest", MARATON)
HOSTING = (*WHO, "--imap", "mail.example.org", "--smtp", "mail.example.org")
GMAIL = (*WHO, "--provider", "gmail")
ENGLISH = ("--language", "en")
QUIET_DAY = ("--now", OFFICIAL)
ROSTER = "call,club,class,club_station,member\nYU1AB,YU1EFG,1,no,yes\n"


def written(path="config.toml"):
    return load_config(Path(path))


def password(config):
    return Secrets().read(config.imap, "imap", "password")


def test_what_it_writes_answers_a_log_and_its_next_steps_work(club, logrobot):
    club.config.unlink()
    club.smtp.user = club.imap.user
    servers = ("--imap", f"127.0.0.1:{club.imap.port}", "--smtp", f"127.0.0.1:{club.smtp.port}")
    said = logrobot("init", *WHO, *servers, "--user", club.imap.user, "--since", "2017-03-01", typed=club.imap.password)
    doctor, rehearse, run = (shlex.split(line)[1:] for line in said.output.splitlines() if "--config" in line)
    club.send_log()
    assert "Robot može da radi" in logrobot(*doctor[:-1]).output
    assert "Mails read: 1" in logrobot(*rehearse, "--now", SUNDAY).output
    assert run[-1] == "run"
    assert kinds(club.tick(SUNDAY))["accepted"] == 1


def test_piped_answers(logrobot, tmp_path):
    (tmp_path / "članovi.csv").write_text(ROSTER)
    lines = [ROBOT, "Hosting", "mail.example.org", "", MANAGER, f"{MARATON}, Vidovdan", "članovi.csv", "both", ""]
    said = logrobot("init", typed="\ufeff" + "\r\n".join([*lines, 'ša "\\# lozinka ']))
    config = written()
    assert (config.smtp.host, config.smtp.port, config.imap.port) == ("mail.example.org", 465, 993)
    assert (list(config.contests), config.languages) == ([MARATON, "vidovdan"], ("sr", "en"))
    assert len(config.contests[MARATON].roster) == 1
    assert config.imap.since == datetime.now(UTC).date()
    assert password(config) == 'ša "\\# lozinka '
    assert "# lozinka" not in said.output + config.path.read_text()
    assert [(tmp_path / name).stat().st_mode & 0o777 for name in ("config.toml", "password")] == [0o600, 0o600]


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ((), [ROBOT, "hosting", "imap.example.org", "smtp.example.org", MANAGER, MARATON, "", "en", "2026-06-01"]),
        ((), [ROBOT, "gmail", MANAGER, MARATON, "", "en", "1.6.2026."]),
        (("--language", "en"), [ROBOT, "gmail", MANAGER, MARATON, "", "1. 6. 2026"]),
        ((*GMAIL[2:], "--since", "01.06.2026."), [ROBOT, "", "en"]),
        ((*GMAIL, *ENGLISH, "--since", "2026-06-01"), []),
    ],
)
def test_piped_answers_keep_their_places(logrobot, flags, lines):
    said = logrobot("init", *flags, typed="\n".join([*lines, "secret", "a line too many"]))
    config = written()
    assert (config.imap.user, config.committee, list(config.contests)) == (ROBOT, (MANAGER,), [MARATON])
    assert (config.languages, config.imap.since, password(config)) == (("en",), date(2026, 6, 1), "secret")
    assert (config.manager.signer, config.web) == ("", None)
    assert said.output.startswith("Wrote")


def test_flags_answer_what_a_pipe_is_not_asked(logrobot):
    people = ("--committee", "a@example.org", "--committee", "b@example.org", "--signer", "YU1AB")
    web = ("--web-url", "https://logs.example.org", "--web-listen", "[::1]:9000")
    said = logrobot("init", *HOSTING, *people, "--signer-title", "Menadžer", *web, typed="secret").output
    config = written()
    assert config.committee == (MANAGER, "a@example.org", "b@example.org")
    assert (config.manager.signer, config.manager.signer_title) == ("YU1AB", "Menadžer")
    assert (config.web.url, config.web.listen) == ("https://logs.example.org", "[::1]:9000")
    assert "obrnuti proksi" in said


@pytest.mark.parametrize(
    ("address", "smtp"), [(ROBOT, "smtp.office365.com"), ("robot@hotmail.rs", "smtp-mail.outlook.com")]
)
def test_the_microsoft_preset(logrobot, tmp_path, address, smtp):
    logrobot("init", *WHO, "--address", address, "--provider", "microsoft", typed="1234\n\nM.token\n")
    config = written()
    assert (config.imap.host, config.imap.port, config.imap.trusted_authserv) == ("outlook.office365.com", 993, ())
    assert (config.smtp.host, config.smtp.port, config.smtp.security) == (smtp, 587, "starttls")
    for oauth in (config.imap.oauth, config.smtp.oauth):
        assert oauth.token_url == "https://login.microsoftonline.com/common/oauth2/v2.0/token"
        assert (oauth.client_id, oauth.token_folder) == ("1234", str(tmp_path / "data/tokens"))
        assert "offline_access" in oauth.scope.split()
        assert Secrets().read(oauth, "", "refresh_token") == "M.token"


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        (("--now", SUNDAY), True),
        (("--now", SUNDAY, "--since", "11.3.2017."), True),
        (("--now", SUNDAY, "--since", "10.3.2017."), False),
        (("--now", OFFICIAL), False),
    ],
)
def test_it_says_when_logs_of_the_open_edition_would_be_skipped(logrobot, flags, warns):
    said = logrobot("init", *HOSTING, *ENGLISH, *flags, typed="secret").output
    assert ("set since = 2017-03-10 in [imap]" in said) == warns


def test_a_mistake_is_told_in_the_chosen_language_or_else_in_both(logrobot):
    def told(*flags):
        return logrobot("init", *HOSTING, "--since", "juče", *flags, status=2).output.splitlines()

    serbian, english = told()
    assert serbian.startswith("Greška: --since: Upišite datum")
    assert english.startswith("Error: --since: Give a date")
    assert (told("--language", "sr"), told("--language", "both"), told(*ENGLISH)) == ([serbian], [serbian], [english])


def test_the_gmail_preset(logrobot):
    logrobot("init", *GMAIL, typed="abcd efgh ijkl mnop\n")
    config = written()
    assert (config.imap.host, config.smtp.host, config.smtp.daily_limit) == ("imap.gmail.com", "smtp.gmail.com", 450)
    assert config.imap.trusted_authserv == ("mx.google.com",)
    assert password(config) == "abcdefghijklmnop"


@pytest.mark.parametrize(
    ("flags", "port", "security"),
    [
        (("--smtp", "mail.example.org:587"), 587, "starttls"),
        (("--smtp", "mail.example.org:2465"), 2465, "tls"),
        (("--smtp", "localhost:25"), 25, "none"),
        (("--smtp", "[::1]:465"), 465, "tls"),
        (("--security", "starttls"), 587, "starttls"),
    ],
)
def test_port_and_security_follow_each_other(logrobot, flags, port, security):
    logrobot("init", *HOSTING, *flags, typed="secret")
    assert (written().smtp.port, written().smtp.security) == (port, security)


def test_with_a_variable_nothing_is_asked_or_stored(logrobot, tmp_path):
    assert "Set CLUB_PASSWORD" in logrobot("init", *HOSTING, *ENGLISH, "--password-env", "CLUB_PASSWORD").output
    assert names(tmp_path) == ["config.toml"]
    assert written().smtp.password_env == "CLUB_PASSWORD"


@pytest.mark.parametrize(("secret", "files"), [("s3cret", ["client-secret"]), ("", [])])
def test_xoauth2(logrobot, tmp_path, secret, files):
    logrobot("init", *GMAIL, "--oauth-client-id", "1234", typed=f"{secret}\n1//token\n")
    assert names(tmp_path) == [*files, "config.toml", "refresh-token"]
    for oauth in (written().imap.oauth, written().smtp.oauth):
        assert (oauth.token_url, oauth.client_id) == ("https://oauth2.googleapis.com/token", "1234")
        assert [Secrets().read(oauth, "", key) for key in ("client_secret", "refresh_token")] == [secret, "1//token"]


def test_text_stays_text_and_paths_start_from_the_shell(logrobot, tmp_path):
    odd = 'a"b\\c{{ 1 }} #ž'
    (tmp_path / f"{odd}.csv").write_text(ROSTER)
    (tmp_path / "cup.toml").write_text('extends = "vidovdan"\n')
    (tmp_path / "secret").write_text("kept\n")
    flags = ("--user", odd, "--roster", f"{odd}.csv", "--contest", "cup.toml", "--password-file", "secret")
    logrobot("--config", "club/robot.toml", "init", *HOSTING, *flags, "--data-dir", "club/db", "--since", "2027-01-02")
    config = written("club/robot.toml")
    assert (config.imap.user, config.imap.since, config.file.data_dir) == (odd, date(2027, 1, 2), "db")
    assert (len(config.contests["cup"].roster), password(config)) == (1, "kept")


@pytest.mark.parametrize("name", ["config.toml", "password"])
def test_nothing_is_replaced_without_force(logrobot, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert "--force" in logrobot("init", *HOSTING, typed="new", status=1).output
    assert (names(tmp_path), (tmp_path / name).read_text()) == ([name], "mine")
    logrobot("init", *HOSTING, "--force", typed="new")
    assert password(written()) == "new"
    assert (tmp_path / name).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("flags", "typed", "said"),
    [
        ((), "", "Give --address"),
        ((), "hunter2\n", "Give one mail address"),
        (HOSTING, "", "--password-file or --password-env"),
        (HOSTING, " \n", "must not be empty"),
        (HOSTING, b"hunter2\x9a\n", "not UTF-8"),
        ((*HOSTING, "--password-env", "hunter2"), "", "not the password"),
        ((*HOSTING, "--password-file", "hunter2"), "", "--password-file: There is no such file"),
        ((*HOSTING, "--password-env", "A", "--oauth-client-id", "1"), "", "only one of"),
        ((*HOSTING, "--oauth-client-id", "1"), "", "Give --oauth-token-url"),
        ((*HOSTING, "--contest", "vidovan"), "x", "Did you mean vidovdan?"),
        ((*HOSTING, "--roster", "none.csv"), "x", "--roster: There is no such file"),
        ((*HOSTING, "--imap", "imaps://mail.example.org"), "x", "--imap: Give the server's name"),
        ((*HOSTING, "--imap", "mail.example.org:99999"), "x", "--imap: Give the server's name"),
        ((*HOSTING, "--security", "none"), "x", "only for loopback"),
        ((*HOSTING, "--user", "a\nb"), "x", "--user: It holds a control character"),
        ((*HOSTING, "--since", "12/3/2027"), "x", "--since: Give a date"),
        ((*HOSTING, "--since", "31.6.2027."), "x", "--since: Give a date"),
        ((*HOSTING, "--committee", "hunter2"), "x", "--committee: Give mail addresses"),
        ((*HOSTING, "--web-url", "http://logs.example.org"), "x", "--web-url: Give an address such as https://"),
        ((*HOSTING, "--web-listen", "0.0.0.0:8080"), "x", "--web-url: Give an address such as https://"),
        ((*HOSTING, "--web-listen", "8080"), "x", "--web-listen: Give an address and a port"),
        ((*WHO, "--provider", "microsoft", "--password-env", "A"), "", "Microsoft takes no password"),
        ((*WHO, "--provider", "microsoft"), "", "Give --oauth-client-id"),
        ((*HOSTING, "--language", "de"), "x", "--language: Give one of: sr, en, both"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(logrobot, tmp_path, flags, typed, said):
    output = logrobot("init", *flags, typed=typed, status=2).output
    assert said in output
    assert "hunter2" not in output
    assert names(tmp_path) == []


@pytest.fixture
def service_layout(tmp_path, monkeypatch):
    """The unit's folders, and its user, moved to where a test may write."""
    for name, folder in {"CONFIG_ROOT": "etc", "DATA_ROOT": "var"}.items():
        monkeypatch.setattr(systemd, name, tmp_path / folder)
    monkeypatch.setattr(systemd, "HIDDEN", (tmp_path / "home",))
    monkeypatch.setattr(systemd, "USER", systemd.user_name(os.geteuid()))
    return ("--config", tmp_path / "etc/club/config.toml")


def test_in_the_services_folder_it_writes_for_the_service(logrobot, tmp_path, service_layout):
    said = logrobot(*service_layout, "init", *HOSTING, *ENGLISH, *QUIET_DAY, typed="secret").output
    assert "systemctl enable --now logrobot@club" in said
    assert "Warning" not in said
    assert written(service_layout[1]).data_dir == tmp_path / "var/club"


def test_what_the_service_could_not_use_is_told(logrobot, tmp_path, service_layout):
    (tmp_path / "home").mkdir()
    (tmp_path / "home/roster.csv").write_text(ROSTER)
    flags = ("--roster", "home/roster.csv", "--data-dir", "elsewhere", "--password-env", "PASSWORD")
    said = logrobot(*service_layout, "init", *HOSTING, *ENGLISH, *QUIET_DAY, *flags).output
    assert said.count("Warning") == 3
    assert all(cure in said for cure in ("sudo logrobot install", "Use password_file", "cannot see"))


def test_only_the_services_user_writes_its_configuration(logrobot, tmp_path, service_layout, monkeypatch):
    monkeypatch.setattr(systemd, "USER", "logrobot")
    assert "sudo -u logrobot" in logrobot(*service_layout, "init", *HOSTING, typed="secret", status=2).output
    assert names(tmp_path) == []


def test_the_printed_unit_starts_this_installation(logrobot, tmp_path):
    unit = logrobot("init", "--systemd").stdout
    assert f"ExecStart={systemd.program()} --config {systemd.CONFIG_ROOT}/%i/config.toml run\n" in unit
    assert f"User={systemd.USER}\n" in unit
    assert systemd.program().is_file()
    assert names(tmp_path) == []
