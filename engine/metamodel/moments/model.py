"""The trained moment metamodel."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from engine.compiled.lanes import LANES
from engine.errors import InputError, NoFigure
from engine.fab_model import Paths, Sampler
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.analysis import Analysis
from engine.metamodel.moments.characteristics import MOST_ORDER
from engine.metamodel.moments.equations import DifferenceEquations
from engine.metamodel.moments.identification import Identification
from engine.metamodel.moments.memory import Memory
from engine.metamodel.moments.prediction import Breach, predict
from engine.metamodel.moments.sampling import SeriesPair, sample_pair
from engine.metamodel.moments.scope import out_of_scope
from engine.metamodel.moments.series import fit_pair
from engine.metamodel.moments.timeline import releases_by_step, warm_up_steps
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import load_per_lot

_STEPS_PER_SLICE = 100_000
_MOST_GROUPS = 4
# Room for a search's whole population, at some 250 bytes a step.
_REMEMBERED_STEPS = 400_000
_FIRMER = 0.5
# A period is nearly idle below this load, unless a check came within this factor of it.
_IDLE_LOAD, _LIGHTER = 0.25, 0.5


_PLANS: Memory[SeriesPair | str] = Memory(_REMEMBERED_STEPS)


class MomentMetamodel(Metamodel):
    name: str = "moments"
    step_minutes: Annotated[float, Field(gt=0)]
    """The equations hold for this time step alone."""
    demand_noise: float
    """Of the study that it was checked on. Noise hides that its series do not conserve lots."""
    equations: DifferenceEquations
    wip_series: Identification
    output_series: Identification
    analysis: Analysis

    def outdated_by(self, study: Study) -> str | None:
        same_step = math.isclose(self.step_minutes, study.horizon.step_minutes, rel_tol=1e-6)
        return super().outdated_by(study) or (None if same_step else "time step")

    def fits(self, study: Study) -> bool:
        return len(study.products) == 1

    def slice_size(self, study: Study) -> int:
        groups = round(_STEPS_PER_SLICE / (study.horizon.steps * LANES))
        return LANES * int(np.clip(groups, 1, _MOST_GROUPS))

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        self._require_current(study)

        def sample(releases: np.ndarray, progress: Progress) -> Paths:
            progress.check()
            paths = sample_pair(self._sound(study, releases), seed, replications)
            return Paths(*(lots[-study.horizon.steps :] for lots in paths))

        return sample

    def refusal(self, study: Study, releases: np.ndarray) -> str | None:
        if reason := out_of_scope(study):
            return reason
        self._require_current(study)
        fitted = self._fitted(study, releases)
        return fitted if isinstance(fitted, str) else None

    def cautions(self, study: Study, releases: np.ndarray) -> tuple[str, ...]:
        cautions = super().cautions(study, releases)
        if self._mostly_idle(study, releases):
            cautions += (
                "This plan leaves the fab nearly idle for half the time or more, and there the"
                " moment metamodel can be far off on WIP and its cost. Confirm it by simulation.",
            )
        if demand_noise(study) <= _FIRMER * self.demand_noise:
            cautions += (
                "Demand is firm, or much firmer than when this metamodel was checked. That shows up"
                " its errors in how much the cost varies. Confirm by simulation.",
            )
        return cautions

    def _mostly_idle(self, study: Study, releases: np.ndarray) -> bool:
        """Mean WIP may be a lot or so off at any load, which tells only where there is little.

        This is no `overreach`: with ample stock, the search must be free to release nothing.
        """
        checked = (np.median(check.comparison.load) for check in self.validation.checks)
        idle = min(_IDLE_LOAD, _LIGHTER * min(checked, default=1.0))
        loads = (load_per_lot(study) @ releases).max(axis=0)
        return bool(np.mean(loads < idle) >= 0.5)

    def _require_current(self, study: Study) -> None:
        # This comes first, since training again would not help.
        if reason := out_of_scope(study):
            raise NoFigure(reason)
        if self.outdated_by(study) == "time step":
            raise InputError(
                f"the moment metamodel was trained on steps of {self.step_minutes / 60:g} hours,"
                " and holds for no other; train it again"
            )
        super()._require_current(study)

    def _sound(self, study: Study, releases: np.ndarray) -> SeriesPair:
        fitted = self._fitted(study, releases)
        if isinstance(fitted, str):
            raise NoFigure(fitted)
        return fitted

    def _fitted(self, study: Study, releases: np.ndarray) -> SeriesPair | str:
        """The plan's series, or the reason why it has none.

        They start a few steps early, to have a history when the horizon opens.
        """
        horizon, rate = study.horizon, study.products[0].warm_up_rate
        families = self.wip_series.family_number, self.output_series.family_number

        def fit() -> SeriesPair | str:
            moments, breach = predict(self.equations, releases_by_step(horizon, rate, releases[0]))
            if breach:
                return _reason(study, breach)
            history = max(warm_up_steps(horizon) - MOST_ORDER, 0)
            return fit_pair(moments.since(history), *families)[0]

        key = (self.equations, families, horizon, rate, tuple(releases[0].tolist()))
        return _PLANS.recall(key, horizon.steps + 50, fit)


def demand_noise(study: Study) -> float:
    """The variance of the horizon's total demand, over its mean."""
    demand = study.products[0].demand
    if demand.history:
        return float(np.var(demand.history)) / max(float(np.mean(demand.history)), 1e-9)
    if (noise := demand.ar_garch) is None:
        return 0.0
    echoes = (noise.ar ** np.arange(study.horizon.periods * demand.deliveries_per_period)).cumsum()
    variance = noise.omega / (1 - noise.alpha - noise.beta) * float(echoes @ echoes)
    return variance / max(sum(demand.mean), 1)


def _reason(study: Study, breach: Breach) -> str:
    period = (breach.step - warm_up_steps(study.horizon)) // study.horizon.steps_per_period + 1
    return (
        "The moment metamodel gives no figure for this plan:"
        f" in {f'period {period}' if period > 0 else 'the warm-up'} {breach.cause}."
        " Use the simulation or the flow metamodel."
    )
