"""The club's own files, as a backup holds them: the configuration without its passwords, and all that it names."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from robot.club.config import Config
from robot.mail.settings import SECRET_KEYS
from robot.system.resources import TEMPLATES
from scoring.common.messages import Message, message
from scoring.formats.text import decode
from scoring.rules.loader import built_in_contests
from scoring.rules.toml_files import read_toml

CONFIGURATION = ""
"""The name of the configuration among the files. The others are named by their paths from its folder."""
_ELSEWHERE = "elsewhere"
"""The folder into which a file goes that lay outside the configuration's."""
_STRING = "|".join((r'"{3}[\s\S]*?"{3}', r"'{3}[\s\S]*?'{3}", r'"(?:\\.|[^"\\\n])*"', r"'[^'\n]*'", ".*"))
_SECRET = re.compile(rf"""(?<!\w)(["']?)({"|".join(SECRET_KEYS)})\1[ \t]*=[ \t]*({_STRING})""")
# As lftp and curl, sshpass, and a URL take one.
_BEFORE_A_PASSWORD = r"""\s(?:-u|--user)[ =]?\\?["']?[^\s,:]+[,:]|sshpass -p ?|://[^\s/:@]+:(?=\S*@)"""
_PASSWORD_IN_COMMAND = re.compile(rf"""({_BEFORE_A_PASSWORD})(\\"[^"\n]*"|'[^'\n]*'|[^\s"'\\]+(?=@)|[^\s"'\\]+)""")


def own_files(config: Config) -> dict[str, bytes]:
    """Reads the files that the robot needs beside its database."""
    folder, files, moved = Path(os.path.normpath(config.path.parent)), {}, {}
    for written, path in _named_paths(config):
        whole = Path(os.path.normpath(path))
        name = whole.relative_to(folder) if whole.is_relative_to(folder) else Path(_ELSEWHERE, *whole.parts[1:])
        if written and written != name.as_posix() and (written.startswith(("/", "~")) or ".." in written):
            moved[written] = name.as_posix()
        for file in _files_under(path):
            files[(name / file.relative_to(path)).as_posix()] = file.read_bytes()
    text = _without_passwords(decode(config.path.read_bytes()))
    for written, new in moved.items():
        text = re.sub(f"(?<=[\"'„“]){re.escape(written)}(?=[\"'“”])", new.replace("\\", r"\\"), text)
    return {CONFIGURATION: text.encode(), **files}


def unpack_own_files(files: Mapping[str, bytes], config_path: Path) -> Iterator[Message]:
    """Writes the files that are missing beside a configuration, and replaces none."""
    written = []
    for name, data in files.items():
        if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
            continue
        path = config_path.parent / name if name != CONFIGURATION else config_path
        try:
            if not path.exists():
                written.append(name or path.name)
            elif path.read_bytes() == data:
                continue
            else:
                path = path.with_name(f"{path.stem}.from-backup{path.suffix}")
                yield message("years.file_differs", name=name or config_path.name, copy=path)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600)
            path.write_bytes(data)
        except OSError as fault:
            yield message("years.file_not_written", path=path, cause=fault)
    if written:
        yield message("years.files_written", folder=config_path.parent, names=", ".join(written))


def missing_passwords(config: Config) -> list[str]:
    """Lists the files of passwords and tokens that the configuration names, and that are not there."""
    tables = (config.imap, config.smtp, config.imap.oauth, config.smtp.oauth)
    named = (getattr(table, f"{key}_file", None) for table in tables for key in SECRET_KEYS)
    return [name for name in dict.fromkeys(named) if name and not os.access(name, os.F_OK)]


def _named_paths(config: Config) -> Iterator[tuple[str, Path]]:
    """Yields each path as the configuration writes it, or "" for one that a rules file extends, and where it leads."""
    file = config.file
    names = [file.templates, file.logo, file.country_file, file.imap.ca_file, file.smtp.ca_file]
    for name in filter(None, (*names, *(table.roster for table in file.contests))):
        yield name, config.path.parent / Path(name).expanduser()
    for name in (name for table in file.contests for name in (table.rules, *(each.rules for each in table.later))):
        path, written = config.path.parent / name, name
        while name.lower() not in built_in_contests() and path.is_file():
            yield written, path
            name, written = str(read_toml(path).get("extends", "")), ""
            path = path.parent / name


def _files_under(path: Path) -> list[Path]:
    """Lists a file itself, or a folder's templates. Anything else in that folder may be a password."""
    if not path.is_dir():
        return [path] if path.is_file() else []
    return sorted(file for kind in TEMPLATES.iterdir() for file in (path / kind.name).rglob("*") if file.is_file())


def _without_passwords(text: str) -> str:
    """Has each password, also one in a comment, read from a file that the backup does not hold."""
    files: dict[str, str] = {}

    def from_a_file(found: re.Match[str]) -> str:
        if found[3] == '"..."':  # The example in a comment.
            return found[0]
        name = files.setdefault(found[3], f"{found[2]}-{len(files) + 1}" if files else found[2])
        return f'{found[2]}_file = "{name}"'

    return _PASSWORD_IN_COMMAND.sub(r"\1PASSWORD", _SECRET.sub(from_a_file, text))
