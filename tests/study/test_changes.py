import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.study.changes import changes


def edited(change):
    before = engine.open_project("three-products").study
    tables = before.to_dict()
    change(tables)
    return before, engine.Study.from_dict(tables)


def test_a_change_names_its_place_and_both_values():
    before, after = edited(lambda tables: tables["station"][1].update(machines=99))
    station = before.stations[1]
    assert changes(before, after) == [
        (f'Station "{station.name}", machines', str(station.machines), "99")
    ]
    assert changes(before, before) == []


def test_stations_are_matched_by_name():
    new = {"name": "007", "process_minutes": {"dist": "constant", "mean": 5}}
    before, after = edited(lambda tables: tables["station"].insert(0, new))
    assert changes(before, after) == [('Station "007"', "–", "added")]
    assert changes(after, before) == [('Station "007"', "present", "removed")]
    ((place, _, _),) = changes(*edited(lambda tables: tables["station"].reverse()))
    assert place == "Order of the stations"


def test_a_steps_own_time_is_shown_at_its_step():
    def change(tables):
        minutes = {"dist": "gamma", "mean": 12.5, "sd": 3}
        tables["product"][0]["route"][1] = {"station": station, "process_minutes": minutes}

    station = engine.open_project("three-products").study.products[0].route[1].station
    ((place, _, after),) = changes(*edited(change))
    assert place.endswith(f"step 2 at {station}, process time")
    assert after == "12.5 ± 3 min, gamma"


@pytest.mark.parametrize("period", [0, -1])
@settings(max_examples=15, deadline=None, derandomize=True)
@given(more=st.floats(1e-9, 1e4))
def test_no_difference_is_hidden_by_rounding_or_shortening(period, more):
    def change(tables):
        tables["product"][0]["demand"]["mean"][period] += more

    ((_, before, after),) = changes(*edited(change))
    assert before != after
