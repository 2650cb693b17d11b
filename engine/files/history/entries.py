"""What every shape of table comes down to: quantities, each with a product and a time."""

from dataclasses import dataclass, replace

import numpy as np

from engine.files.history.form import is_total, split_forecast
from engine.files.history.settings import Account
from engine.files.history.stamps import Stamps
from engine.plurals import in_quotes

UNNAMED = "Demand"


@dataclass(frozen=True)
class Entries:
    """All arrays have one item for each entry."""

    names: list[str]
    products: np.ndarray
    """Indices into `names`."""
    stamps: Stamps
    quantities: np.ndarray
    """NaN for an empty cell."""
    forecast: np.ndarray
    """True for the planner's forecast, and False for demand."""
    rows: np.ndarray

    @property
    def actual(self) -> np.ndarray:
        return ~self.forecast & ~np.isnan(self.quantities)

    def where(self, kept: np.ndarray) -> "Entries":
        if kept.all():
            return self
        return Entries(
            self.names,
            self.products[kept],
            self.stamps.at(kept),
            self.quantities[kept],
            self.forecast[kept],
            self.rows[kept],
        )

    def without(self, dropped: np.ndarray, reason: str, account: Account) -> "Entries":
        """Rows of which no quantity is left are reported as skipped."""
        if not dropped.any():
            return self
        kept = self.where(~dropped)
        gone = np.setdiff1d(self.rows[dropped], kept.rows[~np.isnan(kept.quantities)])
        account.skipped.append((gone.tolist(), reason))
        return kept


def by_product(entries: Entries, account: Account) -> Entries:
    """Gives "A", "a" and "A forecast" one name, and drops totals and what has no product."""
    split = [split_forecast(name) for name in entries.names]
    marked = np.array([forecast for _, forecast in split])
    spellings: dict[str, str] = {}
    for name, _ in sorted(split, key=lambda each: each[1]):  # demand's spelling comes first
        spellings.setdefault(name.casefold(), name)
    if varied := [name for name, mark in split if not mark and name != spellings[name.casefold()]]:
        account.notes.append(
            f"Joined {in_quotes(varied)} with the same name in another letter case."
        )

    places = {folded: at for at, folded in enumerate(spellings)}
    codes = np.array([places[name.casefold()] for name, _ in split])
    named = [name for name, mark in split if name and not mark and not is_total(name)]
    if len(set(named)) == 1:  # a bare "Forecast" can only be that product's
        codes[marked & (codes == places.get("", -1))] = places[named[0].casefold()]
    entries = replace(
        entries,
        names=list(spellings.values()),
        products=codes[entries.products],
        forecast=entries.forecast | marked[entries.products],
    )

    totals = [name for name in entries.names if is_total(name)] if named else []
    if totals:
        account.notes.append(f"Left out {in_quotes(totals)}: a total is no product.")
        dropped = np.isin(entries.products, [places[name.casefold()] for name in totals])
        entries = entries.without(dropped, "a total", account)
    nameless = entries.products == places.get("", -1)
    if lost := np.count_nonzero(nameless & entries.actual):
        account.cautions.append(f"Quantities that have no product were left out: {lost:,}.")
    return entries.without(nameless, "no product", account)
