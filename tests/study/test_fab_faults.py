import datetime as dt
import math

import pytest

from engine import InputError, Study, capacity
from engine.study.closures import open_shares_by_period
from tests.builders import constant
from tests.study.full_fab import ABSENT, edited, full_tables

LITHO, STEP, WAFER = 'station "Litho", ', 'product "Logic", route, step ', 'component "Wafer", '
SHIFT, MOVE = 'calendar "Week", shifts, shift 1, ', 'downtime "Move", '
BILL, HOT = 'product "Logic", bill_of_materials', 'product "Logic", hot_lots'
FROZEN, UPKEEP = 'product "Logic", frozen_releases', LITHO + "maintenance, entry 1, "


@pytest.mark.parametrize(
    ("path", "value", "place", "cause"),
    [
        ("horizon.start_date", "soon", "horizon.start_date", "must be a date such as"),
        ("horizon.start_weekday", "Mo", "horizon.start_weekday", 'did you mean "Mon"'),
        ("horizon.start_hour", 25, "horizon.start_hour", "must be at most 24"),
        ("station.0.per", "wafers", LITHO + "per", 'did you mean "wafer"'),
        ("station.0.dispatch", ["fifo", "fifo"], LITHO + "dispatch", "each only once"),
        ("station.0.calendar", "Weak", LITHO + "calendar", 'did you mean "Week"'),
        ("station.0.setups", [{"to": "a"}] * 2, LITHO + "setups", 'one change to "a" twice'),
        ("station.0.setups.0.form", "a", LITHO + "setups, change 1, form", 'mean "from"'),
        ("station.0.maintenance.0.every_wafers", 9, UPKEEP + "every_days", "give either"),
        ("station.0.maintenance.0.every_days", 0.02, LITHO + "maintenance", "no time to work"),
        ("station.2.machines", 2, 'station "Cool", machines', "does not apply to a pure delay"),
        ("station.2.delay", "yes", 'station "Cool", delay', "must be true or false"),
        ("product.0.route.3.setup", "a", STEP + "4, setup", "which is a pure delay"),
        ("product.0.route.1.per", "wafer", STEP + "2, per", "cannot go by wafer"),
        ("product.0.route.1.interval_minutes", 1, STEP + "2, interval_minutes", "both cascade"),
        ("product.0.route.1.setup_minutes", 1, STEP + "2, setup", "setup_minutes needs it"),
        ("product.0.route.1.scrap_share", 1, STEP + "2, scrap_share", "at most 0.99"),
        ("product.0.route.2.rework_to", 4, STEP + "3, rework_to", "or an earlier one, not 4"),
        ("product.0.route.2.rework_to", ABSENT, STEP + "3, rework_to", "rework_share needs it"),
        ("product.0.route.2.same_machine_as", 3, STEP + "3, same_machine_as", "an earlier step"),
        ("product.0.route.2.same_machine_as", 2, STEP + "3, same_machine_as", 'is at "Oven"'),
        ("product.0.hot_lots", [{"share": 0.6, "priority": 1}] * 2, HOT, "more than 1"),
        ("product.0.frozen_releases", [1] * 4, FROZEN, "has 4 value"),
        ("product.0.frozen_releases.0", -1, FROZEN + ", period 1", "must be at least 0"),
        ("product.0.bill_of_materials", {"Wafr": 1}, BILL + ".Wafr", 'did you mean "Wafer"'),
        ("product.0.bill_of_materials.Wafer", -1, BILL + ".Wafer", "must be at least 0"),
        ("product.0.bill_of_materials", ["Wafer"], BILL, "must be a table"),
        ("transport.0.to", "Hal", "transport 1, to", 'did you mean "Hall"'),
        ("transport", [{"minutes": constant(1)}] * 2, "transport 2", "the same locations"),
        ("calendar.0.shifts.0.days", ["Mun"], SHIFT + "days", "is not a day of the week"),
        ("calendar.0.shifts.0.end", "24:01", SHIFT + "end", "must be a time of day"),
        ("calendar.0.shifts.0.staffed_share", 0, SHIFT + "staffed_share", "more than 0"),
        ("calendar.0.holidays.1", 1.5, 'calendar "Week", holidays, holiday 2', "a whole number"),
        ("horizon.start_date", ABSENT, 'calendar "Week", holidays, holiday 1', "a start_date"),
        ("downtime.0.station", "Cool", MOVE + "station", "no station with machines"),
        ("downtime.0.station", ABSENT, MOVE + "station", "machines needs it"),
        ("downtime.0.machines", 4, MOVE + "machines", "has only 3"),
        ("downtime.0.end", 1, MOVE + "end", "must be after its start"),
        ("downtime.0.end", "2027-01-09 06:00+01:00", MOVE + "end", "with no offset"),
        ("snapshot.lots.1.product", "Logik", "snapshot.lots, row 2, product", 'mean "Logic"'),
        ("snapshot.lots.1.step", 5, "snapshot.lots, row 2, step", "has 4 steps"),
        ("snapshot.lots.1.lot", "L1", "snapshot.lots, row 2, lot", 'another lot is named "L1"'),
        ("component", [{"name": "Wafer"}] * 2, WAFER + "name", "another component"),
        ("component.0.lead_day", 1, WAFER + "lead_day", 'did you mean "lead_days"'),
        ("component.0.order_multiple", 0, WAFER + "order_multiple", "must be at least"),
        ("component.0.supply_limit", [1, 2], WAFER + "supply_limit", "the horizon has 3"),
        ("component.0.price", [1, -2, 3], WAFER + "price, period 2", "must be at least 0"),
        ("component.0.on_order", 5, WAFER + "on_order", "must be a list"),
    ],
)  # fmt: skip
def test_a_fault_names_its_place_and_cause(path, value, place, cause):
    with pytest.raises(InputError) as raised:
        Study.from_dict(edited(path, value))
    (fault,) = raised.value.faults
    assert fault.place == place and cause in fault.cause


def every_path(value, above=""):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield f"{above}{key}"
            yield from every_path(value[key], f"{above}{key}.")


def test_any_value_anywhere_gives_a_usable_study_or_an_input_error():
    odd = [ABSENT, None, True, "", "x", [], [[]], [{}], {}, {"x": []}, 0, -1, 1e300, math.nan]
    for path in every_path(full_tables()):
        for value in [*odd, dt.date(2020, 1, 1), dt.datetime(1, 1, 1, 6), dt.time(6)]:
            try:
                study = Study.from_dict(edited(path, value))
            except InputError as error:
                assert all(fault.place and fault.cause for fault in error.faults)
            else:
                assert study.score_hash() and hash(study) and capacity(study).lots_per_period > 0
                assert (open_shares_by_period(study) >= 0).all()
