from types import SimpleNamespace

import numpy as np
import pytest

import engine
from engine.errors import NoFigure
from engine.mcs.scorer import Scorer
from engine.metamodel import training
from engine.metamodel.design import checking_runs, fitting_runs, usual_rates
from engine.metamodel.flow import training as flow_training
from engine.metamodel.flow.parameters import ProductFit
from engine.metamodel.report import TrainingView
from engine.metamodel.trained_range import TrainedRange
from engine.metamodel.validation import paired_errors
from engine.study.capacity import load_per_lot
from tests.builders import build_study, constant, product, reference_study, station
from tests.small_fab import small_study, small_tables


@pytest.fixture
def model(small_project):
    return small_project.metamodels["flow"]


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(flow_training, "_MOST_REPLICATIONS", 16)
    monkeypatch.setattr(flow_training.FlowTrainer, "efforts", (1,))
    monkeypatch.setattr("engine.metamodel.validation._MOST_REPLICATIONS", 32)


def edited(change):
    tables = small_tables()
    change(tables)
    return engine.Study.from_dict(tables)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t["station"][0].update(machines=2),
        lambda t: t["station"][1]["minutes_to_repair"].update(mean=50),
        lambda t: t["product"][0]["route"].pop(),
        lambda t: t["horizon"].update(releases="even"),
    ],
)
def test_editing_the_fab_makes_it_stale(model, change):
    study = edited(change)
    assert not model.is_current(study)
    with pytest.raises(engine.InputError, match="train it again"):
        engine.evaluate(study, model)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t["product"][0]["demand"].update(mean=[1, 2, 3]),
        lambda t: t["product"][0].update(wip_cost_per_day=9, warm_up_lots_per_period=3),
        lambda t: t["plan"].pop(),
        lambda t: t["horizon"].update(step_hours=8, warm_up_days=2.3, look_ahead_periods=2),
    ],
)
def test_after_other_edits_it_still_follows_the_simulation(model, change):
    study = edited(change)
    assert model.is_current(study)
    fabs = (model, engine.Simulation())
    ours, true = (engine.evaluate(study, fab, "chase", replications=2048)["chase"] for fab in fabs)
    assert ours.cost_mean.value == pytest.approx(true.cost_mean.value, rel=0.02)


def test_a_seed_gives_one_model_on_any_number_of_threads(hurried):
    one, three, other = (
        engine.train(small_study(), seed=seed, threads=threads)
        for seed, threads in ((4, 1), (4, 3), (5, 3))
    )
    assert one == three and one.parameters != other.parameters


def test_it_shows_its_work_and_can_be_cancelled(hurried):
    views, fractions = [], []
    engine.train(
        small_study(), progress=engine.Progress(lambda f, _: fractions.append(f), views.append)
    )
    assert fractions == sorted(fractions) and fractions[-1] == pytest.approx(1)
    assert all(isinstance(view, TrainingView) for view in views)
    assert views[0].fitted[0].predicted is None and views[-1].fitted[0].predicted
    steady = next(each for each in views[-1].fitted if each.name == "Steady")
    late = steady.simulated.output[len(steady.days) // 2 :]
    assert np.mean(late) == pytest.approx(usual_rates(small_study()).sum(), rel=0.1)
    assert [each.name for each in views[-1].checked][:2] == ["Temporary overload", "Sine wave"]

    progress = engine.Progress(on_partial=lambda _: progress.cancel())
    with pytest.raises(engine.Cancelled):
        engine.train(small_study(), progress=progress)


@pytest.mark.parametrize(
    "study",
    [
        build_study(products=[product(demand=[0, 0])]),
        build_study([station(minutes=0)]),
        build_study([station(minutes=constant(1e9))]),
        build_study([station(), station("Unused", batch=[3, 4])], [product(demand=[500])]),
        build_study([station(minutes=1)], [product(f"P{n}", demand=[n % 3]) for n in range(20)]),
    ],
    ids=["no demand", "no work", "endless work", "hopeless demand", "twenty products"],
)
def test_odd_fabs_train_and_give_figures(hurried, study):
    model = engine.train(study)
    assert type(model).model_validate_json(model.model_dump_json()) == model
    [score] = Scorer(study, model).scores([study.mean_demand()], 32)
    assert np.isfinite(score.cost_mean.value)


def fake_trainer(monkeypatch, *models):
    """Training is handed these models in turn. Gives the efforts that it asked for."""
    asked = []

    def improve(effort, progress):
        asked.append(effort)
        return models[len(asked) - 1]

    trainer = SimpleNamespace(efforts=(1, 3), covers_stops=True, fitted=(), improve=improve)
    monkeypatch.setitem(training.TRAINERS, "flow", lambda *_: trainer)
    return asked


def spoilt(model):
    late = model.parameters.model_copy(update={"products": (ProductFit(delay_minutes=600),) * 2})
    return model.model_copy(update={"parameters": late})


def test_a_model_that_misses_the_limits_is_trained_further(monkeypatch, model):
    asked = fake_trainer(monkeypatch, spoilt(model), model)
    trained = engine.train(small_study())
    assert asked == [1, 3] and trained.validation.attempts == 2
    assert trained.parameters == model.parameters


def test_if_that_does_not_help_every_figure_is_marked(monkeypatch, model):
    fake_trainer(monkeypatch, spoilt(model), spoilt(model))
    study = small_study()
    trained = engine.train(study)
    assert not trained.validation.sound and "marked" in trained.validation.summary()
    front = engine.search(study, trained, population=4, generations=1, replications=8)
    scores = [*engine.evaluate(study, trained).values(), *(p.score for p in front.points)]
    assert all("off on cost" in score.cautions[0] for score in scores)


def test_a_model_that_refuses_its_checks_is_not_sound(monkeypatch, model):
    fake_trainer(monkeypatch, model, model)
    monkeypatch.setattr(type(model), "refusal", lambda *_: "it diverges")
    trained = engine.train(small_study())
    assert not trained.validation.sound and len(trained.validation.refused) == 5
    with pytest.raises(NoFigure, match="it diverges"):
        Scorer(small_study(), trained).scores(small_study().plans)


def test_the_design_spans_loads_and_moves_the_bottleneck():
    study = engine.open_project("three-products").study
    runs = fitting_runs(study, np.random.default_rng(1))
    loads = np.hstack([load_per_lot(run.study) @ run.releases for run in runs])
    assert loads.max(axis=0).min() == 0 and loads.max() >= 1.5 - 1e-9
    assert len(set(loads[:, loads.any(axis=0)].argmax(axis=0))) >= 3


def test_the_checks_have_the_published_shapes():
    overload, sine, *_ = checking_runs(reference_study(), np.random.default_rng(1))
    assert overload.loads().max() > 1 > overload.loads()[-1]
    assert 0.6 <= sine.loads().min() < sine.loads().max() <= 0.9


def test_plans_beyond_the_trained_range_are_marked():
    """The station makes 24 lots a day."""
    study = build_study(products=[product(demand=[0] * 4)])
    trained = TrainedRange.covering([(study, np.array([[36.0, 30, 0, 0]]))])
    assert (trained.peak_load, trained.backlog_days) == pytest.approx((1.5, 0.75))
    for lots, words in (([36, 0, 36, 0], ""), ([48, 0, 0, 0], "200%"), ([30] * 4, "1.0 days")):
        cautions = " ".join(trained.cautions(study, np.array([lots])))
        assert words in cautions
        assert bool(cautions) == bool(words) == (trained.overreach(study, np.array([lots])) > 0)


def test_the_standard_errors_of_a_check_match_its_scatter():
    random = np.random.default_rng(3)

    def one_check():
        simulated = random.gamma(4, size=(3, 400))
        predicted = 1.1 * simulated + random.normal(0, 0.7, simulated.shape)
        return [[value for _, value in each] for each in paired_errors(simulated, predicted)]

    errors, noise = np.moveaxis([one_check() for _ in range(400)], 1, 0)
    expected = [0.1, np.sqrt(1.1**2 + 0.7**2 / 4) - 1, 0.4, 0.1]
    assert errors.mean(axis=0) == pytest.approx(expected, abs=4 * noise.max() / 20)
    # Pairing is counted in full, so the stated error may be a little on the safe side.
    assert errors.std(axis=0) / noise.mean(axis=0) == pytest.approx(0.95, abs=0.2)
