"""pymap, Dovecot and aiosmtpd on loopback, each as a context manager. `tests/conftest.py` makes fixtures of them."""

import grp
import itertools
import logging
import os
import pwd
import shutil
import socket
import ssl
import subprocess
import tempfile
import time
from base64 import b64decode
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

from robot.demo.servers import HOST, PASSWORD, USER, ImapServer, SmtpServer, imap_server, serving
from robot.mail.settings import ImapSettings, SmtpSettings

JUNK = "Junk"
ALL_MAIL = "Sve poruke"
"""On Dovecot, a folder of this name is marked \\All. Its name says nothing to the robot."""
ROBOT = "robot@example.org"

logging.getLogger("mail.log").setLevel(logging.ERROR)  # aiosmtpd warns of its own deprecated code at each login.

_DOVECOT_CONFIG = """
base_dir = {root}/run
state_dir = {root}/state
log_path = {root}/log
import_environment = TZ
protocols = imap
listen = {host}
ssl_cert = <{root}/server.pem
ssl_key = <{root}/server.pem
disable_plaintext_auth = no
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
first_valid_uid = 1
mail_location = maildir:~/Maildir
mail_fsync = never
mail_max_userip_connections = 100
passdb {{
  driver = passwd-file
  args = {root}/users/%n
}}
userdb {{
  driver = static
  args = uid={uid} gid={gid} home={root}/mail/%n allow_all_users=yes
}}
namespace inbox {{
  inbox = yes
  mailbox {junk} {{
    special_use = \\Junk
    auto = create
  }}
  mailbox "{all_mail}" {{
    special_use = \\All
  }}
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  service_count = 0
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
"""


def imap_settings(server, **changes):
    """Settings that reach one of these IMAP servers without TLS."""
    keys = {"host": HOST, "port": server.port, "security": "none", "user": server.user, "password": server.password}
    return ImapSettings(**keys | changes)


def smtp_settings(server, **changes):
    keys = {"host": HOST, "port": server.port, "security": server.security, "ca_file": server.ca_file}
    return SmtpSettings(**keys | {"user": server.user, "password": server.password, "sender": ROBOT} | changes)


@contextmanager
def pymap_server():
    """pymap knows no special-use flags, so its spam folder has only the usual name."""
    with imap_server() as server:
        server.client.create_folder(JUNK)
        yield server


@cache
def dovecot_program():
    """The path of Dovecot 2.3, or None. Version 2.4 takes another configuration."""
    program = shutil.which("dovecot") or shutil.which("dovecot", path="/usr/sbin:/usr/local/sbin")
    return program if program and subprocess.check_output([program, "--version"]).startswith(b"2.3") else None


class DovecotAccount(ImapServer):
    """`port` offers STARTTLS and `tls_port` TLS. The password also passes as an XOAUTH2 token."""

    def __init__(self, daemon, user, password):
        super().__init__(daemon.port)
        self.user, self.password = user, password
        self.tls_port, self.ca_file = daemon.tls_port, str(daemon.root / "ca.pem")
        self._root = daemon.root

    def set_uidvalidity(self, uidvalidity, folder="INBOX"):
        """The UIDs stay."""
        self.disconnect()
        update = ["mailbox", "update", "-u", self.user, "--uid-validity", str(uidvalidity), folder]
        subprocess.run(["doveadm", "-c", self._root / "dovecot.conf", *update], check=True)

    def renumber(self, folder="INBOX"):
        """As after a restore from backup: the UIDs start again from 1, under a new UIDVALIDITY."""
        before = self.client.folder_status(folder, ["UIDVALIDITY"])[b"UIDVALIDITY"]
        self.disconnect()
        maildir = self._root / "mail" / self.user / "Maildir" / ("" if folder == "INBOX" else f".{folder}")
        for index in maildir.glob("dovecot.index*"):
            index.unlink()
        (maildir / "dovecot-uidlist").write_text(f"3 V{before + 1} N1\n")


class Dovecot:
    """One daemon for many accounts. It tells time in Belgrade's zone, as a Serbian host's server does."""

    def __init__(self, root):
        self.root = root
        with socket.create_server((HOST, 0)) as plain, socket.create_server((HOST, 0)) as tls:
            self.port, self.tls_port = plain.getsockname()[1], tls.getsockname()[1]
        self._numbers = itertools.count(1)

    @contextmanager
    def account(self, password=PASSWORD):
        """A new user with an empty INBOX and a spam folder."""
        user = f"{USER}{next(self._numbers)}"
        (self.root / "users" / user).write_text(f"{user}:{{PLAIN}}{password}\n", "utf-8")
        (self.root / "users" / user).chmod(0o644)
        account = DovecotAccount(self, user, password)
        try:
            yield account
        finally:
            account.disconnect()

    def configure(self):
        # Dovecot keeps no mail as root, and an ordinary user can become nobody else.
        as_root = os.geteuid() == 0
        owner = pwd.getpwnam("nobody") if as_root else pwd.getpwuid(os.geteuid())
        for folder in (self.root, self.root / "users", self.root / "mail"):
            folder.mkdir(exist_ok=True)
            folder.chmod(0o755)
        os.chown(self.root / "mail", owner.pw_uid, owner.pw_gid)
        _write_certificates(self.root, HOST)
        config = _DOVECOT_CONFIG.format(
            host=HOST, junk=JUNK, all_mail=ALL_MAIL, uid=owner.pw_uid, gid=owner.pw_gid, **vars(self)
        )
        if not as_root:
            config += f"default_login_user = {owner.pw_name}\ndefault_internal_user = {owner.pw_name}\n"
            config += f"default_internal_group = {grp.getgrgid(owner.pw_gid).gr_name}\n"
        (self.root / "dovecot.conf").write_text(config)

    def wait_until_ready(self):
        for _ in range(1000):
            with suppress(OSError), socket.create_connection((HOST, self.port), timeout=20) as line:
                if line.recv(100).startswith(b"* OK"):
                    return
            time.sleep(0.02)
        raise RuntimeError(f"Dovecot did not start: {(self.root / 'log').read_text()}")


@contextmanager
def dovecot_daemon():
    # Not under pytest's tmp_path, which is private, and too long for a socket's name.
    with tempfile.TemporaryDirectory(prefix="dovecot-", ignore_cleanup_errors=True) as root:
        daemon = Dovecot(Path(root))
        daemon.configure()
        # The shell stops Dovecot when its input closes, and so also when this process is killed.
        script = '"$0" -F -c "$1/dovecot.conf" 2>>"$1/log" & read -r _; kill $!; wait'
        environment = os.environ | {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
        command = ["sh", "-c", script, dovecot_program(), root]
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, start_new_session=True) as shell:
            try:
                daemon.wait_until_ready()
                yield daemon
            finally:
                shell.stdin.write(b"\n")  # A forked child may hold the pipe open.


@contextmanager
def dovecot_server():
    """A Dovecot of its own with one account."""
    with dovecot_daemon() as daemon, daemon.account() as account:
        yield account


@dataclass
class _Refusal:
    answer: str
    at: str
    times: float
    recipient: str | None


class ScriptedSmtp(SmtpServer):
    """Takes mail with or without a login, and refuses what it is told to. The password is also its XOAUTH2 token."""

    QUOTA = "550 5.4.5 Daily user sending limit exceeded"

    def __init__(self, security):
        super().__init__()
        self.security, self.ca_file = security, None
        self.user, self.password = USER, PASSWORD
        self.connections = 0
        self.logins = []
        """The mechanism of each attempt to log in."""
        self.greetings = []
        """The name in each EHLO."""
        self.on_mail = lambda recipient, raw: None
        """Is called with each mail that is taken, before the server says so."""
        self._refusals = []

    def refuse(self, answer, at="RCPT", times=float("inf"), recipient=None):
        """Gives `answer`, such as "451 4.3.0 Try later", at EHLO, AUTH, MAIL, RCPT or DATA, until `accept`."""
        self._refusals.append(_Refusal(answer, at, times, recipient))

    def accept(self):
        self._refusals.clear()

    def _refusal(self, at, recipient=None):
        for refusal in self._refusals:
            if refusal.at == at and refusal.times > 0 and refusal.recipient in (None, recipient):
                refusal.times -= 1
                return refusal.answer
        return None

    def _login(self, mechanism, right):
        self.logins.append(mechanism)
        answer = self._refusal("AUTH") or (None if right else "535 5.7.8 Username and Password not accepted")
        return AuthResult(success=not answer, handled=False, message=answer)

    def authenticate(self, server, session, envelope, mechanism, given):
        return self._login(mechanism, (given.login, given.password) == (self.user.encode(), self.password.encode()))

    async def auth_XOAUTH2(self, server, words):
        return self._login(
            "XOAUTH2", b64decode(words[1]) == f"user={self.user}\1auth=Bearer {self.password}\1\1".encode()
        )

    async def handle_EHLO(self, server, session, envelope, name, answers):
        self.greetings.append(name)
        session.host_name = name
        refusal = self._refusal("EHLO")
        return [refusal] if refusal else answers

    async def handle_MAIL(self, server, session, envelope, address, options):
        if refusal := self._refusal("MAIL"):
            return refusal
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if refusal := self._refusal("RCPT", address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if refusal := self._refusal("DATA", envelope.rcpt_tos[0]):
            return refusal
        self.on_mail(envelope.rcpt_tos[0], envelope.content)
        return await super().handle_DATA(server, session, envelope)


@contextmanager
def scripted_smtp(security="none", certified_name=HOST):
    """With "tls" or "starttls", `ca_file` holds the authority that certified `certified_name`."""
    handler = ScriptedSmtp(security)
    with tempfile.TemporaryDirectory() as folder:
        tls = None
        if security != "none":
            _write_certificates(Path(folder), certified_name)
            handler.ca_file = f"{folder}/ca.pem"
            tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            tls.load_cert_chain(f"{folder}/server.pem")

        def session():
            handler.connections += 1
            return SMTP(
                handler,
                hostname="localhost",
                tls_context=tls if security == "starttls" else None,
                authenticator=handler.authenticate,
                auth_require_tls=False,
                auth_exclude_mechanism=["LOGIN"],  # So that one login is one attempt.
            )

        with serving(session, tls if security == "tls" else None) as handler.port:
            yield handler


def _write_certificates(folder, name):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
