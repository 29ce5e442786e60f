"""Works out each of the few values that logs repeat only once."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any, TypeVar

Key = TypeVar("Key")
Answer = TypeVar("Answer")


class Memo(dict[Key, Answer]):
    """Remembers a function's answers by subscript. Lighter than `lru_cache`, and emptied when full."""

    def __init__(self, compute: Callable[[Key], Answer], capacity: int = 1 << 17) -> None:
        self._compute, self._capacity = compute, capacity

    def __missing__(self, key: Key) -> Answer:
        if len(self) >= self._capacity:
            self.clear()
        answer = self[key] = self._compute(key)
        return answer

    def of_all(self, keys: Sequence[Key]) -> list[Answer]:
        """Returns the answer for each key."""
        # Half of a log's columns never change, and comparing a word is cheaper than looking it up.
        if keys[0] == keys[-1] and keys.count(keys[0]) == len(keys):
            return [self[keys[0]]] * len(keys)
        return list(map(self.__getitem__, keys))


def complete_rows(*columns: list[Any]) -> Sequence[list[Any]]:
    """Returns the columns, without the rows in which any has no answer."""
    with_gaps = [column for column in columns if not all(column)]
    if not with_gaps:
        return columns
    is_complete = list(map(all, zip(*with_gaps, strict=True)))
    return [list(compress(column, is_complete)) for column in columns]
