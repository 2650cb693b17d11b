"""Ways to look inside single runs of the simulation."""

import numpy as np

from engine.des.layout import lay_out
from engine.des.model import run
from engine.des.releases import release_schedule
from engine.progress import Progress
from engine.study import Study
from tests.builders import build_study, constant, product, station


def tally(study, plan=None, *, steps=None, windows=1, seed=1, replications=range(1)):
    """Without a plan, mean demand is released."""
    releases = study.mean_demand() if plan is None else study.release_array(plan)
    schedule, steps = release_schedule(study, releases), steps or study.horizon.steps
    return run(lay_out(study), schedule, steps, windows, seed, replications, Progress())


def clockwork(stations, *products, **horizon):
    """Six periods of an hour, counted by the minute. Each product is (route, lots by hour).

    Releases are even: one lot in an hour enters at minute 30, two at 15 and 45, and three at 10,
    30 and 50.
    """
    tables = [
        product(f"P{number}", route, [*lots, *[0] * (6 - len(lots))])
        for number, (route, lots) in enumerate(products)
    ]
    clock = {"period_days": 1 / 24, "step_hours": 1 / 60, "releases": "even"}
    return build_study(stations, tables, **clock | horizon)


def exits(study):
    """For each product, the minutes at which its lots leave a `clockwork` fab."""
    output = tally(study).output[:, :, 0].astype(int)
    return [np.repeat(np.arange(1, len(output) + 1), lots).tolist() for lots in output.T]


def step(name="A", minutes=None, **keys):
    own_time = {} if minutes is None else {"process_minutes": constant(minutes)}
    return {"station": name, **own_time, **keys}


def failing(up, repair):
    return {"minutes_to_failure": constant(up), "minutes_to_repair": constant(repair)}


def lot(*route, at=0, **keys):
    """For `staged`: a lot that reaches its first step at a given minute, with a product's keys.

    It gets there by way of a pure delay, which is step 1 unless `at` is 0.
    """
    gate = [step("Gate", at)] if at else []
    return {"route": [*gate, *(route or "A")], **keys}


def staged(stations, *lots, days=1, horizon=(), **tables):
    """A fab counted by the minute, in which each `lot` is a product of its own."""
    # A tenth of a lot is never released, but keeps the product from having stopped.
    products = [product(f"P{number}", demand=[0.1], **keys) for number, keys in enumerate(lots)]
    clock = {"periods": 1, "period_days": days, "step_hours": 1 / 60, "releases": "even"}
    return Study.from_dict(
        {
            "horizon": clock | dict(horizon),
            "station": [*stations, station("Gate", delay=True)],
            "product": products,
            "snapshot": {"lots": [{"product": each["name"], "step": 1} for each in products]},
            **tables,
        }
    )


def leaving(stations, *lots, **tables):
    """The minute at which each lot leaves a `staged` fab, or None."""
    return [times[0] if times else None for times in exits(staged(stations, *lots, **tables))]


def gauge_minutes(study, *gauges):
    """At the first station, over the whole run."""
    return tally(study).gauge_minutes[0, -1, 0, list(gauges)].round(6).tolist()


def with_tables(study, **tables):
    return Study.from_dict(study.to_dict() | tables)
