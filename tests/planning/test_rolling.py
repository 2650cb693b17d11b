import datetime as dt

import numpy as np
import pytest

from engine import Study
from engine.planning.rolling import roll_forward
from engine.study.closures import open_shares_by_period
from engine.supply.purchases import purchase_schedule
from tests.builders import build_study, product, station
from tests.study.full_fab import full_tables
from tests.supply.studies import supplied_study


def rolled(study, lots, **options):
    return roll_forward(study, lots, estimate=False, **options).study


def test_all_that_goes_by_period_moves_on_and_the_fab_stays_the_same():
    tables = full_tables()
    tables["product"][0] |= {"wip_cost_per_day": [1, 2, 3], "frozen_releases": [4.5, 2]}
    tables["product"][0]["demand"]["beyond"] = [9]
    old = Study.from_dict(tables)
    new, notes = roll_forward(old, old.plan("level"), estimate=False)
    [logic] = new.products
    assert new.fab_hash() == old.fab_hash() and new.score_hash() != old.score_hash()
    assert new.horizon.start_date == dt.date(2027, 1, 11)
    assert (logic.demand.mean, logic.demand.beyond) == ((5, 6, 9), ())
    assert (logic.wip_cost_per_day, logic.frozen_releases) == ((2, 3, 3), (2,))
    assert new.plan("level").releases == {"Logic": (5, 5, 5)}
    assert new.components[0].supply_limit == (150, 200, 200)
    assert new.calendars[0].holidays == (dt.date(2027, 1, 5), 1)
    assert new.snapshot == old.snapshot and "Load a snapshot" in " ".join(notes)
    assert "departs from the frozen releases" in notes[0]
    again, notes = roll_forward(new, new.plan("level"), estimate=False)
    assert again.products[0].demand.mean == (6, 9, 9) and "repeats the one" in " ".join(notes)


@pytest.mark.parametrize(
    ("before", "after"), [((), ()), ((1,), (2,)), ((1, 2), (2, 3)), ((1, 2, 3), (2, 3, 3))]
)
def test_refreezing_keeps_as_many_periods_frozen(before, after):
    study = build_study(products=[product(demand=[1] * 3, frozen_releases=before)])
    assert rolled(study, [[1, 2, 3]], refreeze=True).products[0].frozen_releases == after


@pytest.mark.parametrize("period_days", [1, 7, 2.5, 1 / 3])
@pytest.mark.parametrize("dated", [False, True])
def test_every_closure_stays_in_its_period(period_days, dated):
    tables = build_study(products=[product(demand=[1] * 12)], period_days=period_days).to_dict()
    shift = {"days": ["Mon", "Wed", "Thu"], "start": "05:00", "end": "19:00"}
    tables["calendar"] = [{"name": "C", "shifts": [shift], "holidays": [2, 14]}]
    tables["station"][0]["calendar"] = "C"
    tables["downtime"] = [{"start": 3.3, "end": 3.6}]
    if dated:
        tables["horizon"]["start_date"] = "2027-01-04"
        tables["downtime"].append({"start": "2027-01-07 15:00", "end": "2027-01-11"})
    study = Study.from_dict(tables)
    shares = open_shares_by_period(study)[0]
    for count in range(1, 6):
        study = rolled(study, [[1] * 12])
        assert open_shares_by_period(study)[0, :-count] == pytest.approx(shares[count:], abs=1e-6)


@pytest.mark.parametrize("lead", [0, 1, 2])
def test_the_rest_of_the_purchase_schedule_still_holds(lead):
    terms = {"initial_stock": 7, "on_order": [1, 2, 3], "order_multiple": 4, "supply_limit": 9}
    study = supplied_study([terms | {"lead_days": lead}], periods=5)
    old = purchase_schedule(study, [[5, 4, 9, 10, 8]])
    new = purchase_schedule(rolled(study, [[5, 4, 9, 10, 8]]), [[4, 9, 10, 8, 0]])
    assert not old.shortages
    for key in ("orders", "receipts", "stock"):
        assert np.array_equal(getattr(new, key)[:, :-1], getattr(old, key)[:, 1:])


def test_a_period_that_could_not_be_fed_is_named():
    new, notes = roll_forward(supplied_study([{"lead_days": 2}]), [[5] * 4], estimate=False)
    assert new.components[0].initial_stock == 0
    assert '"C" is 5 short in period 1' in " ".join(notes)


def test_the_estimate_is_what_a_fab_without_chance_does():
    """Lots enter at 1:00, 3:00 and so on, and take 6 hours: 9 finish, and 3 are under way."""
    made = product(route=["A", "A"], demand=[7, 7], initial_stock=1)
    study = build_study([station(minutes=180, machines=9)], [made], releases="even")
    new, notes = roll_forward(study, [[12, 0]])
    assert new.products[0].initial_stock == 1 + 9 - 7
    assert len(new.snapshot.lots) == 3 and new.fab_hash() == study.fab_hash()
    assert "The 3 lots now in the fab are an estimate" in notes[0] and "9 lots" in notes[1]
