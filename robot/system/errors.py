"""What the robot raises when it cannot act. A mistake in a file or an argument is `InputError` instead."""

from pathlib import Path

from scoring.common.messages import MessageError


class Fault(MessageError):
    """A part of the robot's work cannot be done until something is mended. Its words are in `fault.toml`."""


class StorageError(Fault):
    """The database cannot be read or written. What was committed before is safe."""

    def __init__(self, path: Path, cause: Exception) -> None:
        is_damaged = "malformed" in str(cause) or "not a database" in str(cause)
        code = "fault.database_damaged" if is_damaged else "fault.cannot_store"
        super().__init__(code, path=path, cause=cause if isinstance(cause, OSError) else str(cause))
