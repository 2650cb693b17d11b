import json
import math

import numpy as np
import pytest
from scipy import stats

import engine
from engine.des.model import Simulation
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from engine.risk import distribution
from engine.risk.plan_risk import plan_risk
from engine.risk.policy_means import controlled
from engine.risk.result import PlanRisk
from engine.risk.second_stage import POLICIES
from engine.stats.tail import cvar
from tests.builders import build_study, product, station
from tests.risk.fabs import SMALL_EFFORT, noisy, roomy_study, staged

PLAN = [[21] * 4]


@pytest.fixture(autouse=True)
def small_effort(monkeypatch):
    monkeypatch.setattr("engine.risk.plan_risk.effort_for", lambda *_: SMALL_EFFORT)


def agree(one, other):
    noise = math.hypot(one.standard_error, other.standard_error)
    return abs(one.value - other.value) <= 3.5 * noise


def test_a_newsvendor_has_its_formulas():
    wafer = product(demand=noisy([1000], sd=100), initial_stock=1100)
    study = build_study(products=[wafer], step_hours=24)
    risk = plan_risk(study, Simulation(), [[0]], level=0.9, fill_target=1, replications=8000)
    point = stats.norm.ppf(0.9)
    for figure, truth in (
        (risk.value_at_risk, 2 * (100 + 100 * point)),
        (risk.cvar, 2 * (100 + 100 * stats.norm.pdf(point) / 0.1)),
        (risk.service.miss_chance, stats.norm.sf(1.005)),
    ):
        assert figure.value == pytest.approx(truth, abs=3.5 * figure.standard_error)
    assert sum(risk.costs.shares) == pytest.approx(1)
    assert "Lateness is unpriced" in risk.notes[1]


def test_intervals_cover_the_truth():
    samples = np.random.default_rng(1).exponential(size=(1000, 2000))
    for estimate, truth in (
        (lambda x: distribution.value_at_risk_of(x, 0.95), math.log(20)),
        (lambda x: distribution.cvar_of(x, 0.95), math.log(20) + 1),
        (lambda x: distribution.chance_of(x > 5), math.exp(-5)),
    ):
        assert 0.91 < np.mean([e.low <= truth <= e.high for e in map(estimate, samples)]) < 0.99


def test_controls_correct_for_the_luck_of_a_sample():
    control, noise = np.random.default_rng(1).normal(size=(2, 50_000))
    mean, error = controlled(5 + 10 * control[:100] + noise[:100], np.array([control, 0 * control]))
    assert error == pytest.approx(math.hypot(0.1, 10 / 50_000**0.5), rel=0.25)
    assert mean == pytest.approx(5, abs=3 * error)


def test_lateness_and_starts_are_priced_and_discounted():
    wafer = product(demand=[10, 10], wip_cost_per_day=0, stock_cost_per_day=0)
    wafer |= {"late_cost": 5, "start_cost": 3}
    study = build_study([station(minutes=1)], [wafer], releases="even")
    risk = plan_risk(study, Simulation(), [[6, 8]], discount=0.5, replications=20)
    assert risk.cvar.value == pytest.approx(4 * 5 + 6 * 3 + 0.5 * (6 * 5 + 8 * 3))


def test_two_stages_of_a_frozen_plan_add_up_on_the_metamodel(small_project):
    study, model = small_project.study, small_project.current_metamodel("flow")
    early = []
    progress = Progress(on_partial=early.append)
    risk = plan_risk(study, model, "ahead", replan_after=1, progress=progress)
    score = engine.evaluate(study, model, "ahead", replications=risk.replications)["ahead"]
    assert risk.cost_mean.value == pytest.approx(score.cost_mean.value)
    assert risk.service.fill_rate.value == pytest.approx(score.fill_rate.value)
    assert agree(risk.revision.frozen.cost_mean, risk.cost_mean)
    assert agree(risk.revision.frozen.fill_rate, risk.service.fill_rate)
    assert early == [plan_risk(study, model, "ahead")]
    assert PlanRisk.model_validate_json(risk.model_dump_json()) == risk


def test_kriging_agrees_with_plain_nested_sampling_whatever_the_threads():
    study = roomy_study(late_cost=3)
    settings = {"level": 0.8, "replan_after": 2, "replications": 200}
    risk = plan_risk(study, Simulation(), PLAN, threads=1, **settings)
    _, stage = staged(study, PLAN, 2, 200)
    runs = [stage.run(stage.first.states.at(at), POLICIES, 96, at, Progress()) for at in range(200)]
    inner = np.array([[cvar(each.cost, 0.8) for each in both] for both in runs]).T
    frozen, revised = cvar(stage.first.totals.cost + inner, 0.8)
    assert risk.revision.frozen.nested_cvar.value == pytest.approx(frozen, rel=0.03)
    assert risk.revision.revised.nested_cvar.value == pytest.approx(revised, rel=0.03)
    assert risk.revision.cvar_saved.low > 0
    assert frozen > risk.cvar.value
    assert risk == plan_risk(study, Simulation(), PLAN, threads=3, **settings)


def test_revising_is_worth_nothing_where_all_is_frozen():
    risk = plan_risk(roomy_study(frozen_releases=PLAN[0]), Simulation(), PLAN, replan_after=1)
    revision = risk.revision
    assert revision.cvar_saved.value == revision.cost_saved.value == 0
    assert "changes no release" in revision.verdict


def test_a_fab_without_chance_or_lots_has_plain_figures():
    study = build_study(products=[product(demand=[0, 0], initial_stock=5)], releases="even")
    risk = plan_risk(study, Simulation(), [[0, 0]], replan_after=1, replications=40)
    assert risk.cvar.value == pytest.approx(20)
    assert risk.revision.revised.nested_cvar.value == pytest.approx(20)


def test_it_goes_stale_with_the_plan_or_a_price():
    risk = plan_risk(roomy_study(), Simulation(), PLAN, replications=20)
    assert risk.is_current(roomy_study(), PLAN)
    assert not risk.is_current(roomy_study(), [[20] * 4])
    assert not risk.is_current(roomy_study(late_cost=1), PLAN)
    assert "Fewer than 20" in risk.cautions[0]


def test_it_can_be_cancelled_after_the_first_part():
    progress = Progress(on_partial=lambda _: progress.cancel())
    with pytest.raises(Cancelled):
        plan_risk(roomy_study(), Simulation(), PLAN, replan_after=1, progress=progress)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"replan_after": 0}, "after 1 to 3"),
        ({"replan_after": 4}, "after 1 to 3"),
        ({"replan_after": 1.5}, "after 1 to 3"),
        ({"level": 95}, "level must be"),
        ({"fill_target": math.nan}, "target must be"),
        ({"discount": 0}, "discount factor must be"),
        ({"direct": True}, "needs a period"),
        ({"level": 0.99, "replications": 50}, "from 100"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        plan_risk(roomy_study(), Simulation(), PLAN, **settings)


def test_the_command_gives_the_nested_figure_or_the_plain_one(cli, monkeypatch):
    brief = SMALL_EFFORT._replace(runs=10, mean_states=10, mean_runs=2)
    monkeypatch.setattr("engine.risk.plan_risk.effort_for", lambda *_: brief)
    command = ("risk", "reference-1", "--plan", "published 95", "--with", "des", "--level", 0.8)
    command += ("--replications", 20, "--late-cost", 50)
    plain = json.loads(cli(*command, "--json")[1])
    nested = json.loads(cli(*command, "--replan-after", 7, "--direct", "--json")[1])
    assert plain["cvar"] == nested["plain_cvar"]["value"]
    assert nested["cvar"] == nested["revision"]["revised"]["nested_cvar"]["value"]
    assert nested["low"] < nested["cvar"] < nested["high"]
    assert "late lots" in plain["notes"][0]
    assert "Revising after period 7" in cli(*command, "--replan-after", 7)[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [(("--replan-after", 8), "1 to 7"), (("--replan-after", 2, "--with", "moments"), "flow")],
)
def test_the_command_refuses_before_it_trains(cli, options, message):
    status, output, errors = cli("risk", "reference-1", "--plan", "flat 120", *options)
    assert (status, output) == (2, "")
    assert message in errors
    assert "Training" not in errors


def test_a_few_dreadful_runs_leave_the_usual_ones_their_bins():
    usual = np.random.default_rng(0).normal(100, 10, 4000)
    found = distribution.histogram_of(np.append(usual, [900, 1000]))
    edges = np.array(found.edges)
    assert ((edges > 80) & (edges < 120)).sum() >= 15 and sum(found.shares) == pytest.approx(1)
    assert len(distribution.histogram_of(np.append(usual, 1e12)).shares) == 400
    assert len(distribution.histogram_of(np.append(np.ones(4000), 0.5), 1).shares) == 40
