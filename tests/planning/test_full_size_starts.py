"""Starts and bounds allow for scrap, lots in hand and closures."""

import numpy as np
import pytest

from engine import Study
from engine.planning.bounds import release_bounds
from engine.planning.pipeline import finishing_times, pace, snapshot_output
from engine.planning.starts import demand_starts
from tests.builders import build_study, product, station


def long_line(scrap=0.0, lots=0, frozen=(), **more):
    """30 steps take three weeks without waits. Demand is 400 lots a week, and capacity 500."""
    route = ["A"] * 29 + [{"station": "A", "scrap_share": scrap}]
    made = product(route=route, demand=[400] * 26, frozen_releases=frozen)
    study = build_study(
        [station(minutes=1008, machines=1500)],
        [made],
        period_days=7,
        step_hours=24,
        look_ahead_periods=6,
    )
    if lots:
        more["snapshot"] = {"lots": [{"product": "P", "step": 1 + n % 30} for n in range(lots)]}
    return Study.from_dict(study.to_dict() | more)


def tailored_starts(study):
    return demand_starts(study, 64, np.random.default_rng(1))[-64:, 0]


def test_a_fab_in_balance_starts_from_level_plans():
    """2,000 lots at 400 a week imply five weeks, so some start simply replaces what leaves."""
    starts = tailored_starts(long_line(lots=2000))
    assert np.abs((starts - 400).cumsum(axis=1)).max(axis=1).min() < 25
    assert np.median(starts.sum(axis=1)) == pytest.approx(26 * 400, rel=0.02)


def test_starts_make_up_for_scrap_of_new_lots_and_of_those_in_hand():
    study = long_line(scrap=0.1, lots=2000)
    assert snapshot_output(study) == pytest.approx([1800])
    assert np.abs((tailored_starts(study) - 400 / 0.9).cumsum(axis=1)).max(axis=1).min() < 40


def test_the_default_bound_allows_for_scrap():
    lossy = product(route=[{"station": "A", "scrap_share": 0.9}], demand=[4])
    assert release_bounds(build_study([station(minutes=1)], [lossy])).most[0, 0] >= 3 * 40


def test_starts_make_up_for_frozen_releases_that_are_too_low():
    starts = tailored_starts(long_line(lots=2000, frozen=[100, 100]))
    assert (starts[:, :2] == 100).all()
    assert np.median(starts.sum(axis=1)) == pytest.approx(26 * 400, rel=0.02)


def test_starts_build_ahead_of_a_shutdown():
    study = long_line(lots=2000, downtime=[{"start": 105, "end": 112}])
    starts = tailored_starts(study)
    assert pace(study)[14:17] == pytest.approx([1, 0, 1], abs=0.002)
    assert starts[:, 15].max() < 1 and starts.max() <= 1.05 * 500 + 1e-6
    assert np.median(starts[:, :15].sum(axis=1)) == pytest.approx(16 * 400, rel=0.03)
    assert release_bounds(study).most.min() >= 600


def test_a_lot_makes_no_headway_while_the_fab_is_closed():
    finish = finishing_times(np.arange(4.0), 1.5, np.array([1, 1, 1e-9, 0.5]))
    assert finish == pytest.approx([1.5, 4, 5, 5])
