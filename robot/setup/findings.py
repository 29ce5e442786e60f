"""What a check of `doctor` finds."""

from typing import Literal, NamedTuple

from msgspec import Struct

from robot.setup.sentences import Sentence

Status = Literal["ok", "warning", "failed", "skipped"]


class Outcome(NamedTuple):
    """One result of a check, in no language yet."""

    status: Status
    sentence: Sentence


class Finding(Struct, frozen=True):
    """An outcome as `doctor` prints it."""

    check: str
    status: Status
    message: str
    """What was found and, unless all is well, how to mend it."""


def ok(name: str, /, **values: object) -> Outcome:
    """Makes a good outcome. Here and below, `name` is a sentence of `words/doctor.toml`."""
    return Outcome("ok", Sentence(f"doctor.{name}", **values))


def warning(name: str, /, **values: object) -> Outcome:
    return Outcome("warning", Sentence(f"doctor.{name}", **values))


def failed(name: str, /, **values: object) -> Outcome:
    return Outcome("failed", Sentence(f"doctor.{name}", **values))


def skipped(name: str, /, **values: object) -> Outcome:
    return Outcome("skipped", Sentence(f"doctor.{name}", **values))


def failed_by(fault: Exception | str) -> Outcome:
    """Makes a failure of a lower layer's exception or English message."""
    return failed("fault", cause=Exception(fault) if isinstance(fault, str) else fault)
