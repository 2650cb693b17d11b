import numpy as np
import pytest

from engine.demand.ar_garch import StatedDemand
from engine.demand.model import Deliveries
from engine.progress import Progress
from engine.risk.belief import Belief
from tests.builders import build_study, product
from tests.risk.fabs import noisy


def belief_after(study, periods, demand=None):
    return Belief(study, demand or StatedDemand(), 24 * periods, 1, Progress())


def posterior(study, belief, seen, demand=None):
    """Later demand by (delivery, product, run), after `seen` by (delivery, product)."""
    fresh = (demand or StatedDemand()).deliveries(study, 2, range(4096))
    signals = belief.signals(Deliveries(fresh.steps, np.array(seen, float)[:, :, None]))
    return belief.given(signals[:, 0], fresh).lots


def test_an_autoregression_has_its_textbook_posterior():
    study = build_study(products=[product(demand=noisy([100] * 6, ar=0.8, sd=10))])
    lots = posterior(study, belief_after(study, 3), [[95], [110], [120]])[:, 0]
    ahead = np.arange(1, 4)
    assert lots.mean(axis=1) == pytest.approx(100 + 20 * 0.8**ahead, abs=1)
    assert lots.std(axis=1) == pytest.approx(10 * np.sqrt((1 - 0.64**ahead) / 0.36), rel=0.04)


def test_products_that_share_an_unknown_level_tell_of_each_other():
    class SharedLevel:
        def deliveries(self, study, seed, replications):
            draws = np.random.default_rng([seed, replications.start]).normal
            level = draws(100, 10, len(replications))
            lots = level + draws(0, 10, (3, 2, len(replications)))
            return Deliveries(np.array([23, 47, 71]), lots.astype(np.float32))

    study = build_study(products=[product(name, demand=[100] * 3) for name in "PQ"])
    belief = belief_after(study, 2, SharedLevel())
    lots = posterior(study, belief, [[100, 130], [100, 120]], SharedLevel())
    # Four readings, each as exact as the prior.
    assert lots.mean(axis=2)[0] == pytest.approx([110, 110], abs=1)


def test_unrelated_products_and_firm_orders_learn_nothing():
    demands = {"P": noisy([50] * 4), "Q": noisy([50] * 4), "Firm": [5, 6, 7, 8]}
    study = build_study(products=[product(name, demand=each) for name, each in demands.items()])
    belief = belief_after(study, 2)
    lots = posterior(study, belief, [[50, 80, 5], [50, 80, 6]])
    assert not belief.gain[:, 0, 2:].any()
    assert (lots[:, 2] == [[7], [8]]).all()


def test_a_slump_leaves_whole_lots_and_none_negative():
    study = build_study(products=[product(demand=noisy([2] * 6, ar=0.9))])
    lots = posterior(study, belief_after(study, 2), [[0], [0]])
    assert lots.min() == 0 < lots.max()
    assert (lots == np.rint(lots)).all()


def test_the_gain_barely_depends_on_the_seed():
    """Its error is in no interval. From 8,192 scenarios it would be 0.011."""
    study = build_study(products=[product(demand=noisy([100] * 2, ar=0.8, sd=10))])
    gains = [Belief(study, StatedDemand(), 24, seed, Progress()).gain.item() for seed in range(24)]
    assert np.sqrt(np.mean((np.array(gains) - 0.8) ** 2)) < 0.006
