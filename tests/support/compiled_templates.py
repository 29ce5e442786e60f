"""Compiles each shipped template once for all the tests' processes. Run as a script, it is `logrobot` with them."""

import marshal
import os
import sys
import threading
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment

from robot.cli import main
from robot.system.resources import TEMPLATES

FOLDER = "LOGROBOT_TESTS_COMPILED"
"""The environment variable that names where they are kept."""
COMMAND = (sys.executable, "-P", __file__)
_compile = Environment.compile
_compiled = {}


def compile_once(environment, source, name=None, filename=None, **options):
    """Stands in for `Environment.compile`. A club's own templates are compiled as ever."""
    if options or not filename or not Path(filename).is_relative_to(TEMPLATES):
        return _compile(environment, source, name, filename, **options)
    key = repr((type(environment).__name__, environment.autoescape, name, source))
    path = Path(os.environ[FOLDER], sha256(key.encode()).hexdigest())
    if path not in _compiled and path.exists():
        _compiled[path] = marshal.loads(path.read_bytes())
    elif path not in _compiled:
        _compiled[path] = _compile(environment, source, name, filename)
        draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        with suppress(OSError):  # Some tests leave the robot no room on the disk.
            draft.write_bytes(marshal.dumps(_compiled[path]))
            draft.replace(path)
    return _compiled[path]


if __name__ == "__main__":
    Environment.compile = compile_once
    main()
