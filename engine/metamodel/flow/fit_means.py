"""Fits the parameters that set where lots are, and how many.

By Little's law, the lots that the fluid queues leave out are a flow times a wait. So each station
and each product is one small linear regression, however large the fab.
"""

from collections.abc import Sequence

import numpy as np

from engine.des import floor
from engine.metamodel.design import STEPS_PER_WINDOW, WINDOWS
from engine.metamodel.flow.evidence import Evidence, Outcome, wip_gaps, without_luck
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, StationFit
from engine.metamodel.flow.probe import FLOW, HELD, QUEUED, UNSETTLED
from engine.metamodel.flow.visits import route_visits
from engine.study import Study
from engine.study.capacity import raw_process_minutes

# From the wait at each knot, to the first wait and each change of slope.
_RISES = np.diff(np.eye(len(KNOTS)), axis=0)
_SLOPES = _RISES / np.diff(KNOTS)[:, None]
_BENDS = np.vstack([np.eye(1, len(KNOTS)), np.diff(_SLOPES, axis=0, prepend=0)])
# How firmly each kind of term is held to its prior, against the data.
_RISE_PRIOR, _HELD_PRIOR = 0.01, 0.05
_WEIGHED_WINDOWS = 13
_SMOOTHING_PER_STEP, _MOST_SMOOTHING = 3e-4, 0.1
_BORROWED = 0.002
_CROWDED = 0.95


def refit_setups(parameters: FlowParameters, evidence: Sequence[Evidence]) -> FlowParameters:
    """Setups limit capacity as they are with long queues, which is when dispatching saves most."""
    gauges = np.concatenate([each.simulated.stations for each in evidence])
    queue = gauges[..., floor.QUEUED]
    crowded = queue >= np.quantile(queue, _CROWDED, axis=0)
    busy, setup = ((gauges[..., row] * crowded).sum(axis=0) for row in (floor.BUSY, floor.SETUP))
    shares = setup / np.maximum(busy - setup, 0.01 * setup + 1e-12)
    stations = tuple(
        fit.model_copy(update={"setup_share": share})
        for fit, share in zip(parameters.stations, shares.tolist(), strict=True)
    )
    return parameters.model_copy(update={"stations": stations})


def refit_stations(
    parameters: FlowParameters,
    study: Study,
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
) -> FlowParameters:
    gauges, visits = (
        np.concatenate([each.simulated.stations for each in evidence]),
        route_visits(study),
    )

    def station_means(values: np.ndarray) -> np.ndarray:
        at, count = visits.station, len(study.stations)
        return (np.bincount(at, values * visits.share, count) + 1e-12) / (
            np.bincount(at, visits.share, count) + 1e-12
        )

    # The fluid still carries the lots that were scrapped, and passes a station once for all laps.
    waiting = (gauges[..., floor.QUEUED] + gauges[..., floor.STALLED]) / np.minimum(
        station_means(visits.real), 1
    )
    process_minutes = station_means(visits.minutes / np.maximum(visits.share, 1e-9))
    probe = np.concatenate([each.stations for each in replays])
    # On a long route a wait may also borrow from the steps around it.
    process_minutes += _BORROWED * raw_process_minutes(study).min()
    # What a wait has above its least blurs the flow, and on a long route that adds up.
    steps = max(len(product.route) for product in study.products)
    smoothing = np.clip(_SMOOTHING_PER_STEP * steps, _RISE_PRIOR, _MOST_SMOOTHING)
    luck = np.concatenate([each.luck.queued for each in replays])
    waiting = probe[..., QUEUED] + without_luck(waiting - probe[..., QUEUED], luck)
    focus = np.repeat([each.run.focus for each in evidence], WINDOWS)
    stations = tuple(
        _refit(
            fit,
            waiting[:, at],
            probe[:, at],
            focus,
            parameters.tick_minutes,
            process_minutes[at],
            smoothing,
        )
        for at, fit in enumerate(parameters.stations)
    )
    return parameters.model_copy(update={"stations": stations})


def _refit(
    fit: StationFit,
    waiting: np.ndarray,
    probe: np.ndarray,
    focus: np.ndarray,
    tick: float,
    process_minutes: float,
    smoothing: float,
) -> StationFit:
    from scipy.ndimage import uniform_filter1d
    from scipy.optimize import lsq_linear

    if probe[:, FLOW].max() < 1e-6:
        return fit
    # Errors count relative to the queue, since long queues are noisy and owe little to the wait.
    # Either queue of a single window would favour the samples in which it came out low.
    around = uniform_filter1d(probe[:, QUEUED].reshape(-1, WINDOWS), _WEIGHED_WINDOWS).ravel()
    weights = focus / (np.abs(around) + 2 * np.median(np.abs(waiting)) + 0.05)
    columns = [probe[:, FLOW:] @ _BENDS, probe[:, UNSETTLED], probe[:, HELD] * (fit.held_lots > 0)]
    terms = np.column_stack(columns) * weights[:, None]
    unexplained = (waiting - probe[:, QUEUED] - probe[:, HELD]) * weights

    # The wait at each knot, its lagging part, and the held lots' growth as a share.
    least = [-process_minutes / tick] * len(KNOTS) + [0, -0.7]
    most = [np.inf] * (len(KNOTS) + 1) + [3]
    flow, held = np.linalg.norm(probe[:, FLOW] * weights), np.linalg.norm(terms[:, -1])
    priors = np.diag([0.0] * len(KNOTS) + [_RISE_PRIOR * flow, _HELD_PRIOR * held + 1e-9])
    priors[: len(KNOTS) - 1, : len(KNOTS)] = smoothing * flow * _RISES
    matrix, target = np.vstack([terms, priors]), np.pad(unexplained, (0, len(priors)))
    *wait, lagging, more_held = lsq_linear(matrix, target, (least, most), method="bvls").x.tolist()
    return fit.model_copy(
        update={
            "wait_minutes": tuple(each * tick for each in wait),
            "lagging_minutes": lagging * tick,
            "held_lots": max(fit.held_lots * (1 + more_held), 0.0),
        }
    )


def refit_delays(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    """Put what the stations leave of each product's WIP down to a delay of its own."""
    model, gap = (
        by_step.reshape(-1, STEPS_PER_WINDOW, by_step.shape[-1]).mean(axis=1)
        for by_step in (np.array([each.mean_wip for each in replays]), wip_gaps(evidence, replays))
    )
    flow = np.concatenate([each.run.rates_by_window() for each in evidence])
    total = model.sum(axis=1, keepdims=True)
    focus = np.repeat([each.run.focus for each in evidence], WINDOWS)[:, None]
    weighted = flow * (focus / (total + np.median(total) + 0.05)) ** 2
    changes = (weighted * gap).sum(axis=0) / ((weighted * flow).sum(axis=0) + 1e-30)
    products = tuple(
        fit.model_copy(update={"delay_minutes": fit.delay_minutes + change})
        for fit, change in zip(parameters.products, changes.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products})
