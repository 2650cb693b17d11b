import pytest

import engine
from engine.planning.best_plan_result import BestPlan

QUICK = ("best-plan", "small.fabplan", "--budget", "2000", "--batch", "32")


def test_the_plan_is_saved_with_its_prices(small_files, answer, no_training):
    prices = ("--late-cost", "30", "--late-cost", "Memory=50", "--start-cost", "1")
    found = answer(*QUICK, *prices, "--start", "ahead", "-o", "best.fabplan")
    assert found["late_prices"] == {"Logic": 30, "Memory": 50}
    parts = sum(found[key] for key in ("cost_mean", "late_cost", "start_cost"))
    assert found["total_cost"] == pytest.approx(parts)
    project = engine.open_project("best.fabplan")
    saved = project.finding(BestPlan)
    assert saved.is_current(project.study) and saved.total_cost.value == found["total_cost"]


def test_it_says_when_it_suggests_the_late_costs(small_files, cli):
    status, output, messages = cli(*QUICK)
    assert status == 0 and "Total cost" in output and "--late-cost" in messages


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--late-cost", "dear"), "must be a number"),
        (("--late-cost", "nan"), "late_cost"),
        (("--start-cost=-1",), "start_cost"),
        (("--late-cost", "0"), "start nothing"),
        (("--late-cost", "Logik=3"), "Logic"),
        (("--start", "none"), "no plan named"),
        (("--budget", "100", "--batch", "32"), "at least 1,600"),
    ],
)
def test_bad_options_are_refused_before_training(small_files, cli, no_training, arguments, cause):
    status, _, messages = cli("best-plan", "small.toml", *arguments)
    assert status == 2 and cause in messages


def test_optimize_reports_the_cvar_that_it_went_by(small_files, answer, cli):
    command = ("optimize", "small.fabplan", "--population", "4", "--generations", "1")
    command += ("--replications", "32", "--cvar", "0.9")
    found = answer(*command)
    assert found["cvar_level"] == 0.9
    assert all(point["cost_cvar"] > point["cost_mean"] for point in found["front"])
    assert "CVaR of cost at 90%" in cli(*command)[1]


def test_the_drug_schedule_comes_close_to_the_linear_program(answer, monkeypatch):
    monkeypatch.setattr("engine.planning.drugs.DEFAULT_SCENARIOS", 100)
    found = answer("drug-schedule", "--model", "ar", "--history", "50")
    assert found["gap"] == found["spsa"]["cost"] / found["linear_program"]["cost"] - 1
    assert 0 <= found["gap"] < 0.01
