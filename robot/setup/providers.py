"""The mail providers whose servers `init` knows."""

import re
from typing import NamedTuple


class Provider(NamedTuple):
    """What a provider's name settles. A server or token URL that is empty is asked for."""

    imap: str = ""
    smtp: str = ""
    token_url: str = ""
    scope: str = ""
    takes_password: bool = True
    daily_limit: int | None = None
    trusted_authserv: tuple[str, ...] = ()


HOSTING = Provider()
GMAIL = Provider(
    imap="imap.gmail.com",
    smtp="smtp.gmail.com",
    token_url="https://oauth2.googleapis.com/token",
    daily_limit=450,
    trusted_authserv=("mx.google.com",),
)
MICROSOFT = Provider(
    imap="outlook.office365.com",
    smtp="smtp.office365.com:587",
    token_url="https://login.microsoftonline.com/common/oauth2/v2.0/token",
    scope="https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send offline_access",
    takes_password=False,
    daily_limit=250,
)
_PERSONAL_MICROSOFT = MICROSOFT._replace(smtp="smtp-mail.outlook.com:587")

NAMES = ("gmail", "microsoft", "hosting")
_DOMAINS = {
    "gmail": r"(gmail|googlemail)\.com",
    "microsoft": r"(outlook|hotmail|live|msn)\.(com|(com?\.)?[a-z]{2})",
}


def provider_name_of(address: str) -> str | None:
    """Returns the provider to which the address's domain belongs, if that is plain."""
    domain = address.lower().partition("@")[2]
    return next((name for name, pattern in _DOMAINS.items() if re.fullmatch(pattern, domain)), None)


def find_provider(name: str, address: str) -> Provider:
    """Returns the preset of that name. Microsoft sends a personal account's mail through a server of its own."""
    if name == "microsoft":
        return _PERSONAL_MICROSOFT if provider_name_of(address) == name else MICROSOFT
    return GMAIL if name == "gmail" else HOSTING
