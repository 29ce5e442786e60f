"""What a check of `doctor` finds."""

from typing import Literal, NamedTuple

from msgspec import Struct

from scoring.common.messages import Given, Message, MessageError, message

Status = Literal["ok", "warning", "failed", "skipped"]


class CheckResult(NamedTuple):
    """One result of a check, in no language yet."""

    status: Status
    sentence: Message


class Finding(Struct, frozen=True):
    """An outcome as `doctor` prints it."""

    check: str
    status: Status
    message: str
    """What was found and, unless all is well, how to mend it."""


def ok(name: str, /, **values: Given) -> CheckResult:
    """Makes a good outcome. Here and below, `name` is a sentence of `words/doctor.toml`."""
    return CheckResult("ok", message(f"doctor.{name}", **values))


def warning(name: str, /, **values: Given) -> CheckResult:
    return CheckResult("warning", message(f"doctor.{name}", **values))


def failed(name: str, /, **values: Given) -> CheckResult:
    return CheckResult("failed", message(f"doctor.{name}", **values))


def skipped(name: str, /, **values: Given) -> CheckResult:
    return CheckResult("skipped", message(f"doctor.{name}", **values))


def failed_by(fault: MessageError | Message) -> CheckResult:
    """Makes a failure of what a lower room has raised or found."""
    return failed("fault", cause=fault)


def file_fault(fault: OSError) -> Message:
    """Says which file could not be read or written, and why."""
    return message("setup.file_fault", path=str(fault.filename or "?"), cause=fault)
