"""A formula for what the second stage costs from any state, as a control variate.

Net stock is taken to be normal, with the spread that it has from the mean state, and with a mean
that moves with the state and the releases. Simulation then has only to find what the formula
misses, which differs far less between states than the cost does, however many products there are.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.progress import Progress
from engine.risk.plan_runs import States
from engine.risk.second_stage import FROZEN, REVISED, SecondStage

_READINGS_PER_PERIOD, _MOST_READINGS = 4, 96
_LEAST_SPREAD = 0.3


class Sketched(NamedTuple):
    """By state. Each is right only up to a constant."""

    cost: np.ndarray
    tail_cost: np.ndarray
    late: np.ndarray
    added: np.ndarray  # lots, to the releases


class Sketch:
    def __init__(
        self, stage: SecondStage, level: float, count: int, seed: int, progress: Progress
    ) -> None:
        self._stage, horizon = stage, stage.study.horizon
        self._usual = States(*(rows.mean(axis=1, keepdims=True) for rows in stage.first.states))
        self._tail = NormalDist().pdf(NormalDist().inv_cdf(level)) / (1 - level)
        readings = min(_READINGS_PER_PERIOD * horizon.periods, _MOST_READINGS, horizon.steps)
        held, self._held_share = _thinned(horizon.steps, readings)
        due, self._due_share = _thinned(len(stage.first.belief.steps), _MOST_READINGS)
        self._steps = np.concatenate([held, stage.first.belief.steps[due]])
        self._held = len(held)

        study, plan = stage.started(self._usual), stage.releases(self._usual, FROZEN)
        ledger, stocks, sizes = stage.account(study).ledger, [], []
        for paths, asked, size in stage.paths(study, self._usual, [plan], count, seed, progress):
            stocks.append(ledger.net_stock(paths[0], asked)[self._steps, :, :size])
            sizes.append(asked.lots[due, :, :size])
        stock = np.concatenate(stocks, axis=2, dtype=float)
        self._mean, self._spread = stock.mean(axis=2), np.hypot(stock.std(axis=2), _LEAST_SPREAD)
        self._sizes = np.concatenate(sizes, axis=2).mean(axis=2)

    def of(self, states: States, policy: int, progress: Progress) -> Sketched:
        stage, held = self._stage, self._held
        study, horizon = stage.study, stage.study.horizon
        periods = self._steps // horizon.steps_per_period
        days = horizon.period_days * stage.weights
        stock_prices = (study.by_period("stock_cost_per_day") * days)[:, periods[:held]]
        stock_prices *= self._held_share / horizon.steps_per_period
        wip_prices = (study.by_period("wip_cost_per_day") * days)[:, : stage.planned]
        changes = stage.rule.changes(states) * (policy == REVISED)
        cost, variance, late = np.zeros((3, states.wip.shape[1]))
        for at, product in enumerate(study.products):
            progress.check()
            mean = self._mean[:, at, None] + self._moved(at, states, changes[at])
            spread = self._spread[:, at, None]
            stock, stock_slope = _positive_part(mean[:held], spread[:held])
            short, short_slope = _positive_part(-mean[held:], spread[held:])
            older, older_slope = _positive_part(-mean[held:] - self._sizes[:, [at]], spread[held:])
            late_prices = product.late_cost * self._due_share * stage.weights[periods[held:]]
            per_start = wip_prices[at] * stage.rule.lead[at]
            per_start += product.start_cost * stage.weights[: stage.planned]
            cost += stock_prices[at] @ stock + late_prices @ (short - older)
            cost += per_start @ changes[at]
            late += self._due_share * (short - older).sum(axis=0)
            slope = stock_prices[at] @ stock_slope - late_prices @ (short_slope - older_slope)
            variance += slope**2
        return Sketched(cost, cost + self._tail * np.sqrt(variance), late, changes.sum(axis=(0, 1)))

    def _moved(self, product: int, states: States, changes: np.ndarray) -> np.ndarray:
        """By (reading, state): how far net stock lies from that of the mean state."""
        stage = self._stage
        wip, stock, signals = (a - b for a, b in zip(states, self._usual, strict=True))
        now = (self._steps[:, None] + 1) / stage.study.horizon.steps_per_period
        lead, good = max(stage.rule.lead[product], 1e-9), stage.rule.yields[product]
        output = np.minimum(now / lead, 1) * np.sqrt(good) * wip[product]
        output += np.clip(now - lead - np.arange(len(changes)), 0, 1) @ (good * changes)
        asked = stage.first.belief.gain_through(product, self._steps) @ signals
        return stock[product] + output - asked


def _thinned(count: int, most: int) -> tuple[np.ndarray, float]:
    """Evenly spread positions, and how many each stands for."""
    kept = min(count, most)
    return ((np.arange(kept) + 0.5) * count / kept).astype(int), count / kept


def _positive_part(mean: np.ndarray, spread: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of a normal variable's positive part, and how it moves with one deviation."""
    from scipy.special import ndtr

    score = np.clip(mean / spread, -8, 8)
    chance = ndtr(score)
    return mean * chance + spread * np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi), spread * chance
