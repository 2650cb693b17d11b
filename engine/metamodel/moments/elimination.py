"""Least squares with backward elimination (Li 2015, Appendix C)."""

import warnings

import numpy as np

from engine.progress import Progress

SIGNIFICANCE = 0.05
_COLLINEAR = 1e-7


def eliminate(
    terms: np.ndarray, target: np.ndarray, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Drop the least significant term until all are significant.

    `terms` is by (row, term). Gives the positions of the terms kept, and their coefficients.
    """
    from statsmodels.regression.linear_model import OLS

    # The triangle of a QR factorisation has the same least squares as all the rows, at less cost.
    triangle = np.asarray(np.linalg.qr(np.column_stack([terms, target]), mode="r"))
    kept = _independent(triangle[:, :-1], len(target))
    while kept and target.any():
        progress.check()
        model = OLS(triangle[:, -1], triangle[:, kept], hasconst=False)
        model.df_resid = len(target) - len(kept)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            fit = model.fit(method="qr")
            # A perfect fit leaves 0 / 0 for a term that it does not need.
            chances = np.nan_to_num(fit.pvalues, nan=1.0)
        if chances.max() <= SIGNIFICANCE:
            return np.array(kept), fit.params
        del kept[chances.argmax()]
    return np.zeros(0, int), np.zeros(0)


def _independent(terms: np.ndarray, rows: int) -> list[int]:
    """Leave out terms that others add up to, as when two release variables are the same."""
    from scipy.linalg import qr

    pivoted, order = qr(terms, mode="r", pivoting=True)
    sizes = abs(np.diag(pivoted))
    rank = min(np.count_nonzero(sizes > _COLLINEAR * sizes[0]), rows // 2)
    return sorted(order[:rank].tolist())
