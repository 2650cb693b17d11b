"""Small fabs for the tests of a plan's risk."""

from engine.des.model import Simulation
from engine.progress import Progress
from engine.risk.effort import Effort
from engine.risk.plan_runs import belief_at, case_of, run_to_revision
from engine.risk.revision import second_stage_of
from tests.builders import build_study, product, station

SMALL_EFFORT = Effort(1024, 16, 200, 200, 48, 16, 8)


def noisy(mean, ar=0.6, sd=3, **keys):
    return {"mean": mean, "ar_garch": {"ar": ar, "omega": sd**2, "alpha": 0, "beta": 0}, **keys}


def roomy_study(periods=4, **keys):
    """Twenty lots a day are asked of a fab that could make 48."""
    wafer = product(demand=noisy([20] * periods), **keys)
    return build_study([station(minutes=30)], [wafer], step_hours=6, warm_up_days=1)


def staged(study, plan, periods, count=256, discount=1):
    """The runs of a whole plan on the simulation, and its second stage."""
    case, progress = case_of(study, Simulation(), plan, discount, threads=1), Progress()
    belief = belief_at(case, periods, 1, progress)
    whole, first = run_to_revision(case, periods, belief, count, 1, progress)
    return whole, second_stage_of(case, first, SMALL_EFFORT, 1, progress)
