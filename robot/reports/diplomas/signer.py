"""Who signs a diploma."""

from msgspec import Struct

from robot.club.config import Config


class Signer(Struct, frozen=True):
    """A part that is left empty comes from `words/diploma.toml`."""

    name: str = ""
    title: str = ""


COMMITTEE = Signer()


def signer_of(config: Config) -> Signer:
    return Signer(config.manager.signer, config.manager.signer_title)
