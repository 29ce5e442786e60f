"""Follows the recipe of docs/operating.md for a hosting that has only FTP, against a server on loopback."""

import os
import re
import shutil
import threading
from pathlib import Path

import pytest
import trustme
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import TLS_FTPHandler
from pyftpdlib.servers import FTPServer

from tests.publishing.history import days_after, official_maraton, site_files
from tests.publishing.making import contents
from tests.support.club import DAY

MANUAL = (Path(__file__).parents[2] / "docs/operating.md").read_text("utf-8")
NOW = days_after(DAY, 21).isoformat()
PASSWORD = "a pass,$word"


@pytest.fixture
def hosting(tmp_path_factory):
    """Yields the server's folder, its port, its authority's certificate, and a list of the files that it is sent."""
    if not shutil.which("lftp"):
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("lftp is not installed: apt-get install lftp")
    folder, keys, received = tmp_path_factory.mktemp("hosting"), tmp_path_factory.mktemp("keys"), []
    authority = trustme.CA()
    authority.cert_pem.write_to_path(keys / "authority.pem")
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(keys / "server.pem")

    class Handler(TLS_FTPHandler):
        authorizer = DummyAuthorizer()
        certfile = str(keys / "server.pem")
        tls_control_required = True
        auth_failed_timeout = 0

        def on_file_received(self, file):
            received.append(Path(file).name)

    Handler.authorizer.add_user("club", PASSWORD, str(folder), perm="elradfmwT")
    server, stop = FTPServer(("127.0.0.1", 0), Handler), threading.Event()

    def serve():
        while not stop.is_set():
            server.serve_forever(timeout=0.05, blocking=False, handle_exit=False)
        server.close_all()

    thread = threading.Thread(target=serve)
    thread.start()
    yield folder / "public_html/rezultati", server.address[1], keys / "authority.pem", received
    stop.set()
    thread.join()


def follow_recipe(club, port, authority, password, **options):
    script = re.search(r"```lftp\n(.*?)```", MANUAL, re.DOTALL)[1]
    script = script.replace("USER,PASSWORD", f"club,{password}").replace("ftp.example.org", f"localhost:{port}")
    (club.folder / "upload.lftp").write_text(f"set ssl:ca-file {authority}\nset dns:order inet\n{script}")
    command = re.search(r"^command = .*lftp.*$", MANUAL, re.MULTILINE)[0]
    club.configure(end="\n".join(["[site]", command, *(f"{key} = {value}" for key, value in options.items())]))


def test_the_hosting_gets_the_site_then_only_what_changes_and_keeps_its_own_dot_files(club, hosting):
    folder, port, authority, received = hosting
    official_maraton(club)
    follow_recipe(club, port, authority, PASSWORD)
    club.run("site", "--now", NOW)
    assert contents(folder) == site_files(club)

    (folder / ".htaccess").write_bytes(b"own")
    received.clear()
    follow_recipe(club, port, authority, PASSWORD, public_reports="false")
    club.run("site", "--now", NOW)
    assert contents(folder) == site_files(club) | {".htaccess": b"own"}
    assert not list(folder.rglob("reports"))
    assert received
    assert all(name.endswith(".html") for name in received)


def test_a_wrong_password_is_told_in_lftp_s_words(club, hosting):
    _, port, authority, _ = hosting
    follow_recipe(club, port, authority, "not the password")
    output = club.run("site", "--now", NOW, status=1).output
    assert "Login failed" in output
    assert "not the password" not in output
