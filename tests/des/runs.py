"""Ways to look inside single runs of the simulation."""

import numpy as np

from engine.des.layout import lay_out
from engine.des.model import run
from engine.des.releases import release_schedule
from engine.progress import Progress
from tests.builders import build_study, product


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
