"""A sound cluster gives what threads give, and stops when told to."""

import json
import threading
import time

import distributed
import pytest

import engine
from engine.des import cluster_client, cluster_worker
from tests.cluster.local_cluster import wait_until
from tests.small_fab import small_study


@pytest.fixture(autouse=True)
def two_workers(dask):
    dask.staff(2)


@pytest.fixture
def forbid_local_slices(monkeypatch):
    return lambda: monkeypatch.setattr("engine.des.runner.run_slice", None)


def test_scores_and_reports_are_those_of_threads(dask, forbid_local_slices):
    study, fractions = small_study(), []

    def results(progress=None):
        return (
            engine.evaluate(study, engine.Simulation(), replications=70, seed=5),
            engine.simulate(study, 20, replications=100, seed=5, progress=progress),
        )

    local = results()
    forbid_local_slices()
    with engine.cluster(dask.address):
        assert results(engine.Progress(lambda fraction, _: fractions.append(fraction))) == local
    assert fractions == [0.25, 0.5, 0.75, 1]


def test_after_the_block_slices_run_here_and_no_thread_is_left(dask):
    before = set(threading.enumerate())
    with engine.cluster(dask.address):
        pass
    assert [each for each in set(threading.enumerate()) - before if "fabplan" in each.name] == []
    assert engine.simulate(small_study(), 5).replications == 10


def test_a_layout_is_sent_once_to_each_worker(dask, monkeypatch):
    packed, calls = cluster_client._packed, []
    monkeypatch.setattr(
        cluster_client, "_packed", lambda *call: calls.append(call[0]) or packed(*call)
    )
    tables = small_study().to_dict()
    tables["station"][0]["machines"] = 7
    with engine.cluster(dask.address):
        engine.simulate(engine.Study.from_dict(tables), 5, replications=640)
    assert calls.count(cluster_worker.simulate) >= 20
    assert calls.count(cluster_worker.keep_layout) == 2


def test_the_command_prints_the_same_json_and_nothing_else(dask, cli, monkeypatch):
    command = ("simulate", "reference-1", "--days", 20, "--replications", 70, "--json")
    local = json.loads(cli(*command)[1])

    def simulate_beside_a_chatty_task(*arguments, **settings):
        dask.observer.submit(distributed.print, "chatter", pure=False).result()
        return engine.simulate(*arguments, **settings)

    dask.observer.unsubscribe_topic("print")
    monkeypatch.setattr("engine.cli.commands.simulate.simulate", simulate_beside_a_chatty_task)
    monkeypatch.setattr("engine.des.runner.run_slice", None)
    status, output, messages = cli(*command, "--scheduler", dask.address.removeprefix("tcp://"))
    assert status == 0 and "chatter" in messages
    assert json.loads(output) | {"seconds": 0} == local | {"seconds": 0}


def test_cancel_stops_the_workers_in_the_middle_of_a_slice(dask, start_long_run):
    run, progress = start_long_run()
    # Past the replies that only ask for the layout.
    time.sleep(0.5)
    assert dask.running_slices() == 2
    progress.cancel()
    assert isinstance(run.exception(3), engine.Cancelled)
    wait_until(lambda: dask.running_slices() == 0, seconds=3)


def test_a_killed_worker_costs_nothing_but_time(dask, forbid_local_slices):
    def report(progress=None):
        return engine.simulate(small_study(), 500, replications=400, progress=progress)

    def kill_one(fraction, _):
        if fraction > 0.2 and len(dask.workers) == 2:
            dask.kill(dask.workers[0])

    local = report()
    forbid_local_slices()
    with engine.cluster(dask.address):
        assert report(engine.Progress(kill_one)) == local
    assert len(dask.workers) == 1
