"""Fits the flow metamodel to runs of the simulation."""

from collections.abc import Callable, Sequence

from engine.compiled.threads import map_in_order
from engine.metamodel.flow.evidence import Evidence, Outcome, replay, usual_state
from engine.metamodel.flow.fit_correction import blank_correction, refit_correction
from engine.metamodel.flow.fit_means import refit_delays, refit_setups, refit_stations
from engine.metamodel.flow.fit_spreads import (
    GAINS,
    SMOOTHINGS,
    drift_gain,
    is_too_bursty,
    refit_gains,
    refit_jitter,
    smoothed,
)
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import FlowParameters, ProductFit
from engine.progress import Progress
from engine.study import Study

_AMPLE_REPLICATIONS = 400
_FOR_A_VARIANCE, _REHEARSALS_FOR_GAINS = 8, 16

Step = Callable[[Progress], object]
Show = Callable[[Sequence[Evidence], list[Outcome]], None]


class Fitting:
    """Each step replays the evidence, and refits one group of parameters."""

    def __init__(
        self,
        study: Study,
        start: FlowParameters,
        evidence: Sequence[Evidence],
        threads: int | None,
        show: Show,
    ) -> None:
        self._study, self._all, self._threads, self._show = study, evidence, threads, show
        # Where runs are few, those that are meant for the correction must help with the rest.
        self._scarce = sum(each.simulated.wip.shape[2] for each in evidence) < _AMPLE_REPLICATIONS
        self._evidence = [each for each in evidence if each.run.shapes or self._scarce]
        self._rehearsed = not all(each.run.shapes for each in evidence)
        self.parameters = start

    def fit(self, progress: Progress) -> FlowParameters:
        usual = zip(*usual_state(self._study, self._all), strict=True)
        products = tuple(ProductFit(cycle_minutes=cycle, usual_lots=lots) for cycle, lots in usual)
        timed = self.parameters.model_copy(update={"products": products})
        self.parameters = refit_setups(timed, self._all)
        spreads: list[Step] = [self.gains, self.stations]
        steps: list[Step] = [self.stations, self.stations, self.stations, self.smoothing]
        steps += [*spreads, *spreads, self.products, self.products]
        return self.take([*steps, self.correction] if self._rehearsed else steps, progress)

    def take(self, steps: Sequence[Step], progress: Progress) -> FlowParameters:
        steps = [*steps, self._replays]
        for done, step in enumerate(steps):
            step(progress.part(done / len(steps), (done + 1) / len(steps)))
        return self.parameters

    def stations(self, progress: Progress) -> None:
        outcomes = self._replays(progress, probed=True)
        self.parameters = refit_stations(self.parameters, self._study, self._evidence, outcomes)

    def smoothing(self, progress: Progress) -> None:
        """The hundreds of stations of a full-size route even out bursts that a fluid passes on."""
        steady = next(each for each in self._all if each.run.steady)
        for cycles in SMOOTHINGS if self._scarce else ():
            self.parameters = smoothed(self.parameters, cycles)
            if not is_too_bursty(
                steady, *self._run(self.parameters, [steady], progress.part(0, 0))
            ):
                break

    def gains(self, progress: Progress) -> None:
        repeated = [each for each in self._all if each.simulated.wip.shape[2] >= _FOR_A_VARIANCE]
        evidence = [each for each in repeated if each.run.shapes]
        evidence += [each for each in repeated if not each.run.shapes][-_REHEARSALS_FOR_GAINS:]
        steady = next(each for each in self._all if each.run.steady)
        gains = (*GAINS, drift_gain(steady)) if self._rehearsed else GAINS
        tried = [self.parameters, *(gain.nudged(self.parameters) for gain in gains)]
        replays, *nudged = (
            self._run(each, evidence, progress.part(at / len(tried), (at + 1) / len(tried)))
            for at, each in enumerate(tried)
        )
        self.parameters = refit_gains(self.parameters, gains, evidence, replays, nudged)

    def products(self, progress: Progress) -> None:
        outcomes = self._replays(progress)
        delayed = refit_delays(self.parameters, self._evidence, outcomes)
        self.parameters = refit_jitter(delayed, self._evidence, outcomes)

    def delays(self, progress: Progress) -> None:
        self.parameters = refit_delays(self.parameters, self._evidence, self._replays(progress))

    def correction(self, progress: Progress) -> None:
        prior = self.parameters.correction or blank_correction(self._study, self._all)
        bare = self.parameters.model_copy(update={"correction": None})
        fitted = refit_correction(prior, self._all, self._run(bare, self._all, progress), progress)
        self.parameters = bare.model_copy(update={"correction": fitted})

    def _replays(self, progress: Progress, probed: bool = False) -> list[Outcome]:
        outcomes = self._run(self.parameters, self._evidence, progress, probed)
        self._show(self._evidence, outcomes)
        return outcomes

    def _run(
        self,
        parameters: FlowParameters,
        evidence: Sequence[Evidence],
        progress: Progress,
        probed: bool = False,
    ) -> list[Outcome]:
        network = build_network(self._study, parameters)

        def work(each: Evidence) -> Outcome:
            return replay(each, network, parameters.correction, progress, probed)

        return list(map_in_order(work, evidence, self._threads, progress))
