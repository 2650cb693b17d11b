"""Hypothesis strategies for small fabs that mix every rule."""

from hypothesis import strategies as st

from engine.study import Study
from engine.study.station import MACHINE_CHOICES, RANKS
from tests.builders import constant, exponential, product, station

# Round constants make ties, and zeros make chains of events in one instant.
minutes = st.sampled_from(
    [
        *map(constant, (30, 0, 10, 60)),
        exponential(20),
        {"dist": "gamma", "mean": 25, "sd": 40},
        {"dist": "uniform", "mean": 15, "sd": 5},
    ]
)
batches = st.sampled_from([[2, 2], [1, 3], [3, 4]])
SETUPS = [
    {"to": "X", "minutes": 10, "least_run": 3},
    {"to": "Y", "minutes": 20},
    {"from": "X", "to": "Y", "minutes": 0, "least_run": 2},
]
MAINTENANCE = [
    {"minutes": constant(60), "every_days": 0.5},
    {"minutes": exponential(30), "every_days": 1, "first": 0},
    {"minutes": constant(30), "every_wafers": 20},
]
CALENDARS = [
    {"name": "Days", "shifts": [{"start": "06:00", "end": "22:00"}], "holidays": [1]},
    {"name": "Nights", "shifts": [{"start": "20:00", "end": "12:00"}, {"staffed_share": 0.3}]},
]
DOWNTIME = [{"start": 0.5, "end": 1.25}, {"start": -1, "end": 0.125}]
TRANSPORTS = [{"minutes": constant(10)}, {"minutes": exponential(30)}]
HOT_LOTS = [{"share": 0.2, "priority": 2}, {"share": 0.3, "priority": 1, "due_days": 0.1}]


def _some(draw, **choices):
    """Each key has an even chance. A list stands for one of its values."""
    return {
        key: draw(st.sampled_from(values) if isinstance(values, list) else values)
        for key, values in choices.items()
        if draw(st.booleans())
    }


def _station(draw, name, fixed_work):
    kind = draw(st.sampled_from(["single", "cascade", "batch", "single", "delay"]))
    if kind == "delay":
        return station(name, draw(minutes), delay=True)
    keys = _some(
        draw,
        machines=[2, 3],
        load_minutes=[5],
        dispatch=st.lists(st.sampled_from(RANKS), min_size=1, unique=True),
        machine_choice=list(MACHINE_CHOICES),
        maintenance=st.lists(st.sampled_from(MAINTENANCE), min_size=1, max_size=2),
        calendar=["Days", "Nights"],
    )
    if draw(st.booleans()):
        keys["minutes_to_failure"] = draw(st.sampled_from([constant(240), exponential(300)]))
        keys["minutes_to_repair"] = draw(minutes)
    if not fixed_work:
        keys |= _some(draw, setups=[SETUPS], run_wait_minutes=[0, 60])
    if kind == "batch":
        keys["batch"] = [2, 2] if fixed_work else draw(batches)
        keys |= {} if fixed_work else _some(draw, batch_wait_minutes=[0, 90])
    elif kind == "cascade" and not fixed_work:
        keys["interval_minutes"] = draw(st.sampled_from([5, 20]))
    return station(name, draw(minutes), **keys)


def _route(draw, stations, fixed_work):
    route = []
    for number in range(1, draw(st.integers(1, 6)) + 1):
        tool = draw(st.sampled_from(stations))
        step = _some(draw, process_minutes=minutes, sample_share=[0.5, 0.9], scrap_share=[0.1])
        if draw(st.integers(0, 3)) == 3:
            step |= {"rework_share": 0.2, "rework_to": draw(st.integers(1, number))}
        earlier = [at for at, each in enumerate(route, 1) if each["station"] == tool["name"]]
        if "batch" not in tool:
            step |= _some(draw, per=["wafer"])
        elif not fixed_work:
            step |= _some(draw, batch_family=["F"], batch=batches)
        if "delay" not in tool and not fixed_work:
            step |= _some(draw, setup=["X", "Y"])
        if earlier and not {"delay", "batch"} & set(tool):
            step |= _some(draw, same_machine_as=earlier)
        route.append({"station": tool["name"], **step})
    return route


@st.composite
def full_fabs(draw, *, fixed_work=False):
    """The tables of a study of three days.

    With `fixed_work` it has no setups, cascades or part batches, whose work depends on chance.
    """
    stations = [_station(draw, name, fixed_work) for name in "ABC"[: draw(st.integers(1, 3))]]
    products, lots = [], []
    for name in "PQR"[: draw(st.integers(1, 3))]:
        route = _route(draw, stations, fixed_work)
        demand = draw(st.lists(st.sampled_from([6, 24, 0, 0.5]), min_size=3, max_size=3))
        keys = _some(draw, priority=[1], due_days=[0.5], hot_lots=[HOT_LOTS])
        products.append(product(name, route, demand, wafers_per_lot=2, **keys))
        steps = draw(st.lists(st.integers(1, len(route)), max_size=4))
        lots += [{"product": name, "step": step} for step in steps]
    return {
        "horizon": {"periods": 3, "period_days": 1, "step_hours": 1, "releases": "even"},
        "station": stations,
        "product": products,
        "calendar": CALENDARS,
        **_some(draw, snapshot=[{"lots": lots}], downtime=[DOWNTIME]),
        **_some(draw, transport=[[each] for each in TRANSPORTS]),
    }


def study_of(tables, demand=None, **horizon):
    """`demand` turns each product's means into new ones."""
    products = [
        each | {"demand": {"mean": (demand or list)(each["demand"]["mean"])}}
        for each in tables["product"]
    ]
    horizon["periods"] = len(products[0]["demand"]["mean"])
    return Study.from_dict(tables | {"product": products, "horizon": tables["horizon"] | horizon})
