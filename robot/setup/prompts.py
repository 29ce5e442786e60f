"""Gets each answer from a flag, a terminal or piped input."""

import sys
from collections.abc import Callable
from typing import TypeVar

import click

from scoring.common.problems import InputError

Value = TypeVar("Value")


class Asker:
    def __init__(self) -> None:
        self.has_asked = False
        self._on_terminal = bool(sys.stdin) and sys.stdin.isatty()

    def answer(
        self, flag: str, given: str | None, question: str, read: Callable[[str], Value], default: str | None = None
    ) -> Value:
        """The flag's value, or else the answer to the question. `read` raises `InputError` for a bad one."""
        while given is None:
            self.has_asked = True
            typed = self._line(question, default, f"Give {flag}.").strip() or default or ""
            try:
                return read(_printable(typed))
            except InputError as fault:
                # In piped input the next line answers the next question, and may be the password.
                if not self._on_terminal:
                    raise InputError(f"{question}: {fault}") from None
                click.echo(fault, err=True)
        return from_flag(flag, given, read)

    def secret(self, question: str, other_way: str, *, required: bool = True) -> str:
        while True:
            typed = self._line(question, None if required else "", other_way, hidden=True)
            if not typed.isprintable():
                fault = "it holds a control character, or is not UTF-8. Type it again."
            elif typed.strip() or not required:
                return typed if typed.strip() else ""
            else:
                fault = "it must not be empty."
            if not self._on_terminal:
                raise InputError(f"{question}: {fault}")
            click.echo(fault.capitalize(), err=True)

    def _line(self, question: str, default: str | None, other_way: str, hidden: bool = False) -> str:
        if self._on_terminal:
            return str(click.prompt(question, default, hide_input=hidden, show_default=bool(default), err=True))
        # A hidden prompt would read the terminal, and not the pipe.
        line = sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape") if sys.stdin else ""
        if not line and default is None:
            raise InputError(f"The input ended with no answer to: {question}. {other_way}")
        return line.rstrip("\r\n")


def from_flag(flag: str, given: str, read: Callable[[str], Value]) -> Value:
    try:
        return read(_printable(given.strip()))
    except InputError as fault:
        raise InputError(f"{flag}: {fault}") from None


def _printable(text: str) -> str:
    if not text.isprintable():
        raise InputError("It holds a control character, or is not UTF-8. Type it again.")
    return text
