"""Follows the regimes through periods that the fit has not seen."""

import numpy as np

from engine.demand.ims_var.switching import filter_forward, log_densities
from engine.demand.ims_var.zeros import censored_densities


class RegimeFilter:
    """The forward filter under every posterior draw.

    It remembers each period's densities, since a backtest comes back to them from every origin.
    """

    def __init__(self, equations: np.ndarray, transitions: np.ndarray) -> None:
        self._equations = equations.reshape(-1, *equations.shape[2:])
        self._transitions = transitions
        self._densities: dict[bytes, np.ndarray] = {}

    def run(
        self, first: np.ndarray, rows: np.ndarray, zeros: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """By draw: the last period's probabilities, and each period's likeliest regime.

        `first` holds those of the first row before it is seen. `zeros` is by (period, product).
        """
        draws, regimes = first.shape
        densities = np.column_stack([self._of(*each) for each in zip(rows, zeros, strict=True)])
        filtered = np.empty((draws, len(rows), regimes))
        for draw, own in enumerate(densities.reshape(draws, regimes, -1)):
            filter_forward(own, self._transitions[draw], first[draw], filtered[draw])
        return filtered[:, -1].copy(), filtered.argmax(axis=2).astype(np.int8)

    def _of(self, row: np.ndarray, zeros: np.ndarray) -> np.ndarray:
        key = row.tobytes() + zeros.tobytes()
        if key not in self._densities:
            densities = np.empty(len(self._equations))
            if zeros.any():
                censored = len(row) - len(zeros) + np.flatnonzero(zeros)
                size = len(censored) + 1
                scratch = np.empty((size, len(zeros))), np.empty((size, size))
                censored_densities(self._equations, row, censored, *scratch, densities)
            else:
                log_densities(row[:, None], self._equations, np.empty(1), densities[:, None])
            self._densities[key] = densities
        return self._densities[key]
