"""One account of the regimes, from draws that each number them in their own way."""

import numpy as np

from engine.demand.ims_var.records import Regime, Regimes

_CANDIDATES = 20


def summarise_regimes(values: np.ndarray, states: np.ndarray, now: np.ndarray) -> Regimes:
    """`states` is by (draw, period), and lacks the first periods, which serve only as lags.

    The draws' regimes are matched to those of the most typical draw, and then vote.
    """
    count = now.shape[1]
    candidates = states[:: max(len(states) // _CANDIDATES, 1)]
    typical = min(candidates, key=lambda each: _disagreement(states, each, count))
    overlaps = _overlaps(states, typical, count)
    matches = overlaps.argmax(axis=2)
    matched = np.take_along_axis(matches, states.astype(int), axis=1)
    votes = np.array([(matched == regime).sum(axis=0) for regime in range(count)])
    labels = np.pad(votes.argmax(axis=0), (values.shape[1] - states.shape[1], 0), mode="edge")

    used = sorted(np.unique(labels), key=lambda each: values[:, labels == each].sum(axis=0).mean())
    # A regime that a draw never visits matches none.
    today = np.bincount(matches.ravel(), (now * overlaps.any(axis=2)).ravel(), minlength=count)
    today = today / today[used].sum()
    spells = np.bincount(labels[np.diff(labels, prepend=-1) != 0])
    periods = np.bincount(labels)
    return Regimes(
        regimes=tuple(
            Regime(
                mean=values[:, labels == each].mean(axis=1).tolist(),
                share=periods[each] / len(labels),
                usual_length=periods[each] / spells[each],
                probability_now=today[each],
            )
            for each in used
        ),
        labels=tuple(map(used.index, labels)),
    )


def _overlaps(states: np.ndarray, other: np.ndarray, count: int) -> np.ndarray:
    """Periods in common, by (draw, its regime, the other's regime)."""
    cells = (np.arange(len(states))[:, None] * count + states) * count + other
    return np.bincount(cells.ravel(), minlength=len(states) * count**2).reshape(-1, count, count)


def _disagreement(states: np.ndarray, other: np.ndarray, count: int) -> float:
    """Binder's loss, up to a constant: pairs of periods that only one of two draws joins."""
    together = (_overlaps(states, other, count) ** 2).sum() / len(states)
    return float((np.bincount(other) ** 2).sum() - 2 * together)
