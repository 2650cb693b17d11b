"""A real Dask cluster, as processes on loopback."""

import json
import subprocess
import sys
import time
from pathlib import Path

from distributed import Client

import engine

ROOT = Path(engine.__file__).parents[1]
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


class LocalCluster:
    def __init__(self, folder):
        self._folder, self._processes, self.workers, self.observer = folder, [], [], None
        # A process that starts in this folder finds no Fabplan.
        self.without_fabplan = folder / "bare"
        self.without_fabplan.mkdir()
        (self.without_fabplan / "engine.py").write_text("raise ImportError('no engine here')")

    def start(self):
        card = self._folder / "scheduler.json"
        options = ("--port", "0", "--scheduler-file", card)
        self.scheduler = self._start("scheduler", self.without_fabplan, *options)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]
        self.observer = Client(self.address, set_as_default=False, timeout=5)

    def staff(self, count):
        """Have this many sound workers, of one thread each."""
        while len(self.workers) > count:
            self.kill(self.workers[-1])
        self.add_workers(*[ROOT] * (count - len(self.workers)))

    def add_workers(self, *folders):
        """Each imports the `engine` that is in its folder."""
        options = ("--no-nanny", "--nthreads", "1", "--local-directory", self._folder)
        self.workers += [self._start("worker", each, self.address, *options) for each in folders]
        wait_until(lambda: len(self.observer.nthreads()) == len(self.workers))

    def kill(self, worker):
        worker.kill()
        worker.wait()
        self.workers.remove(worker)
        wait_until(lambda: len(self.observer.nthreads()) == len(self.workers))

    def running_slices(self):
        """Counts threads, since Dask forgets a cancelled task that is still running."""
        counts = self.observer.run(lambda dask_worker: len(dask_worker.active_threads))
        return sum(counts.values())

    def close(self):
        try:
            if self.observer:
                self.observer.close()
        finally:
            for process in self._processes:
                process.kill()
                process.wait()

    def _start(self, role, folder, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options, *_LOOPBACK]
        with (self._folder / f"{role}-{len(self._processes)}.log").open("w") as log:
            self._processes.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))
        return self._processes[-1]
