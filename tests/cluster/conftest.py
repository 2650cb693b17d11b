from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import engine
from tests.builders import build_study, exponential, product, station
from tests.cluster.local_cluster import LocalCluster, wait_until


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A scheduler. Each test staffs it as it needs."""
    with closing(LocalCluster(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.start()
        yield cluster


@pytest.fixture
def start_long_run(dask):
    """Starts slices of two billion events each, and returns once every worker is in one."""
    busy = product(route=["A"] * 1000, warm_up_lots_per_period=1000)
    study = build_study([station("A", exponential(0.001))], [busy])
    # Compiles the kernels into the cache, if need be: a worker cannot stop while it does that.
    engine.simulate(study, 0.01, replications=1)
    progress = engine.Progress()

    def simulate():
        with engine.cluster(dask.address):
            engine.simulate(study, 2000, threads=1, progress=progress)

    def start():
        run = pool.submit(simulate)
        wait_until(lambda: run.done() or dask.running_slices() == len(dask.workers))
        assert not run.done(), run.exception()
        return run, progress

    with ThreadPoolExecutor(1) as pool:
        yield start
        progress.cancel()
