import math

import pytest

from engine import InputError, Study, capacity
from tests.builders import build_study, product, reference_study, station
from tests.small_fab import small_study, small_tables


@pytest.mark.parametrize(
    ("edit", "same_fab", "same_score"),
    [
        (lambda t: t.update(name="Other", plan=[]), True, True),
        (lambda t: t["product"][0]["demand"].update(mean=[1, 2, 3]), True, False),
        (lambda t: t["product"][0].update(wip_cost_per_day=9), True, False),
        (lambda t: t["product"][0].update(most_release=15), True, False),
        (lambda t: t["station"][0].update(machines=2), False, False),
        (lambda t: t["station"][0]["process_minutes"].update(mean=31), False, False),
        (lambda t: t["station"][1]["minutes_to_repair"].update(mean=1), False, False),
        (lambda t: t["product"][0]["route"].append("Oven"), False, False),
        (lambda t: t["horizon"].update(releases="even"), False, False),
    ],
)
def test_an_edit_makes_stale_only_what_it_bears_on(edit, same_fab, same_score):
    before, tables = small_study(), small_tables()
    edit(tables)
    after = Study.from_dict(tables)
    assert (after.fab_hash() == before.fab_hash()) == same_fab
    assert (after.score_hash() == before.score_hash()) == same_score


def test_equal_studies_hash_alike():
    assert len({small_study(), small_study(), reference_study()}) == 2


@pytest.mark.parametrize(
    "releases",
    [{"Logic": [1, 2, 3]}, [[1, 2], [3, 4]], [[1, 2, 3], [1, 2, -1]], [[math.nan] * 3] * 2, "many"],
)
def test_releases_that_do_not_fit_are_refused(releases):
    with pytest.raises(InputError, match="a plan"):
        small_study().release_array(releases)


def test_the_reference_fab_makes_126_lots_a_week():
    found = capacity(reference_study())
    assert (found.lots_per_period, found.bottleneck) == (pytest.approx(126), "S4")


def test_loads_allow_for_mix_machines_batches_and_breakdowns():
    found = capacity(small_study())
    assert found.lots_per_period == pytest.approx(24)
    assert found.mix == pytest.approx({"Logic": 10 / 14, "Memory": 4 / 14})
    assert found.loads == pytest.approx({"Etch": 14 / 24, "Oven": 14 * 40 / (2 * 3 * 0.9 * 1440)})


def test_capacity_without_demand_takes_products_in_equal_shares():
    products = [product("P", ["A"], [0]), product("Q", ["A", "A"], [0])]
    assert capacity(build_study([station("A", 60)], products)).lots_per_period == pytest.approx(16)
