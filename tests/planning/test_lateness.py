"""Causes that were built in are named, and cures are lawful, sufficient and small."""

from itertools import product as every

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.late_cases import KINDS, is_named, late_case
from engine.des.model import Simulation
from engine.errors import Cancelled, InputError
from engine.mcs.scorer import Scorer
from engine.planning.lateness.diagnosis import why_late
from engine.progress import Progress
from engine.study import Study
from engine.supply.shortage import shortages
from tests.builders import build_study, product, station

DES = Simulation()


def line(lots, demand=(0, 10, 10, 10, 10), locked=(), component=None, minutes=1, **keys):
    """Even starts that take a day and a little, so a day's lots meet the next day's demand."""
    stations = [station("A", minutes), station("Hold", 1440, delay=True)]
    products = [product(route=["A", "Hold"], demand=demand, **keys)]
    plan = {"name": "plan", "releases": {"P": list(lots)}, "locked": list(locked)}
    tables = build_study(stations, products, [plan], releases="even").to_dict()
    if component:
        tables["component"] = [{"name": "Mask", **component}]
        tables["product"][0]["bill_of_materials"] = {"Mask": 1}
    return Study.from_dict(tables)


def ask(study, **question):
    return why_late(study, DES, "plan", **{"replications": 1, "fill_target": 1} | question)


@pytest.mark.parametrize("spoiler", KINDS)
def test_the_one_cause_is_named(spoiler):
    for seed in range(3):
        case = late_case(spoiler, seed)
        found = why_late(case.study, DES, "plan", product="P0", period=case.period, replications=12)
        assert is_named(case, found), (seed, found.causes)


def test_the_map_is_the_backlog_worked_out_by_hand():
    found = ask(line([10, 4, 10, 16, 0]))
    assert found.late_lots == ((0, 0, 6, 6, 0),) and (found.product, found.period) == ("P", 3)
    assert [(each.kind, each.lots) for each in found.causes] == [("starts_too_late", 6)]


def test_lots_are_moved_where_later_ones_are_spare_and_added_where_not():
    moved, added = (ask(line([10, 4, 10, late, 0]), period=3).cure for late in (22, 10))
    assert (moved.lots_changed, added.lots_changed) == (6, 6)
    assert added.releases["P"] == (10, 10, 10, 10, 0)
    assert sum(moved.releases["P"]) == 46 and "move 6 lots" in moved.summary


def test_no_smaller_change_would_do():
    study = line([7, 6, 10, 10, 10], most_release=11)
    scorer, lots = Scorer(study, DES), study.release_array(study.plans[0])

    def cures(extra):
        stock = scorer.outlook(lots + np.array([*extra, 0, 0, 0]), 1).net_stock.mean[0]
        return stock[3 * 24 - 1] >= 0

    least = min(sum(extra) for extra in every(range(5), range(6)) if cures(extra))
    assert ask(study, period=3).cure.lots_changed == least == 7


@pytest.mark.parametrize(
    ("limits", "kind", "words"),
    [
        ({"locked": [1, 2]}, "fixed_periods", "6 more lots"),
        ({"frozen_releases": [10, 4]}, "fixed_periods", "frozen or locked"),
        ({"most_release": [10, 6, 20, 20, 20]}, "most_release", "4 lots more"),
        ({"component": {"supply_limit": [10, 6, 20, 20, 20]}}, "component", "4 more units"),
        ({"minutes": 144, "demand": [0, 10, 25, 0, 0]}, "station", 'machine at "A"'),
    ],
)
def test_what_stands_in_the_way_is_named(limits, kind, words):
    cure = ask(line([10, 4, 10, 10, 10], **limits), period=3).cure
    assert cure.obstacle.kind == kind and words in cure.summary
    assert (cure.after.late_lots < cure.before.late_lots) == (kind != "fixed_periods")


@pytest.mark.parametrize("locked", [(), (1, 2)])
def test_a_flood_is_beaten_by_starting_ahead_of_it_or_else_put_off(locked):
    study = late_case("flooded", 0).study
    plan = study.plans[0].model_copy(update={"locked": locked})
    cure = why_late(study, DES, plan, product="P0", replications=4).cure
    assert cure.obstacle is None
    assert any(each.product == "P1" for each in cure.changes) == bool(locked)


five = st.lists(st.integers(0, 14), min_size=5, max_size=5)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(five, five, st.sets(st.integers(1, 5), max_size=2), st.integers(0, 2), st.integers(2, 5))
def test_a_cure_keeps_every_limit(lots, supply, locked, frozen, period):
    supply = {"supply_limit": [each + 4 for each in supply]}
    limits = {"frozen_releases": lots[:frozen], "most_release": 14, "least_release": min(lots)}
    study = line(lots, locked=locked, component=supply, minutes=20, **limits)
    found = ask(study, period=period)
    assert sum(each.lots for each in found.causes) <= found.late_lots[0][period - 1] + 1e-6
    if found.cure:
        after = np.array(found.cure.releases["P"])
        fixed = [*range(frozen), *(each - 1 for each in locked)]
        assert after[fixed].tolist() == [lots[at] for at in fixed]
        assert (after % 1 == 0).all() and min(lots) <= after.min() and after.max() <= 14
        assert shortages(study, lots) or not shortages(study, after)
        assert (found.cure.after.late_lots == 0) == (found.cure.obstacle is None)


def test_before_and_after_are_the_scorers_on_any_number_of_threads(small_project):
    study, model = small_project.study, small_project.current_metamodel("flow")
    found, again = (why_late(study, model, "chase", threads=count) for count in (1, 3))
    assert found == again and found.cure.changes
    plans = [study.plan("chase"), found.cure.releases]
    scores = Scorer(study, model).scores(plans, found.replications)
    for score, told in zip(scores, (found.cure.before, found.cure.after), strict=True):
        assert told.cost_mean == pytest.approx(score.cost_mean.value)
        assert told.fill_rate == pytest.approx(score.fill_rate.value)


def test_no_demand_is_never_late():
    found = ask(line([0] * 5, demand=[0] * 5))
    assert (found.headline, found.causes) == ("Nothing is late under this plan.", ())


@pytest.mark.parametrize(
    "question",
    [{"product": "Q"}, {"period": 0}, {"period": 6}, {"period": 1.5}, {"fill_target": 0}],
)
def test_a_bad_question_is_refused(question):
    with pytest.raises(InputError):
        ask(line([10] * 5), **question)


def test_it_can_be_cancelled_in_the_search():
    progress = Progress(lambda _, stage: "cure" in stage and progress.cancel())
    with pytest.raises(Cancelled):
        ask(line([1] * 5), progress=progress)
