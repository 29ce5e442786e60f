"""The one exception that leaves the IMAP and SMTP code."""

from typing import Literal

from robot.system.errors import Fault
from scoring.common.messages import Given

Kind = Literal["unreachable", "tls", "login", "folder", "quota", "blocked", "temporary", "permanent"]


class MailError(Fault):
    """A mail server could not be used.

    "temporary" and "permanent" concern one mail. Every other kind concerns the server or the account.
    """

    def __init__(self, kind: Kind, code: str, /, **values: Given) -> None:
        super().__init__(code, **values)
        self.kind: Kind = kind
        self.likeness = ""
        """Of a refusal that may be the account's fault after all: what is the same in every refusal of its sort."""

    @property
    def concerns_one_mail(self) -> bool:
        return self.kind in ("temporary", "permanent")

    @property
    def needs_person(self) -> bool:
        """Whether it will last until someone changes a setting."""
        return self.kind in ("tls", "login", "folder", "blocked")
