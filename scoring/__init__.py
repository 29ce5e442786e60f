"""Reads and judges amateur radio contest logs. Only the names here are the public API (docs/developers.md)."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scoring.common.messages import InputError
    from scoring.common.messages import Message as Problem
    from scoring.entries.files import read_log
    from scoring.entries.results import Results, Submission
    from scoring.entries.roster import read_roster
    from scoring.judgement import judge
    from scoring.review.log_checks import log_problems
    from scoring.rules.edition import Edition
    from scoring.rules.loader import load_rules
    from scoring.score.document import results_json

__all__ = [
    "Edition",
    "InputError",
    "Problem",
    "Results",
    "Submission",
    "judge",
    "load_rules",
    "log_problems",
    "read_log",
    "read_roster",
    "results_json",
]

_MODULES = {
    "Edition": "rules.edition",
    "InputError": "common.messages",
    "Problem": "common.messages",
    "Results": "entries.results",
    "Submission": "entries.results",
    "judge": "judgement",
    "load_rules": "rules.loader",
    "log_problems": "review.log_checks",
    "read_log": "entries.files",
    "read_roster": "entries.roster",
    "results_json": "score.document",
}


def __getattr__(name: str) -> object:
    """Imports a name when it is first used, so that a command pays only for what it needs."""
    if name not in _MODULES:
        raise AttributeError(f"module 'scoring' has no attribute {name!r}")
    return getattr(import_module(f"scoring.{_MODULES[name]}"), "Message" if name == "Problem" else name)
