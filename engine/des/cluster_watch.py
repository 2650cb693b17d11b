"""Notices when no result can come. Dask itself would wait for ever."""

import asyncio
import time
from collections.abc import Collection
from concurrent.futures import CancelledError
from typing import Any

from distributed.client import ClosedClientError

# What Dask raises, by one route or another, once the scheduler has gone.
BROKEN = (OSError, CancelledError, ClosedClientError)
# Long enough for Dask to restart a worker that has died, or to free a paused one's memory.
NO_WORKER_SECONDS = 10.0
SILENCE_SECONDS = 30.0
_POLL_SECONDS = 0.5


class Watch:
    def __init__(self, client: Any, address: str, keys: Collection[str]) -> None:
        """`keys` holds those of the tasks that are awaited, as they come and go."""
        self._client, self._address, self._keys = client, address, keys
        self._trouble: str | None = None
        self.lost = f"the scheduler at {address} was lost during the run"
        self.threads = 0

    @property
    def trouble(self) -> str | None:
        """Why no result can be expected at present."""
        return self._trouble if self._client.status == "running" else self.lost

    async def workers(self) -> dict[str, Any]:
        """By address. This also counts their threads."""
        asking = self._client.scheduler.identity(n_workers=-1)
        found = (await asyncio.wait_for(asking, SILENCE_SECONDS))["workers"]
        self.threads = sum(each["nthreads"] for each in found.values())
        return found

    async def keep(self) -> None:
        sound_at = time.monotonic()
        while self._client.status != "closed":
            try:
                if not (obstacle := await self._obstacle()):
                    sound_at, self._trouble = time.monotonic(), None
                elif time.monotonic() - sound_at > NO_WORKER_SECONDS:
                    self._trouble = obstacle
            except BROKEN:
                self._trouble = self.lost
            await asyncio.sleep(_POLL_SECONDS)

    async def _obstacle(self) -> str | None:
        if not (workers := await self.workers()):
            return f"the scheduler at {self._address} lost all its workers during the run"
        stuck = [address for address, worker in workers.items() if _is_stuck(worker)]
        if 0 < len(stuck) < len(workers):
            # Dask does not always move a paused worker's tasks to the others.
            held = await asyncio.wait_for(self._client.processing(stuck), SILENCE_SECONDS)
            stuck = [address for address in held if any(k in self._keys for k in held[address])]
        if not stuck:
            return None
        return (
            f"the worker at {stuck[0]} has paused for lack of memory; restart it with a higher"
            " --memory-limit"
        )


def _is_stuck(worker: dict[str, Any]) -> bool:
    """A paused worker that still runs a task may free that task's memory, and go on."""
    running = worker["metrics"].get("task_counts", {}).get("executing")
    return worker["status"] == "paused" and not running
