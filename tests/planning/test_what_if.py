"""Scenarios: what they do to a study, and the intervals on what they are worth."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import engine
from engine.errors import Cancelled, InputError
from engine.files.workbook import read_workbook, write_workbook
from engine.mcs.ledger import COST, FILL_RATE
from engine.planning.rolling import roll_forward
from engine.planning.what_if import fronts
from engine.planning.what_if.applying import apply_scenario, obstacle
from engine.planning.what_if.comparing import compare_scenarios
from engine.planning.what_if.pairing import at_fill_rate, figure
from engine.planning.what_if.result import ScenarioComparison
from engine.planning.what_if.sentences import verdict
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import capacity
from engine.study.look_ahead import LookAhead
from tests.builders import build_study, product, station
from tests.small_fab import small_study, small_tables

QUICK = {"population": 4, "generations": 1, "replications": 64, "threads": 1}
DOWN = {"kind": "down", "station": "Etch", "start": 1, "end": 2}
MORE = {"kind": "demand", "factor": 1.25}


def with_scenarios(tables=None, **changes):
    listed = [{"name": name, "changes": each} for name, each in changes.items()]
    return Study.from_dict((tables or small_tables()) | {"scenario": listed})


def changed(*changes, tables=None):
    study = with_scenarios(tables, only=changes)
    made = apply_scenario(study, study.scenarios[0])
    assert Study.from_dict(made.to_dict()) == made
    return made


def test_scenarios_leave_the_hashes_alone_and_come_back_from_files(tmp_path):
    tables = small_tables()
    tables["horizon"]["start_date"] = dt.date(2027, 1, 4)
    dated = DOWN | {"machines": 1, "start": dt.date(2027, 1, 5), "end": dt.datetime(2027, 1, 6, 8)}
    some = MORE | {"product": "Logic", "first_period": 2, "last_period": 3}
    gone = {"kind": "machines", "station": "Gone", "machines": -1}
    study, plain = with_scenarios(tables, a=[dated, some], b=[], c=[gone]), Study.from_dict(tables)
    assert (study.fab_hash(), study.score_hash()) == (plain.fab_hash(), plain.score_hash())
    engine.write_study(study, tmp_path / "fab.toml")
    write_workbook(study, tmp_path / "fab.xlsx")
    assert engine.open_project(tmp_path / "fab.toml").study == study
    assert read_workbook(tmp_path / "fab.xlsx").study == study


def test_machines_and_times_move_capacity_as_the_formula_says():
    slower = {"kind": "process_time", "station": "Etch", "factor": 1.5}
    assert capacity(changed(slower)).lots_per_period == pytest.approx(24 / 1.5)
    another = {"kind": "machines", "station": "Etch", "machines": 1}
    assert capacity(changed(slower, another)).lots_per_period == pytest.approx(48 / 1.5)
    oven = changed({"kind": "repair_time", "station": "Oven", "factor": 3}).stations[1]
    assert oven.uptime == pytest.approx(900 / 1200)


@settings(max_examples=20)
@given(first=st.integers(1, 5), length=st.none() | st.integers(0, 4))
def test_demand_is_scaled_in_just_its_periods_and_never_in_the_warm_up(first, length):
    tables = small_tables()
    tables["horizon"]["look_ahead_periods"] = 4
    last = None if length is None else first + length
    span = {"product": "Memory", "first_period": first} | ({"last_period": last} if last else {})
    study = changed(MORE | span, tables=tables)
    expected = LookAhead(Study.from_dict(tables)).study.mean_demand()
    expected[1, first - 1 : last] *= 1.25
    assert LookAhead(study).study.mean_demand() == pytest.approx(expected)
    assert study.products[1].warm_up_rate == 4


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kind": "machines", "station": "Etch", "machines": -1}, "no machines"),
        ({"kind": "machines", "station": "Etch", "machines": 100_000}, "limits"),
        (DOWN | {"station": "Etsh"}, 'did you mean "Etch"'),
        (DOWN | {"machines": 2}, "has only 1"),
        (DOWN | {"start": 50, "end": 60}, "beyond the horizon"),
        (DOWN | {"end": dt.date(2027, 1, 4)}, "no start date"),
        (MORE | {"product": "Flash"}, "no product"),
        ({"kind": "repair_time", "station": "Etch", "factor": 2}, "never breaks down"),
    ],
)
def test_a_scenario_that_does_not_apply_is_named_and_leaves_the_study_valid(change, cause):
    study = with_scenarios(only=[change])
    assert cause in obstacle(study, study.scenarios[0])


@pytest.mark.parametrize("wrong", [{"end": 1}, {"factor": 2}, {"machines": 0}, {"kind": "up"}])
def test_a_malformed_change_is_placed(wrong):
    with pytest.raises(InputError, match=f'scenario "only", changes, change 1, {min(wrong)}'):
        with_scenarios(only=[DOWN | wrong])


def test_rolling_keeps_each_change_at_its_time():
    study = with_scenarios(a=[DOWN, MORE | {"first_period": 2, "last_period": 2}])
    once = roll_forward(study, study.plans[0], estimate=False).study
    made = apply_scenario(once, once.scenarios[0])
    assert (made.downtimes[0].start, made.products[0].demand.mean) == (0, (12.5, 12, 12))
    twice = roll_forward(once, once.plans[0], estimate=False).study
    assert "in the past" in obstacle(twice, twice.scenarios[0])


def test_a_difference_has_the_interval_of_a_paired_t_test():
    base, noise = np.random.default_rng(1).normal(100, [[20], [1]], (2, 30))
    own = base + noise - 103
    gap = figure(own, base).difference
    assert (gap.low, gap.high) == pytest.approx(stats.ttest_rel(own, base).confidence_interval())
    assert not figure(own, base).within_noise and figure(own, base, search_noise=0.1).within_noise


def straight_front(fills, slope):
    def point(fill):
        score = SimpleNamespace(fill_rate=SimpleNamespace(value=fill))
        return SimpleNamespace(score=score, cost=SimpleNamespace(value=slope * fill))

    return SimpleNamespace(points=[point(fill) for fill in fills])


def test_intervals_at_a_fill_rate_cover_a_known_difference():
    """The fronts are straight, and a scenario's is further from its runs than the base's."""
    random, fills, trials = np.random.default_rng(2), np.linspace(0.5, 0.99, 30), 400

    def costs(slope, bias, shared):
        noise = shared + random.normal(0, [[5], [0.03]], (2, 40))

        def run(at):
            rows = np.zeros((FILL_RATE + 1, 40))
            rows[[COST, FILL_RATE]] = noise + np.array([[slope * fills[at]], [fills[at]]])
            return rows

        return at_fill_rate(straight_front(fills + bias, slope), 0.8, run).costs

    covered = 0
    for _ in range(trials):
        shared = random.normal(0, [[50], [0.05]], (2, 40))
        gap = figure(costs(1500, -0.2, shared), costs(1000, 0.1, shared)).difference
        covered += gap.low <= 500 * 0.8 <= gap.high
    assert covered / trials == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / trials))


def test_the_simulated_difference_covers_the_one_from_queueing_theory():
    """By Pollaczek and Khinchine, an M/D/1 queue holds u + u^2 / (2 (1 - u)) lots."""
    free_stock = product(demand=[12] * 4, stock_cost_per_day=0)
    tables = build_study([station("A", 60)], [free_stock], warm_up_days=5).to_dict()
    study = with_scenarios(tables, quick=[{"kind": "process_time", "station": "A", "factor": 0.5}])
    effort = QUICK | {"replications": 2000}
    found = compare_scenarios(study, plan=[[12] * 4], confirm=True, **effort)
    gap = found.outcomes[0].plan_cost.difference
    slow, quick = (u + u**2 / (2 * (1 - u)) for u in (0.5, 0.25))
    assert abs(gap.value - 4 * (quick - slow)) < 3 * gap.standard_error < 0.1


@pytest.fixture(scope="module")
def compare(small_project):
    def run(study, **terms):
        model, front = small_project.metamodels["flow"], small_project.front
        usual = QUICK | {"plan": study.plans[1], "fill_rate": 0.7, "front": front}
        return compare_scenarios(study, model, **usual | terms)

    return run


def test_a_scenario_that_changes_nothing_differs_by_nothing(compare):
    there = {"kind": "machines", "station": "Oven", "machines": 1}
    study = with_scenarios(null=[there, there | {"machines": -1}, MORE | {"factor": 1}], a=[DOWN])
    found = compare(study)
    null, down = found.outcomes
    for each in (null.plan_cost, null.plan_fill_rate, null.cheapest_cost):
        assert each.within_noise and each.difference.low == each.difference.high == 0
    assert down.plan_fill_rate.difference.high < 0 and not down.plan_fill_rate.within_noise
    assert found == compare(study, threads=2)
    (flood,) = compare(with_scenarios(a=[MORE | {"factor": 5}])).outcomes
    assert flood.cheapest_cost is None and flood.best_fill_rate < 0.7
    assert "No plan found reaches a fill rate of 70%" in verdict(flood, found.base, str)[-1]


def test_only_what_is_stale_runs_again(compare, monkeypatch, tmp_path):
    searches, search = [], fronts.search
    monkeypatch.setattr(fronts, "search", lambda *a, **k: searches.append(1) or search(*a, **k))
    study = with_scenarios(a=[DOWN], bad=[DOWN | {"station": "Gone"}], b=[MORE])
    partials = []

    def cancel_after_one(partial):
        partials.append(partial)
        if partial.outcomes:
            progress.cancel()

    with pytest.raises(Cancelled):
        compare(study, progress=(progress := Progress(on_partial=cancel_after_one)))
    found = compare(study, earlier=partials[-1])
    assert len(searches) == 3 and "Gone" in found.outcome(study, study.scenarios[1]).refusal
    assert found == compare(study)

    engine.save_project(engine.Project(study).with_finding(found), tmp_path / "a.fabplan")
    found = engine.open_project(tmp_path / "a.fabplan").finding(ScenarioComparison)
    searches.clear()
    edited = with_scenarios(renamed=[DOWN], b=[MORE | {"factor": 1.1}])
    assert [bool(found.outcome(edited, each)) for each in edited.scenarios] == [True, False]
    found = compare(edited, earlier=found, fill_rate=0.6)
    assert len(searches) == 1 and len(found.outcomes) == 2
    assert all(found.outcome(edited, each).terms.fill_rate == 0.6 for each in edited.scenarios)
    assert found.outcome(changed(MORE)) is None and found.outcome(small_study())
