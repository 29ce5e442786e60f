"""The mail providers whose servers `init` knows."""

from typing import NamedTuple


class Provider(NamedTuple):
    """What a provider's name settles. An empty value is asked for."""

    imap: str = ""
    smtp: str = ""
    token_url: str = ""
    takes_password: bool = True


GMAIL = Provider("imap.gmail.com", "smtp.gmail.com", "https://oauth2.googleapis.com/token")
MICROSOFT = Provider(
    "outlook.office365.com",
    "smtp.office365.com:587",
    "https://login.microsoftonline.com/common/oauth2/v2.0/token",
    takes_password=False,
)
_PERSONAL_MICROSOFT = MICROSOFT._replace(smtp="smtp-mail.outlook.com:587")

NAMES = ("gmail", "microsoft", "hosting")
_DOMAINS = {
    "gmail": ("gmail.com", "googlemail.com"),
    "microsoft": ("outlook.com", "hotmail.com", "live.com", "msn.com"),
}


def provider_name_of(address: str) -> str | None:
    """Returns the provider to which the address's domain belongs, if that is plain."""
    domain = address.lower().partition("@")[2]
    return next((name for name, domains in _DOMAINS.items() if domain in domains), None)


def find_provider(name: str, address: str) -> Provider:
    """Returns the preset of that name. Microsoft sends a personal account's mail through a server of its own."""
    if name == "microsoft":
        return _PERSONAL_MICROSOFT if provider_name_of(address) == name else MICROSOFT
    return GMAIL if name == "gmail" else Provider()
