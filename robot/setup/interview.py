"""The questions of `init`, and what its flags and presets leave unasked.

Scripts pipe their answers in by position, so the order of the piped questions is fixed: address, provider, IMAP, SMTP,
manager, contests, roster, language, first day, secrets. Any other question is asked only on a terminal, and has a flag.
"""

import os
from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

from msgspec.structs import replace

from robot.club.config import Config, WebTable
from robot.club.contest import Contest
from robot.club.open_edition import earliest_open_edition
from robot.mail.settings import ImapSettings, SmtpSettings
from robot.setup import config_file, logins, parsers, providers, systemd
from robot.setup.config_file import InitAnswers
from robot.setup.prompts import DEFAULT_LANGUAGE, Asker, Flags, read_flag
from robot.setup.providers import Provider
from robot.system.folders import user_name, writing_fault
from robot.text.refusal import Refusal
from scoring.common.messages import InputError
from scoring.rules.loader import built_in_contests, load_rules

Value = TypeVar("Value")


def set_up(ask: Asker, path: Path, flags: Flags, now: datetime) -> tuple[Config, list[Path]]:
    """Asks, writes the configuration, and returns it with the files written. After any mistake, none is."""
    if flags.language is not None:
        ask.language = read_flag("--language", flags.language, parsers.read_language)
    _require_room(path, flags)
    address = ask.answer("--address", flags.address, "address", parsers.read_address)
    provider = _ask_provider(ask, flags, address)
    logins.require_room(path, flags, provider)
    answers = _Interview(ask, path, flags, now).answers(address, provider)
    answers = logins.with_login(ask, path, flags, provider, answers)
    config = config_file.load_unwritten(path, answers)
    secrets = logins.ask_secrets(ask, flags, provider)
    if answers.oauth:
        answers = replace(answers, oauth=replace(answers.oauth, has_secret=config_file.CLIENT_SECRET_FILE in secrets))
    config_file.write_config(path, answers, secrets)
    return config, [path, *(path.parent / name for name in secrets)]


def _require_room(path: Path, flags: Flags) -> None:
    """Refuses, before any question, a place where the configuration cannot be written."""
    if systemd.instance_of(path) and user_name(os.geteuid()) != systemd.USER:
        raise InputError("setup.not_service_user", user=systemd.USER)
    if fault := writing_fault(path.absolute().parent):
        raise InputError("setup.bad_answer", what="--config", cause=fault)
    if path.is_dir():
        raise InputError("setup.bad_config_path", path=path)
    if os.path.lexists(path) and not flags.force:
        raise Refusal("setup.exists", path=path)


def _ask_provider(ask: Asker, flags: Flags, address: str) -> Provider:
    likely = providers.provider_name_of(address)
    given = flags.provider or None
    if not given and flags.imap:
        given = "hosting"
    elif not given and likely == "gmail":  # For any other address, piped input has a line that names the provider.
        given = likely
    elif not given:
        ask.explain("setup.about_provider")
    return providers.find_provider(ask.answer("--provider", given, "provider", parsers.read_provider, likely), address)


class _Interview:
    """The questions between the provider and the login."""

    def __init__(self, ask: Asker, path: Path, flags: Flags, now: datetime) -> None:
        self._ask, self._path, self._flags, self._now = ask, path, flags, now
        self._folder = path.absolute().parent

    def answers(self, address: str, provider: Provider) -> InitAnswers:
        ask, flags = self._ask, self._flags
        read_imap = partial(parsers.read_server, ImapSettings, flags.security)
        read_smtp = partial(parsers.read_server, SmtpSettings, flags.security)
        imap = ask.answer("--imap", flags.imap or provider.imap or None, "imap", read_imap)
        same_host = None if ":" in imap.host else imap.host
        smtp = ask.answer("--smtp", flags.smtp or provider.smtp or None, "smtp", read_smtp, same_host)
        manager = ask.answer("--manager", flags.manager, "manager", parsers.read_address)
        contests = self._ask_contests()
        roster = self._optional("--roster", flags.roster, "roster", partial(parsers.read_roster_path, self._folder))
        if ask.has_asked:
            ask.choose_language()
        else:
            ask.leave_language_unasked()
        since = self._ask_since(contests)
        lists = self._extra("--list-address", ",".join(flags.list_address) or None, "lists", parsers.read_addresses)
        committee = self._extra("--committee", ",".join(flags.committee) or None, "committee", parsers.read_addresses)
        signer = self._extra("--signer", flags.signer, "signer", parsers.read_optional_text)
        title = flags.signer_title if signer else flags.signer_title or ""
        return InitAnswers(
            address=address,
            user=read_flag("--user", flags.user or address, str),
            manager=manager,
            imap=imap,
            smtp=smtp,
            since=since,
            contests=contests,
            roster=roster,
            language=ask.language or DEFAULT_LANGUAGE,
            committee=committee,
            signer=signer,
            signer_title=self._extra("--signer-title", title, "signer_title", parsers.read_optional_text),
            web=self._ask_web(),
            data_dir=self._data_dir(),
            provider=provider,
            list_addresses=lists,
        )

    def _optional(
        self, flag: str, given: str | None, question: str, read: Callable[[str], Value], default: str = ""
    ) -> Value:
        """Asks a question that has a default, unless the flags have been enough so far."""
        if given is None and not self._ask.has_asked:
            given = default
        return self._ask.answer(flag, given, question, read, default)

    def _extra(
        self, flag: str, given: str | None, question: str, read: Callable[[str], Value], default: str = ""
    ) -> Value:
        """Asks an optional question for which piped input has no line."""
        if given is None and not self._is_conversation:
            given = default
        return self._ask.answer(flag, given, question, read, default)

    @property
    def _is_conversation(self) -> bool:
        return self._ask.on_terminal and self._ask.has_asked

    def _ask_contests(self) -> tuple[str, ...]:
        if self._flags.contest:
            read = partial(parsers.read_contest, self._folder)
            names = tuple(read_flag("--contest", name, read) for name in self._flags.contest)
        else:
            listed = enumerate(built_in_contests(), 1)
            lines = [f"{number:3}. {load_rules(name).name} ({name})" for number, name in listed]
            self._ask.explain("setup.about_contests", contests="\n".join(lines))
            names = self._ask.answer("--contest", None, "contests", partial(parsers.read_contests, self._folder))
        return tuple(dict.fromkeys(names))

    def _ask_since(self, contests: tuple[str, ...]) -> date:
        """Asks for the first day. A person is offered the day on which an edition that is open began."""
        ask, default = self._ask, self._now.date()
        if self._flags.since is None and self._is_conversation:
            edition = earliest_open_edition((Contest(load_rules(name, self._folder)) for name in contests), self._now)
            if edition and edition.start.date() < default:
                ask.explain("setup.about_since", contest=edition.rules.name, day=edition.date)
                default = edition.start.date()
        return self._optional("--since", self._flags.since, "since", parsers.read_date, ask.voices[0].day(default))

    def _ask_web(self) -> WebTable | None:
        flags, usual = self._flags, WebTable().listen
        if flags.web_url is None and flags.web_listen is None:
            if not self._is_conversation:
                return None
            self._ask.explain("setup.about_web")
            if not self._ask.answer("--web-url", None, "web", parsers.read_yes_or_no, self._ask.voices[0]("setup.no")):
                return None
            self._ask.explain("setup.about_web_url")
        listen = flags.web_listen and read_flag("--web-listen", flags.web_listen, parsers.read_web_listen)
        url = self._extra("--web-url", flags.web_url, "web_url", parsers.read_web_url, f"http://{listen or usual}")
        if not listen and url.startswith("http://"):
            # With no proxy between them, visitors come to the very place where it listens.
            parts = urlsplit(url)
            listen = parts.netloc if parts.port else f"{parts.netloc}:80"
        web = WebTable(self._extra("--web-listen", listen or None, "web_listen", parsers.read_web_listen, usual), url)
        # Only a proxy on this computer can bring https to a loopback address, and it comes from that same address.
        return replace(web, proxy=web.host) if url.startswith("https://") and web.host in ("127.0.0.1", "::1") else web

    def _data_dir(self) -> str:
        if self._flags.data_dir:
            return read_flag("--data-dir", self._flags.data_dir, partial(parsers.read_path, self._folder))
        return str(systemd.data_dir_for(self._path) or "data")
