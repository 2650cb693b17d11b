"""Fits IMS-VAR to a history, and draws scenarios from the fit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import ValidationError

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.demand.ims_var.filtering import RegimeFilter
from engine.demand.ims_var.paths import damp_explosive, draw_paths
from engine.demand.ims_var.records import (
    LEAST_EFFECTIVE_SIZE,
    MOST_R_HAT,
    Convergence,
    Regimes,
    Settings,
)
from engine.demand.ims_var.regimes import summarise_regimes
from engine.demand.ims_var.sampler import Posterior, sample_posterior
from engine.demand.ims_var.scale import Scale, lagged_rows
from engine.errors import InputError
from engine.progress import Progress

# Besides those that serve only as lags.
LEAST_PERIODS = 3


@dataclass(frozen=True, eq=False)
class ImsVarFit:
    values: np.ndarray
    """The history that scenarios continue, by (product, period)."""
    settings: Settings
    scale: Scale
    posterior: Posterior
    regime_filter: RegimeFilter
    convergence: Convergence
    name: str = "ims-var"
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @cached_property
    def regimes(self) -> Regimes:
        return summarise_regimes(self.values, self.posterior.states, self.posterior.now)

    def scenarios(self, periods: int, seed: int, replications: range) -> np.ndarray:
        """Posterior predictive demand, by (replication, product, period)."""
        paths = np.empty((len(replications), len(self.values), periods))
        next_row, bounds = self._start
        draw_paths(
            self.posterior.equations,
            self.posterior.transitions,
            self.posterior.now,
            next_row,
            bounds,
            checked_seed(seed),
            np.arange(replications.start, replications.stop, replications.step),
            np.empty_like(next_row),
            paths,
        )
        return self.scale.demand(paths)

    def following(self, values: np.ndarray) -> "ImsVarFit":
        """The same draws, with the regimes filtered on another history, usually a longer one."""
        order, drawn = self.settings.order, self.posterior
        values = _checked_values(values, order + 1)
        if len(values) != len(self.values):
            raise InputError(f"the fit is of {len(self.values)} products, not of {len(values)}")
        known = self.values.shape[1]
        if np.array_equal(values, self.values):
            return self
        if np.array_equal(values[:, :known], self.values):
            first = np.einsum("di,dij->dj", drawn.now, drawn.transitions)
        else:
            known, first = order, drawn.popularity
        rows = lagged_rows(self.scale.standardised(values[:, known - order :]), order)[:-1]
        now, likeliest = self.regime_filter.run(first, rows, values.T[known:] == 0)
        states = np.hstack([drawn.states[:, : known - order], likeliest])
        return replace(self, values=values, posterior=drawn._replace(now=now, states=states))

    @cached_property
    def _start(self) -> tuple[np.ndarray, np.ndarray]:
        order = self.settings.order
        latest = self.scale.standardised(self.values[:, -order:])
        return lagged_rows(latest, order)[-1], self.scale.bounds(self.values)


def fit_ims_var(
    values: np.ndarray,
    *,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    **settings: Any,
) -> ImsVarFit:
    """Fit demand by (product, period). `settings` are the fields of `Settings`."""
    chosen, progress = _checked_settings(settings), progress or Progress()
    values = _checked_values(values, chosen.order + LEAST_PERIODS)
    if "order" not in settings:
        chosen = chosen.model_copy(update={"order": _usual_order(*values.shape)})
    scale = Scale.of(values)
    lagged = lagged_rows(scale.standardised(values), chosen.order)
    zeros = np.ascontiguousarray(values.T[chosen.order :] == 0)
    posterior, convergence = sample_posterior(lagged, zeros, chosen, seed, progress)
    damp_explosive(posterior.equations, posterior.states, lagged[:-1])
    progress.report(1.0)
    cautions = () if convergence.converged else (_unsettled(convergence),)
    regime_filter = RegimeFilter(posterior.equations, posterior.transitions)
    return ImsVarFit(
        values, chosen, scale, posterior, regime_filter, convergence, cautions=cautions
    )


def _usual_order(products: int, periods: int) -> int:
    """Up to 3 lags, which the prior shrinks: one for every 50 periods, and 36 values in all."""
    return max(min(3, periods // 50, 36 // products), 1)


def _checked_settings(settings: dict[str, Any]) -> Settings:
    try:
        return Settings(**settings)
    except ValidationError as error:
        faults = (f"{fault['loc'][0]}: {fault['msg'].lower()}" for fault in error.errors())
        raise InputError(f"IMS-VAR's settings: {'; '.join(faults)}") from None


def _checked_values(values: np.ndarray, least: int) -> np.ndarray:
    values = np.array(values, float, order="C")
    if values.ndim != 2 or not len(values):
        raise InputError("IMS-VAR needs demand with a row for each product")
    if values.shape[1] < least:
        raise InputError(f"IMS-VAR needs at least {least} periods, not {values.shape[1]}")
    if len(faults := np.argwhere(~np.isfinite(values) | (values < 0))):
        product, period = faults[0]
        raise InputError(
            f"product {product + 1}, period {period + 1}: demand must be a number of 0 or more, "
            f"not {values[product, period]:g}"
        )
    return values


def _unsettled(convergence: Convergence) -> str:
    return (
        "The search for regimes did not settle on one reading of the history, so the scenarios "
        f"mix several and the regimes shown are uncertain (R-hat {convergence.r_hat:.2f} and "
        f"{convergence.effective_size:.0f} effective draws after {convergence.sweeps:,} sweeps; "
        f"the aim is at most {MOST_R_HAT} and at least {LEAST_EFFECTIVE_SIZE})."
    )
