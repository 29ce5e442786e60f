"""TLS, passwords and XOAUTH2."""

import json
import logging
import threading
import time
import traceback
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest
from msgspec.structs import replace

from robot.mail.errors import MailError
from robot.mail.imap import Mailbox
from robot.mail.settings import OAuthSettings
from robot.mail.smtp import Sender
from tests.support.club import SATURDAY
from tests.support.mails import mail
from tests.support.proxy import proxy_to
from tests.support.servers import imap_settings, scripted_smtp, smtp_settings

REFRESH_TOKEN = "1//refresh-Xk29vQ"
CLIENT_SECRET = "client-Jw83nLp0"
either_tls = pytest.mark.parametrize("security", ["tls", "starttls"])


def refusal(session):
    with pytest.raises(MailError) as caught, session:
        pass
    return caught.value


def secure_imap(dovecot, security, **changes):
    port = dovecot.tls_port if security == "tls" else dovecot.port
    return Mailbox(imap_settings(dovecot, **{"security": security, "port": port, "ca_file": dovecot.ca_file} | changes))


@either_tls
def test_imap_over_tls_shows_no_password_on_the_wire(dovecot, security):
    with (
        proxy_to(dovecot.tls_port if security == "tls" else dovecot.port) as proxy,
        secure_imap(dovecot, security, port=proxy.port) as mailbox,
    ):
        assert "INBOX" in mailbox.folders()
    assert dovecot.password.encode() not in proxy.sent


@either_tls
def test_smtp_over_tls_shows_nothing_on_the_wire(security):
    with scripted_smtp(security) as smtp, proxy_to(smtp.port) as proxy:
        with Sender(smtp_settings(smtp, port=proxy.port)) as sender:
            sender.send("yu1aa@example.org", raw := mail())
        assert smtp.messages == [raw]
        assert b"AUTH" not in proxy.sent


@either_tls
@pytest.mark.parametrize("change", [{"ca_file": None}, {"host": "localhost"}], ids=["unknown authority", "other name"])
def test_imap_verifies_the_certificate(dovecot, security, change):
    fault = refusal(secure_imap(dovecot, security, **change))
    assert fault.kind == "tls"
    assert "is not trusted" in str(fault)


@either_tls
@pytest.mark.parametrize(("name", "change"), [("127.0.0.1", {"ca_file": None}), ("mail.example.org", {})])
def test_smtp_verifies_the_certificate(security, name, change):
    with scripted_smtp(security, name) as smtp:
        fault = refusal(Sender(smtp_settings(smtp, **change)))
    assert (fault.kind, smtp.logins) == ("tls", [])
    assert "is not trusted" in str(fault)


@either_tls
def test_imap_never_goes_on_unencrypted(pymap_only, security):
    with proxy_to(pymap_only.port) as proxy:
        assert refusal(Mailbox(imap_settings(pymap_only, security=security, port=proxy.port))).kind == "tls"
    assert b"LOGIN" not in proxy.sent


@either_tls
def test_smtp_never_goes_on_unencrypted(smtp, security):
    assert (refusal(Sender(smtp_settings(smtp, security=security))).kind, smtp.logins) == ("tls", [])


def test_a_bad_ca_file_is_named(smtp, tmp_path):
    (tmp_path / "ca.pem").write_text("not a certificate")
    assert "ca_file" in str(refusal(Sender(smtp_settings(smtp, security="tls", ca_file=str(tmp_path / "ca.pem")))))


@pytest.mark.parametrize("echo", [str, lambda word: word[:9], lambda word: b64encode(f"\0robot\0{word}".encode())])
def test_a_password_that_the_server_repeats_is_withheld(smtp, echo):
    smtp.refuse(f"535 5.7.8 Bad login {echo(smtp.password)}", "AUTH")
    shown = "".join(traceback.format_exception(refusal(Sender(smtp_settings(smtp)))))
    assert "withheld" in shown
    assert str(echo(smtp.password)) not in shown


@pytest.mark.parametrize("password", ["wrong-Pq81zz", "pogrešna-Pq81zz"])
def test_no_password_reaches_a_debug_log_or_an_error(dovecot, caplog, password):
    caplog.set_level(logging.DEBUG)
    settings = imap_settings(dovecot, password=password)
    fault = refusal(Mailbox(settings))
    shown = caplog.text + repr(settings) + repr(fault) + "".join(traceback.format_exception(fault))
    assert "Pq81zz" not in shown
    assert b64encode(f"\0{dovecot.user}\0{password}".encode()).decode() not in shown


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_file_as_editors_save_it(smtp, tmp_path, encoding):
    (tmp_path / "password").write_text(smtp.password + "\r\n  \r\n", encoding)
    with Sender(smtp_settings(smtp, password=None, password_file="password").relative_to(tmp_path)):
        assert smtp.logins == ["PLAIN"]


def test_a_password_from_the_environment_or_from_systemd(smtp, tmp_path, monkeypatch):
    (tmp_path / "password").write_text(smtp.password)
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(tmp_path))
    monkeypatch.setenv("ROBOT_PASSWORD", smtp.password)
    for form in ({"password_env": "ROBOT_PASSWORD"}, {"password_credential": "password"}):
        with Sender(smtp_settings(smtp, password=None, **form)) as sender:
            sender.send("yu1aa@example.org", mail())
    assert len(smtp.messages) == 2


@pytest.mark.parametrize(
    ("form", "cure"),
    [
        ({}, "Set password_file"),
        ({"password_env": "UNSET_PASSWORD"}, "UNSET_PASSWORD"),
        ({"password_env": "my-Pq81zz"}, "password_env"),
        ({"password_file": "missing/password"}, "cannot read missing/password"),
        ({"password_file": "Zq7x-hunter2"}, "cannot read the file that it names in"),
        ({"password_credential": "password"}, "CREDENTIALS_DIRECTORY"),
    ],
)
def test_a_missing_password_names_the_cure(smtp, monkeypatch, form, cure):
    monkeypatch.delenv("CREDENTIALS_DIRECTORY", raising=False)
    fault = refusal(Sender(smtp_settings(smtp, password=None, **form)))
    assert fault.kind == "login"
    assert cure in str(fault)
    assert "Pq81zz" not in str(fault)


class TokenEndpoint(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.forms.append(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())))
        status, answer = self.server.answer_to(self.server.forms[-1])
        self.send_response(status)
        self.end_headers()
        self.wfile.write((answer if isinstance(answer, str) else json.dumps(answer)).encode())


@pytest.fixture
def tokens(smtp):
    with HTTPServer(("127.0.0.1", 0), TokenEndpoint) as server:
        server.forms, server.answer = [], (200, {"access_token": smtp.password, "expires_in": 3599})
        server.answer_to = lambda form: server.answer
        url = f"http://127.0.0.1:{server.server_port}/token"
        oauth = OAuthSettings(token_url=url, client_id="id", client_secret=CLIENT_SECRET, refresh_token=REFRESH_TOKEN)
        server.login = {"password": None, "oauth": oauth}
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_xoauth2_logs_in_to_smtp(smtp, tokens):
    with Sender(smtp_settings(smtp, **tokens.login)) as sender:
        sender.send("yu1aa@example.org", mail())
    assert (smtp.logins, len(smtp.messages)) == (["XOAUTH2"], 1)
    form = {"client_id": "id", "client_secret": CLIENT_SECRET, "refresh_token": REFRESH_TOKEN}
    assert tokens.forms == [form | {"grant_type": "refresh_token"}]


def test_xoauth2_logs_in_to_imap(dovecot, tokens):
    with proxy_to(dovecot.port) as proxy, Mailbox(imap_settings(dovecot, port=proxy.port, **tokens.login)) as mailbox:
        assert "INBOX" in mailbox.folders()
    assert b"AUTHENTICATE XOAUTH2" in proxy.sent


def test_a_token_for_another_mailbox_is_a_refused_login(dovecot, smtp, tokens):
    tokens.answer = (200, {"access_token": "for-another-mailbox"})
    for session in (Mailbox(imap_settings(dovecot, **tokens.login)), Sender(smtp_settings(smtp, **tokens.login))):
        fault = refusal(session)
        assert fault.kind == "login"
        assert "refresh token" in str(fault)


@pytest.mark.parametrize(
    ("answer", "kind", "words"),
    [
        ((400, {"error": "invalid_grant"}), "login", "invalid_grant"),
        ((400, {"error": "invalid_grant", "error_description": REFRESH_TOKEN}), "login", "withheld"),
        ((200, "<html>Welcome</html>"), "login", "Check token_url"),
        ((400, {"error": "invalid_grant", "error_description": "AADSTS50196: A loop"}), "unreachable", "later"),
        ((503, "<html>Busy</html>"), "unreachable", "HTTP 503"),
    ],
)
def test_no_token_is_explained(smtp, tokens, answer, kind, words):
    tokens.answer = answer
    settings = smtp_settings(smtp, **tokens.login)
    fault = refusal(Sender(settings))
    assert fault.kind == kind
    assert words in str(fault)
    assert not any(secret in f"{fault} {settings!r}" for secret in (REFRESH_TOKEN, CLIENT_SECRET))


@pytest.fixture
def rotating(tokens, smtp, tmp_path):
    """A provider that takes each refresh token once, and gives the next with the access token."""
    tokens.valid = REFRESH_TOKEN

    def answer_to(form):
        if form["refresh_token"] != tokens.valid:
            return 400, {"error": "invalid_grant"}
        tokens.valid = f"successor-{len(tokens.forms)}-Vb73"
        return 200, {"access_token": smtp.password, "refresh_token": tokens.valid}

    tokens.answer_to = answer_to
    tokens.login["oauth"] = replace(tokens.login["oauth"], token_folder=str(tmp_path / "data/tokens"))
    return tokens


def log_in(session):
    with session:
        pass


def test_a_replaced_refresh_token_is_kept_private_and_shared_by_all_connections(dovecot, smtp, rotating, tmp_path):
    sessions = [Mailbox(imap_settings(dovecot, **rotating.login)) for _ in range(3)]
    sessions += [Sender(smtp_settings(smtp, **rotating.login)) for _ in range(3)]
    with ThreadPoolExecutor(len(sessions)) as threads:
        list(threads.map(log_in, sessions))
    assert len(rotating.forms) == len(sessions)
    paths = list(tmp_path.rglob("*"))
    assert [path.read_text().strip() for path in paths if path.is_file() and path.stat().st_size] == [rotating.valid]
    assert not [path for path in paths if path.stat().st_mode & 0o077]


@pytest.mark.parametrize("configured", [REFRESH_TOKEN, "a-new-token-Qm55"], ids=["the same", "a new one"])
def test_the_configured_token_is_used_when_the_kept_one_is_revoked(smtp, rotating, configured):
    log_in(Sender(smtp_settings(smtp, **rotating.login)))
    rotating.valid = configured
    settings = smtp_settings(smtp, password=None, oauth=replace(rotating.login["oauth"], refresh_token=configured))
    for _ in range(2):
        log_in(Sender(settings))
    assert len(smtp.logins) == 3


def test_the_robot_keeps_the_token_in_its_data_folder_from_tick_to_tick(club, rotating):
    oauth = rotating.login["oauth"]
    table = f'[smtp.oauth]\ntoken_url = "{oauth.token_url}"\nclient_id = "id"\nrefresh_token = "{REFRESH_TOKEN}"'
    club.configure(smtp=f'user = "{club.smtp.user}"\n{table}\nscope = "mail offline_access"')
    for call in ("YU1AA", "YU1BB"):
        club.send_log(call)
        assert [each.kind for each in club.tick(SATURDAY)] == ["accepted"]
    assert rotating.forms[-1]["scope"] == "mail offline_access"


@pytest.fixture
def keeping(tokens, tmp_path):
    tokens.login["oauth"] = replace(tokens.login["oauth"], token_folder=str(tmp_path / "data/tokens"))
    return tokens


def test_an_access_token_serves_from_tick_to_tick(club, tokens):
    url = tokens.login["oauth"].token_url
    table = f'[smtp.oauth]\ntoken_url = "{url}"\nclient_id = "id"\nrefresh_token = "{REFRESH_TOKEN}"'
    club.configure(smtp=f'user = "{club.smtp.user}"\n{table}')
    for call in ("YU1AA", "YU1BB", "YU1CC"):
        club.send_log(call)
        assert [each.kind for each in club.tick(SATURDAY)] == ["accepted"]
    assert len(tokens.forms) == 1
    assert not [path for path in (club.data / "tokens").iterdir() if path.stat().st_mode & 0o077]


def test_connections_at_once_ask_for_one_access_token(dovecot, keeping):
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(log_in, [Mailbox(imap_settings(dovecot, **keeping.login)) for _ in range(3)]))
    assert len(keeping.forms) == 1


@pytest.mark.parametrize(("seconds_later", "requests"), [(3000, 1), (3500, 2), (-60, 2)])
def test_an_access_token_is_replaced_before_it_expires(smtp, keeping, monkeypatch, seconds_later, requests):
    keeping.answer = (200, {"access_token": smtp.password, "expires_in": "3599"})
    log_in(Sender(smtp_settings(smtp, **keeping.login)))
    clock = time.time
    monkeypatch.setattr(time, "time", lambda: clock() + seconds_later)
    log_in(Sender(smtp_settings(smtp, **keeping.login)))
    assert len(keeping.forms) == requests


def test_a_kept_access_token_that_is_refused_is_replaced_without_an_alert(smtp, keeping):
    settings = smtp_settings(smtp, **keeping.login)
    log_in(Sender(settings))
    smtp.refuse("535 5.7.3 Authentication unsuccessful", "AUTH", times=1)
    assert not refusal(Sender(settings)).needs_person
    log_in(Sender(settings))
    assert len(keeping.forms) == 2
