"""A small cache for things that never change: revisions and results."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class SizedCache(Generic[Value]):
    """Keeps the most recently used values, up to a total size in bytes. Safe between threads."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._size = 0
        self._entries: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, load: Callable[[], tuple[Value, int]]) -> Value:
        """Return the value for a key. If it is absent, `load` gives it and its size."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        value, size = load()
        with self._lock:
            if key not in self._entries and size <= self._capacity:
                self._entries[key] = value, size
                self._size += size
                while self._size > self._capacity:
                    self._size -= self._entries.popitem(last=False)[1][1]
        return value
