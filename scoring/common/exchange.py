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
    """One field of the exchange, in the order of the log's columns.

    A kind may be used twice. Both fields are cross-checked, and everything else uses the first.
    """

    kind: Kind
    """What the field holds."""
    list: str = ""
    """A shipped list, `"serbian-plates"`, which is merged into `codes` and `aliases` when the rules are loaded."""
    codes: tuple[str, ...] = ()
    """Valid codes, beside the list's. With neither, any code is valid."""
    aliases: dict[str, str] = {}
    """Other spellings of codes: `{ VIDOVDAN = "VD" }`."""
    omitted_with: tuple[str, ...] = ()
    """A station that sends one of these codes leaves this field out."""
    optional_abroad: bool = False
    """The short form of `sent_by = "home"`, which it only mirrors once the rules are loaded."""
    abroad_codes: tuple[str, ...] = ()
    """Codes that are accepted from a station abroad in a field that it need not send. They are never multipliers."""
    sent_by: Literal["all", "home", "abroad", "some"] = "all"
    """Who must send this field: `all` stations, those at `home`, those `abroad`, or only `some`. With `some`, it
    must have been copied if the other log says that it was sent."""
    length: Literal[4, 6] = 6
    """The characters of a locator: `6`, or `4` in a contest that takes no EDI logs."""

    def __post_init__(self) -> None:
        """Makes the two forms one, in a rules file and in the rules that an old run stored."""
        if self.sent_by == "home" or (self.optional_abroad and self.sent_by == "all"):
            force_setattr(self, "sent_by", "home")
            force_setattr(self, "optional_abroad", True)

    def may_lack(self, is_abroad: bool) -> bool:
        """Tells whether a station abroad, or one at home, may leave this field out."""
        return self.sent_by in ("some", "home" if is_abroad else "abroad")
