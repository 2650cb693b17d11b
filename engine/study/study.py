"""The study as a whole."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, ValidationError

from engine.errors import InputError
from engine.study.cross_checks import cross_check
from engine.study.distribution import Distribution
from engine.study.faults import faults_from, place_faults
from engine.study.fields import MOST_LOTS, Name, Record, shown, suggestion
from engine.study.horizon import Horizon
from engine.study.plan import Plan
from engine.study.product import Product
from engine.study.station import Station

MOST_STATIONS = 5_000
MOST_PRODUCTS = 500
_DEEPEST_KEY = 6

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
    plans: Annotated[tuple[Plan, ...], Field(alias="plan")] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Study":
        """Check the tables of a study file. Raises `InputError` with every fault found."""
        data = _as_tables(data)
        if not isinstance(data, dict):
            raise InputError(f"a study must be a table, not {shown(data)}")
        found = list(cross_check(data))
        try:
            study = cls.model_validate(data)
        except ValidationError as error:
            found = [*faults_from(error, cls), *found]
        if found:
            raise InputError(place_faults(found, data))
        return study

    def to_dict(self) -> dict[str, Any]:
        """The tables of a study file, as fresh lists and dictionaries."""
        data = _plain(self.model_dump(by_alias=True, exclude_none=True))
        for product in data["product"]:
            product["route"] = [s if len(s) > 1 else s["station"] for s in product["route"]]
            if product["least_release"] == 0:
                del product["least_release"]
            if not product["demand"]["beyond"]:
                del product["demand"]["beyond"]
        if not data["horizon"]["look_ahead_periods"]:
            del data["horizon"]["look_ahead_periods"]
        return data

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
        except (TypeError, ValueError):
            lots = np.empty(0)
        if lots.shape != shape:
            raise InputError(f"a plan needs {shape[1]} numbers for each of {shape[0]} product(s)")
        if not ((lots >= 0) & (lots <= MOST_LOTS)).all():
            raise InputError(f"a plan's releases must be between 0 and {MOST_LOTS:,.0f} lots")
        return lots

    def releases_by_name(self, lots: np.ndarray) -> dict[str, tuple[float, ...]]:
        rows = zip(self.products, lots.tolist(), strict=True)
        return {product.name: tuple(row) for product, row in rows}

    def fab_hash(self) -> str:
        """Changes with what a metamodel learns from: stations, routes and the way of releasing.

        Names, demand, costs, plans and the horizon's length are left out. So are keys at their
        defaults, so that a new key does not make every stored metamodel stale.
        """
        skipped = {"name", "process_minutes"}
        stations = [s.model_dump(exclude=skipped, exclude_defaults=True) for s in self.stations]
        routes = [[(at, m.dist, m.mean, m.sd) for at, m in route] for route in self.routes()]
        return _digest([stations, routes, self.horizon.releases])

    def score_hash(self) -> str:
        """Changes with anything that bears on the score of a given plan, or on a search."""
        skipped = {"name", "route"}
        products = [p.model_dump(exclude=skipped, exclude_defaults=True) for p in self.products]
        return _digest([self.fab_hash(), self.horizon.model_dump(exclude_defaults=True), products])


def _as_tables(value: Any, depth: int = 0) -> Any:
    """A script's arrays and records as lists and dictionaries, which the cross-checks can read."""
    if isinstance(value, Record):
        value = value.model_dump(by_alias=True, exclude_none=True)
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if depth > _DEEPEST_KEY or isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return value
    if isinstance(value, Mapping):
        return {str(key): _as_tables(item, depth + 1) for key, item in value.items()}
    return [_as_tables(item, depth + 1) for item in value]


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
