"""A trained moment metamodel, through the public interface and the commands."""

import json

import numpy as np
import pytest

import engine
from engine.metamodel.moments import model as model_module
from engine.metamodel.moments.model import MomentMetamodel
from engine.metamodel.moments.prediction import predict
from tests.metamodel.moments.known import line_model, line_study
from tests.small_fab import small_study

# The paper's own worst errors.
COST, COST_SD, FILL_RATE = 0.0204, 0.0718, 0.02


@pytest.fixture
def model():
    return line_model()


def with_polynomial(model, name, **coefficients):
    """The model with one equation swapped for a linear one, and variances that cannot fail."""
    data = model.model_dump()
    linear = {"terms": [[key] for key in coefficients], "coefficients": [*coefficients.values()]}
    tame = {"terms": [["d"]], "coefficients": [1]}
    data["equations"].update(wip_changes=[tame], output_covariances=[tame, tame])
    data["equations"][name] = [linear] if name == "wip_changes" else linear
    return MomentMetamodel.model_validate(data)


def flooded_study():
    tables = line_study([18] * 20).to_dict()
    tables["plan"].reverse()
    return engine.Study.from_dict(tables)


@pytest.mark.parametrize("warm_up_days", [0, 0.3])
def test_it_agrees_with_the_simulation_on_another_horizon_and_demand(model, warm_up_days):
    study = line_study([20, 10, 28, 15, 12, 19], warm_up_days=warm_up_days)
    plan = engine.Plan(name="surge", releases={"P": [24, 12, 30, 20, 0, 22]})
    ours, true = (
        engine.evaluate(study, each, plan, replications=20_000)["surge"]
        for each in (model, engine.Simulation())
    )
    assert ours.cost_mean.value == pytest.approx(true.cost_mean.value, rel=COST)
    assert ours.cost_sd.value == pytest.approx(true.cost_sd.value, rel=COST_SD)
    assert ours.fill_rate.value == pytest.approx(true.fill_rate.value, abs=FILL_RATE)
    assert true.cost_mean.standard_error < COST / 4 * true.cost_mean.value


def test_training_follows_the_design_and_tracks_its_validation_runs(model):
    design = model.analysis.design
    published = design.runs[0]
    assert published.spell_days == pytest.approx(2 * design.settling_days)
    assert published.replications == min(design.replications_needed, 20_000)
    assert min(min(run.loads) for run in design.runs) == 0 < 1.5 < model.trained_range.peak_load
    assert 0 < len(model.equations.output.terms) < model.analysis.candidate_terms
    for run in model.analysis.validation_runs:
        wip = run.curves[0]
        assert wip.name == "Mean WIP" and wip.error < 0.05 * np.mean(wip.simulated)


def test_no_plan_in_the_trained_range_diverges(model):
    random, study, answers = np.random.default_rng(0), line_study([18] * 30), []
    while len(answers) < 100:
        lots = random.uniform(0, 36, (1, 30)) * (random.random(30) > 0.15)
        if not model.overreach(study, lots):
            answers.append(model.refusal(study, lots))
    assert set(answers) == {None}


def test_mean_lots_are_conserved(model):
    moments, _ = predict(model.equations, releases := np.repeat([1.5, 2.8, 0, 1], 30))
    assert moments.wip.mean == pytest.approx((releases - moments.output.mean).cumsum())


@pytest.mark.parametrize(
    ("name", "coefficients", "cause"),
    [
        ("output", {"x": 0.1, "d": 1.5}, "more output than the fab"),
        ("output", {"x": -1}, "negative output"),
        ("output", {"x": 0.01}, "WIP grows beyond"),
        ("spread_change", {"x": 1, "s": 9}, "spread of WIP grows"),
        ("wip_changes", {"x": -2}, "negative variance"),
        ("cross", {"x": 1e308, "x2": 1e308, "d": 1e308}, "overflow"),
    ],
)
def test_equations_that_diverge_give_no_figure(model, name, coefficients, cause):
    study, broken = flooded_study(), with_polynomial(model, name, **coefficients)
    assert model.refusal(study, study.mean_demand()) is None
    with pytest.raises(engine.NoFigure, match=cause):
        engine.evaluate(study, broken, "chase")["chase"]


def test_a_refused_plan_leaves_the_others_their_figures(model, cli):
    engine.save_project(engine.Project(flooded_study()).with_metamodel(model), "a.fabplan")
    status, output, messages = cli("evaluate", "a.fabplan", "--with", "moments", "--json")
    plans = json.loads(output)["plans"]
    assert status == 0 and list(plans) == ["flood", "chase"]
    assert plans["flood"].keys() == plans["chase"].keys()
    assert [plans["flood"][key] for key in ("cost_mean", "cost_sd", "fill_rate")] == [None] * 3
    assert "no figure for this plan: in period" in plans["flood"]["refusal"]
    assert plans["flood"]["refusal"] in messages
    assert plans["chase"]["cost_mean"] > 0 and plans["chase"]["refusal"] is None
    status, output, _ = cli("evaluate", "a.fabplan", "--with", "moments", "--plan", "flood")
    assert status == 0 and "no figure" in output


def test_the_search_keeps_clear_of_refused_plans(model, cli):
    study = line_study([33] * 20)  # meeting this demand would flood the fab
    assert model.refusal(study, study.mean_demand())
    engine.save_project(engine.Project(study).with_metamodel(model), "a.fabplan")
    effort = ("--population", 16, "--generations", 4, "--replications", 32, "--most-release", 40)
    status, output, messages = cli("optimize", "a.fabplan", "--with", "moments", *effort, "--json")
    assert status == 0, messages
    front = json.loads(output)["front"]
    assert front and not any(
        model.refusal(study, study.release_array(p["releases"])) for p in front
    )


def test_a_plan_is_fitted_once_however_many_slices_and_threads(model, monkeypatch):
    calls, fit = [], model_module.fit_pair
    monkeypatch.setattr(model_module, "fit_pair", lambda *given: calls.append(1) or fit(*given))
    plan = engine.Plan(name="new", releases={"P": [11.1, 12.2, 13.3, 14.4]})
    one, two = (
        engine.evaluate(line_study(), model, plan, replications=1_000, threads=n) for n in (2, 1)
    )
    assert one == two and len(calls) == 1


def test_it_is_saved_and_reopened_whole(model, tmp_path):
    study = line_study()
    engine.save_project(engine.Project(study).with_metamodel(model), tmp_path / "a.fabplan")
    assert engine.open_project(tmp_path / "a.fabplan").current_metamodel("moments") == model
    with pytest.raises(ValueError, match="term that is not known"):
        with_polynomial(model, "output", y=1)


def test_another_time_step_makes_it_stale(model):
    assert model.is_current(line_study([5, 6], warm_up_days=3, period_days=2))
    coarse = line_study(step_hours=4)
    assert not model.is_current(coarse)
    with pytest.raises(engine.InputError, match="steps of 2 hours"):
        engine.evaluate(coarse, model)


def test_it_answers_all_its_checks(model):
    worst = model.validation.worst
    assert len(model.validation.checks) == 4 and not model.validation.refused
    assert worst.cost_mean < COST and worst.cost_sd < COST_SD and worst.fill_rate < FILL_RATE


def test_it_warns_when_demand_is_firmer_than_in_its_checks(model):
    noisy, firm = line_study([15, 19, 20, 12, 14]), line_study(noise=False)
    assert "firmer" not in "".join(model.cautions(noisy, noisy.mean_demand()))
    for noise in (0, model.demand_noise):
        checked = model.model_copy(update={"demand_noise": noise})
        assert "firmer" in "".join(checked.cautions(firm, firm.mean_demand()))
    noisier = model.model_copy(update={"demand_noise": 4 * model.demand_noise})
    assert "firmer" in "".join(noisier.cautions(noisy, noisy.mean_demand()))


@pytest.mark.parametrize(
    ("lots", "idle"),
    [([0] * 4, True), ([3] * 4, True), ([0, 0, 20, 20], True), ([20, 20, 20, 0], False)],
)
def test_it_warns_of_a_plan_that_leaves_the_fab_nearly_idle(model, lots, idle):
    study, plan = line_study(), engine.Plan(name="light", releases={"P": lots})
    score = engine.evaluate(study, model, plan, replications=1)["light"]
    assert ("nearly idle" in "".join(score.cautions)) == idle
    assert model.overreach(study, study.release_array(plan)) == 0


def test_a_light_load_that_it_was_checked_on_needs_no_warning(model):
    data = model.model_dump()
    data["validation"]["checks"][0]["comparison"]["load"] = [3 / 24]
    checked = MomentMetamodel.model_validate(data)
    said = ["".join(checked.cautions(line_study(), np.full((1, 4), lots))) for lots in (3.0, 1.0)]
    assert ["nearly idle" in text for text in said] == [False, True]


def test_train_reports_to_an_analyst(model, cli, monkeypatch):
    asked = []
    monkeypatch.setattr("engine.cli.models.train", lambda _, **keys: asked.append(keys) or model)
    engine.write_study(line_study(), "a.toml")
    command = ("train", "a.toml", "--metamodel", "moments", "-o", "a.fabplan")
    status, output, _ = cli(*command)
    assert status == 0 and asked[0]["metamodel"] == "moments"
    for text in ("Five levels", "Terms kept", model.output_series.family, "Sine wave", "Projected"):
        assert text in output
    analysis = json.loads(cli(*command, "--json")[1])["analysis"]
    assert analysis["series"]["wip"]["order"] == model.wip_series.order
    assert engine.open_project("a.fabplan").metamodels == {"moments": model}


def test_several_products_are_pointed_to_the_flow_metamodel(cli):
    engine.write_study(small_study(), "two.toml")
    status, _, messages = cli("evaluate", "two.toml", "--with", "moments")
    assert status == 2 and "one product" in messages and "flow metamodel" in messages
    assert "Training" not in messages and "compiling" not in messages


def test_too_fine_a_time_step_is_refused():
    with pytest.raises(engine.InputError, match="lengthen step_hours"):
        engine.train(line_study(step_hours=0.002), metamodel="moments")
