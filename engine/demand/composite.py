"""A fit to a whole history, put together from a model for each product and one for several."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.compiled.streams import checked_seed
from engine.demand.ims_var.fitting import ImsVarFit
from engine.demand.series.draws import Draws, SeriesModel
from engine.demand.series.screening import Screened
from engine.study.product import ArGarch

# Times the most that the history, or the curve ahead, ever reaches.
CEILING = 10.0


@dataclass(frozen=True)
class ProductFit:
    series: Screened
    model: SeriesModel | None
    """None where the joint model covers the product."""
    peak: float = 1.0
    """The most that is known or expected, in the series' unit."""
    remarks: tuple[str, ...] = ()
    """Sentences in which {} stands for the products that they are true of."""
    terms: ArGarch | None = None

    def following(self, row: np.ndarray) -> "ProductFit":
        values = self.series.prepared(row)
        model = self.model and self.model.following(values)
        whole = self.series.whole and bool((row % 1 == 0).all())
        series = replace(self.series, values=values, whole=whole)
        return replace(self, series=series, model=model, peak=max(self.peak, values.max()))


@dataclass(frozen=True)
class Joint:
    """IMS-VAR for several products, fitted from period `first`."""

    fit: ImsVarFit
    rows: tuple[int, ...]
    first: int


@dataclass(frozen=True)
class HistoryFit:
    """The `Fit` that `fit_demand` gives."""

    name: str
    products: tuple[ProductFit, ...]
    joint: Joint | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    ar_garch: dict[str, ArGarch] = field(default_factory=dict)

    def scenarios(self, periods: int, seed: int, replications: range) -> np.ndarray:
        seed = checked_seed(seed)
        paths = np.empty((len(replications), len(self.products), periods))
        if self.joint:
            paths[:, self.joint.rows] = self.joint.fit.scenarios(periods, seed, replications)
        for row, product in enumerate(self.products):
            unit = product.series.unit
            if product.model:
                paths[:, row] = unit * product.model.paths(periods, Draws(seed, replications, row))
            np.clip(paths[:, row], 0, CEILING * product.peak * unit, out=paths[:, row])
            if product.series.whole:
                np.rint(paths[:, row], out=paths[:, row])
        return paths

    def following(self, values: np.ndarray) -> "HistoryFit":
        rows = zip(self.products, np.asarray(values, float), strict=True)
        products, joint = tuple(each.following(row) for each, row in rows), self.joint
        if joint:
            together = joint_values([products[row].series for row in joint.rows], joint.first)
            joint = replace(joint, fit=joint.fit.following(together))
        return replace(self, products=products, joint=joint)


def joint_values(series: list[Screened], first: int) -> np.ndarray:
    """By (product, period from `first`), in the history's units."""
    return np.array([each.unit * each.values[first - each.first :] for each in series])
