"""Carries a flow metamodel's fit over to a fab that was edited a little."""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import child_seed
from engine.metamodel.budget import events_of
from engine.metamodel.design import Run, fitting_runs
from engine.metamodel.flow.evidence import Evidence, Order
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.fit_means import refit_setups
from engine.metamodel.flow.fitting import Fitting, Show
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, StationFit
from engine.metamodel.flow.rehearsals import rehearsals
from engine.progress import Progress
from engine.study import Study

_FROM_THE_DATA = ("mark", "work_noise", "wafers_per_minute", "memory_minutes")
_REHEARSALS = 16
_MUCH_HIGHER = 1.25
# A station that was not edited keeps an old fit that counts as so many new replications.
_OLD_WEIGHT = 100


def carried_over(study: Study, old: FlowParameters) -> tuple[FlowParameters, np.ndarray]:
    """The old fit on the new fab's own data, and which stations were edited.

    Waits go by a station's load, so they stay about right when its capacity changes.
    """
    guess = first_guess(study, fitting_runs(study, np.random.default_rng(0)))
    # A station that only moved in the list finds its fit by its mark.
    by_mark = {fit.mark: fit for fit in old.stations}
    edited = np.array([fresh.mark not in by_mark for fresh in guess.stations])

    def carried(fit: StationFit, fresh: StationFit) -> StationFit:
        if fresh.mark in by_mark:
            return _stretched(
                fit if fit.mark == fresh.mark else by_mark[fresh.mark], fresh.top_load
            )
        fit = _stretched(fit, fresh.top_load)
        update = {key: getattr(fresh, key) for key in _FROM_THE_DATA}
        update["stages"] = max(fit.stages, fresh.stages)
        if not (fit.held_lots and fresh.held_lots):
            update["held_lots"] = fresh.held_lots
        return fit.model_copy(update=update)

    stations = tuple(map(carried, old.stations, guess.stations))
    return old.model_copy(update={"stations": stations}), edited


def _stretched(fit: StationFit, top_load: float) -> StationFit:
    """The same waits on knots that reach a station's new highest load, if that is much higher."""
    if top_load < _MUCH_HIGHER * fit.top_load:
        return fit
    waits = np.interp(np.multiply(KNOTS, top_load / fit.top_load), KNOTS, fit.wait_minutes)
    return fit.model_copy(update={"top_load": top_load, "wait_minutes": tuple(waits.tolist())})


def few_orders(
    study: Study, old: FlowParameters, events: float, seed: int, progress: Progress
) -> list[Order]:
    """Training's runs, on fewer replications; where even one is dear, those nearest to demand."""
    runs: list[Run] = fitting_runs(study, np.random.default_rng(seed))[::-1]
    if old.correction:
        runs[1:1] = rehearsals(study, _REHEARSALS, child_seed(seed, len(runs), 0), progress)
    costs = np.array([events_of(run) + 1 for run in runs])
    kept = max(int(np.searchsorted(costs.cumsum(), events)), 1)
    count = max(int(events / costs[:kept].sum()), 1)
    return [Order(run, child_seed(seed, index), count) for index, run in enumerate(runs[:kept])]


def refit(
    study: Study,
    start: FlowParameters,
    edited: np.ndarray,
    evidence: Sequence[Evidence],
    threads: int | None,
    progress: Progress,
    show: Show,
) -> FlowParameters:
    """Waits and mean WIP only: how much WIP varies takes more simulation to tell."""
    fresh = zip(start.stations, refit_setups(start, evidence).stations, edited, strict=True)
    start = start.model_copy(
        update={"stations": tuple(new if hit else old for old, new, hit in fresh)}
    )
    fitting = Fitting(study, start, evidence, threads, show)
    count = sum(each.simulated.wip.shape[2] for each in evidence)
    shares = np.where(edited, 1, count / (count + _OLD_WEIGHT)).tolist()

    def stations(part: Progress) -> None:
        fitting.stations(part)
        moved = map(_blended, start.stations, fitting.parameters.stations, shares)
        fitting.parameters = fitting.parameters.model_copy(update={"stations": tuple(moved)})

    # With a correction in place, that takes up what is left.
    last = fitting.correction if start.correction else fitting.delays
    return fitting.take([stations, stations, last], progress)


def _blended(old: StationFit, new: StationFit, share: float) -> StationFit:
    waits = (1 - share) * np.array(old.wait_minutes) + share * np.array(new.wait_minutes)
    update: dict[str, object] = {"wait_minutes": tuple(waits.tolist())}
    for key in ("lagging_minutes", "held_lots"):
        update[key] = (1 - share) * getattr(old, key) + share * getattr(new, key)
    return new.model_copy(update=update)
