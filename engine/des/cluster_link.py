"""Lets ordinary threads wait for a cluster, and give up on a cancel or on the cluster's loss."""

import asyncio
import hashlib
import logging
import pickle
from collections.abc import Coroutine
from concurrent.futures import wait
from threading import Thread
from typing import Any, TypeVar

from engine.des.cluster_client import ClusterClient
from engine.des.cluster_error import ClusterError
from engine.des.floor import Tally
from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.errors import Cancelled
from engine.progress import Progress
from engine.turns import abandoned, stepping_aside

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
# One runs while the next travels.
_SLICES_PER_THREAD = 2


class Link:
    """Dask's own blocking calls cannot be cancelled, so its client gets an event loop here."""

    def __init__(self, address: str) -> None:
        self._client = ClusterClient(address)
        self._loop = asyncio.new_event_loop()
        self._closing = asyncio.Event()
        self._thread = Thread(target=self._serve, name="fabplan-cluster", daemon=True)
        self._thread.start()

    def connect(self, progress: Progress) -> None:
        self._wait_for(self._client.connect(), progress)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    def room(self) -> int:
        return _SLICES_PER_THREAD * self._client.threads

    def run(
        self,
        layout: Layout,
        schedule: Schedule,
        steps: int,
        windows: int,
        seed: int,
        replications: range,
        progress: Progress,
    ) -> Tally:
        progress.check()
        self._check()
        fab = pickle.dumps(layout, pickle.HIGHEST_PROTOCOL)
        name = hashlib.sha256(fab).hexdigest()
        rest = pickle.dumps((schedule, steps, windows, seed, replications), pickle.HIGHEST_PROTOCOL)
        with stepping_aside():
            tally = self._wait_for(self._client.simulate(name, fab, rest), progress)
        return pickle.loads(tally)

    def _wait_for(self, work: Coroutine[Any, Any, Result], progress: Progress) -> Result:
        job = asyncio.run_coroutine_threadsafe(work, self._loop)
        try:
            while not wait([job], _POLL_SECONDS).done:
                if progress.cancelled or abandoned():
                    raise Cancelled
                self._check()
            if job.cancelled():  # by the loop's closing
                self._check()
            return job.result()
        finally:
            job.cancel()

    def _check(self) -> None:
        if self._closing.is_set():
            raise ClusterError("the cluster's `with` block has ended")
        if trouble := self._client.trouble:
            raise ClusterError(trouble)

    def _serve(self) -> None:
        async def until_closed() -> None:
            await self._closing.wait()
            await self._client.close()

        # Closing cancels Dask's attempts to reconnect, which it would log with a traceback.
        def is_news(record: logging.LogRecord) -> bool:
            cancelled = record.exc_info and record.exc_info[0] is asyncio.CancelledError
            return not (cancelled and record.thread == self._thread.ident)

        log = logging.getLogger("distributed.client")
        log.addFilter(is_news)
        try:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(until_closed())
        finally:
            log.removeFilter(is_news)
