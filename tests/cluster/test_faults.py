"""A cluster that cannot be used is named as the cause, and nothing hangs."""

import logging
import shutil
import socket
import subprocess
import sys
import time
from contextlib import nullcontext
from logging.handlers import BufferingHandler

import pytest

import engine
from engine.des import cluster_client, cluster_watch
from engine.des.cluster import checked_address
from tests.cluster.local_cluster import ROOT, wait_until
from tests.small_fab import small_study

SIMULATE = ("simulate", "reference-1", "--days", "5", "--json", "--quiet")


@pytest.mark.parametrize(
    "address", ["", "host", "tcp://host", "host:0", "host:70000", "http://host:80", "a b:1", None]
)
def test_a_malformed_address_is_refused(address):
    with pytest.raises(engine.ClusterError, match="must be tcp://HOST:PORT"):
        checked_address(address)


def test_an_address_may_leave_out_tcp():
    assert checked_address("fab-7.example:8786") == "tcp://fab-7.example:8786"
    assert checked_address("tls://[::1]:8786/") == "tls://[::1]:8786"


@pytest.mark.parametrize("command", ["train -o a", "evaluate", "optimize", "simulate --days 5"])
def test_an_empty_address_does_not_mean_threads(cli, command):
    status, output, messages = cli(*command.split(), "reference-1", "--scheduler", "")
    assert (status, output) == (2, "")
    assert messages.startswith("fabplan-cli: a scheduler's address must be")


@pytest.fixture
def unserved_address():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_without_dask_the_extra_is_named(cli, monkeypatch, unserved_address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, messages = cli(*SIMULATE, "--scheduler", unserved_address)
    assert status == 2 and 'pip install ".[cluster]"' in messages


def test_without_a_scheduler_dask_is_not_loaded():
    script = (
        f"import sys, engine.cli.main; assert engine.cli.main.main({SIMULATE}) == 0;"
        "engine.cluster; assert not {'dask', 'distributed'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)


def test_a_scheduler_that_is_not_there(cli, unserved_address):
    began = time.monotonic()
    status, output, messages = cli(*SIMULATE, "--scheduler", unserved_address)
    assert time.monotonic() - began < 10
    assert (status, output, messages.count("\n")) == (2, "", 1)
    assert f"no Dask scheduler answers at {unserved_address}" in messages


def test_connecting_can_be_cancelled(unserved_address):
    progress = engine.Progress()
    progress.cancel()
    with pytest.raises(engine.Cancelled), engine.cluster(unserved_address, progress=progress):
        pass


def test_a_scheduler_with_no_workers(dask, monkeypatch):
    monkeypatch.setattr(cluster_client, "FIRST_WORKER_SECONDS", 0.1)
    dask.staff(0)
    with pytest.raises(engine.ClusterError, match="has no workers"), engine.cluster(dask.address):
        pass


@pytest.mark.parametrize("fault", ["cannot load Fabplan", "has another version"])
def test_an_unfit_worker_is_named_whether_it_joins_late_or_early(dask, tmp_path, fault):
    folder = dask.without_fabplan
    if fault == "has another version":
        folder = shutil.copytree(ROOT / "engine", tmp_path / "engine").parent
        with (folder / "engine/des/kernel.py").open("a") as kernel:
            kernel.write("# edited\n")
    refused = f"the worker at tcp://127.0.0.1:[0-9]+ {fault}"
    dask.staff(1)
    try:
        with engine.cluster(dask.address):
            dask.add_workers(folder)
            with pytest.raises(engine.ClusterError, match=refused):
                engine.simulate(small_study(), 5, replications=3200)
        with pytest.raises(engine.ClusterError, match=refused), engine.cluster(dask.address):
            pass
    finally:
        dask.staff(1)


def test_losing_every_worker_ends_the_run(dask, start_long_run, monkeypatch):
    monkeypatch.setattr(cluster_watch, "NO_WORKER_SECONDS", 0.3)
    dask.staff(1)
    run, _ = start_long_run()
    dask.staff(0)
    with pytest.raises(engine.ClusterError, match="lost all its workers"):
        run.result(10)


def test_a_slices_own_error_is_not_taken_for_a_lost_scheduler(dask):
    dask.staff(1)
    module = "from engine.des import cluster_worker as w\n"
    fail = "def fail(*_): raise OSError('disk full')\nw.real, w.run_slice = w.run_slice, fail"
    dask.observer.run(exec, module + fail, {})
    try:
        with (
            pytest.raises(engine.ClusterError, match=r"failed on a worker.*disk full"),
            engine.cluster(dask.address),
        ):
            engine.simulate(small_study(), 5)
    finally:
        dask.observer.run(exec, module + "w.run_slice = w.real", {})


@pytest.mark.parametrize("others", [0, 1])
def test_a_worker_paused_for_memory_ends_only_a_run_that_waits_for_it(dask, monkeypatch, others):
    def limit_memory(dask_worker, most):
        dask_worker.memory_manager.memory_limit = most

    def status():
        return dask.observer.scheduler_info()["workers"][paused]["status"]

    monkeypatch.setattr(cluster_watch, "NO_WORKER_SECONDS", 0)
    dask.staff(1 + others)
    paused = next(iter(dask.observer.nthreads()))
    dask.observer.run(limit_memory, most=1, workers=[paused])
    wait_until(lambda: status() == "paused")
    refused = pytest.raises(engine.ClusterError, match=f"{paused} has paused for lack of memory")
    try:
        with nullcontext() if others else refused, engine.cluster(dask.address):
            engine.simulate(small_study(), 5)
    finally:
        dask.observer.run(limit_memory, most=2**40, workers=[paused])
        wait_until(lambda: status() == "running")


# Last, since it leaves the module with no scheduler.
def test_losing_the_scheduler_ends_the_run_with_no_traceback(dask, start_long_run, monkeypatch):
    logged = BufferingHandler(1000)
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handlers", [logged])
    dask.staff(1)
    run, _ = start_long_run()
    dask.scheduler.kill()
    with pytest.raises(engine.ClusterError, match=f"scheduler at {dask.address} was lost"):
        run.result(10)
    ours = [each for each in logged.buffer if each.threadName == "fabplan-cluster"]
    assert [each for each in ours if each.exc_info] == []
