"""Runs the equations that feed back on themselves: mean WIP, its spread, and mean output.

    output(t) = rate x polynomial
    wip(t)    = wip(t - 1) + releases(t) - output(t)           (Li 2015, equation D.1)
    spread(t) = spread(t - 1) + rate x polynomial

Output is held between 0 and what the fab has, and the spread at 0 or more.
"""

import sys
from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.metamodel.moments.variables import (
    HELD,
    ONE,
    OUTPUT,
    RELEASES,
    SPREAD,
    STATE,
    WIP,
    fill_variables,
)

_NUDGE = 1e-6
# Far above any real output, in units of the full rate. It keeps a bad trial fit finite.
_CEILING = 10.0


class Anchors(NamedTuple):
    """Every so many steps, a run goes on from a given state in place of its own."""

    states: np.ndarray  # before each step
    every: int


_EMPTY_FAB = Anchors(np.zeros((1, STATE)), sys.maxsize)


class Recursion(NamedTuple):
    scales: tuple[float, float, float]
    factors: np.ndarray  # by (term, factor): the terms of output, then those of the spread
    coefficients: np.ndarray
    output_terms: int

    def run(self, inputs: np.ndarray, anchors: Anchors = _EMPTY_FAB) -> np.ndarray:
        """The empty fab's state, then the state after each step."""
        states = np.zeros((len(inputs) + 1, STATE))
        _run(self, inputs, anchors, np.empty(ONE + 1), states)
        return states

    def slopes(
        self, inputs: np.ndarray, states: np.ndarray, stride: int, anchors: Anchors = _EMPTY_FAB
    ) -> np.ndarray:
        """By (every `stride`-th step, state, coefficient): how the run's states move with each."""
        slopes = np.zeros((len(inputs) // stride, STATE, len(self.coefficients)))
        carried, nudged = np.zeros((2, *slopes.shape[1:])), np.empty((2, STATE))
        _slopes(self, inputs, anchors, states, stride, np.empty(ONE + 1), nudged, carried, slopes)
        return slopes


@inlined
def _term(recursion: Recursion, row: np.ndarray, term: int) -> float:
    factors = recursion.factors
    return row[factors[term, 0]] * row[factors[term, 1]] * row[factors[term, 2]]


@kernel
def _advance(
    recursion: Recursion, state: np.ndarray, inputs: np.ndarray, row: np.ndarray, new: np.ndarray
) -> None:
    fill_variables(recursion.scales, state, inputs, row)
    rate, output, change = recursion.scales[0], 0.0, 0.0
    for term in range(recursion.output_terms):
        output += recursion.coefficients[term] * _term(recursion, row, term)
    for term in range(recursion.output_terms, len(recursion.coefficients)):
        change += recursion.coefficients[term] * _term(recursion, row, term)
    present = state[WIP] + inputs[RELEASES]
    new[OUTPUT] = min(max(rate * output, 0.0), present, rate * _CEILING)
    new[WIP] = present - new[OUTPUT]
    new[SPREAD] = max(state[SPREAD] + rate * change, 0.0)
    new[HELD] = rate * output - new[OUTPUT]


@kernel
def _run(
    recursion: Recursion, inputs: np.ndarray, anchors: Anchors, row: np.ndarray, states: np.ndarray
) -> None:
    for step in range(len(inputs)):
        start = states[step] if step % anchors.every else anchors.states[step]
        _advance(recursion, start, inputs[step], row, states[step + 1])


@kernel
def _slopes(
    recursion: Recursion,
    inputs: np.ndarray,
    anchors: Anchors,
    states: np.ndarray,
    stride: int,
    row: np.ndarray,
    nudged: np.ndarray,
    carried: np.ndarray,
    slopes: np.ndarray,
) -> None:
    """The chain rule, forward in time. One step's own derivatives are finite differences."""
    terms = len(recursion.coefficients)
    for step in range(len(slopes) * stride):
        old, new = carried[step % 2], carried[1 - step % 2]
        anchored = step % anchors.every == 0
        start = anchors.states[step] if anchored else states[step]
        _advance(recursion, start, inputs[step], row, nudged[1])
        for term in range(terms):
            direct = recursion.scales[0] * _term(recursion, row, term)
            of_output = term < recursion.output_terms
            new[OUTPUT, term] = direct if of_output and nudged[1, HELD] == 0 else 0.0
            new[HELD, term] = direct if of_output and nudged[1, HELD] != 0 else 0.0
            new[WIP, term] = -new[OUTPUT, term]
            new[SPREAD, term] = direct if not of_output and nudged[1, SPREAD] > 0 else 0.0
        for cause in range(0 if anchored else HELD):
            for part in range(STATE):
                nudged[0, part] = start[part] + (_NUDGE if part == cause else 0.0)
            _advance(recursion, nudged[0], inputs[step], row, nudged[1])
            for effect in range(STATE):
                slope = (nudged[1, effect] - states[step + 1, effect]) / _NUDGE
                for term in range(terms):
                    new[effect, term] += slope * old[cause, term]
        if (step + 1) % stride == 0:
            for part in range(STATE):
                for term in range(terms):
                    slopes[step // stride, part, term] = new[part, term]
