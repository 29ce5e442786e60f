"""Shows how far long work has come, where a person is watching."""

import logging
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

import click

Item = TypeVar("Item")

_FEWEST_ITEMS = 20


def progress(items: Sequence[Item], label: str) -> AbstractContextManager[Iterable[Item]]:
    """Gives the items back under a progress bar. The service shows none, since its log has a line for each mail."""
    if len(items) < _FEWEST_ITEMS or not sys.stderr.isatty() or logging.getLogger("robot").isEnabledFor(logging.INFO):
        return nullcontext(items)
    return click.progressbar(items, label=label, show_pos=True, file=sys.stderr)
