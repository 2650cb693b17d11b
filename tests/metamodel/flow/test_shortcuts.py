"""Resuming a run, and scoring in the kernel, must change no digit."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.demand.ar_garch import StatedDemand
from engine.mcs.ledger import Ledger
from engine.metamodel.flow import draws
from engine.metamodel.flow.training import untrained
from engine.progress import Progress
from tests.builders import build_study, exponential, product, station
from tests.metamodel.flow.runs import untrained_draws

PERIODS = 5


def fab(releases="poisson", scrap_share=0.0):
    """With a batch tool, whose lots stop waiting for company once releases have ended."""
    failures = {"minutes_to_failure": exponential(500), "minutes_to_repair": exponential(90)}
    stations = [station("A", exponential(40), **failures), station("B", 100, batch=[3, 4])]
    last = {"station": "A", "scrap_share": scrap_share}
    products = [
        product("P", ["A", "B", last], [8] * PERIODS, warm_up_lots_per_period=8, late_cost=3),
        product("Q", ["B", "A"], [5] * PERIODS),
    ]
    return build_study(stations, products, warm_up_days=1.5, releases=releases)


edits = st.tuples(st.integers(0, 1), st.integers(0, PERIODS - 1), st.sampled_from([0, 0, 3.5, 30]))


@settings(max_examples=40)
@given(
    changes=st.lists(edits, min_size=3, max_size=12),
    releases=st.sampled_from(["poisson", "even"]),
    tick=st.sampled_from([7.0, 60.0, 1000.0]),
    stopped=st.booleans(),
)
def test_a_resumed_run_is_the_same_as_a_fresh_one(changes, releases, tick, stopped):
    study = fab(releases)
    lots = study.mean_demand() * ([1, 1, 0, 0, 0] if stopped else 1)
    kept = untrained_draws(study, study.mean_demand(), range(40), tick_minutes=tick)
    for row, period, size in changes:
        lots[row, period] = size
        fresh = untrained_draws(study, study.mean_demand(), range(40), tick_minutes=tick)
        assert np.array_equal(kept.run(lots).paths, fresh.run(lots).paths)


def test_a_drag_starts_at_its_period_and_other_plans_after_the_warm_up(monkeypatch):
    study, started, run_flow = fab(), [], draws.run_flow

    def watched(network, given, starts, resume, *rest):
        started.append(resume.start)
        run_flow(network, given, starts, resume, *rest)

    monkeypatch.setattr(draws, "run_flow", watched)
    lots = study.mean_demand().copy()
    kept = untrained_draws(study, lots, range(32), tick_minutes=60.0)
    for period in (0, 0, 0, 3, 3, 3, 1):
        lots[0, period] += 1
        kept.run(lots)
    warm_up, fourth_day = 36 - 1, 36 + 3 * 24 - 1
    assert started == [0, 0, warm_up, warm_up, fourth_day, fourth_day, warm_up]


@pytest.mark.parametrize(("releases", "scrap"), [("poisson", 0), ("poisson", 0.2), ("even", 0)])
def test_scoring_in_the_kernel_gives_what_scoring_the_paths_gives(releases, scrap):
    study, part = fab(releases, scrap), range(3, 73)
    lots, ledger = study.mean_demand(), Ledger(study)
    sample = untrained(study).sampler(study, 4, part)
    due = StatedDemand().deliveries(study, 4, part)
    fused = ledger.outcomes_of_plan(sample, lots, due, len(part), Progress())
    assert np.array_equal(fused, ledger.outcomes(sample(lots, Progress()), due, len(part)))
    assert fused.std(axis=1).all()


def test_arrays_of_the_wrong_shape_never_reach_a_kernel():
    study = fab()
    sample, lots = untrained(study).sampler(study, 4, range(40)), study.mean_demand()
    with pytest.raises(ValueError, match="not of this study"):
        sample(lots[:, 1:], Progress())
    narrower = StatedDemand().deliveries(study, 4, range(8))
    with pytest.raises(ValueError, match="different slices"):
        Ledger(study).outcomes(sample(lots, Progress()), narrower, 8)
