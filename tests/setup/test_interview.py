"""`init` on a terminal."""

from datetime import date

from robot.club.config import WebTable, load_config
from robot.mail.secrets import Secrets
from scoring.rules.loader import built_in_contests
from tests.setup.helpers import names
from tests.setup.terminal import CTRL_D, converse
from tests.support.club import DAY, MANAGER, MARATON, ROBOT, SUNDAY

FLAGS = ("--address", ROBOT, "--manager", MANAGER, "--contest", MARATON, "--provider", "gmail")


def test_in_serbian_with_a_wrong_answer_to_most_questions(tmp_path):
    script = [
        ("Jezik", "nemački"),
        ("Jezik", "Srpski"),
        ("Adresa robota", "robot"),
        ("Upišite jednu adresu e-pošte", ROBOT),
        ("Provajder", "ne znam"),
        ("gmail, microsoft, hosting", "hosting"),
        ("IMAP server", "mail.example.org"),
        ("[mail.example.org]", ""),
        ("lična adresa", MANAGER),
        ("YU KT Maraton", "99"),
        ("njegov broj", "maratn"),
        ("nije ni ugrađeno takmičenje", f"{built_in_contests().index(MARATON) + 1}, Šumadija kup"),
        ("spiskom stanica", "nema"),
        ("[10. 3. 2017", "1/3/17"),
        ("Upišite datum", ""),
        ("pišu grupi", "contest@example.org"),
        ("članova komisije", "YU1AB"),
        ("Upišite adrese e-pošte", "a@example.org; b@example.org"),
        ("potpisuje diplome", b"\xc4\n"),
        ("Otkucajte ga ponovo", 'Radio-klub "Čačak", YU1AB'),
        ("Funkcija", "Predsednik komisije"),
        ("veb-stranice", "možda"),
        ("da ili ne", "Da"),
        ("Adresa stranica", "http://logs.example.org"),
        ("Sa http://", "https://logs.example.org/"),
        ("proksi", ""),
        ("Lozinka", ""),
        ("ne sme biti prazan", "hunter2"),
    ]
    screen = converse(tmp_path / "config.toml", ("--now", SUNDAY), script)
    config = load_config(tmp_path / "config.toml")
    assert (config.languages, list(config.contests), config.imap.since) == (("sr",), [MARATON, "sumadija-kup"], DAY)
    assert config.committee == (MANAGER, "a@example.org", "b@example.org")
    assert (config.manager.signer, config.manager.signer_title) == ('Radio-klub "Čačak", YU1AB', "Predsednik komisije")
    assert config.web == WebTable("127.0.0.1:8080", "https://logs.example.org", "127.0.0.1")
    assert config.imap.list_addresses == ("contest@example.org",)
    assert Secrets().read(config.imap, "imap", "password") == "hunter2"
    assert "hunter2" not in screen
    assert "Upozorenje" not in screen
    assert "# Ko potpisuje diplome" in config.path.read_text("utf-8")


def test_in_english_for_microsoft_with_the_offered_answers(tmp_path):
    script = [
        ("Language", "en"),
        ("robot's mail address", ROBOT),
        ("provider", "Outlook"),
        ("Your own address", MANAGER),
        ("Your contests", "vidovdan"),
        ("roster", ""),
        ("since [2017-03-12]", "1.3.2017."),
        ("group", ""),
        ("committee", ""),
        ("signs", ""),
        ("web pages", "y"),
        ("[http://127.0.0.1:8080]", "http://localhost:9000"),
        ("client ID", "1234"),
        ("client secret", ""),
        ("refresh token", "M.token"),
    ]
    converse(tmp_path / "config.toml", ("--now", SUNDAY), script)
    config = load_config(tmp_path / "config.toml")
    assert (config.imap.since, config.committee, config.manager.signer) == (date(2017, 3, 1), (MANAGER,), "")
    assert config.web == WebTable("localhost:9000", "http://localhost:9000")
    assert names(tmp_path) == ["config.toml", "refresh-token"]
    assert "# Who signs the diplomas" in config.path.read_text("utf-8")


def test_with_enough_flags_only_the_password_is_asked(tmp_path):
    converse(tmp_path / "config.toml", FLAGS, [("App password", "abcdefgh")])
    assert (tmp_path / "password").read_text() == "abcdefgh\n"


def test_giving_up_writes_nothing(tmp_path):
    screen = converse(tmp_path / "config.toml", (), [("Jezik", ""), ("Adresa robota", CTRL_D)], status=1)
    assert "Ništa nije zapisano" in screen
    assert names(tmp_path) == []
