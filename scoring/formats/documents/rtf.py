"""The text of an RTF file, which WordPad also saves under the name .doc."""

import re

from striprtf.striprtf import font_table_group, rtf_to_text

from scoring.formats.limits import MAX_RTF_BYTES
from scoring.formats.notes import Unreadable

# A tracked deletion runs to the end of its group, or until it is switched off.
_DELETED = re.compile(r"\\deleted(?![a-z0])(?:[^{}\\]|\\(?!plain|deleted0).|\{[^{}]*+\})*+", re.DOTALL)


def read_text(data: bytes) -> str:
    # Pictures are long runs of hexadecimal digits.
    source = re.sub(rb"(?:[0-9a-fA-F]{64,}\s*)+", b"", data.removeprefix(b"\xef\xbb\xbf")).decode("cp1250", "replace")
    if len(source) > MAX_RTF_BYTES:
        raise Unreadable("document_too_large", megabytes=MAX_RTF_BYTES // 1_000_000)
    # striprtf takes minutes over an odd font table or link, so it gets only the fonts' character sets, and no links.
    if table := font_table_group(source):  # type: ignore[no-untyped-call]
        fonts = re.findall(r"\\f([0-9]{1,6})[^;]{0,100}?\\fcharset([0-9]{1,3})", table[:200_000])
        plain_table = "".join(f"{{\\f{font}\\fcharset{charset} font;}}" for font, charset in fonts)
        source = source.replace(table, f"{{\\fonttbl{plain_table}}}", 1)
    source = _DELETED.sub(lambda run: "".join(f"{end} " for end in re.findall(r"\\(?:cell|row)\b", run[0])), source)
    source = re.sub("(?i)HYPERLINK", "", source)
    text: str = rtf_to_text(source, "cp1250", "replace")  # type: ignore[no-untyped-call]
    return text.replace("|", "\t")
