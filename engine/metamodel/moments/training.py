"""Trains the moment metamodel."""

import math
from contextlib import AbstractContextManager

import numpy as np

from engine.compiled.streams import child_seed
from engine.errors import InputError
from engine.metamodel.budget import affordable
from engine.metamodel.design import Run
from engine.metamodel.moments.analysis import Analysis, Design
from engine.metamodel.moments.characteristics import SeriesMoments
from engine.metamodel.moments.curves import comparison, design_run, validation_run
from engine.metamodel.moments.design import LEVELS, Designer, replications_for, settling_time
from engine.metamodel.moments.equations import DifferenceEquations
from engine.metamodel.moments.experiment import Experiment
from engine.metamodel.moments.fitting import fit_equations
from engine.metamodel.moments.identification import Identification, identify
from engine.metamodel.moments.model import MomentMetamodel, demand_noise
from engine.metamodel.moments.scope import unsuited
from engine.metamodel.moments.variables import candidate_terms
from engine.metamodel.report import Comparison, TrainingView, Validation
from engine.metamodel.trained_range import TrainedRange
from engine.progress import Progress
from engine.study import Study

PRECISION = 0.005
# What one run of each kind may take: simulated events, and replications.
_SETTLING, _PILOT, _PUBLISHED = (10e6, 2_048), (4e6, 512), (60e6, 20_000)
_WIDENING, _VALIDATION = (10e6, 1_024), (30e6, 4_096)
_ROUNDS = 7
_LEAST_SETTLING_STEPS = 4
_MOST_DOUBLINGS = 5


class MomentTrainer:
    """Each call of `improve` widens the design further, and fits to all the runs so far."""

    efforts: tuple[int, ...] = (1,)
    covers_stops = False

    def __init__(self, study: Study, seed: int, threads: int | None) -> None:
        if cause := unsuited(study):
            raise InputError(cause)
        self._study, self._seed, self._threads = study, seed, threads
        self._designer = Designer(study)
        self._started = self._settling_steps = self._needed = 0
        self._fitting: list[Experiment] = []
        self._validation: list[Experiment] = []
        self.fitted: tuple[Comparison, ...] = ()

    def improve(self, effort: int, progress: Progress) -> MomentMetamodel:
        """A model that is not yet validated. `effort` multiplies the number of widening runs."""
        if not self._fitting:
            self._start(progress.part(0, 0.2, "Simulating"))
        self._widen(effort, progress.part(0.2, 0.8, "Simulating"))

        designer, (wip, output) = self._designer, self._identified()
        runs = [each.characteristics() for each in self._fitting]
        orders, fitting = (wip.order, output.order), progress.part(0.8, 1, "Fitting")
        with _one_blas_thread():
            fit = fit_equations(runs, designer.full_rate, designer.raw_steps, orders, fitting)
        self.fitted = tuple(self._compared(each, fit.equations) for each in self._fitting)
        progress.publish(TrainingView(self.fitted))

        families = wip.family_number, output.family_number
        analysis = Analysis(
            design=Design(
                settling_days=self._settling_steps * designer.step_days,
                precision=PRECISION,
                replications_needed=self._needed,
                runs=tuple(map(design_run, self._fitting)),
            ),
            degree=fit.degree,
            candidate_terms=len(candidate_terms(fit.degree)),
            stages=fit.stages,
            validation_runs=tuple(
                validation_run(e, fit.equations, families) for e in self._validation
            ),
        )
        covered = ((each.run.study, each.run.releases) for each in self._fitting)
        return MomentMetamodel(
            fab_hash=self._study.fab_hash(),
            seed=self._seed,
            trained_range=TrainedRange.covering(covered),
            validation=Validation(),
            step_minutes=self._study.horizon.step_minutes,
            demand_noise=demand_noise(self._study),
            equations=fit.equations,
            wip_series=wip,
            output_series=output,
            analysis=analysis,
        )

    def _start(self, progress: Progress) -> None:
        """The published design, in its two stages, and the two runs that validate the moments."""
        self._settling_steps = self._settle(progress.part(0, 0.1))
        runs = self._designer.validation_runs(self._settling_steps)
        run = self._designer.published_run(self._settling_steps)
        published = self._simulated(run, _PILOT, progress.part(0.1, 0.15))
        self._needed = replications_for(published.characteristics(), PRECISION)
        count = min(self._needed, affordable(run, *_PUBLISHED))
        published.extend_to(max(count, published.replications), progress.part(0.15, 0.5))
        self._add(published, progress)
        self._validation = [
            self._simulated(run, _VALIDATION, progress.part(start, start + 0.25))
            for run, start in zip(runs, (0.5, 0.75), strict=True)
        ]

    def _settle(self, progress: Progress) -> int:
        """Pilot runs from the empty fab, each twice as long as the last, until one levels off."""
        designer = self._designer
        shortest = max(math.ceil(12 * max(designer.raw_steps, 1 / designer.full_rate)), 16)
        for doubling in range(_MOST_DOUBLINGS):
            part = progress.part(1 - 0.5**doubling, 1 - 0.5 ** (doubling + 1))
            pilot = self._simulated(designer.settling_run(shortest << doubling), _SETTLING, part)
            if steps := settling_time(pilot.characteristics(), pilot.replications):
                return max(steps, _LEAST_SETTLING_STEPS)
        raise InputError(
            "the moment metamodel needs a fab that settles at 71% of its capacity, and this one's"
            " WIP keeps growing; use the flow metamodel"
        )

    def _widen(self, effort: int, progress: Progress) -> None:
        random = np.random.default_rng(self._next_seed())
        runs = self._designer.widening_runs(self._settling_steps, effort * _ROUNDS, random)
        for index, run in enumerate(runs):
            part = progress.part(index / len(runs), (index + 1) / len(runs))
            self._add(self._simulated(run, _WIDENING, part), progress)

    def _identified(self) -> list[Identification]:
        """WIP, then output, from the steady second half of each published level."""
        published = self._fitting[0]
        moments, half = (
            published.characteristics(),
            published.run.study.horizon.steps_per_period // 2,
        )

        def steady(values: np.ndarray) -> np.ndarray:
            return values.reshape(LEVELS, -1, *values.shape[1:])[:, -half:].mean(axis=1)

        observations = LEVELS * half * published.replications
        return [
            identify(SeriesMoments(*map(steady, series)), observations, values)
            for series, values in zip(moments[1:3], published.period_ends, strict=True)
        ]

    def _simulated(self, run: Run, budget: tuple[float, int], progress: Progress) -> Experiment:
        experiment = Experiment(run, self._next_seed(), self._threads)
        experiment.extend_to(affordable(run, *budget), progress)
        return experiment

    def _next_seed(self) -> int:
        self._started += 1
        return child_seed(self._seed, self._started)

    def _add(self, experiment: Experiment, progress: Progress) -> None:
        self._fitting.append(experiment)
        self.fitted += (self._compared(experiment, None),)
        progress.publish(TrainingView(self.fitted))

    def _compared(self, run: Experiment, equations: DifferenceEquations | None) -> Comparison:
        return comparison(run, equations, self._study.horizon.steps_per_period)


def _one_blas_thread() -> AbstractContextManager[object]:
    """On matrices this small, BLAS's own threads make a fit many times slower on a busy machine."""
    import scipy.linalg  # noqa: F401  # it has a BLAS of its own, which must be loaded to be limited
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "blas")
