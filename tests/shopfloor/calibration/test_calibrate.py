import numpy as np
import pytest

from engine.errors import Cancelled, InputError
from engine.progress import Progress
from engine.shopfloor.calibration.calibrate import calibrate
from engine.shopfloor.calibration.example import example, simulated_cycle_times
from engine.shopfloor.calibration.experiment import run_experiment, size_design, whole_ranges
from engine.shopfloor.calibration.parameters import Parameter
from engine.shopfloor.calibration.posterior import TAILS, Inference
from engine.shopfloor.calibration.prediction import predict_next
from engine.shopfloor.calibration.result import Calibration, calibrated
from engine.shopfloor.calibration.runs import plan_runs
from engine.shopfloor.calibration.surfaces import fit_surfaces
from tests.builders import build_study, exponential, product, station

SERVICE = Parameter("A.process_minutes.mean", 0.2, 0.91)
# A lot a minute, so that the service time is the load.
QUEUE = build_study([station(minutes=exponential(0.5))], [product(demand=[1440])])
SMALL = {"events": 1.5e6, "threads": 1}


def lindley(load, count, seed=0):
    generator = np.random.default_rng(seed)
    times = [generator.exponential(load / max(1 - load, 0.1))]
    for gap, service in generator.exponential([1, load], (count - 1, 2)):
        times.append(max(times[-1] - gap, 0) + service)
    return np.array(times)


def said(found, words):
    return any(words in caution for caution in found.cautions)


def test_intervals_cover_on_a_queue_that_the_simulation_did_not_make():
    design, progress = size_design(plan_runs(QUEUE, 100, 2, None, None), [SERVICE], 1e8), Progress()
    model = fit_surfaces(run_experiment(design, whole_ranges(1), 0, 1, progress), False, progress)
    inference, trials, rows = Inference(model, 0, progress), 150, []
    for trial in range(trials):
        load = (0.833, 0.667, 0.5)[trial % 3]
        series = lindley(load, 101, trial)[None]
        posterior = inference.posterior(series[:, :-1])
        low, high = np.quantile(draws := design.values(posterior.draws), TAILS)
        ahead, _ = predict_next(model, posterior, series[:, :-1])
        hits = low <= load <= high, ahead.low <= series[0, -1] <= ahead.high
        rows.append([*hits, (draws.mean() - load) ** 2, high - low, ahead.high - ahead.low])
    credible, predicted, square, width, reach = np.mean(rows, axis=0)
    assert min(credible, predicted) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / trials)
    assert np.sqrt(square) < 0.09
    # The exact likelihood gives widths of about 0.26 and 3.5.
    assert width < 0.33
    assert reach == pytest.approx(3.5, rel=0.1)


def test_a_long_series_is_placed_within_a_range_that_mostly_overloads():
    wide = Parameter(SERVICE.name, 0.1, 5)
    found = calibrate(QUEUE, lindley(0.7, 5_000), [wide], events=4e6, threads=1)
    (belief,), compared = found.parameters, found.comparison
    assert 0.62 < belief.low < 0.7 < belief.high < 0.78
    assert np.trapezoid(belief.density, belief.grid) == pytest.approx(1, abs=0.01)
    assert (
        abs(compared.after.mean - 0.7 / 0.3) < 0.4 < compared.observed_mean - compared.before.mean
    )
    assert found.effort.rounds > 1
    assert not found.cautions
    assert Calibration.model_validate_json(found.model_dump_json()) == found
    tuned = calibrated(QUEUE, found)
    assert tuned.stations[0].process_minutes.mean == pytest.approx(belief.mean, rel=1e-4)
    assert found.is_applied(tuned)
    assert not found.is_applied(QUEUE)


def test_threads_do_not_change_the_result():
    one, two = (
        calibrate(QUEUE, lindley(0.6, 12), [SERVICE], events=2e5, threads=n) for n in (1, 2)
    )
    assert one == two
    assert said(one, "only 12 cycle times")


def test_an_edge_and_an_idle_parameter_are_named():
    spare = station("B", exponential(1e-3))
    study = build_study([station(minutes=exponential(0.5)), spare], [product("P", "AB", [1440])])
    ranges = [Parameter(SERVICE.name, 0.2, 0.6), Parameter("B.process_minutes.mean", 1e-4, 2e-3)]
    found = calibrate(study, lindley(0.7, 250), ranges, **SMALL)
    assert [(each.edge, each.uninformed) for each in found.parameters] == [
        ("high", False),
        (None, True),
    ]
    assert said(found, "high edge")
    assert said(found, "do not inform B.")


@pytest.mark.parametrize("names", ["AB", "ABC"])
def test_times_that_only_add_up_are_called_confounded(names):
    delays = [station(name, {"dist": "gamma", "mean": 9, "sd": 2}, delay=True) for name in names]
    study = build_study(delays, [product(route=names)])
    ranges = [Parameter(f"{name}.process_minutes.mean", 7, 11) for name in names]
    found = calibrate(study, simulated_cycle_times(study, {}, 100), ranges, **SMALL)
    assert said(found, "can hardly tell")


@pytest.mark.parametrize("seed", [1, 7])
def test_a_small_budget_does_not_pretend_to_split_a_sum_of_three(seed):
    minutes = {"dist": "gamma", "mean": 30, "sd": 3}
    fab = station(minutes=minutes, load_minutes=5, unload_minutes=5)
    study = build_study([fab], [product(demand=[24])])
    ranges = [Parameter(SERVICE.name, 20, 40)]
    ranges += [Parameter(f"A.{key}_minutes", 0, 10) for key in ("load", "unload")]
    series = simulated_cycle_times(study, {}, 300, seed=seed)
    found = calibrate(study, series, ranges, events=1e4, seed=seed, threads=1)
    # Given only the sum, the process time's interval is 15.5 wide, and the others' 9.5.
    assert [each.high - each.low for each in found.parameters] == pytest.approx(
        [15.5, 9.5, 9.5], rel=0.15
    )


@pytest.mark.parametrize(
    ("series", "words"),
    [(60 * lindley(0.7, 100), "explains the data"), (np.full(100, 2.0), "only their mean")],
)
def test_data_that_no_setting_explains_are_called_so(series, words):
    found = calibrate(QUEUE, series, [SERVICE], **SMALL)
    assert not found.explained
    assert said(found, words)


def test_one_products_lots_follow_a_plan():
    products = [product("P", demand=[5, 5]), product("Q", "B", [5, 5])]
    plan = {"name": "rush", "releases": {"P": [0, 0], "Q": [24, 48]}}
    study = build_study([station(), station("B", 20)], products, [plan], releases="even")
    # A lot comes every hour, and then every 30 minutes, to a machine that needs 40.
    series = np.concatenate([np.full(24, 40), 40 + 10 * np.arange(30)]) + 1e-3
    ranges = [Parameter("B.process_minutes.mean", 20, 55)]
    found = calibrate(study, series, ranges, plan="rush", product="Q", events=3e4, threads=1)
    assert found.parameters[0].mean == pytest.approx(40, abs=0.5)


@pytest.mark.parametrize("empty", [False, True])
def test_the_start_is_told_from_the_data(empty):
    wait = station(minutes={"dist": "uniform", "mean": 600, "sd": 300}, delay=True)
    study = build_study([wait], [product(demand=[200])])
    # An empty fab's first lots are its quickest.
    series = plan_runs(study, 60, 600, None, None).simulate(study, 5, 1, Progress())[
        0, int(not empty)
    ]
    found = calibrate(study, series, [Parameter(SERVICE.name, 400, 900)], **SMALL)
    assert found.started_empty == empty
    assert found.parameters[0].low < 600 < found.parameters[0].high


def test_simulated_times_are_rounded_as_the_observed_ones_are():
    made = example(build_study([station(minutes=exponential(100))]))
    study = build_study([station(minutes=exponential(100))])
    hours = np.round(made.cycle_minutes[:200] / 60) * 60
    found = calibrate(study, hours, [made.parameter], **SMALL)
    assert not np.mod(found.comparison.after.example, 60).any()
    assert found.parameters[0].low < made.hidden_value < found.parameters[0].high


@pytest.mark.parametrize(
    ("series", "settings", "cause"),
    [
        ([1, 2], {}, "at least 5"),
        ([1, 2, np.nan, 4, 5], {}, "cycle time 3"),
        ([0] * 9, {}, "every cycle time is 0"),
        ([1] * 9, {"product": "X"}, "no product named"),
        ([1] * 9, {"plan": "X"}, "no plan named"),
        ([1] * 9, {"events": 0}, "budget"),
    ],
)
def test_bad_input_is_refused(series, settings, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(QUEUE, series, [SERVICE], **settings)


def test_it_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        calibrate(QUEUE, lindley(0.6, 100), [SERVICE], progress=progress)
