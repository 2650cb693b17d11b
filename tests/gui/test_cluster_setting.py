"""The cluster's setting, against a real scheduler and a port that nobody serves, on loopback."""

import socket
from contextlib import closing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.planner import wait_until
from engine.des import cluster_client
from engine.des.cluster_link import Link
from planner_gui.cluster_setting import ClusterSetting
from planner_gui.steps import Step
from tests.cluster.local_cluster import LocalCluster
from tests.gui.hands import from_menu, push


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with closing(LocalCluster(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.start()
        cluster.staff(1)
        yield cluster


@pytest.fixture
def unserved(monkeypatch):
    monkeypatch.setattr(cluster_client, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def set_cluster(planner, dialogs, address):
    """Tests the address and puts it in use. Returns what the test said."""
    said = []

    def answer(dialog):
        assert not dialog.in_use.isChecked()
        QTest.keyClick(dialog.in_use, Qt.Key.Key_Space)
        QTest.keyClicks(dialog.address, address)
        push(dialog.test_button)
        wait_until(lambda: planner.workspace.jobs.idle)
        said.append(dialog.error.text() or dialog.outcome.text())
        push(dialog.save_button)

    dialogs.answers = [answer]
    from_menu(planner, "Settings", "Cluster…")
    return said[0]


def confirm(planner, runs):
    planner.go(Step.PLAN)
    planner.plan.runs.setValue(runs)
    planner.click(planner.plan.confirm_button)
    planner.settle()
    return planner.workspace.confirmation.verdict


def test_a_cluster_runs_the_simulation_and_gives_the_same_figures(
    dask, untrained, dialogs, monkeypatch
):
    sent, run = [], Link.run
    monkeypatch.setattr(Link, "run", lambda *given: (sent.extend(given[6]), run(*given))[1])
    local = confirm(untrained, 8)
    assert not sent and not untrained.window.sidebar.cluster_note.isVisible()
    assert "The scheduler answers" in set_cluster(untrained, dialogs, dask.address)
    assert ClusterSetting.stored() == ClusterSetting(dask.address, in_use=True)
    assert untrained.window.sidebar.cluster_note.isVisible()
    remote = confirm(untrained, 8)
    assert remote is not local and remote.simulated.score == local.simulated.score
    assert sorted(sent) == list(range(8))


def test_every_job_that_simulates_says_that_no_scheduler_answers(trained, dialogs, unserved):
    missing, workspace = f"No Dask scheduler answers at tcp://{unserved}", trained.workspace
    assert missing in set_cluster(trained, dialogs, unserved)
    assert confirm(trained, 2) is None and missing in trained.plan.job_bar.failure.text()
    assert trained.plan.figures.cost.text().startswith("$")
    trained.go(Step.TRAIN)
    trained.click(trained.training.train_button)
    trained.settle()
    assert "Settings > Cluster" in trained.training.job_bar.failure.text()
    trained.go(Step.TRADE_OFFS)
    trained.trade_offs.generations.setValue(1)
    trained.click(trained.trade_offs.search_button)
    trained.settle()
    assert trained.document.front and not workspace.search.failure
    trained.click(trained.trade_offs.confirm)
    trained.click(trained.trade_offs.search_button)
    trained.settle()
    assert missing in workspace.search.failure


def test_a_malformed_address_is_not_put_in_use(untrained, dialogs):
    def answer(dialog):
        QTest.keyClick(dialog.in_use, Qt.Key.Key_Space)
        QTest.keyClicks(dialog.address, "no port")
        push(dialog.save_button)
        assert dialog.isVisible() and "HOST:PORT" in dialog.error.text()
        push(dialog.cancel_button)

    dialogs.answers = [answer]
    from_menu(untrained, "Settings", "Cluster…")
    assert ClusterSetting.stored() == ClusterSetting()
