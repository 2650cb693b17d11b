"""What runs on a Dask worker."""

import hashlib
import pickle
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Lock, Thread
from typing import NamedTuple

import numpy as np
from distributed import Status, get_worker

from engine.compiled import jit
from engine.des.layout import Layout
from engine.des.run_slice import run_slice
from engine.progress import Progress

_KEPT_LAYOUTS = 16
_POLL_SECONDS = 0.05
_ENDING = (Status.closing, Status.closed)


def _version() -> str:
    """The kernels, and the code around them that a slice passes through."""
    here = Path(__file__)
    around = here.read_bytes() + here.with_name("run_slice.py").read_bytes()
    return hashlib.sha256(jit.kernel_digest(here.parents[1]).encode() + around).hexdigest()[:12]


# Read once: a worker that outlives an upgrade still runs the old code.
VERSION = _version()

_layouts: OrderedDict[str, Layout] = OrderedDict()
_layouts_lock = Lock()


class Reply(NamedTuple):
    worker: str
    version: str
    tally: bytes | None  # None if the slice must be sent again


def version() -> str:
    return VERSION


def keep_layout(name: str, layout: bytes) -> None:
    with _layouts_lock:
        _layouts[name] = pickle.loads(layout)
        if len(_layouts) > _KEPT_LAYOUTS:
            _layouts.popitem(last=False)


def simulate(wanted_version: str, layout_name: str, arguments: bytes) -> bytes:
    """A pickled `Reply`. `arguments` are those of `run_slice` between layout and stop flag."""
    tally = _tally(layout_name, arguments) if wanted_version == VERSION else None
    return pickle.dumps(Reply(get_worker().address, VERSION, tally))


def _tally(layout_name: str, arguments: bytes) -> bytes | None:
    with _layouts_lock:
        if (layout := _layouts.get(layout_name)) is None:
            return None
        _layouts.move_to_end(layout_name)
    schedule, steps, windows, seed, replications = pickle.loads(arguments)
    with _set_once_unwanted() as stop_flag:
        tally = run_slice(layout, schedule, steps, windows, seed, replications, stop_flag)
    # Dask may want a task again that it had dropped, and must not get half a result.
    return None if stop_flag[0] else pickle.dumps(tally, pickle.HIGHEST_PROTOCOL)


@contextmanager
def _set_once_unwanted() -> Iterator[np.ndarray]:
    """Dask cannot stop a running task, but marks it, even if its client has simply died."""
    worker, progress, ended = get_worker(), Progress(), Event()
    key = worker.get_current_task()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            task = worker.state.tasks.get(key)
            if task is None or task.state == "cancelled" or worker.status in _ENDING:
                progress.cancel()

    watcher = Thread(target=watch, name="fabplan-watch", daemon=True)
    watcher.start()
    try:
        yield progress.stop_flag
    finally:
        ended.set()
        watcher.join()
