"""What a run is given besides its releases: the lots already in the fab, and the closures."""

import numpy as np

from engine.study import Study
from engine.study.closures import closures
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.lead_times import due_minutes, remaining_minutes
from engine.study.remembered import per_study

# `step` counts through all routes, and `due` from the start of the run.
PLACED = np.dtype([("product", "i8"), ("step", "i8"), ("priority", "i8"), ("due", "f8")])
# From this time on, so many of the station's machines are closed.
CLOSURE = np.dtype([("time", "f8"), ("station", "i8"), ("machines", "i8")])


@per_study
def placed_lots(study: Study) -> np.ndarray:
    owners = {product.name: index for index, product in enumerate(study.products)}
    first_step = np.cumsum([0, *(len(product.route) for product in study.products)])
    rows = []
    for lot in study.snapshot.lots if study.snapshot else ():
        index = owners[lot.product]
        if lot.due_days is None:
            left = remaining_minutes(study)[index]
            due = due_minutes(study)[index] * left[lot.step - 1] / max(left[0], 1e-9)
        else:
            due = lot.due_days * MINUTES_PER_DAY
        priority = study.products[index].priority if lot.priority is None else lot.priority
        rows.append((index, first_step[index] + lot.step - 1, priority, due))
    return np.array(rows, PLACED)


def closure_events(study: Study, start: float, end: float) -> np.ndarray:
    """In order of time."""
    known = _known_spans(study)
    if (start, end) not in known:
        parts = [np.empty(0, CLOSURE)]
        for station, (times, machines) in closures(study, start, end).items():
            parts.append(np.empty(len(times), CLOSURE))
            parts[-1]["time"], parts[-1]["station"], parts[-1]["machines"] = (
                times,
                station,
                machines,
            )
        known[start, end] = np.sort(np.concatenate(parts), order=["time", "station"])
    return known[start, end]


@per_study
def _known_spans(study: Study) -> dict[tuple[float, float], np.ndarray]:
    return {}
