"""Releases that are already committed, and that a search must keep."""

from numbers import Integral

import numpy as np

from engine.errors import InputError
from engine.study.fields import shown
from engine.study.remembered import per_study
from engine.study.study import Releases, Study


@per_study
def frozen_lots(study: Study) -> np.ndarray:
    """By (product, period). NaN where the release is still free."""
    lots = np.full((len(study.products), study.horizon.periods), np.nan)
    for row, product in zip(lots, study.products, strict=True):
        row[: len(product.frozen_releases)] = product.frozen_releases
    return lots


def frozen_periods(study: Study) -> int:
    """How many periods have a frozen release of any product."""
    return max(len(product.frozen_releases) for product in study.products)


def with_frozen(study: Study, lots: np.ndarray) -> np.ndarray:
    """A plan, with the frozen releases in place of its own."""
    frozen = frozen_lots(study)
    return np.where(np.isnan(frozen), lots, frozen)


def freeze(study: Study, releases: Releases, periods: int) -> Study:
    """The study with just the first `periods` of this plan frozen. With 0, nothing is."""
    most = study.horizon.periods
    if isinstance(periods, bool) or not isinstance(periods, Integral) or not 0 <= periods <= most:
        raise InputError(f"from 0 to {most} periods can be frozen, not {shown(periods)}")
    rows = study.release_array(releases)[:, :periods].tolist()
    products = tuple(
        product.model_copy(update={"frozen_releases": tuple(row)})
        for product, row in zip(study.products, rows, strict=True)
    )
    return study.model_copy(update={"products": products})


def frozen_cautions(study: Study, lots: np.ndarray) -> tuple[str, ...]:
    """Names the first frozen release that a plan departs from, if there is one."""
    kept = with_frozen(study, lots)
    departures = np.argwhere((kept != lots).T)
    if not len(departures):
        return ()
    period, product = departures[0]
    return (
        f'This plan releases {lots[product, period]:,.10g} lots of "{study.products[product].name}"'
        f" in period {period + 1}, which is frozen at {kept[product, period]:,.10g}.",
    )
