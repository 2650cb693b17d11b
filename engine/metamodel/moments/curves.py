"""Predicted and simulated moments, thinned out for plotting."""

import numpy as np

from engine.metamodel.moments.analysis import Curve, DesignRun, ValidationRun, named_curves
from engine.metamodel.moments.characteristics import Characteristics
from engine.metamodel.moments.equations import DifferenceEquations
from engine.metamodel.moments.experiment import Experiment
from engine.metamodel.moments.prediction import predict
from engine.metamodel.moments.series import fit_pair
from engine.metamodel.moments.timeline import releases_by_step
from engine.metamodel.report import Comparison, Trace

_MOST_POINTS = 120


def design_run(experiment: Experiment) -> DesignRun:
    run = experiment.run
    return DesignRun(
        name=run.name,
        replications=experiment.replications,
        spell_days=run.study.horizon.period_days,
        loads=run.loads().round(4).tolist(),
    )


def validation_run(
    experiment: Experiment, equations: DifferenceEquations, families: tuple[int, int]
) -> ValidationRun:
    predicted, breach = predict(equations, _releases(experiment))
    orders = predicted.wip.order, predicted.output.order
    true, fitted = (named_curves(m, orders) for m in (experiment.characteristics(), predicted))
    return ValidationRun(
        run=design_run(experiment),
        days=_thinned(_days(experiment)),
        curves=tuple(
            Curve(name=n, simulated=_thinned(true[n]), predicted=_thinned(fitted[n])) for n in true
        ),
        projections=None if breach else fit_pair(predicted, *families)[1],
    )


def comparison(
    experiment: Experiment, equations: DifferenceEquations | None, steps_per_period: int
) -> Comparison:
    """Output is given per period of the planner's study, which has `steps_per_period`."""

    def trace(moments: Characteristics) -> Trace:
        return Trace(
            wip_mean=_thinned(moments.wip.mean),
            wip_sd=_thinned(np.sqrt(moments.wip.covariance[:, 0])),
            output=_thinned(moments.output.mean * steps_per_period),
        )

    run = experiment.run
    return Comparison(
        name=run.name,
        days=_thinned(_days(experiment)),
        load=_thinned(run.loads().repeat(run.study.horizon.steps_per_period)),
        simulated=trace(experiment.characteristics()),
        predicted=trace(predict(equations, _releases(experiment))[0]) if equations else None,
    )


def _releases(experiment: Experiment) -> np.ndarray:
    return releases_by_step(experiment.run.study.horizon, 0, experiment.run.releases[0])


def _days(experiment: Experiment) -> np.ndarray:
    horizon = experiment.run.study.horizon
    return np.arange(1, horizon.steps + 1) * horizon.period_days / horizon.steps_per_period


def _thinned(values: np.ndarray) -> tuple[float, ...]:
    """Means over blocks of steps."""
    starts = np.arange(0, len(values), -(-len(values) // _MOST_POINTS))
    means = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return tuple(np.nan_to_num(means).round(4).tolist())
