"""The flags of `init`."""

from msgspec import Struct

from robot.mail.settings import Security


class Flags(Struct, frozen=True, kw_only=True):
    """Each value as it was typed, or None where the flag was not given."""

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
