import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Study, capacity
from engine.study.capacity import starts_for_demand
from engine.study.operations import finishing_chances, operations, passages, travel_minutes
from tests.builders import build_study, constant, product, station


@pytest.mark.parametrize(
    ("keys", "held", "machine"),
    [
        ({}, 13, 13),
        ({"batch": [2, 4]}, 13, 13 / 4),
        ({"per": "wafer"}, 53, 53),
        ({"interval_minutes": 8}, 13, 8),
        ({"interval_minutes": 1}, 13, 6.5),
        ({"per": "wafer", "interval_minutes": 4}, 29, 20),
    ],
)
def test_a_step_of_ten_minutes_for_five_wafers_with_three_of_handling(keys, held, machine):
    tool = station(minutes=10, load_minutes=1, unload_minutes=2, **keys)
    [[step]] = operations(build_study([tool], [product(wafers_per_lot=5)]))
    assert (step.held_minutes, step.machine_minutes) == (held, machine)


def test_scrap_raises_starts_and_lowers_capacity():
    """A released lot needs 1.8 hours, and 0.8 of them finish."""
    study = build_study(products=[product(route=[{"station": "A", "scrap_share": 0.2}, "A"])])
    assert starts_for_demand(study)[0] == pytest.approx([12.5])
    assert capacity(study).lots_per_period == pytest.approx(24 / 1.8 * 0.8)


def test_maintenance_takes_its_share_by_days_and_by_wafers():
    upkeep = [
        {"minutes": constant(240), "every_days": 1},
        {"minutes": constant(60), "every_wafers": 100},
    ]
    study = build_study([station(maintenance=upkeep)])
    assert capacity(study).lots_per_period == pytest.approx(20 * 60 / (60 + 15))


def test_a_move_takes_the_closest_entry_and_passes_over_skipped_steps():
    places = [station(name, location=name) for name in "ABC"]
    route = ["A", {"station": "B", "sample_share": 0.25}, "C", "B", "A"]
    moves = [({"from": "A", "to": "B"}, 1), ({"from": "A"}, 2), ({"to": "C"}, 4), ({"to": "A"}, 8)]
    tables = build_study(places, [product(route=route)]).to_dict()
    tables["transport"] = [ends | {"minutes": constant(minutes)} for ends, minutes in moves]
    assert travel_minutes(Study.from_dict(tables))[0].tolist() == [0, 1, 0.75 * 2 + 0.25 * 4, 0, 8]


def followed(route, first, forced):
    """Pushes one lot's worth of chance along the route until none is left in it."""
    visits, waiting = np.zeros(len(route)), np.eye(len(route) + 1)[first]
    while waiting[:-1].sum() > 1e-13:
        for at in range(first if forced else 0, len(route)):
            step, here, waiting[at] = route[at], waiting[at], 0
            done, forced = here * (1 if forced else step["sample_share"]), False
            kept = done * (1 - step["scrap_share"])
            visits[at] += done
            waiting[step["rework_to"] - 1] += kept * step["rework_share"]
            waiting[at + 1] += here - done + kept * (1 - step["rework_share"])
    return visits, waiting[-1]


losses = st.sampled_from([0, 0.1, 0.4])
steps = st.tuples(st.sampled_from([0, 0.3, 1]), losses, losses, st.integers(0, 3))


@given(st.lists(steps, min_size=1, max_size=5))
def test_visits_and_yields_agree_with_following_a_lot(shares):
    route = [
        {"station": "A", "sample_share": sample, "scrap_share": scrap, "rework_share": rework}
        | {"rework_to": max(number - back, 1)}
        for number, (sample, scrap, rework, back) in enumerate(shares, start=1)
    ]
    study = build_study(products=[product(route=route)])
    visits, finished = followed(route, 0, forced=False)
    assert passages(study)[0].visits == pytest.approx(visits)
    assert passages(study)[0].finished == pytest.approx(finished)
    from_each = [followed(route, first, forced=True)[1] for first in range(len(route))]
    assert finishing_chances(study)[0] == pytest.approx(from_each)
