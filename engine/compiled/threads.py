"""Runs short pieces of kernel work on ordinary threads."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from contextvars import copy_context
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

from engine.errors import InputError
from engine.limits import MOST_REPLICATIONS, MOST_THREADS
from engine.progress import Progress
from engine.turns import Turns, room_elsewhere

Piece = TypeVar("Piece")
Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """The number asked for, or else one for each processor that this program may use."""
    if threads is None:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return len(usable) or os.cpu_count() or 1
    return checked_count("the number of threads", threads, 1, MOST_THREADS)


def checked_replications(replications: int) -> int:
    return checked_count("the number of replications", replications, 1, MOST_REPLICATIONS)


def checked_count(name: str, count: int, least: int, most: int) -> int:
    if not isinstance(count, Integral):
        raise InputError(f"{name} must be a whole number, not {count!r}")
    if not least <= count <= most:
        raise InputError(f"{name} must be from {least} to {most:,}, not {count}")
    return int(count)


def slices(replications: range, size: int) -> Sequence[range]:
    checked_replications(replications.stop)
    return _Slices(range(replications.start, replications.stop, size), replications.stop)


@dataclass(frozen=True)
class _Slices(Sequence[range]):
    """Made as they are asked for, so that more replications take no more memory."""

    starts: range
    stop: int

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return range(self.starts[index], min(self.starts[index] + self.starts.step, self.stop))


def map_in_order(
    work: Callable[[Piece], Result],
    pieces: Sequence[Piece],
    threads: int | None,
    progress: Progress,
) -> Generator[Result, None, None]:
    """Yield each piece's result in order, holding only a few at a time.

    Pieces see the caller's context variables. At most `threads` compute at once, though more may
    be waiting for a cluster.
    """
    progress.check()
    local = thread_count(threads)
    count = min(local + room_elsewhere.get()(), len(pieces), MOST_THREADS)
    results = (
        (work(piece) for piece in pieces)
        if count <= 1
        else _on_threads(work, pieces, count, Turns(local))
    )
    # Closed here, or a traceback that somebody keeps would keep the threads too.
    with closing(results):
        for done, result in enumerate(results, start=1):
            progress.report(done / len(pieces))
            yield result


def _on_threads(
    work: Callable[[Piece], Result], pieces: Sequence[Piece], count: int, turns: Turns
) -> Generator[Result, None, None]:
    pool = ThreadPoolExecutor(count, thread_name_prefix="fabplan")
    pending: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            pending.append(pool.submit(copy_context().run, lambda p: turns.take(work, p), piece))
            if len(pending) > 2 * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        turns.abandon()
        pool.shutdown(cancel_futures=True)
