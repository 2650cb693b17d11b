"""Nothing in the simulation overflows: it has room for whatever the limits allow, or refuses."""

import numpy as np
import pytest
from scipy import stats

from engine import limits
from engine.des import layout, rules, shop
from engine.des.plain import floors
from engine.des.plain.tracks import TRACKS
from engine.des.releases import release_schedule
from engine.des.run_slice import needs_full_rules
from engine.errors import InputError
from tests.builders import build_study, product, station
from tests.des.runs import step, tally


def most_lots():
    """The limit on a run's lots, shared by as many products as may be, and the largest snapshot."""
    names = [f"P{number}" for number in range(limits.MOST_PRODUCTS)]
    study = build_study(products=[product(name) for name in names])
    lots = np.full((len(names), 1), limits.MOST_LOTS_PER_RUN / len(names))
    return release_schedule(study, lots).first_lot[-1] + limits.MOST_SNAPSHOT_LOTS


def test_every_narrow_field_holds_the_most_that_it_can_be_given():
    lots, steps, machines = most_lots(), limits.MOST_FAB_STEPS, limits.MOST_FAB_MACHINES
    abreast = max(lots, floors._MOST_LOTS_ABREAST)
    tracked = TRACKS * (floors.MOST_MACHINES_AND_QUEUES + limits.MOST_STATIONS + 1)
    upkeeps = limits.MOST_STATIONS * limits.MOST_MAINTENANCE
    durations = steps + upkeeps + 2 * limits.MOST_STATIONS + limits.MOST_TRANSPORTS
    most = {
        "left right behind first_lot second_lot top last lot head tail": abreast,
        "length bound lots stalled": lots,
        "step next rework_to kind queue next_queue first_lane lanes queues ready": steps,
        "station next_station product place": limits.MOST_STATIONS + limits.MOST_PRODUCTS,
        "setup setups binds bound_by": steps,
        "desk below idle first_queue": tracked,
        "least most run_left": limits.MOST_BATCH,
        "machine": machines,
        "duration": durations,
        "first_upkeep upkeeps": upkeeps,
        "priority": limits.MOST_PRIORITY,
        "gauge mended machine_choice": 7,
    }
    bounds = {name: bound for names, bound in most.items() for name in names.split()}
    for module in (layout, rules, shop, floors):
        for record in (each for each in vars(module).values() if isinstance(each, np.dtype)):
            for name in record.names:
                if record[name].kind == "i" and record[name].itemsize < 8:
                    assert bounds[name] <= np.iinfo(record[name]).max, name


def test_paths_count_the_most_lots_exactly():
    assert most_lots() < 2 ** (np.finfo(tally(build_study()).wip.dtype).nmant + 1)


@pytest.mark.parametrize("lots", [0.001, 1, 30, 1e3, 1e6])
def test_poisson_releases_do_not_outrun_their_room(lots):
    room = release_schedule(build_study(), np.array([[lots]])).first_lot[-1] - 1
    assert stats.poisson.sf(room, lots) < 1e-30


@pytest.mark.parametrize("lots", [np.nan, -1, np.inf, limits.MOST_LOTS_PER_RUN])
def test_releases_that_room_cannot_be_sized_for_are_refused(lots):
    with pytest.raises(InputError, match="lots"):
        release_schedule(build_study(), np.array([[lots, 5.0]]))


@pytest.mark.parametrize("keys", [{}, {"dispatch": "priority"}, {"delay": True}])
def test_every_lot_of_a_run_can_wait_in_one_place(keys):
    tool = station("A", 1e6, **keys)
    study = build_study([tool], [product(demand=[70_000])], releases="even")
    assert tally(study).wip[-1, 0, 0] == 70_000


def test_a_vast_plain_fab_takes_the_full_rules():
    study = build_study([station(machines=floors.MOST_MACHINES_AND_QUEUES)], releases="even")
    assert needs_full_rules(layout.lay_out(study), release_schedule(study, study.mean_demand()))
    assert tally(study).finished[0, 0] == 10


def test_a_plan_with_too_many_lots_to_remember_their_machines_is_refused():
    route = [step(), *(step(same_machine_as=number) for number in range(1, 301))]
    with pytest.raises(InputError, match="dedicated steps would come to 300,000,000"):
        tally(build_study(products=[product(route=route)]), np.array([[1e6]]))


def test_too_many_queues_of_dedicated_lots_are_refused(monkeypatch):
    monkeypatch.setattr(rules, "MOST_OWN_HEAPS", 5)
    study = build_study([station(machines=6)], [product(route=["A", step(same_machine_as=1)])])
    with pytest.raises(InputError, match='come to 6, most of them at "A"'):
        tally(study)
