"""Runs short pieces of kernel work on ordinary threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from engine.errors import InputError
from engine.progress import Progress

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MOST_THREADS = 1024
MOST_REPLICATIONS = 100_000_000


def thread_count(threads: int | None) -> int:
    """The number asked for, or else one for each processor that this program may use."""
    if threads is None:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return len(usable) or os.cpu_count() or 1
    if not 1 <= threads <= MOST_THREADS:
        raise InputError(f"the number of threads must be from 1 to {MOST_THREADS}, not {threads}")
    return threads


def slices(replications: range, size: int) -> list[range]:
    if not 1 <= replications.stop <= MOST_REPLICATIONS:
        raise InputError(
            f"the number of replications must be from 1 to {MOST_REPLICATIONS:,},"
            f" not {replications.stop}"
        )
    return [replications[start : start + size] for start in range(0, len(replications), size)]


def map_in_order(
    work: Callable[[Piece], Result],
    pieces: Sequence[Piece],
    threads: int | None,
    progress: Progress,
) -> Iterator[Result]:
    """Yield each piece's result in order, holding only a few at a time."""
    progress.check()
    count = min(thread_count(threads), len(pieces))
    results = map(work, pieces) if count <= 1 else _on_threads(work, pieces, count)
    for done, result in enumerate(results, start=1):
        progress.report(done / len(pieces))
        yield result


def _on_threads(
    work: Callable[[Piece], Result], pieces: Sequence[Piece], count: int
) -> Iterator[Result]:
    pool = ThreadPoolExecutor(count, thread_name_prefix="fabplan")
    pending: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            pending.append(pool.submit(work, piece))
            if len(pending) > 2 * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
