import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.shopfloor.calibration.parameters import (
    Parameter,
    check_parameters,
    parameters_of,
    tunable,
    with_values,
)
from engine.study import Study
from tests.builders import build_study, constant, exponential, product, station

SPREAD = {"dist": "uniform", "mean": 40, "sd": 10}
OWN_TIMES = [{"station": "B", "process_minutes": constant(minutes)} for minutes in (10, 30)]
STUDY = build_study(
    [
        station("Etch 1.2", SPREAD, minutes_to_failure=exponential(900), minutes_to_repair=SPREAD),
        {"name": "B"},
        station("Idle"),
    ],
    [product(route=["Etch 1.2", *OWN_TIMES])],
)
MEAN, SD = "Etch 1.2.process_minutes.mean", "Etch 1.2.process_minutes.sd"


@pytest.mark.parametrize(
    ("values", "expected"),
    [({MEAN: 80}, (80, 20)), ({SD: 5}, (40, 5)), ({MEAN: 80, SD: 5}, (80, 5))],
)
def test_a_mean_takes_its_deviation_along_unless_that_is_set_too(values, expected):
    changed = with_values(STUDY, values).stations[0]
    assert (changed.process_minutes.mean, changed.process_minutes.sd) == expected
    assert changed.minutes_to_repair == STUDY.stations[0].minutes_to_repair


def test_steps_with_their_own_times_are_scaled_together():
    assert tunable(STUDY, "B.process_minutes.mean").value == 20
    (route,) = with_values(STUDY, {"B.process_minutes.mean": 30}).routes()
    assert [minutes.mean for _, minutes in route] == [40, 15, 45]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.dictionaries(st.sampled_from([x.name for x in parameters_of(STUDY)]), st.floats(0, 1e6)))
def test_any_values_give_a_valid_study(values):
    changed = with_values(STUDY, values)
    assert Study.from_dict(changed.to_dict()) == changed


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ([], "from 1 to 5"),
        ([(MEAN, 5, 5)], "must be less than"),
        ([(MEAN, -1, 5)], "at least 0"),
        ([(MEAN, 1, float("nan"))], "must be a number"),
        ([(MEAN, 1, 2), (MEAN, 3, 4)], "given twice"),
        ([("Etch 12.process_minutes.mean", 1, 2)], f'did you mean "{MEAN}"'),
        ([("B.minutes_to_repair.mean", 1, 2)], "choose from process_minutes.mean"),
        ([("Idle.process_minutes.mean", 1, 2)], "no route visits"),
    ],
)
def test_faulty_parameters_are_refused(parameters, cause):
    with pytest.raises(InputError, match=cause):
        check_parameters(STUDY, [Parameter(*each) for each in parameters])
