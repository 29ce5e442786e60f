"""What a command raises when it will not act. A mistake in a file or an argument is `InputError` instead."""

from pathlib import Path


class Refused(Exception):
    """The action cannot be done as things stand. The message says why, and what can be done."""


class StorageError(Refused):
    """The database cannot be read or written. What was committed before is safe."""

    def __init__(self, path: Path, cause: Exception) -> None:
        damaged = "malformed" in str(cause) or "not a database" in str(cause)
        cure = (
            "Bring back the latest backup with `logrobot restore`; newer mail is then fetched again."
            if damaged
            else "Free some disk space and check the folder's permissions. Mail waits in the mailbox meanwhile."
        )
        super().__init__(f"{path}: {cause}. {cure}")
