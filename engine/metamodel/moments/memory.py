"""Keeps what was worked out for recent plans, so that each slice of replications need not."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memory(Generic[Value]):
    """Holds values up to a total size, and forgets the least recently used first."""

    def __init__(self, room: int) -> None:
        self._room, self._held = room, 0
        self._values: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: Hashable, size: int, make: Callable[[], Value]) -> Value:
        # Held while making, or every thread that starts on a new plan would make it too.
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key][0]
            value = make()
            self._values[key], self._held = (value, size), self._held + size
            while self._held > self._room and len(self._values) > 1:
                self._held -= self._values.popitem(last=False)[1][1]
            return value
