"""The reverse proxy of docs/install.md, started from that page's own text, and what `doctor` says of the set-up."""

import os
import re
import shutil
import socket
import ssl
import subprocess
from http.client import HTTPSConnection
from pathlib import Path

import pytest
import trustme

from robot.mail.limits import MB
from tests.faults.processes import wait_until
from tests.setup.test_doctor import told
from tests.support.club import SATURDAY, cabrillo
from tests.support.web import Client, free_port, log_in

PAGE = (Path(__file__).parents[2] / "docs/install.md").read_text("utf-8")
NAME = "logs.example.org"


def example(language, changes):
    text = re.search(f"```{language}\n(.*?)```", PAGE, re.S)[1]
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Nginx:
    """It differs from the page only in its name, its ports, the certificate's folder, and having no IPv6."""

    def __init__(self, folder, web):
        self.plain_port, self.port, self.authority = free_port(), free_port(), trustme.CA()
        self.url = f"https://127.0.0.1:{self.port}"
        issued = self.authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(folder / "fullchain.pem")
        issued.private_key_pem.write_to_path(folder / "privkey.pem")
        servers = {
            f"/etc/letsencrypt/live/{NAME}": folder,
            "listen 80": f"listen 127.0.0.1:{self.plain_port}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "listen [::]:80;": "",
            "listen [::]:443 ssl;": "",
            "127.0.0.1:8080;": f"127.0.0.1:{web.port};",
            f"https://{NAME}": self.url,
        }
        spools = "".join(f"{each}_temp_path {each};" for each in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {spools}\n{example('nginx', servers)} }}"
        )
        web.start(web=example("toml", {'[web]\nlisten = "127.0.0.1:8080"': "", f"https://{NAME}": self.url}))

    def visitor(self, source="127.0.0.1", **headers):
        context = ssl.create_default_context()
        self.authority.configure_trust(context)
        options = {"context": context, "source_address": (source, 0), "timeout": 60}
        return Client(self.port, lambda: HTTPSConnection("127.0.0.1", self.port, **options), **headers)


@pytest.fixture
def nginx(tmp_path, web):
    if not (program := shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")):
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("nginx is not installed: apt-get install nginx-light")
    (folder := tmp_path / "nginx").mkdir()
    proxy = Nginx(folder, web)
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until(lambda: process.poll() is not None or is_listening(proxy.port))
            yield proxy
        finally:
            process.terminate()


def test_a_log_is_uploaded_and_a_member_logs_in_over_tls(club, nginx):
    visitor = nginx.visitor()
    assert Client(nginx.plain_port).get("/upload").headers["Location"] == f"{nginx.url}/upload"
    assert visitor.upload(cabrillo() + b"\n" * 2 * MB)["receipt"] == 1
    entrance = visitor.get("/committee/")
    assert entrance.headers["Location"] == f"{nginx.url}/committee/login"
    assert "Secure" in entrance.headers["Set-Cookie"] and entrance.headers["Strict-Transport-Security"]
    assert "/committee/logs/1" in log_in(visitor, club, SATURDAY).get("/committee/logs").links


def test_what_is_too_large_for_the_proxy_gets_the_robots_own_page(nginx):
    page = nginx.visitor().post("/upload", files={"film.mp4": bytes(26 * MB)})
    assert (page.status, "more than 18 MB" in page.text) == (413, True)


def test_visitors_are_told_apart_by_their_own_address_and_not_by_what_they_claim(nginx):
    def status(visitor):
        return visitor.post("/committee/login", visitor.get("/committee/login").hidden).status

    claiming = [status(nginx.visitor("127.0.0.2", X_Forwarded_For=f"127.0.1.{number}")) for number in range(11)]
    assert (claiming, status(nginx.visitor("127.0.0.3"))) == ([200] * 10 + [429], 200)


def test_doctor_tries_the_url_and_its_certificate(club, nginx, monkeypatch):
    assert "CERTIFICATE_VERIFY_FAILED" in told(club, status=1)["web", "failed"]
    with nginx.authority.cert_pem.tempfile() as path:
        monkeypatch.setenv("SSL_CERT_FILE", path)
        assert told(club)["web", "ok"] == f"The robot answers at {nginx.url}."


def test_doctor_tells_another_program_on_the_port(club, nginx):
    club.configure(end=f'[web]\nlisten = "127.0.0.1:{nginx.plain_port}"')
    assert "Another program answers" in told(club, status=1)["web", "failed"]


def test_doctor_warns_of_a_proxy_that_is_not_named(club):
    club.configure(end=f'[web]\nlisten = "127.0.0.1:{free_port()}"\nurl = "https://127.0.0.1:{free_port()}"')
    messages = told(club)
    assert "all visitors count as one" in messages["web", "warning"] and "is free" in messages["web", "ok"]
