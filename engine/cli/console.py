"""Runs long engine calls under a progress bar, where Ctrl-C can stop them."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

from tqdm import tqdm

from engine.cli.answer import INTERRUPTED
from engine.progress import Progress

Result = TypeVar("Result")

_LAYOUT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_POLL_SECONDS = 0.1
_LOG_SECONDS = 2.0
_PATIENCE_SECONDS = 1.0


class Console:
    """All of it goes to standard error."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet

    def say(self, message: str) -> None:
        if not self._quiet:
            print(message, file=sys.stderr)

    def run(self, title: str, work: Callable[[Progress], Result]) -> tuple[Result, float]:
        """Give the result of `work`, and the seconds that it took.

        The work gets a thread of its own: Python hears Ctrl-C only on the main thread, and not
        while that is inside a kernel.
        """
        latest = (0.0, "")

        def report(fraction: float, stage: str) -> None:
            nonlocal latest
            latest = fraction, stage

        def timed() -> tuple[Result, float]:
            began = time.perf_counter()
            return work(progress), time.perf_counter() - began

        progress = Progress(report)
        with _on_interrupt(progress.cancel), self._bar(title) as bar, ThreadPoolExecutor(1) as pool:
            job = pool.submit(copy_context().run, timed)
            while not wait([job], _POLL_SECONDS).done:
                # The work writes no file, so nothing is lost if it is slow to stop and is left.
                if progress.cancelled and not wait([job], _PATIENCE_SECONDS).done:
                    _leave()
                fraction, stage = latest
                bar.set_description_str(stage or title, refresh=False)
                bar.update(fraction - bar.n)
            progress.check()
            result = job.result()
            bar.set_description_str(title, refresh=False)
            bar.n = 1
        return result

    def prepare(self, work: Callable[[], object]) -> None:
        """Run a tiny job, so that loading and compiling are over before the clock starts."""
        title = "Loading, and on first use compiling"
        # The compiler cannot be cancelled.
        with _on_interrupt(_leave), self._bar(title, "{desc} ...", leave=False):
            work()

    def _bar(self, title: str, layout: str = _LAYOUT, leave: bool = True) -> tqdm:
        return tqdm(
            desc=title,
            total=1,
            bar_format=layout,
            file=sys.stderr,
            disable=self._quiet,
            leave=leave,
            miniters=0,
            # A log keeps every redrawing.
            mininterval=_POLL_SECONDS if sys.stderr.isatty() else _LOG_SECONDS,
            smoothing=0,
        )


@contextmanager
def _on_interrupt(action: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C calls `action`, in place of an exception that could land anywhere or be swallowed."""
    before = signal.getsignal(signal.SIGINT)
    if before is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _leave() -> None:
    os.write(2, b"\nCancelled.\n")
    os._exit(INTERRUPTED)
