"""Makes a file's name out of text that a stranger wrote."""

import re

_LONGEST = 80


def safe_name(text: str) -> str:
    """Returns the text with no folder, no leading dot or dash, and nothing that a shell would read."""
    return re.sub(r"[^\w@.-]+|\.{2,}", "_", text)[-_LONGEST:].lstrip(".-") or "_"
