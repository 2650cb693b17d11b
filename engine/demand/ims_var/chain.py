"""One chain of the blocked Gibbs sampler."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.demand.ims_var.equations import Prior, draw_equations, draw_own_lags, solve_product
from engine.demand.ims_var.records import Settings
from engine.demand.ims_var.switching import (
    count_visits,
    draw_transitions,
    filter_forward,
    log_densities,
    sample_backward,
)
from engine.demand.ims_var.variates import new_cursor
from engine.demand.ims_var.zeros import draw_censored

# What each sweep records: the log likelihood, and the next period's expected total.
TRACED = 2
# The prior's variances, as multiples of the errors': of a regime's level, and of all that one
# lag adds. More products so get more shrinkage, as in Banbura, Giannone and Reichlin (2010).
LEVEL_VARIANCE = 9.0
LAG_VARIANCE = 0.1
# The prior of the errors' covariance is worth this many periods.
PRIOR_PERIODS = 2.0


class Chain(NamedTuple):
    rows: np.ndarray
    columns: np.ndarray
    next_row: np.ndarray
    zeros: np.ndarray
    floor: np.ndarray
    periods_with_zeros: np.ndarray
    concentrations: tuple[float, float, float]
    prior: Prior
    cursor: np.ndarray
    states: np.ndarray
    equations: np.ndarray
    popularity: np.ndarray
    transitions: np.ndarray
    filtered: np.ndarray
    # Scratch.
    densities: np.ndarray
    moments: np.ndarray
    by_period: np.ndarray
    by_regime: np.ndarray
    by_product: np.ndarray


def minnesota_prior(rows: np.ndarray, products: int) -> Prior:
    """Centred on an autoregression for each product alone, and scaled by its errors."""
    order = (rows.shape[1] - 1) // products - 1
    before, now = rows[:, 1 : 1 + products], rows[:, -products:]
    slope = (before * now).sum(axis=0) / ((before**2).sum(axis=0) + 1)
    variance = np.maximum((now - slope * before).var(axis=0), 0.01)
    lags = np.repeat(np.arange(1, order + 1), products)
    return Prior(
        precision=np.append(1 / LEVEL_VARIANCE, products * lags**2 / LAG_VARIANCE),
        scatter=PRIOR_PERIODS * variance,
        freedom=products + 1 + PRIOR_PERIODS,
        own_lags=np.zeros(order * products),
    )


def start_chain(
    lagged: np.ndarray, zeros: np.ndarray, settings: Settings, number: int, key: int
) -> Chain:
    """Chains start far apart: from few regimes or many, split by demand or by time."""
    rows, regimes = lagged[:-1].copy(), settings.most_regimes
    periods, width = rows.shape
    products = zeros.shape[1]
    by_demand = rows[:, -products:].sum(axis=1).argsort(kind="stable").argsort()
    rank = np.arange(periods) if number % 2 else by_demand
    groups = min(regimes, 2 + number // 2)
    return Chain(
        rows=rows,
        columns=rows.T.copy(),
        next_row=lagged[-1].copy(),
        zeros=zeros,
        floor=rows[:, -products:].min(axis=0),
        periods_with_zeros=np.flatnonzero(zeros.any(axis=1)),
        concentrations=(settings.alpha, settings.eta, settings.stickiness),
        prior=minnesota_prior(rows, products),
        cursor=new_cursor(key),
        states=(rank * groups // periods).astype(np.int8),
        equations=np.zeros((regimes, products, width)),
        popularity=np.full(regimes, 1 / regimes),
        transitions=np.empty((regimes, regimes)),
        filtered=np.empty((periods, regimes)),
        densities=np.empty((regimes, periods)),
        moments=np.zeros((width, width)),
        by_period=np.empty(periods),
        by_regime=np.empty(regimes),
        by_product=np.empty(products),
    )


def split_regimes(chain: Chain) -> None:
    """Halve the regimes by demand, the largest first, while there is room. For warming up only.

    The sampler readily empties a regime that is not needed, but is slow to open one that is.
    """
    totals = chain.rows[:, -len(chain.floor) :].sum(axis=1)
    visits = np.bincount(chain.states, minlength=len(chain.popularity))
    largest = np.argsort(-visits, kind="stable")
    for regime, unused in zip(largest, np.flatnonzero(visits == 0), strict=False):
        # A half with fewer periods than products would be explained too well ever to be emptied.
        if visits[regime] > 2 * len(chain.floor):
            own = chain.states == regime
            chain.states[own & (totals > np.median(totals[own]))] = unused


@kernel
def sweep(chain: Chain, trace: np.ndarray) -> None:
    """Make one sweep for each row of `trace`, and fill it."""
    states, cursor, scratch = chain.states, chain.cursor, chain.by_regime
    equations, transitions = chain.equations, chain.transitions
    for at in range(len(trace)):
        draw_transitions(
            states, chain.concentrations, cursor, scratch, chain.popularity, transitions
        )
        for regime in range(len(equations)):
            draw_equations(
                chain.rows, states, regime, chain.prior, cursor, chain.moments, equations[regime]
            )
        log_densities(chain.columns, equations, chain.by_period, chain.densities)
        trace[at, 0] = filter_forward(
            chain.densities, transitions, chain.popularity, chain.filtered
        )
        sample_backward(chain.filtered, transitions, cursor, scratch, states)
        trace[at, 1] = _expected_total(equations, transitions[states[-1]], chain.next_row)
        _redraw_zeros(chain)
        # Unused regimes are integrated out here, and drawn afresh before they are next needed.
        count_visits(states, scratch)
        draw_own_lags(equations, scratch, chain.prior, cursor)


@inlined
def _redraw_zeros(chain: Chain) -> None:
    for at in range(len(chain.periods_with_zeros)):
        period = chain.periods_with_zeros[at]
        equations, row = chain.equations[chain.states[period]], chain.rows[period]
        draw_censored(
            equations, chain.zeros[period], chain.floor, chain.cursor, chain.by_product, row
        )
        for j in range(len(row) - len(chain.floor), len(row)):
            chain.columns[j, period] = row[j]


@inlined
def _expected_total(equations: np.ndarray, chances: np.ndarray, row: np.ndarray) -> float:
    regimes, products, width = equations.shape
    total = 0.0
    for regime in range(regimes):
        for product in range(products):
            value = solve_product(equations[regime], row, product, 0.0)
            row[width - products + product] = value
            total += chances[regime] * value
    return total
