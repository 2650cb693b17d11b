import copy
import datetime
import math
from functools import reduce
from operator import getitem

import numpy as np
import pytest

from engine import InputError, Plan, Study
from tests.small_fab import small_study, small_tables

ABSENT = object()


def edited(path, value, tables=None):
    tables = tables or small_tables()
    holder = reduce(getitem, path[:-1], tables)
    if value is ABSENT:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return tables


def faults(tables):
    with pytest.raises(InputError) as raised:
        Study.from_dict(tables)
    return raised.value.faults


def every_path(value, above=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*above, key)
            yield from every_path(value[key], (*above, key))


def test_an_uneven_step_is_reported_beside_other_faults_of_the_horizon():
    tables = edited(("horizon", "releases"), "evn", edited(("horizon", "step_hours"), 7))
    assert {fault.path[1] for fault in faults(tables)} == {"releases", "step_hours"}


def test_all_faults_are_reported_together():
    wrong = {
        ("horizon", "period_days"): -1,
        ("station", 1, "machines"): 1.5,
        ("station", 1, "minutes_to_repair"): ABSENT,
        ("product", 0, "route", 1): "Ovn",
        ("product", 1, "colour"): "blue",
        ("plan", 1, "releases", "Logic"): [1, 2],
    }
    tables = small_tables()
    for path, value in wrong.items():
        edited(path, value, tables)
    assert sorted(fault.path for fault in faults(tables)) == sorted(wrong)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("horizn",), {}, 'horizn: is not a known key; did you mean "horizon"?'),
        (("station", 0, "machnes"), 2, 'did you mean "machines"?'),
        (("station", 0, "process_minutes", "men"), 2, 'did you mean "mean"?'),
        (("product", 0, "demand", "ar_garch", "alfa"), 0, 'did you mean "alpha"?'),
        (("product", 1, "route", 1, "process"), 1, 'did you mean "process_minutes"?'),
        (("station", 0, "process_minutes", "dist"), "Gama", 'did you mean "gamma"?'),
        (("product", 0, "route", 2), "etch", 'step 3: there is no station named "etch"; did you'),
        (("horizon",), ABSENT, "horizon: is missing"),
        (("horizon", "step_hours"), 5, "must divide a period of 24 hours evenly"),
        (("horizon", "periods"), "3", 'horizon.periods: must be a number, not "3"'),
        (("horizon", "periods"), True, "must be a number, not true"),
        (("station",), {"name": "A"}, "each headed [[station]]"),
        (("station", 1, "batch"), [3, 2], "the least batch, 3, is more than the most, 2"),
        (("station", 0, "process_minutes", "sd"), 1, "exponential distribution takes no sd"),
        (("station", 1, "process_minutes", "sd"), ABSENT, '"Oven", process_minutes.sd: is missing'),
        (("station", 1, "process_minutes", "mean"), math.nan, "must be a number, not nan"),
        (("product", 0, "route"), [], "needs at least one step"),
        (("product", 0, "demand", "mean", 1), -1, "mean, period 2: must be at least 0, not -1"),
        (("product", 0, "demand", "ar_garch", "beta"), 0.9, "alpha + beta must be less than 1"),
        (("product", 0, "least_release"), 17, "leaves no whole number of lots from 17 to 16"),
        (("plan", 1, "name"), "chase", "another plan has this name"),
        (("plan", 0, "releases", "Memory"), ABSENT, 'has no releases for product "Memory"'),
        (("plan", 0, "releases", "Logic"), np.ones(2), "has 2 values, but the horizon has 3"),
        (("plan", 0), Plan(name="x", releases={"Logic": (1, 2, 3)}), "has no releases for"),
        (("name",), "\ud800", "broken character"),
    ],
    ids=lambda value: ".".join(map(str, value)) if isinstance(value, tuple) else "",
)
def test_a_fault_names_its_place_and_cause(path, value, message):
    (fault,) = faults(edited(path, value))
    assert message in str(fault)


def test_any_value_anywhere_gives_a_study_or_an_input_error():
    odd = [ABSENT, None, True, "", "\ud800", [], [[]], [{}], {}, {1: 2}, 0, -1, 5e-324, 16**5000]
    odd += [math.inf, datetime.date(2020, 1, 1), np.arange(3), b"x"]
    tables, refused = small_tables(), 0
    for path in every_path(tables):
        for value in odd:
            try:
                Study.from_dict(edited(path, value, copy.deepcopy(tables)))
            except InputError as error:
                assert all(fault.place and fault.cause for fault in error.faults)
                refused += 1
    assert refused > 1000


def test_a_study_must_be_a_table():
    assert str(faults(["horizon"])[0]) == "a study must be a table, not a list"


def test_arrays_and_records_may_stand_for_lists_and_tables():
    study = small_study()
    tables = edited(("product", 1, "demand", "mean"), np.full(3, 4))
    assert Study.from_dict(tables | {"plan": study.plans, "station": study.stations}) == study
