"""Reads secrets from where the configuration says they are, and keeps them out of error messages."""

import codecs
import os
import re
from base64 import b64encode
from pathlib import Path
from urllib.parse import quote_plus

from robot.mail.errors import MailError
from robot.mail.settings import OAuthSettings, ServerSettings
from robot.system.errors import Fault

_TELLTALE_LENGTH = 8
_LONGEST_QUOTE = 300
_FILE_NAME = re.compile(r"^[a-z_.-]*(password|secret|token|lozinka)$|\.(txt|pw|key)$")


class Secrets:
    """The secrets of one connection."""

    def __init__(self) -> None:
        self._telltales: set[str] = set()

    def read(self, table: ServerSettings | OAuthSettings, table_name: str, key: str) -> str:
        """Returns the secret `key` in whichever form it is given; "" if it is given in none."""
        secret: str | None = getattr(table, key)
        if variable := getattr(table, f"{key}_env"):
            secret = os.environ.get(variable)
            if not secret:
                # The name is not repeated: people put the password itself there by mistake.
                name = f" ({variable})" if _looks_like_a_variable(variable) else ""
                raise MailError("login", "fault.variable_unset", table=table_name, key=key, name=name)
        elif path := getattr(table, f"{key}_file"):
            secret = _read_file(Path(path), f"[{table_name}] {key}_file")
        elif credential := getattr(table, f"{key}_credential"):
            secret = _read_credential(credential, f"[{table_name}] {key}_credential")
        return self.remember(secret or "")

    def remember(self, secret: str) -> str:
        """Notes every form in which a server might echo `secret`, whole or cut short."""
        if secret:
            data = secret.encode(errors="replace")
            forms = [secret, repr(data)[2:-1], quote_plus(data)]
            # SASL sends it in base64 after the user's name, so it can begin at any of three offsets.
            forms += [b64encode(data[skip:][: (len(data) - skip) // 3 * 3]).decode() for skip in range(3)]
            for form in filter(None, map(_comparable, forms)):
                starts = range(max(1, len(form) - _TELLTALE_LENGTH + 1))
                self._telltales.update(form[start : start + _TELLTALE_LENGTH] for start in starts)
        return secret

    def quote(self, words: object) -> str | Fault:
        """Returns a server's or a library's words as one short line, or a note if they hold a secret."""
        text = str(words) or type(words).__name__
        comparable = _comparable(text)
        if any(telltale in comparable for telltale in self._telltales):
            return Fault("fault.secret_withheld")
        printable = "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_QUOTE])
        return " ".join(printable.split()).rstrip(".")


def _comparable(text: str) -> str:
    return text.replace("\\", "").lower()


def _looks_like_a_variable(name: str) -> bool:
    return name.isidentifier() and name.isupper()


def _read_credential(name: str, key: str) -> str:
    folder = os.environ.get("CREDENTIALS_DIRECTORY")
    if not folder:
        raise MailError("login", "fault.no_credentials_folder", key=key, name=name)
    return _read_file(Path(folder, name), key)


def _read_file(path: Path, key: str) -> str:
    try:
        data = path.read_bytes()
        # Notepad writes a BOM, and PowerShell's `>` writes UTF-16.
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except OSError as fault:
        # People put the password itself there by mistake, so only what is plainly a file's name is repeated.
        is_a_name = not isinstance(fault, FileNotFoundError) or _FILE_NAME.search(path.name)
        shown = path if is_a_name else Fault("fault.unnamed_file", folder=path.parent)
        raise MailError("login", "fault.secret_unreadable", key=key, path=shown, answer=fault) from None
    except ValueError:
        raise MailError("login", "fault.secret_not_text", key=key, path=path) from None
    if not text.strip():
        raise MailError("login", "fault.secret_empty", key=key, path=path)
    # A space at the end may be part of a password. A line of nothing but spaces is not.
    return "\n".join(line for line in re.split(r"[\r\n]", text) if line.strip())
