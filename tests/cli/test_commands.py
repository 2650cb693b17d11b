from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine import Study, open_project, save_project, write_study
from tests.builders import build_study, product, station
from tests.small_fab import small_tables

QUICK_SEARCH = ("--population", 8, "--generations", 2, "--replications", 16)


def test_an_example_can_be_printed_as_a_start_for_a_study(cli, answer):
    assert "reference-3" in answer("examples")["examples"]
    Path("mine.toml").write_text(cli("examples", "reference-3")[1], encoding="utf-8")
    assert open_project("mine.toml") == open_project("reference-3")


def test_capacity(cli, answer):
    found = answer("capacity", "reference-1")
    assert (found["lots_per_period"], found["bottleneck"]) == (pytest.approx(126), "S4")
    assert "126.0 lots a period" in cli("capacity", "reference-1")[1]


def test_capacity_without_a_limit_is_null(answer):
    write_study(build_study([station(minutes=0)]), "instant.toml")
    assert answer("capacity", "instant.toml")["lots_per_period"] is None


def test_train_saves_the_metamodel_whose_errors_it_reports(answer):
    found = answer("train", "small.toml", "-o", "out.fabplan", "--metamodel", "flow", "--seed", 5)
    model = open_project("out.fabplan").current_metamodel()
    assert model.seed == 5
    assert found["validation_errors"] == model.validation.worst.model_dump()


@pytest.mark.parametrize("name", ["des", "flow"])
def test_evaluate_gives_the_figures_of_the_engine(answer, small_project, no_training, name):
    model = small_project.metamodels.get(name, engine.Simulation())
    score = engine.evaluate(small_project.study, model, replications=40, seed=7)["ahead"]
    options = ("--with", name, "--plan", "ahead", "--replications", 40, "--seed", 7, "--threads", 1)
    found = answer("evaluate", "small.fabplan", *options)
    assert list(found["plans"]) == ["ahead"]
    plan = found["plans"]["ahead"]
    for key in ("cost_mean", "cost_sd", "fill_rate"):
        estimate = getattr(score, key)
        assert plan[key] == estimate.value
        assert plan["intervals"][key] == [estimate.low, estimate.high]
    assert 0 < found["seconds"] < 1


def test_evaluate_chooses_replications_for_the_precision(answer):
    loose, tight = (
        answer("evaluate", "small.fabplan", "--precision", share) for share in (0.02, 0.005)
    )
    assert tight["replications"] > 4 * loose["replications"]
    for plan in tight["plans"].values():
        assert plan["standard_errors"]["cost_mean"] < 0.006 * plan["cost_mean"]


def test_figures_from_a_metamodel_come_with_its_errors_range_and_hash(cli, small_project):
    model = small_project.current_metamodel()
    _, output, messages = cli("evaluate", "small.fabplan", "--replications", 16)
    for text in (model.fab_hash, model.validation.summary(), model.trained_range.summary()):
        assert text in " ".join(output.split())
    assert "100%" in messages
    assert cli("evaluate", "small.fabplan", "--with", "des", "--quiet")[2] == ""


def test_a_stale_metamodel_is_trained_again_and_the_file_left_alone(answer, small_project):
    tables = small_tables()
    tables["station"][0]["machines"] = 2
    changed = replace(small_project, study=Study.from_dict(tables))
    save_project(changed, "small.fabplan")
    found = answer("evaluate", "small.fabplan", "--replications", 16)
    assert found["fab_hash"] == changed.study.fab_hash()
    assert open_project("small.fabplan") == changed


def test_optimize_keeps_to_bounds_and_saves_all(answer, small_project, no_training):
    bounds = ("--most-release", 9, "--most-release", "Memory=3,4,5", "--least-release", "Logic=2")
    found = answer("optimize", "small.fabplan", "-o", "small.fabplan", *bounds, *QUICK_SEARCH)
    saved = open_project("small.fabplan")
    assert saved.metamodels == small_project.metamodels
    assert saved.front.is_current(saved.study)
    assert saved.study.products[1].most_release == (3, 4, 5)
    assert len(found["front"]) > 1
    for shown, point in zip(found["front"], saved.front.points, strict=True):
        assert shown["cost_mean"] == point.score.cost_mean.value
        assert shown["fill_rate"] == point.score.fill_rate.value
        assert all(2 <= lots <= 9 for lots in shown["releases"]["Logic"])
        assert all(a <= b for a, b in zip(shown["releases"]["Memory"], (3, 4, 5), strict=True))


def test_optimize_trains_first_and_passes_its_settings_on(answer):
    answer("optimize", "small.toml", "-o", "out", "--start", "paper", "--seed", 3, *QUICK_SEARCH)
    saved = open_project("out")
    settings = {"population": 8, "generations": 2, "replications": 16, "seed": 3}
    model = saved.current_metamodel()
    assert saved.front == engine.search(saved.study, model, start="paper", **settings)


def test_simulate(answer):
    write_study(build_study(products=[product(demand=[12])], releases="even"), "line.toml")
    found = answer("simulate", "line.toml", "--days", 50, "--warm-up-days", 10, "--replications", 2)
    assert found["cycle_time_days"] == {"P": pytest.approx(1 / 24)}
    assert found["utilization"] == {"A": pytest.approx(0.5)}
    assert found["lots_per_day"] == pytest.approx(12)
    assert found["wip_mean"] == pytest.approx(0.5, abs=0.001)
    assert (found["replications"], found["warm_up_days"]) == (2, 10)


def test_simulate_warns_where_there_is_no_steady_state(answer):
    write_study(build_study(products=[product(demand=[36])]), "full.toml")
    assert '"A" to 150%' in answer("simulate", "full.toml", "--days", 5)["cautions"][0]


def test_zero_demand_gives_answers(answer):
    plans = [{"name": "none", "releases": {"P": [0, 0]}}]
    write_study(build_study(products=[product(demand=[0, 0])], plans=plans), "idle.toml")
    (best,) = answer("optimize", "idle.toml", "-o", "idle.fabplan", *QUICK_SEARCH)["front"]
    assert (best["releases"], best["cost_mean"], best["fill_rate"]) == ({"P": [0, 0]}, 0, 1)
    for model in ("des", "flow"):
        plan = answer("evaluate", "idle.fabplan", "--with", model)["plans"]["none"]
        assert (plan["cost_mean"], plan["fill_rate"]) == (0, 1)
    assert answer("simulate", "idle.toml", "--days", 5)["cycle_time_days"] == {"P": None}


@pytest.mark.parametrize("model", ["des", "flow"])
def test_a_plan_of_zeros_and_an_overloaded_plan_give_answers(cli, answer, small_project, model):
    plans = [
        {"name": name, "releases": {"Logic": [lots] * 3, "Memory": [lots] * 3}}
        for name, lots in (("zeros", 0), ("flood", 300))
    ]
    study = Study.from_dict(small_tables() | {"plan": plans})
    save_project(replace(small_project, study=study), "odd.fabplan")
    command = ("evaluate", "odd.fabplan", "--with", model, "--replications", 32, "--quiet")
    zeros, flood = answer(*command)["plans"].values()
    assert zeros["fill_rate"] < 0.2
    assert flood["wip_cost"] > 2000
    assert not zeros["cautions"]

    doubted = model == "flow"
    _, output, messages = cli(*command)
    assert bool(flood["cautions"]) == doubted
    assert ("flood (!)" in output) == doubted
    assert ('Caution: plan "flood"' in messages) == doubted


def test_names_cannot_disturb_a_table(cli):
    stations = [station("炉"), station("a\n\x1b[0mb")]
    write_study(build_study(stations, [product(route=["炉"])]), "names.toml")
    wide, escaped = cli("capacity", "names.toml")[1].splitlines()[4:6]
    assert escaped.startswith(r"a\n\x1b[0mb")
    assert len(wide) + 1 == len(escaped)
