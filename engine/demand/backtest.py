"""A rolling backtest: forecasts from past periods, scored on what came next."""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.compiled.threads import map_in_order
from engine.demand.fit import MODELS, TITLES
from engine.demand.fitting import check_history, fit_demand
from engine.demand.history import History, Series
from engine.demand.outlook import Backtest, Score
from engine.demand.series.screening import LEAST_TO_FIT
from engine.errors import InputError
from engine.progress import Progress

LEAST_PERIODS = LEAST_TO_FIT + 8
LOW, HIGH = 0.05, 0.95
_MOST_HORIZON = 8
_MOST_ORIGINS = 40
_FITS = 2
_PATHS = 256
_ENOUGH_COVERAGE = 0.85
# What a model may lose on the score, and still be preferred for its sounder intervals.
_CLOSE = 1.05


def backtest(
    history: History,
    *,
    models: Sequence[str] = MODELS,
    origins: Sequence[int] | None = None,
    fits: int = _FITS,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Score the models, and always the naive one, by default on the history's second half.

    An origin is the number of periods that a trial forecast knows. Each model is fitted `fits`
    times, and between fits only follows the new values.
    """
    progress = progress or Progress()
    check_history(history)
    count, span = history.periods, on_sale(history)
    if len(span) < LEAST_PERIODS:
        raise InputError(f"a backtest needs {LEAST_PERIODS} periods, not {len(span)}")
    if origins is None:
        spaced = np.linspace(span[max(len(span) // 2, LEAST_TO_FIT)], span[-1], _MOST_ORIGINS)
        origins = spaced.round().astype(int).tolist()
    origins = sorted(set(origins))
    if not origins or origins[0] < 1 or origins[-1] >= count:
        raise InputError(f"a backtest's origins must be from 1 to {count - 1}")
    horizon = min(_MOST_HORIZON, len(span) // 6, count - origins[0])
    models = list(dict.fromkeys(["naive", *models]))
    runs = np.array_split(origins, min(max(fits, 1), len(origins)))

    def trial(piece: tuple[str, np.ndarray]) -> np.ndarray:
        # Reports come from this thread alone, so a piece only watches for a cancel.
        quiet = Progress()
        quiet.stop_flag = progress.stop_flag
        return _trial(history, piece[0], piece[1].tolist(), horizon, seed, quiet)

    pieces = [(model, run) for model in models for run in runs]
    results = np.concatenate(list(map_in_order(trial, pieces, threads, progress)))
    by_model = dict(zip(models, np.split(results, len(models)), strict=True))
    scales = np.array([_scale(each) for each in history.series])[:, None]
    naive = _mean(by_model["naive"][:, 0] / scales)
    scores = tuple(
        _score(model, cells[:, 0] / scales, cells[:, 1], naive) for model, cells in by_model.items()
    )
    recommended, reason = recommend(scores)
    return Backtest(
        scores=scores,
        recommended=recommended,
        reason=reason,
        origins=tuple(origins),
        horizon=horizon,
    )


def on_sale(history: History) -> range:
    """The periods from the first product's launch to the last one's end."""
    firsts, ends = zip(*(each.life for each in history.series), strict=True)
    return range(min(firsts), max(ends))


def crps(samples: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """The continuous ranked probability score, without bias from samples on the first axis.

    It is E|X - outcome| - E|X - X'| / 2 (Gneiting and Raftery, 2007).
    """
    count, errors = len(samples), np.sort(samples - outcome, axis=0)
    weights = (2 * np.arange(count) - count + 1) / (count * (count - 1))
    return np.maximum(np.abs(errors).mean(axis=0) - np.tensordot(weights, errors, 1), 0)


def recommend(scores: Sequence[Score]) -> tuple[str, str]:
    """The best score, unless its intervals are too narrow and a close rival's are not."""
    ranked = sorted(scores, key=lambda each: (each.crps, each.model != "ar-garch"))
    close = (each for each in ranked if each.crps <= _CLOSE * ranked[0].crps)
    best = next((each for each in close if each.coverage >= _ENOUGH_COVERAGE), ranked[0])
    if best.against_naive is None:
        why = "demand never changed in the periods tested, so they cannot tell the models apart"
    elif best.model == "naive":
        why = "no fitted model did better"
    elif best is ranked[0]:
        why = f"its errors were the least, {1 - best.against_naive:.0%} below the naive forecast's"
    else:
        why = "its errors were close to the least, and its ranges held more often"
    held = f"Its 90% ranges held {best.coverage:.0%} of the outcomes."
    return best.model, f"{TITLES[best.model]} is recommended: {why}. {held}"


def history_until(history: History, periods: int) -> History:
    """What was known after so many periods. A product that was yet to come is all zeros."""

    def cut(series: Series) -> Series:
        first, end = series.life
        return Series(
            product=series.product,
            values=series.values[:periods],
            life=(first if first < periods else 0, min(end, periods)),
            filled=tuple(each for each in series.filled if each[0] < periods),
            own_forecast=series.own_forecast,
        )

    return history.model_copy(update={"series": tuple(map(cut, history.series))})


def _trial(
    history: History, model: str, origins: list[int], horizon: int, seed: int, progress: Progress
) -> np.ndarray:
    """By (origin, CRPS or covered, product, horizon), and NaN where nothing was recorded."""
    values = history.values
    outcomes = np.full((len(values), history.periods + horizon), np.nan)
    for row, series in zip(outcomes, history.series, strict=True):
        row[slice(*series.life)] = series.observed
        row[[at for at, _ in series.filled]] = np.nan
    launches = np.array([each.life[0] for each in history.series])

    fit = fit_demand(history_until(history, origins[0]), model, seed=seed, progress=progress)
    cells = np.empty((len(origins), 2, len(values), horizon))
    for cell, origin in zip(cells, origins, strict=True):
        progress.check()
        known = fit.following(values[:, :origin]) if origin > origins[0] else fit
        paths = known.scenarios(horizon, child_seed(seed, origin), range(_PATHS))
        outcome = outcomes[:, origin : origin + horizon]
        # Weibull's rule: with the default one, the range of so few paths holds only 89.3%.
        low, high = np.quantile(paths, [LOW, HIGH], axis=0, method="weibull")
        slack = 1e-9 * outcome
        cell[:] = crps(paths, outcome), (low - slack <= outcome) & (outcome <= high + slack)
        cell[:, np.isnan(outcome) | (launches >= origins[0])[:, None]] = np.nan
    return cells


def _scale(series: Series) -> float:
    """The mean change from one period to the next, as in Hyndman and Koehler (2006)."""
    changes = np.abs(np.diff(series.observed))
    return float(changes.mean()) if changes.any() else max(series.observed) or 1.0


def _score(model: str, errors: np.ndarray, covered: np.ndarray, naive: float | None) -> Score:
    """From arrays by (origin, product, horizon)."""

    def by(axis: int, cells: np.ndarray) -> tuple[float | None, ...]:
        return tuple(map(_mean, np.moveaxis(cells, axis, 0)))

    overall = _mean(errors) or 0.0
    return Score(
        model=model,
        crps=overall,
        against_naive=overall / naive if naive and naive > 1e-9 else None,
        coverage=_mean(covered) or 0.0,
        crps_by_horizon=tuple(each or 0.0 for each in by(2, errors)),
        coverage_by_horizon=tuple(each or 0.0 for each in by(2, covered)),
        crps_by_product=by(1, errors),
        coverage_by_product=by(1, covered),
    )


def _mean(cells: np.ndarray) -> float | None:
    known = cells[~np.isnan(cells)]
    return float(known.mean()) if len(known) else None
