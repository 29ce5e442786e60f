import msgspec
import pytest

from robot.mail.settings import ImapSettings, SmtpSettings

IMAP = {"host": "mail.example.org", "user": "robot"}
SMTP = {"host": "mail.example.org", "from": "Log robot <robot@example.org>"}
OAUTH = {"token_url": "https://example.org/token", "client_id": "id", "refresh_token_env": "TOKEN"}


def test_the_default_is_tls_on_the_usual_port():
    assert msgspec.convert(IMAP, ImapSettings).effective_port == 993
    assert msgspec.convert(SMTP, SmtpSettings).effective_port == 465
    assert msgspec.convert(SMTP | {"security": "starttls"}, SmtpSettings).effective_port == 587


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"security": "none"}, "only for loopback"),
        ({"host": "mail.example.org:993"}, "name alone"),
        ({"host": "imaps://mail.example.org"}, "name alone"),
        ({"port": 70000}, "port must be"),
        ({"timeout": 0}, "timeout must be"),
        ({"folders": []}, "at least one folder"),
        ({"password": "x", "password_file": "y"}, "Keep only one"),
        ({"password": "x", "oauth": OAUTH}, "Keep only one"),
        ({"oauth": OAUTH | {"token_url": "http://example.org/token"}}, "https://"),
        ({"oauth": OAUTH | {"refresh_token_env": None}}, "refresh token is missing"),
        ({"pasword": "x"}, "unknown field `pasword`"),
    ],
)
def test_a_mistake_in_imap_is_named(change, words):
    with pytest.raises(msgspec.ValidationError, match=words):
        msgspec.convert(IMAP | change, ImapSettings)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"from": "Log robot"}, "from must be"),
        ({"daily_limit": 0}, "at least 1"),
        ({"password": "x"}, "user is missing"),
    ],
)
def test_a_mistake_in_smtp_is_named(change, words):
    with pytest.raises(msgspec.ValidationError, match=words):
        msgspec.convert(SMTP | change, SmtpSettings)
