"""Fits the correction by ridge regression, as firmly as runs that were left out bear out."""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.flow.correction import TERMS, Terms, snapshot_mark
from engine.metamodel.flow.evidence import Evidence, Outcome, usual_state, wip_gaps
from engine.metamodel.flow.parameters import Correction
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import load_per_lot

_RIDGES = 10.0 ** np.arange(-6, 3.5, 0.5)
_FOLDS = 8
# It is left out unless it takes this share off the squared error.
_LEAST_GAIN = 0.02


def blank_correction(study: Study, evidence: Sequence[Evidence]) -> Correction:
    """With the time scales and the load of the steady run."""
    rates = next(each for each in evidence if each.run.steady).run.rates_by_window()[0]
    return Correction(
        cycle_minutes=usual_state(study, evidence)[0].tolist(),
        usual_load=(load_per_lot(study) @ rates).max() * study.horizon.period_minutes,
        snapshot_mark=snapshot_mark(study),
        weights=((0.0,) * TERMS,) * len(rates),
        most_lots=(0.0,) * len(rates),
    )


def refit_correction(
    prior: Correction, evidence: Sequence[Evidence], replays: Sequence[Outcome], progress: Progress
) -> Correction | None:
    """`replays` have no correction. The weights are drawn towards the prior's."""
    terms = [Terms(prior, each.run.study, each.run.releases) for each in evidence]
    gaps = wip_gaps(evidence, replays)
    focus = np.array([each.run.focus for each in evidence])
    weights = np.array(prior.weights)
    for product, row in enumerate(weights):
        progress.check()
        own = np.array([each.of(product).T[1:] for each in terms])
        row += _ridge(own, gaps[:, :, product] - own @ row, focus)
    if not weights.any():
        return None
    most = np.maximum(np.abs(gaps).max(axis=(0, 1)), prior.most_lots)
    fitted = {"weights": tuple(map(tuple, weights.tolist())), "most_lots": tuple(most.tolist())}
    return prior.model_copy(update=fitted)


def _ridge(inputs: np.ndarray, gaps: np.ndarray, focus: np.ndarray) -> np.ndarray:
    """From (run, time step, term) and (run, time step). A run that is hard to meet counts less."""
    scales = (
        np.sqrt(np.quantile((inputs**2).mean(axis=1), 0.8, axis=0))
        + 1e-3 * inputs.std(axis=(0, 1))
        + 1e-9
    )
    inputs, weights = inputs / scales, np.zeros(len(scales))
    grams, crosses = inputs.transpose(0, 2, 1) @ inputs, np.einsum("rst,rs->rt", inputs, gaps)
    for _ in range(3):
        misses = ((gaps - inputs @ weights) ** 2).mean(axis=1)
        trust = focus / (misses + np.median(misses) + 1e-9)
        trust /= trust.sum() * gaps.shape[1]
        gram, cross = (
            np.array(
                [np.tensordot(trust[fold::_FOLDS], sums[fold::_FOLDS], 1) for fold in range(_FOLDS)]
            )
            for sums in (grams, crosses)
        )
        ridges = _RIDGES[:, None, None] * np.eye(len(scales))
        others = gram.sum(axis=0) - gram[:, None] + ridges
        fits = np.linalg.solve(others, (cross.sum(axis=0) - cross)[:, None, :, None])[..., 0]
        gains = 2 * np.einsum("fkt,ft->k", fits, cross) - np.einsum(
            "fks,fst,fkt->k", fits, gram, fits
        )
        if gains.max() <= _LEAST_GAIN * trust @ (gaps**2).sum(axis=1):
            return np.zeros(len(scales))
        weights = np.linalg.solve(gram.sum(axis=0) + ridges[gains.argmax()], cross.sum(axis=0))
    return weights / scales
