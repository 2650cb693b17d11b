"""What the polynomials are written in.

Every variable is 0 in an empty fab and of the order of 1 in a busy one. Those that a pile of WIP
drives level off at 1, so that no power of them can run away.
"""

import math
from itertools import combinations_with_replacement
from typing import Annotated

import numpy as np
from pydantic import Field

from engine.compiled.jit import inlined, kernel
from engine.study.fields import Record

VARIABLES = {
    "q": "mean WIP old enough to leave, as a share of itself plus its usual size",
    "s": "the deviation of WIP, as a share of itself plus its usual size",
    "d": "mean output",
    "x": "releases in this step",
    "x1": "releases one raw process time before",
    "x2": "mean releases over the last raw process time",
    "x3": "mean releases over the two raw process times before that",
}
# A row of variables ends with a 1, which pads the terms of lower degree.
ONE = len(VARIABLES)
MOST_DEGREE = 3
# The columns of a state. HELD is the output that the polynomial asked for and could not have.
WIP, SPREAD, OUTPUT, HELD, STATE = range(5)
# The columns of the inputs, which go on with the four release variables.
RELEASES, YOUNG, _RATES = range(3)

Positive = Annotated[float, Field(gt=0)]


class Scales(Record):
    rate: Positive
    """Lots a step at full load: the unit of output and releases."""
    queue: Positive
    spread: Positive
    raw_steps: Annotated[float, Field(ge=0)]

    def packed(self) -> tuple[float, float, float]:
        return self.rate, self.queue, self.spread

    def inputs(self, releases: np.ndarray) -> np.ndarray:
        """By (step, column): all that depends on the releases alone."""
        ends = np.arange(len(releases) + 1.0)
        total = np.concatenate([[0], releases.cumsum()])

        def between(earlier: float, later: float) -> np.ndarray:
            return np.interp(ends[1:] - later, ends, total) - np.interp(
                ends[1:] - earlier, ends, total
            )

        delay, window = self.raw_steps, max(self.raw_steps, 1.0)
        rates = (
            releases,
            between(delay + 1, delay),
            between(window, 0) / window,
            between(3 * window, window) / (2 * window),
        )
        return np.column_stack([releases, between(delay, 0), *(r / self.rate for r in rates)])


def spread_of(variance: np.ndarray) -> np.ndarray:
    """The deviation, softened below one lot, where it would otherwise rise infinitely fast."""
    return np.sqrt(variance + 1) - 1


def variance_of(spread: np.ndarray) -> np.ndarray:
    return spread * (spread + 2)


def candidate_terms(degree: int) -> np.ndarray:
    """Each term's factors. There is no constant, so an empty fab stays empty."""
    terms = combinations_with_replacement(range(ONE + 1), degree)
    return np.array([term + (ONE,) * (MOST_DEGREE - degree) for term in terms][:-1])


def variables_along(scales: Scales, states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """By (step, variable), from the states that the steps start in."""
    rows = np.empty((len(inputs), ONE + 1))
    _fill_rows(scales.packed(), states, inputs, rows)
    return rows


def terms_along(variables: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """By (step, term)."""
    first, second, third = (variables[:, column] for column in factors.T)
    return first * second * third


@kernel
def _fill_rows(
    scales: tuple[float, float, float], states: np.ndarray, inputs: np.ndarray, rows: np.ndarray
) -> None:
    for step in range(len(rows)):
        fill_variables(scales, states[step], inputs[step], rows[step])


@inlined
def fill_variables(
    scales: tuple[float, float, float], state: np.ndarray, inputs: np.ndarray, row: np.ndarray
) -> None:
    rate, usual_queue, usual_spread = scales
    queue = state[WIP] + inputs[RELEASES] - inputs[YOUNG]
    row[0] = queue / (math.fabs(queue) + usual_queue)
    row[1] = state[SPREAD] / (state[SPREAD] + usual_spread)
    row[2] = state[OUTPUT] / rate
    for column in range(_RATES, len(inputs)):
        row[3 + column - _RATES] = inputs[column]
    row[ONE] = 1.0
