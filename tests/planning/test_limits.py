"""The search under frozen releases and a limited supply."""

from itertools import product as combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine import Front, InputError, Simulation, search
from engine.mcs.scorer import Scorer
from engine.planning.bounds import release_bounds
from engine.study.frozen import freeze, frozen_periods
from tests.builders import build_study, product
from tests.supply.studies import supplied_study

QUICK = {"population": 12, "generations": 4, "replications": 2}


def test_every_plan_keeps_the_frozen_releases_exactly_even_outside_the_bounds():
    free = build_study(products=[product(demand=[5] * 4, most_release=8)])
    study = freeze(free, [[9.7, 0.1, 3, 3]], 2)
    front = search(study, Simulation(), **QUICK)
    assert frozen_periods(study) == 2 and len(front.points) > 1
    for point in Front.model_validate_json(front.model_dump_json()).points:
        [row] = point.releases
        assert row[:2] == (9.7, 0.1) and all(type(lots) is int for lots in row[2:])
        assert not point.score.cautions
    assert front.is_current(study) and not front.is_current(freeze(study, [[9.7, 0.2, 3, 3]], 2))
    assert freeze(study, [[1] * 4], 0) == free


def test_a_horizon_that_is_all_frozen_leaves_one_plan():
    study = freeze(build_study(), [[2.5]], 1)
    assert [point.releases for point in search(study, Simulation(), **QUICK).points] == [((2.5,),)]
    with pytest.raises(InputError, match="from 0 to 1 periods"):
        freeze(study, [[2.5]], 2)


def test_a_plan_that_departs_from_frozen_releases_is_flagged():
    [score] = Scorer(freeze(build_study(), [[2.5]], 1), Simulation()).scores([[[4]]], 1)
    assert score.cautions == (
        'This plan releases 4 lots of "P" in period 1, which is frozen at 2.5.',
    )


@given(arrays(float, (2, 4), elements=st.integers(0, 9)))
def test_a_repaired_plan_can_be_fed_and_holds_back_no_lot_that_could_be(wanted):
    products = [
        product("P", demand=[5] * 4, bill_of_materials={"C": 2}, frozen_releases=[1.5]),
        product(
            "Q", demand=[5] * 4, bill_of_materials={"C": 3, "D": 1}, least_release=[0, 0, 0, 6]
        ),
    ]
    components = [{"supply_limit": 15}, {"name": "D", "initial_stock": 4, "lead_days": 2}]
    bounds = release_bounds(supplied_study(components, products))

    def can_be_fed(lots):
        p, q = lots.cumsum(axis=1)
        return (2 * p + 3 * q <= [15, 30, 45, 60]).all() and q[1] <= 4

    wanted = wanted.clip(bounds.least, bounds.most)
    lots = bounds.snap(wanted)
    assert can_be_fed(lots) and (lots >= bounds.least).all() and (lots <= bounds.most).all()
    assert (lots == wanted).all() == can_be_fed(wanted)
    behind = (wanted - lots).cumsum(axis=1)
    assert (behind >= 0).all()
    for index in zip(*np.nonzero((behind > 0) & (lots < bounds.most)), strict=True):
        more = np.where(np.arange(4) <= index[1], lots, bounds.least)
        more[index] += 1
        assert not can_be_fed(more)


def test_it_finds_the_front_that_brute_force_finds_among_plans_that_can_be_fed():
    terms = {"initial_stock": 3, "lead_days": 1, "order_multiple": 2, "supply_limit": 3}
    study = supplied_study([terms], [product(demand=[2, 5, 3], most_release=6)], releases="even")
    plans = [[x] for x in combinations(range(7), repeat=3) if (np.cumsum(x) <= [3, 5, 7]).all()]
    every = {
        (s.cost_mean.value, s.fill_rate.value) for s in Scorer(study, Simulation()).scores(plans, 1)
    }
    best = {a for a in every if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in every)}
    front = search(study, Simulation(), population=24, generations=15, replications=1)
    assert [(p.score.cost_mean.value, p.score.fill_rate.value) for p in front.points] == sorted(
        best
    )
    assert all(list(p.releases) in plans and not p.score.cautions for p in front.points)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"least_release": 3.5}, 'least releases: "C" is 1 short in period 1'),
        ({"frozen_releases": [1, 5.5]}, 'frozen releases: "C" is 0.5 short in period 2'),
        ({"frozen_releases": [3], "least_release": 4}, "frozen and least releases together"),
    ],
)
def test_commitments_that_cannot_be_fed_are_named(keys, message):
    study = supplied_study([{"supply_limit": 3}], [product(demand=[5, 5], **keys)])
    with pytest.raises(InputError, match=f"the supply cannot feed even the {message}"):
        search(study, Simulation(), **QUICK)
