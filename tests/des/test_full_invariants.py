"""What holds in every fab, whichever rules it mixes."""

import numpy as np
import pytest
from hypothesis import given, settings

from engine.des import steady
from engine.des.floor import BUSY, CLOSED, DOWN, UPKEEP
from engine.des.snapshot import snapshot_after
from engine.study.capacity import capacity, work_per_lot
from tests.des.random_fabs import full_fabs, study_of
from tests.des.runs import tally


def entered(study):
    """By product: the lots of the snapshot, and those released."""
    placed = [each.product for each in study.snapshot.lots] if study.snapshot else []
    released = np.floor(study.mean_demand().sum(axis=1) + 0.5)
    return released + [placed.count(each.name) for each in study.products]


@given(full_fabs())
def test_lots_are_conserved_and_a_snapshot_finds_those_that_are_left(tables):
    study = study_of(tables)
    measured = tally(study)
    left = measured.wip[-1, :, 0]
    assert (measured.finished[0] + measured.scrapped[0] + left == entered(study)).all()
    assert (measured.output[:, :, 0].sum(axis=0) == measured.finished[0]).all()
    assert measured.wip.min() >= 0
    snapshot, finished = snapshot_after(study, study.mean_demand(), periods=3)
    found = [lot.product for lot in snapshot.lots]
    assert [found.count(each.name) for each in study.products] == left.tolist()
    assert (finished == measured.finished[0]).all()


@settings(max_examples=100)
@given(full_fabs())
def test_the_fab_drains_once_releases_stop(tables):
    study = study_of(tables, lambda means: means + [0] * 500, step_hours=24)
    measured = tally(study)
    assert (measured.finished[0] + measured.scrapped[0] == entered(study)).all()
    # Nothing is left in a queue or on a machine, in the gauges' eyes either.
    last_day = np.diff(tally(study, windows=503).gauge_minutes[0, -2:], axis=0)[0]
    np.testing.assert_allclose(last_day[:, : BUSY + 1], 0, atol=1e-4)


@given(full_fabs())
def test_time_shares_add_up(tables):
    study = study_of(tables, warm_up_days=1)
    levels = np.diff(tally(study, windows=72).gauge_minutes[0], axis=0) / 60
    machines = np.array([np.inf if each.delay else each.machines for each in study.stations])
    assert levels.min() > -1e-9
    taken = levels[:, :, [BUSY, DOWN, UPKEEP, CLOSED]].sum(axis=2)
    assert (taken <= machines + 1e-9).all()
    report = steady.simulate_plan(study, study.mean_demand(), replications=1, threads=1)
    for at, shares in enumerate(report.stations.values()):
        parts = shares.busy + shares.down + shares.maintenance + shares.closed
        assert parts == pytest.approx(taken[:, at].mean() / machines[at], abs=1e-9)
        assert parts + shares.idle == pytest.approx(1)


@settings(max_examples=30)
@given(full_fabs(fixed_work=True))
def test_in_the_long_run_machines_work_as_much_as_the_static_loads_say(tables):
    # Dedication can leave all the work to one machine of three, so loads are kept low.
    heaviest = max(capacity(study_of(tables, lambda _: [1])).loads.values())
    days, lots = 7 * np.ceil(500 * heaviest / 0.2 / 7 + 10), 500
    study = study_of(tables | {"snapshot": {}}, lambda _: [lots], period_days=days, step_hours=24)
    # The static work includes the maintenance that goes by wafers, which is not busy time.
    tools = [tool | {"maintenance": []} for tool in tables["station"]]
    unserviced = study_of(tables | {"station": tools}, lambda _: [lots])
    busy = tally(study, replications=range(16)).gauge_minutes[:, -1, :, BUSY]
    for at, each in enumerate(study.stations):
        work = work_per_lot(unserviced)[at].sum() * lots
        # The lots still in the fab at the end are about 1% of all.
        error = 4 * busy[:, at].std(ddof=1) / np.sqrt(16) + 0.02 * work + 1e-3
        assert each.delay or busy[:, at].mean() == pytest.approx(work, abs=error)


@settings(max_examples=25)
@given(full_fabs())
def test_results_do_not_depend_on_slices(tables):
    study = study_of(tables, releases="poisson", warm_up_days=1)
    together, alone = tally(study, replications=range(3)), tally(study, replications=range(2, 3))
    np.testing.assert_array_equal(together.wip[:, :, 2], alone.wip[:, :, 0])
    np.testing.assert_array_equal(together.cycle_minutes[2], alone.cycle_minutes[0])
    np.testing.assert_array_equal(together.gauge_minutes[2], alone.gauge_minutes[0])


@settings(max_examples=10)
@given(full_fabs())
def test_results_do_not_depend_on_threads(tables):
    study = study_of(tables, releases="poisson")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(steady, "slice_size", lambda *_: 2)
        one, three = (steady.simulate(study, 5, replications=7, threads=n) for n in (1, 3))
    assert one == three
