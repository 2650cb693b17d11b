"""From the moments of WIP and output to a pair of time series that has them."""

from engine.metamodel.moments.characteristics import Characteristics
from engine.metamodel.moments.copula import fit_copula
from engine.metamodel.moments.generalised_poisson import CountTables, tabulate
from engine.metamodel.moments.sampling import SeriesPair
from engine.metamodel.moments.yule_walker import (
    AR,
    COEFFICIENTS,
    VARIANCE,
    Autoregression,
    fit_autoregression,
)
from engine.study.fields import Record


class Projections(Record):
    """In how many of the steps a value was out of reach, and the nearest was taken instead."""

    steps: int
    wip_coefficients: int
    wip_variance: int
    output_coefficients: int
    output_variance: int
    copula: int


def fit_pair(
    moments: Characteristics, wip_family: int, output_family: int
) -> tuple[SeriesPair, Projections]:
    """Means are always met exactly. Second moments are met wherever the families can."""
    wip = fit_autoregression(wip_family, moments.wip)
    output = fit_autoregression(output_family, moments.output)
    wip_counts, output_counts = _counts(wip), _counts(output)
    correlation, missed = fit_copula(wip, wip_counts, output, output_counts, moments.cross)
    projections = Projections(
        steps=len(missed),
        wip_coefficients=int(wip.projected[:, COEFFICIENTS].sum()),
        wip_variance=int(wip.projected[:, VARIANCE].sum()),
        output_coefficients=int(output.projected[:, COEFFICIENTS].sum()),
        output_variance=int(output.projected[:, VARIANCE].sum()),
        copula=int(missed.sum()),
    )
    return SeriesPair(wip, output, wip_counts, output_counts, correlation), projections


def _counts(series: Autoregression) -> CountTables:
    if series.family == AR:
        return CountTables.unused(len(series.mean))
    return tabulate(series.mean, series.variance)
