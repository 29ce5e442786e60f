"""The fields that two stations exchange."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import force_setattr

Kind = Literal["report", "serial", "code", "locator", "text"]

Exchange = tuple[str, ...]
"""One value for each of the contest's fields, in their order; "" for one that is missing.

Values are in upper case, a serial has no leading zeros, and a code is spelt as on the contest's list.
"""


class Field(Struct, frozen=True, forbid_unknown_fields=True):
    """One `[[exchange]]` table of a rules file."""

    kind: Kind
    list: str = ""
    """A shipped code list, merged into `codes` and `aliases` when the rules are loaded."""
    codes: tuple[str, ...] = ()
    """The valid codes; with none, any value is."""
    aliases: dict[str, str] = {}
    """Other spellings of the codes."""
    omitted_with: tuple[str, ...] = ()
    """A station that sends one of these codes leaves this field out."""
    optional_abroad: bool = False
    """The short form of `sent_by = "home"`. Read that: this one only mirrors it, for the public JSON."""
    abroad_codes: tuple[str, ...] = ()
    """Accepted from a station abroad, and never a multiplier."""
    sent_by: Literal["all", "home", "abroad", "some"] = "all"
    length: Literal[4, 6] = 6
    """Of a locator."""

    def __post_init__(self) -> None:
        """Makes the two forms one, in a rules file and in the rules that an old run stored."""
        if self.sent_by == "home" or (self.optional_abroad and self.sent_by == "all"):
            force_setattr(self, "sent_by", "home")
            force_setattr(self, "optional_abroad", True)

    def may_lack(self, is_abroad: bool) -> bool:
        """Tells whether a station abroad, or one at home, may leave this field out."""
        return self.sent_by in ("some", "home" if is_abroad else "abroad")
