"""Runs a study's warm-up on the simulation and on the flow network, to map one onto the other."""

import threading
from collections import OrderedDict

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.streams import child_seed
from engine.compiled.threads import slices
from engine.des import model as des
from engine.des.givens import closure_events
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.metamodel.flow.draws import Draws, Flow
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.opening import OpeningMap, fit_opening, move_opening
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.flow.state import OPENING_BLUR, OPENING_RELEASED, OPENING_WIP
from engine.progress import Progress
from engine.study import Study

_EVENTS = 30e6
# With fewer replications, the map's own noise would be more than the error that it mends.
_FEWEST, _MOST = 512, 4_096
_OPENING = 1 << 29
_KEPT = 16

_maps: OrderedDict[tuple, OpeningMap | None] = OrderedDict()
_making = threading.Lock()


def opening_map(
    study: Study, network: Network, correction: Correction | None, seed: int, progress: Progress
) -> OpeningMap | None:
    """Made when a warm-up is first met, in about a second. None where it would not help."""
    horizon = study.horizon
    if horizon.releases != "even" or not study.warm_up_minutes:
        return None
    rates = tuple(product.warm_up_rate / horizon.period_days for product in study.products)
    closed = closure_events(study, -study.warm_up_minutes, 0.0).tobytes()
    model = (study.fab_hash(), seed, correction, *(np.asarray(part).tobytes() for part in network))
    key = (study.warm_up_minutes, rates, closed, *model)
    with _making:
        if key not in _maps:
            _maps[key] = _fitted(study, network, correction, child_seed(seed, _OPENING), progress)
            if len(_maps) > _KEPT:
                _maps.popitem(last=False)
        _maps.move_to_end(key)
        return _maps[key]


def reopen(flow: Flow, opening: OpeningMap) -> None:
    lots = np.minimum(opening.lots(_blurred(flow)), flow.opening[OPENING_RELEASED])
    move_opening(flow.paths, lots - flow.opening[OPENING_WIP])


def _fitted(
    study: Study, network: Network, correction: Correction | None, seed: int, progress: Progress
) -> OpeningMap | None:
    # One period more, of one step, lets the model look a little past time 0.
    horizon = study.horizon
    brief = horizon.model_copy(update={"periods": 1, "step_hours": 24 * horizon.period_days})
    study = study.model_copy(update={"horizon": brief})
    going_on = np.array([[product.warm_up_rate] for product in study.products])
    layout, schedule = lay_out(study), release_schedule(study, going_on)
    count = int(min(_EVENTS / (des.expected_events(layout, schedule) + 1), _MOST))
    if count < _FEWEST:
        return None
    simulated, blurred = [], []
    for part in slices(range(count - count % LANES), LANES):
        simulated.append(des.run(layout, schedule, 1, 0, seed, part, progress).first_wip.T)
        blurred.append(_blurred(Draws(study, network, correction, seed, part).run(going_on)))
    return fit_opening(np.hstack(simulated), np.hstack(blurred))


def _blurred(flow: Flow) -> np.ndarray:
    return flow.opening[OPENING_WIP].astype(float) + flow.opening[OPENING_BLUR]
