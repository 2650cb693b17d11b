"""Puts the plans to beat among a study's own."""

import numpy as np

from engine.planning.baselines.result import Baselines
from engine.study import Plan, Study


def with_baselines(study: Study, made: Baselines, earlier: Baselines | None = None) -> Study:
    """Those that `earlier` added give way, unless the planner has changed or locked them since."""
    plans = {plan.name: plan for plan in study.plans}
    before = earlier.plans() if earlier else {}
    for stem, lots in made.plans().items():
        name, number = stem, 1
        while name in plans and not any(
            np.array_equal(study.release_array(plans[name]), ours)
            for ours in (lots, lots if plans[name].locked else before.get(stem, lots))
        ):
            number += 1
            name = f"{stem} {number}"
        locked = plans[name].locked if name in plans else ()
        plans[name] = Plan(name=name, releases=study.releases_by_name(lots), locked=locked)
    return study.model_copy(update={"plans": tuple(plans.values())})
