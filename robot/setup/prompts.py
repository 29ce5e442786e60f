"""Gets each answer from a flag, a terminal or piped input."""

import sys
from collections.abc import Callable
from typing import TypeVar

import click
from msgspec import Struct

from robot.mail.settings import Security
from robot.setup import parsers
from robot.text.words import LANGUAGES, Words, languages_of
from scoring.common.messages import Given, InputError, Message, message

Value = TypeVar("Value")

DEFAULT_LANGUAGE = "sr"


class Flags(Struct, frozen=True, kw_only=True):
    """The flags of `init`: each as it was typed, or None where the flag was not given."""

    address: str | None
    provider: str | None
    imap: str | None
    smtp: str | None
    security: Security | None
    user: str | None
    list_address: tuple[str, ...]
    manager: str | None
    committee: tuple[str, ...]
    signer: str | None
    signer_title: str | None
    contest: tuple[str, ...]
    roster: str | None
    language: str | None
    since: str | None
    web_url: str | None
    web_listen: str | None
    data_dir: str | None
    password_file: str | None
    password_env: str | None
    oauth_client_id: str | None
    oauth_token_url: str | None
    force: bool


class Asker:
    """Asks the questions of `words/setup.toml`. On a terminal, the first is for the language."""

    def __init__(self) -> None:
        self.has_asked = False
        self.on_terminal = bool(sys.stdin) and sys.stdin.isatty()
        self.language: str | None = None
        """The setting, once it is chosen."""
        # In piped input the language has its fixed line, further down.
        self._language_comes_first = self.on_terminal

    @property
    def voices(self) -> list[Words]:
        """The manager's language, or every language until one is chosen."""
        languages = languages_of(self.language)[:1] if self.language else LANGUAGES
        return [Words(each) for each in languages]

    def answer(
        self, flag: str, given: str | None, question: str, read: Callable[[str], Value], default: str | None = None
    ) -> Value:
        """Reads the flag's value, or else the answer to the question. A terminal asks again after a bad one."""
        if given is not None:
            return read_flag(flag, given, read)
        if self._language_comes_first:
            self.choose_language()
        self.has_asked = True
        while True:
            typed = self._read_line(question, default, message("setup.give_flag", flag=flag))
            try:
                return read(_require_printable(typed.strip() or default or ""))
            except InputError as fault:
                self._refuse(question, fault)

    def secret(self, question: str, other_way: Message, *, required: bool = True) -> str:
        """Reads a line without showing it, and keeps its spaces."""
        while True:
            typed = self._read_line(question, None if required else "", other_way, hidden=True)
            if not typed.isprintable():
                self._refuse(question, InputError("setup.not_text"))
            elif typed.strip() or not required:
                return typed if typed.strip() else ""
            else:
                self._refuse(question, InputError("setup.empty"))

    def explain(self, key: str, /, **values: Given) -> None:
        """Says on a terminal what the next question is about."""
        if self._language_comes_first:
            self.choose_language()
        if self.on_terminal:
            click.echo(err=True)
            self._say(message(key, **values))

    def choose_language(self) -> None:
        """Asks for the language, unless it is known."""
        self._language_comes_first = False
        self.language = self.answer("--language", self.language, "language", parsers.read_language, DEFAULT_LANGUAGE)

    def leave_language_unasked(self) -> None:
        """Keeps the secrets' questions from bringing up the language, where the flags have answered all else."""
        self._language_comes_first = False

    def _refuse(self, question: str, fault: InputError) -> None:
        # In piped input the next line answers the next question, and may be the password.
        if not self.on_terminal:
            raise InputError("setup.bad_answer", what=message(f"setup.ask_{question}"), cause=fault)
        self._say(message("setup.try_again", cause=fault))

    def _say(self, sentence: Message) -> None:
        for words in self.voices:
            click.echo(words.problem(sentence), err=True)

    def _read_line(self, name: str, default: str | None, other_way: Message, hidden: bool = False) -> str:
        question = message(f"setup.ask_{name}")
        if self.on_terminal:
            text = " / ".join(words.problem(question) for words in self.voices)
            try:
                return str(click.prompt(text, default or "", hide_input=hidden, show_default=bool(default), err=True))
            except UnicodeDecodeError:  # Some terminals erase only half of a č.
                return "\0"
        # A hidden prompt would read the terminal, and not the pipe.
        line = sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape") if sys.stdin else ""
        if not line and default is None:
            raise InputError("setup.input_ended", question=question, cure=other_way)
        return line.rstrip("\r\n")


def read_flag(flag: str, given: str, read: Callable[[str], Value]) -> Value:
    """Reads a flag's value. A mistake in it is told with the flag's name."""
    try:
        return read(_require_printable(given.strip()))
    except InputError as fault:
        raise InputError("setup.bad_answer", what=flag, cause=fault) from None


def _require_printable(text: str) -> str:
    if not text.isprintable():
        raise InputError("setup.not_text")
    return text
