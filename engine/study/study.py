"""The study as a whole."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, ValidationError

from engine.errors import InputError
from engine.limits import (
    MOST_CALENDARS,
    MOST_COMPONENTS,
    MOST_DOWNTIMES,
    MOST_LOTS,
    MOST_PLANS,
    MOST_PRODUCTS,
    MOST_SCENARIOS,
    MOST_STATIONS,
    MOST_TRANSPORTS,
)
from engine.plurals import counted
from engine.study.calendar import Calendar, Downtime
from engine.study.component import Component
from engine.study.cross_checks import cross_check
from engine.study.distribution import Distribution
from engine.study.fab_checks import check_fab
from engine.study.faults import faults_from, first_faults, place_faults
from engine.study.fields import Name, Record, shown, suggestion
from engine.study.given_tables import plain_tables
from engine.study.hashes import fab_hash, score_hash
from engine.study.horizon import MINUTES_PER_DAY, Horizon
from engine.study.plan import Plan
from engine.study.product import Product
from engine.study.scenario import Scenario
from engine.study.snapshot import Snapshot
from engine.study.station import Station
from engine.study.transport import Transport

# Other keys are left out while they have their defaults.
_WRITTEN = {
    *("name", "warm_up_days", "releases", "machines", "batch"),
    *("initial_stock", "deliveries_per_period", "plan"),
}

Route = tuple[tuple[int, Distribution], ...]
"""Each step's station, by its position in the study, and its process time."""

Releases = Plan | Mapping[str, Sequence[float]] | ArrayLike
"""A plan, its releases by product name, or an array by (product, period)."""


class Study(Record):
    """Frozen and valid. Make one with `from_dict`; to change one, edit its `to_dict`."""

    name: Name = "Untitled"
    horizon: Horizon
    stations: Annotated[tuple[Station, ...], Field(alias="station", max_length=MOST_STATIONS)]
    products: Annotated[tuple[Product, ...], Field(alias="product", max_length=MOST_PRODUCTS)]
    transports: Annotated[
        tuple[Transport, ...], Field(alias="transport", max_length=MOST_TRANSPORTS)
    ] = ()
    calendars: Annotated[
        tuple[Calendar, ...], Field(alias="calendar", max_length=MOST_CALENDARS)
    ] = ()
    downtimes: Annotated[
        tuple[Downtime, ...], Field(alias="downtime", max_length=MOST_DOWNTIMES)
    ] = ()
    components: Annotated[
        tuple[Component, ...], Field(alias="component", max_length=MOST_COMPONENTS)
    ] = ()
    plans: Annotated[tuple[Plan, ...], Field(alias="plan", max_length=MOST_PLANS)] = ()
    scenarios: Annotated[
        tuple[Scenario, ...], Field(alias="scenario", max_length=MOST_SCENARIOS)
    ] = ()
    snapshot: Snapshot | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Study":
        """Check the tables of a study file. Raises `InputError` with every fault found."""
        data = plain_tables(data)
        if not isinstance(data, dict):
            raise InputError(f"a study must be a table, not {shown(data)}")
        found = first_faults(cross_check(data))
        try:
            study = cls.model_validate(data)
        except ValidationError as error:
            found = first_faults(faults_from(error, cls), found)
        if found := found or first_faults(check_fab(study)):
            raise InputError(place_faults(found, data))
        return study

    def to_dict(self) -> dict[str, Any]:
        """The tables of a study file, as fresh lists and dictionaries."""
        data = _plain(self)
        for product in data["product"]:
            product["route"] = [s if len(s) > 1 else s["station"] for s in product["route"]]
        return data

    @property
    def warm_up_days(self) -> float:
        """Before a plan's horizon. A snapshot takes the place of a warm-up."""
        return 0.0 if self.snapshot else self.horizon.warm_up_days

    @property
    def warm_up_minutes(self) -> float:
        return self.warm_up_days * MINUTES_PER_DAY

    def routes(self) -> tuple[Route, ...]:
        position = {station.name: index for index, station in enumerate(self.stations)}

        def resolved(name: str, own: Distribution | None) -> tuple[int, Distribution]:
            minutes = own or self.stations[position[name]].process_minutes
            assert minutes is not None
            return position[name], minutes

        return tuple(
            tuple(resolved(step.station, step.process_minutes) for step in product.route)
            for product in self.products
        )

    def plan(self, name: str) -> Plan:
        for plan in self.plans:
            if plan.name == name:
                return plan
        hint = suggestion(name, (plan.name for plan in self.plans))
        raise InputError(f'there is no plan named "{name}"{hint}')

    def by_period(self, key: str) -> np.ndarray:
        """A product key that is a number or one per period, by (product, period). NaN if unset."""
        table = np.empty((len(self.products), self.horizon.periods))
        for row, product in zip(table, self.products, strict=True):
            row[:] = getattr(product, key)
        return table

    def mean_demand(self) -> np.ndarray:
        """Lots by (product, period)."""
        return np.array([product.demand.mean for product in self.products])

    def release_array(self, releases: Releases) -> np.ndarray:
        """A plan's lots by (product, period), checked against this study."""
        names = [product.name for product in self.products]
        rows: Any = releases.releases if isinstance(releases, Plan) else releases
        if isinstance(rows, Mapping):
            if set(rows) != set(names):
                raise InputError(f"a plan needs releases for exactly these products: {names}")
            rows = [rows[name] for name in names]
        shape = (len(names), self.horizon.periods)
        try:
            lots = np.array(rows, dtype=float, ndmin=2, order="C")
        except (TypeError, ValueError, OverflowError):
            lots = np.empty(0)
        if lots.shape != shape:
            whose = "its one product" if shape[0] == 1 else f"each of {shape[0]} products"
            raise InputError(f"a plan needs {counted(shape[1], 'number')} for {whose}")
        if not ((lots >= 0) & (lots <= MOST_LOTS)).all():
            raise InputError(f"a plan's releases must be between 0 and {MOST_LOTS:,.0f} lots")
        return lots

    def releases_by_name(self, lots: np.ndarray) -> dict[str, tuple[float, ...]]:
        rows = zip(self.products, lots.tolist(), strict=True)
        return {product.name: tuple(row) for product, row in rows}

    def fab_hash(self) -> str:
        """Changes with what a metamodel learns from: stations, routes, shifts and releasing.

        Names, demand, costs, components, plans, the snapshot and all that has a date are left out.
        So are keys at their defaults, so that a new key does not make every stored metamodel stale.
        """
        return fab_hash(self)

    def score_hash(self) -> str:
        """Changes with anything that bears on the score of a given plan, or on a search."""
        return score_hash(self)


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return {
            key: _plain(item)
            for name, key, default in _keys(type(value))
            if (item := getattr(value, name)) is not None and (item != default or key in _WRITTEN)
        }
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


@cache
def _keys(kind: type[Record]) -> list[tuple[str, str, Any]]:
    return [(name, field.alias or name, field.default) for name, field in kind.model_fields.items()]
