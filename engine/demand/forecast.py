"""Fits the models to a history, compares them, and forecasts with each."""

from numbers import Integral
from typing import Any

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.compiled.threads import slices, thread_count
from engine.demand.backtest import HIGH, LEAST_PERIODS, LOW, backtest, on_sale
from engine.demand.composite import HistoryFit
from engine.demand.fit import MODELS, TITLES, checked_model
from engine.demand.fitting import check_history, fit_demand
from engine.demand.history import History
from engine.demand.outlook import Backtest, Fan, Forecast
from engine.errors import InputError
from engine.limits import MOST_FORECAST_PERIODS
from engine.progress import Progress

__all__ = ["Forecast", "forecast"]

_DEFAULT_MODEL = "ar-garch"
_MOST_CELLS = 100_000
_LEAST_PATHS, _MOST_PATHS, _VALUES = 400, 10_000, 4_000_000
_POOR_COVERAGE = 0.8


def forecast(
    history: History,
    *,
    periods: int,
    model: str | None = None,
    compare: bool | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Forecast:
    """With no `model`, the backtest chooses one.

    To `compare` is to run the backtest and forecast with every model. By default that is done
    only where no model is named.
    """
    progress, seed, threads = progress or Progress(), checked_seed(seed), thread_count(threads)
    _check_periods(periods, len(history.series))
    check_history(history)
    asked = None if model is None else checked_model(model)
    compare = bool(compare) or asked is None

    tested, notes, done = None, [], 0.0
    if compare and len(on_sale(history)) >= LEAST_PERIODS:
        done = 0.6
        part = progress.part(0, done, "Testing the models on the past")
        tested = backtest(history, seed=seed, threads=threads, progress=part)
    elif compare:
        notes.append(f"The models were not compared: a backtest needs {LEAST_PERIODS} periods.")
    chosen = asked or (tested.recommended if tested else _DEFAULT_MODEL)

    models, fits, fans = MODELS if compare else (chosen,), {}, []
    edges = np.linspace(done, 1, len(models) + 1).tolist()
    for name, start, end in zip(models, edges, edges[1:], strict=False):
        part = progress.part(start, end, f"Fitting: {TITLES[name]}")
        fits[name] = fit_demand(history, name, seed=seed, progress=part.part(0, 0.8))
        fans.append(_fan(fits[name], periods, seed, part.part(0.8, 1)))

    return Forecast(
        history=history,
        periods=periods,
        seed=seed,
        model=chosen,
        fans=tuple(fans),
        backtest=tested,
        ar_garch=fits["ar-garch"].ar_garch if "ar-garch" in fits else {},
        notes=(*notes, *fits[chosen].notes),
        cautions=(*fits[chosen].cautions, *_doubts(tested, chosen)),
        **_regimes(history, fits.get("ims-var")),
    )


def _check_periods(periods: int, products: int) -> None:
    most = min(MOST_FORECAST_PERIODS, max(_MOST_CELLS // products, 1))
    if isinstance(periods, bool) or not isinstance(periods, Integral) or not 1 <= periods <= most:
        crowded = f" for {products:,} products" * (most < MOST_FORECAST_PERIODS)
        raise InputError(
            f"the periods to forecast must be a whole number from 1 to {most:,}{crowded},"
            f" not {periods}"
        )


def _fan(fit: HistoryFit, periods: int, seed: int, progress: Progress) -> Fan:
    products = len(fit.products)
    count = min(max(_VALUES // (products * periods), _LEAST_PATHS), _MOST_PATHS)
    paths = np.empty((products, periods, count))
    for piece in slices(range(count), count // 10):
        progress.report(piece.start / count)
        paths[..., piece.start : piece.stop] = np.moveaxis(
            fit.scenarios(periods, seed, piece), 0, 2
        )
    lines = []
    for own in paths:
        progress.check()
        lines.append(np.quantile(own, [LOW, 0.25, 0.5, 0.75, HIGH], axis=1, method="nearest"))
    names = "low", "lower_quartile", "median", "upper_quartile", "high"
    return Fan(
        model=fit.name,
        mean=paths.mean(axis=2).tolist(),
        notes=fit.notes,
        cautions=fit.cautions,
        **dict(zip(names, np.swapaxes(lines, 0, 1).tolist(), strict=True)),
    )


def _regimes(history: History, fit: HistoryFit | None) -> dict[str, Any]:
    if not (fit and fit.joint):
        return {}
    joint = fit.joint
    covered = {
        "products": [history.products[row] for row in joint.rows],
        "first_period": joint.first,
    }
    return {
        "regimes": joint.fit.regimes.model_dump(mode="json") | covered,
        "convergence": joint.fit.convergence.model_dump(mode="json"),
    }


def _doubts(tested: Backtest | None, model: str) -> list[str]:
    if tested is None or (score := tested.score(model)).against_naive is None:
        return []
    doubts = []
    if score.coverage < _POOR_COVERAGE:
        doubts.append(
            f"In the backtest this model's 90% ranges held only {score.coverage:.0%} of the"
            " outcomes, so the future may well fall outside them."
        )
    if score.against_naive > 1:
        doubts.append("In the backtest this model did worse than repeating the last period.")
    return doubts
