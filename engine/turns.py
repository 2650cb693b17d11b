"""Lets more pieces of work be under way than may compute here, while some wait on other machines.

A piece computes only while it holds a turn, and gives the turn up while it waits.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Semaphore
from typing import TypeVar

from engine.errors import Cancelled

Piece = TypeVar("Piece")
Result = TypeVar("Result")

room_elsewhere: ContextVar[Callable[[], int]] = ContextVar("room_elsewhere", default=lambda: 0)
"""Says how many waiting pieces it takes to keep the other machines busy."""


class Turns:
    """Shared by the pieces of one job."""

    def __init__(self, count: int) -> None:
        self._free = Semaphore(count)
        self._abandoned = False

    def take(self, work: Callable[[Piece], Result], piece: Piece) -> Result:
        """Do a piece in its turn. Call it in a context of the piece's own."""
        _held.set(self)
        with self._free:
            if self._abandoned:
                raise Cancelled
            return work(piece)

    def abandon(self) -> None:
        """Nobody will read the results, so pieces that wait may stop."""
        self._abandoned = True


_held: ContextVar[Turns | None] = ContextVar("held", default=None)


@contextmanager
def stepping_aside() -> Iterator[None]:
    """Let another piece compute meanwhile."""
    if (turns := _held.get()) is None:
        yield
        return
    turns._free.release()
    try:
        yield
    finally:
        turns._free.acquire()


def abandoned() -> bool:
    """Whether the job that this thread's piece belongs to has ended without it."""
    return (turns := _held.get()) is not None and turns._abandoned
