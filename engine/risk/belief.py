"""What the first periods' demand says about the rest.

The scenarios' own means and covariances stand for a normal prior, so the conjugate update is the
linear regression of later demand on earlier demand, whatever model drew them (an ensemble Kalman
update). A fresh scenario, shifted by the gain times the difference between what was seen and its
own first periods, is a draw from the posterior.
"""

import numpy as np

from engine.compiled.threads import slices
from engine.demand.model import Deliveries, DemandModel
from engine.progress import Progress
from engine.study import Study

# The gain's sampling error is in no interval, so it must be small beside the errors that are.
_SCENARIOS, _FEWEST_SCENARIOS, _MOST_VALUES = 65_536, 512, 16_000_000
_SLICE = 256
# Another product's demand counts where its correlation is this many standard errors from 0.
_TELLING = 4.5


class Belief:
    """A run's `signals` sum up its first demand: each product's latest delivery, the one before,
    the two before those, the four before those and so on, less their means."""

    def __init__(
        self, study: Study, demand: DemandModel, cut: int, seed: int, progress: Progress
    ) -> None:
        """`cut` is the first time step after the revision."""
        steps, lots = _ensemble(study, demand, seed, progress)
        self._past = int(np.searchsorted(steps, cut))
        self.steps = steps[self._past :] - cut
        past, future = lots[: self._past], lots[self._past :]
        self._spells = [
            (product, rows)
            for product in range(lots.shape[1])
            for rows in _doubling(np.flatnonzero(np.ptp(past[:, product], axis=1)))
        ]
        sums = self._sums(past)
        self._usual = sums.mean(axis=1, keepdims=True)
        owners = np.array([product for product, _ in self._spells], int)
        self.gain = np.zeros((*future.shape[:2], len(sums)))
        """By (later delivery, product, signal)."""
        for product in range(lots.shape[1]):
            progress.check()
            self.gain[:, product] = _gain(sums - self._usual, future[:, product], owners == product)

    def signals(self, deliveries: Deliveries) -> np.ndarray:
        """By (signal, replication)."""
        return self._sums(deliveries.lots) - self._usual

    def given(self, signals: np.ndarray, fresh: Deliveries) -> Deliveries:
        """The later demand of fresh scenarios, had they begun with these signals."""
        shift = self.gain @ (signals[:, None] - self.signals(fresh))
        totals = np.maximum((fresh.lots[self._past :] + shift).cumsum(axis=0), 0)
        # Whole lots and never negative: what one delivery cannot lose, the next ones do.
        lots = np.diff(np.rint(np.maximum.accumulate(totals, axis=0)), axis=0, prepend=0)
        return Deliveries(self.steps, lots.astype(np.float32))

    def gain_through(self, product: int, steps: np.ndarray) -> np.ndarray:
        """By (step, signal): the gain of a product's total demand up to each of these steps."""
        totals = np.pad(self.gain[:, product].cumsum(axis=0), ((1, 0), (0, 0)))
        return totals[np.searchsorted(self.steps, steps, side="right")]

    def _sums(self, lots: np.ndarray) -> np.ndarray:
        sums = [lots[rows, product].sum(axis=0, dtype=float) for product, rows in self._spells]
        return np.reshape(sums, (len(sums), lots.shape[2]))


def _ensemble(study: Study, demand: DemandModel, seed: int, progress: Progress) -> Deliveries:
    steps, one = demand.deliveries(study, seed, range(1))
    count = int(np.clip(_MOST_VALUES // one[:, :, 0].size, _FEWEST_SCENARIOS, _SCENARIOS))
    lots = np.empty((*one.shape[:2], count), np.float32)
    for part in slices(range(count), _SLICE):
        progress.report(part.start / count)
        drawn = demand.deliveries(study, seed, part).lots
        lots[:, :, part.start : part.stop] = drawn[:, :, : len(part)]
    return Deliveries(steps, lots)


def _doubling(rows: np.ndarray) -> list[np.ndarray]:
    spells = np.split(rows[::-1], 2 ** np.arange(len(rows).bit_length()))
    return [spell for spell in spells if len(spell)]


def _gain(signals: np.ndarray, future: np.ndarray, own: np.ndarray) -> np.ndarray:
    """By (delivery, signal). Chance correlations between products are left out."""
    future = future - future.mean(axis=1, keepdims=True, dtype=float)

    def fitted(used: np.ndarray) -> np.ndarray:
        gain, chosen = np.zeros((len(future), len(signals))), signals[used]
        gain[:, used] = future @ chosen.T @ np.linalg.pinv(chosen @ chosen.T, 1e-10, hermitian=True)
        return gain

    gain = fitted(own)
    ends = 2 ** np.arange(len(future).bit_length() + 1) - 1
    left = (future - gain @ signals).cumsum(axis=0)[np.minimum(ends, len(future) - 1)]
    by_chance = np.outer(left.std(axis=1), np.linalg.norm(signals, axis=1))
    telling = (np.abs(left @ signals.T) > _TELLING * by_chance + 1e-6).any(axis=0)
    return fitted(own | telling) if telling.any() else gain
