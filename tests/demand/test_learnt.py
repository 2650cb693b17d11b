"""A study that learns its demand: adopting a history, its deliveries, and rolling it forward."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.demand import fitting
from engine.demand.adopting import adopt_history, matching_products
from engine.demand.ar_garch import StatedDemand
from engine.demand.example import example_history
from engine.demand.fit import MODELS
from engine.demand.history import History, Series
from engine.demand.learnt import demand_model_of
from engine.demand.period import DAY, MONTH, WEEK
from engine.demand.study_fits import history_of
from engine.des.model import Simulation
from engine.errors import InputError
from engine.files.study_file import read_study, write_study
from engine.files.workbook import read_workbook, write_workbook
from engine.mcs.scorer import Scorer
from engine.planning.rolling import roll_forward
from engine.study import Study
from engine.study.product import DEMAND_MODELS
from tests.builders import build_study, product
from tests.small_fab import small_study

NOISE = np.random.default_rng(3).normal(0, 1, 200)


def history(period=DAY, start=None, **columns):
    series = [Series(product=n, values=list(v), life=(0, len(v))) for n, v in columns.items()]
    return History(series=series, period=period, start=start)


def learnt(past, mean, deliveries=1, model="ar", **keys):
    demand = {"mean": mean, "deliveries_per_period": deliveries, "model": model, "history": past}
    return build_study(products=[product(demand=demand | keys)])


def lots_of(study, count=4000, first=0):
    """By (delivery, product, replication)."""
    span = range(first, first + count)
    return demand_model_of(study).deliveries(study, 5, span).lots[:, :, :count].astype(float)


def edited(study, **keys):
    tables = study.to_dict()
    tables["product"][0]["demand"].update(keys)
    return Study.from_dict(tables)


def test_a_study_may_name_every_model():
    assert DEMAND_MODELS == MODELS


def test_adopting_converts_units_periods_and_names_and_says_what_was_left():
    study = build_study(products=[product("Logic A", demand=[9, 9]), product("B", demand=[3, 3])],
                        period_days=7, look_ahead_periods=1)  # fmt: skip
    days = history(start=dt.date(2026, 1, 1), logic_a=[1e6] + [50] * 140, other=[1] * 141)
    adopted = adopt_history(study, days, "ar", units_per_lot=25)
    first, second = (each.demand for each in adopted.study.products)
    assert (first.history, first.mean, first.beyond) == ((14,) * 20, (14, 14), (14,))
    assert second == study.products[1].demand
    assert adopted.matches == {"Logic A": "logic_a"}
    assert all(name in " ".join(adopted.notes) for name in ('"B"', '"other"'))
    assert adopted.study.fab_hash() == study.fab_hash()


def test_the_means_are_the_forecast_of_a_known_process():
    values = [100.0]
    for shock in np.random.default_rng(1).normal(0, 5, 1500):
        values.append(100 + 0.7 * (values[-1] - 100) + shock)
    study = build_study(products=[product(demand=[1] * 4)])
    adopted = adopt_history(study, history(P=[*values, 120]), "ar")
    # The coefficient's standard error is 0.018, on a deviation of 20; the level's is 0.43.
    assert adopted.study.mean_demand()[0] == pytest.approx(100 + 20 * 0.7 ** np.arange(1, 5), abs=2)
    assert "units per lot" in adopted.cautions[0]


def test_names_that_could_be_either_product_are_not_guessed():
    study = build_study(products=[product(name) for name in ("A-1", "A 1", "b", "C")])
    found = matching_products(study, history(a1=[1], B=[1], C=[1], c=[1]))
    assert found == {"b": "B", "C": "C"}


@pytest.mark.parametrize(
    ("past", "options", "cause"),
    [
        (history(MONTH, P=[5] * 30), {}, "in months cannot be summed"),
        (history(WEEK, X=[5] * 30, Y=[5] * 30), {}, "say which is which"),
        (history(WEEK, P=[5e7] * 30), {}, "how many units make a lot"),
        (history(WEEK, P=[5] * 30), {"units_per_lot": float("nan")}, "must be a number"),
        (history(WEEK, P=[5] * 30), {"matches": {"Q": "P"}}, 'no product "Q"'),
        (history(WEEK, P=[5]), {}, "too short"),
    ],
)
def test_a_history_that_cannot_serve_is_refused(past, options, cause):
    with pytest.raises(InputError, match=cause):
        adopt_history(build_study(period_days=7), past, "ar", **options)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"model": "ar"}, "history.*is missing"),
        ({"history": [1, 2, 3]}, "model.*is missing"),
        ({"model": "ar", "history": [1, 2]}, "at least 3"),
        ({"model": "arr", "history": [1, 2, 3]}, 'did you mean "ar"'),
        ({"model": "ar", "history": [1, -1, 2]}, "at least 0"),
        ({"model": "ar", "history": [1, 2, 3], "own_forecast": ["x"]}, "must be a number"),
    ],
)
def test_faulty_keys_are_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        edited(build_study(), **keys)


@pytest.mark.parametrize("mean", [0.05, 0.4, 20, 500])
def test_each_delivery_has_its_share_of_an_edited_mean_in_whole_lots(mean):
    lots = lots_of(learnt(list(20 + 3 * NOISE), [mean, 2 * mean], deliveries=7))[:, 0]
    assert (lots == lots.round()).all() and lots.min() >= 0
    # The model's own mean is estimated from as many scenarios again.
    error = lots.std(axis=1) * (2 / lots.shape[1]) ** 0.5
    assert (abs(lots.mean(axis=1) - np.repeat([mean, 2 * mean], 7) / 7) < 4 * error).all()


def test_demand_strays_as_the_history_did():
    spread = lots_of(learnt(list(200 + 30 * NOISE), [200], deliveries=5)).sum(axis=0).std()
    assert spread == pytest.approx(30 * NOISE.std(), rel=0.08)


def test_a_typed_mean_counts_where_the_history_has_only_zeros():
    assert (lots_of(learnt([0] * 30, [6, 0], deliveries=2), 8)[:, 0].T == [3, 3, 0, 0]).all()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([0, 0, 1e-300, 0.3, 2, 1e6]), min_size=3, max_size=30),
    st.floats(0, 1e6),
    st.integers(1, 40),
)
def test_a_replication_is_sound_and_the_same_in_any_slice(past, mean, first):
    study = learnt(past, [mean, 1], deliveries=3)
    whole = lots_of(study, first + 5)
    assert np.isfinite(whole).all() and whole.min() >= 0
    assert (lots_of(study, 5, first) == whole[:, :, first:]).all()


def test_products_with_no_history_keep_their_stated_demand():
    study = small_study()
    mixed = adopt_history(study, history(Memory=4 + NOISE.clip(-3)), "ar").study
    stated = StatedDemand().deliveries(study, 5, range(32)).lots
    assert (lots_of(mixed, 32)[:, 0] == stated[:, 0]).all()
    assert lots_of(mixed, 32)[-1, 1].std() > 0 == stated[-1, 1].std()


def test_the_scorer_meets_the_learnt_scenarios():
    study = learnt(list(10 + 3 * NOISE.clip(-3)), [10])
    tables = study.to_dict()
    tables["product"][0]["initial_stock"] = 10
    study = Study.from_dict(tables)
    wanted = lots_of(study, 64)[0, 0]
    (score,) = Scorer(study, Simulation(), seed=5).scores([[[0]]], 64)
    assert score.fill_rate.value == pytest.approx(np.mean(10 / np.maximum(wanted, 10)))
    assert score.fill_rate.value < 0.97


def test_only_a_change_of_history_fits_again(monkeypatch):
    calls, fit = [], fitting.fit_demand
    monkeypatch.setattr(fitting, "fit_demand", lambda *a, **k: calls.append(a) or fit(*a, **k))
    study = learnt(list(77 + NOISE), [77])
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda mean: lots_of(edited(study, mean=[mean]), 1), range(8)))
    assert len(calls) == 1
    longer = edited(study, history=[*study.products[0].demand.history, 70])
    lots_of(longer, 1)
    assert len(calls) == 2 and longer.score_hash() != study.score_hash()


def test_rolling_adds_the_demand_and_forecasts_again_but_keeps_edited_means():
    study = build_study(products=[product(demand=[1] * 3, initial_stock=50)])
    study = adopt_history(study, history(P=40 + NOISE[:40].cumsum()), "naive").study
    old = study.products[0].demand
    study = edited(study, mean=[*old.mean[:1], 99, *old.mean[2:]])
    real = roll_forward(study, [[0, 0, 0]], demand={"P": 70})
    new = real.study.products[0]
    assert new.demand.history == (*old.history, 70) and new.initial_stock == -20
    assert new.demand.mean == pytest.approx([99, 70, 70], abs=2)
    assert "demand is an estimate" not in " ".join(real.notes)

    guessed = roll_forward(study, [[0, 0, 0]], estimate=False)
    assert guessed.study.products[0].demand.history[-1] == old.mean[0]
    assert "demand is an estimate" in " ".join(guessed.notes)
    with pytest.raises(InputError, match="at least 0"):
        roll_forward(study, [[0, 0, 0]], demand={"P": -1})


def test_a_late_launch_and_a_forecast_with_holes_survive_a_file_and_a_workbook(tmp_path):
    late = Series(product="Logic", values=[0, 0, 5, 6, 7.5], life=(2, 5),
                  own_forecast=[None, 1, 5, None, 7, 8])  # fmt: skip
    past = History(series=[late, history(Memory=[4] * 5).series[0]], period=DAY)
    study = adopt_history(small_study(), past, "ar-garch").study
    kept = history_of(study).series[0]
    assert (kept.values, kept.life) == (late.values, late.life)
    assert kept.own_forecast == (None, None, 5, None, 7, 8)
    write_study(study, tmp_path / "s.toml")
    write_workbook(study, tmp_path / "s.xlsx")
    assert read_study(tmp_path / "s.toml") == study == read_workbook(tmp_path / "s.xlsx").study


def test_the_example_suits_the_study():
    study = build_study(products=[product(demand=[200])], period_days=7, start_date="2027-01-04")
    example = example_history(study)
    assert example.products == ("P",) and example.starts(1)[-1] == dt.date(2027, 1, 4)
    assert example.values[0, -6:].mean() == pytest.approx(200, rel=0.1)
    assert np.ptp(example.values) > 120
