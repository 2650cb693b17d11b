"""The conversation with a Dask scheduler. All of it runs on one event loop."""

import asyncio
import pickle
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import uuid4

from distributed import Client, KilledWorker

from engine.des import cluster_worker
from engine.des.cluster_error import ClusterError
from engine.des.cluster_watch import BROKEN, SILENCE_SECONDS, Watch

CONNECT_SECONDS = 4.0
FIRST_WORKER_SECONDS = 3.0
_CLOSE_SECONDS = 1.0
_POLL_SECONDS = 0.2


class ClusterClient:
    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._watcher: asyncio.Task[None] | None = None
        self._sending: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._sent_at: dict[tuple[str, str], float] = {}
        self._keys: set[str] = set()

    @property
    def threads(self) -> int:
        return self._watch.threads

    @property
    def trouble(self) -> str | None:
        return self._watch.trouble if self._watcher else None

    async def connect(self) -> None:
        try:
            # This timeout also holds for every later connection, which a busy scheduler delays.
            self._client = Client(
                self._address, asynchronous=True, set_as_default=False, timeout=SILENCE_SECONDS
            )
            await asyncio.wait_for(self._client, CONNECT_SECONDS)
        except Exception as error:
            # Something other than a scheduler on the port can make Dask raise anything.
            detail = "" if isinstance(error, TimeoutError) else f" ({error})"
            raise ClusterError(
                f"no Dask scheduler answers at {self._address}{detail}; check the address, and"
                " that `dask scheduler` is running there"
            ) from None
        self._watch = Watch(self._client, self._address, self._keys)
        try:
            await self._await_first_worker()
            await self._check_workers()
        except BROKEN:
            raise ClusterError(f"the cluster at {self._address} has stopped answering") from None
        self._watcher = asyncio.create_task(self._watch.keep())

    async def close(self) -> None:
        if self._watcher:
            self._watcher.cancel()
        if self._client is not None:
            # A scheduler that has gone cannot be taken leave of, and that is no new fault.
            with suppress(Exception):
                await asyncio.wait_for(self._client.close(), _CLOSE_SECONDS)

    async def simulate(self, layout_name: str, layout: bytes, arguments: bytes) -> bytes:
        """A slice's pickled tally.

        A worker that lacks the layout says so, and is sent it. As data of Dask's, a layout would
        be lost with its holder, and would draw every slice to that one worker.
        """
        call = _packed(cluster_worker.simulate, cluster_worker.VERSION, layout_name, arguments)
        try:
            while True:
                asked_at = time.monotonic()
                reply: cluster_worker.Reply = pickle.loads(await self._on_any_worker(call))
                _check_version(reply.worker, reply.version)
                if reply.tally is not None:
                    return reply.tally
                await self._send_layout(reply.worker, layout_name, layout, asked_at)
        except BROKEN:
            raise ClusterError(self._watch.lost) from None

    async def _on_any_worker(self, call: bytes) -> bytes:
        task = self._client.submit(pickle.loads, call, key=f"fabplan-{uuid4().hex}")
        # Dask fetches several results in one request, which one slice's cancelling must not end.
        fetch = asyncio.ensure_future(task)
        fetch.add_done_callback(lambda done: done.cancelled() or done.exception())
        self._keys.add(task.key)
        try:
            return await asyncio.shield(fetch)
        except KilledWorker as error:
            raise ClusterError(
                f"workers keep dying, the last at {error.last_worker.address}; their logs should"
                " say why, and too little memory is the usual cause"
            ) from None
        except Exception as error:
            # Dask raises a task's own error here, and an OSError would pass for a lost scheduler.
            if task.status != "error":
                raise
            # A worker that joined late may be unable even to read the call.
            await self._check_workers()
            raise ClusterError(f"a slice failed on a worker: {error!r}") from error
        finally:
            self._keys.remove(task.key)
            task.release()

    async def _send_layout(self, worker: str, name: str, layout: bytes, asked_at: float) -> None:
        async with self._sending[worker]:
            # Several slices find it missing at once, and the first one's sending does for all.
            if self._sent_at.get((worker, name), -1.0) < asked_at:
                call = _packed(cluster_worker.keep_layout, name, layout)
                sent = await self._client.run(
                    pickle.loads, call, workers=[worker], on_error="return"
                )
                # A worker that has died meanwhile no longer needs it.
                if isinstance(error := sent[worker], Exception) and not isinstance(error, OSError):
                    await self._check_workers()
                    raise ClusterError(f"the worker at {worker} failed: {error!r}") from error
                self._sent_at[worker, name] = time.monotonic()

    async def _await_first_worker(self) -> None:
        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        while not await self._watch.workers():
            if time.monotonic() > deadline:
                raise ClusterError(
                    f"the scheduler at {self._address} has no workers; start some with"
                    f" `dask worker {self._address}`"
                )
            await asyncio.sleep(_POLL_SECONDS)

    async def _check_workers(self) -> None:
        asking = self._client.run(pickle.loads, _packed(cluster_worker.version), on_error="return")
        for worker, answer in (await asyncio.wait_for(asking, 2 * SILENCE_SECONDS)).items():
            if isinstance(answer, str):
                _check_version(worker, answer)
            elif not isinstance(answer, OSError):
                raise ClusterError(
                    f"the worker at {worker} cannot load Fabplan ({answer}); install the same"
                    " version there as here, and restart the worker"
                ) from None


def _check_version(worker: str, version: str) -> None:
    if version != cluster_worker.VERSION:
        raise ClusterError(
            f"the worker at {worker} has another version of Fabplan's kernels ({version}, not"
            f" {cluster_worker.VERSION}); install the same version there as here, and restart"
            " the worker"
        )


def _packed(function: Callable[..., object], *arguments: object) -> bytes:
    """A call that unpickling makes.

    Dask sees only bytes, so the scheduler needs no Fabplan, and a worker without it fails the one
    task in an ordinary way.
    """

    class Call:
        def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
            return function, arguments

    return pickle.dumps(Call())
