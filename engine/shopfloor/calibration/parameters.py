"""The times of a fab that can be tuned, by name, and the study that given values make."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.errors import Fault, InputError
from engine.limits import LEAST_MINUTES_TO_FAILURE, MOST_MINUTES, MOST_VARIATION
from engine.study import Distribution, Study
from engine.study.fields import number, suggestion
from engine.study.remembered import per_study
from engine.study.station import Station

MOST_PARAMETERS = 5
_DISTRIBUTIONS = {
    "process_minutes": "process time",
    "minutes_to_repair": "repair time",
    "minutes_to_failure": "time to failure",
}
_FIXED_TIMES = {"load_minutes": "loading time", "unload_minutes": "unloading time"}


@dataclass(frozen=True)
class Parameter:
    """An uncertain time, such as "S3.process_minutes.mean", equally likely anywhere in a range."""

    name: str
    low: float
    high: float


@dataclass(frozen=True)
class Tunable:
    """A time that a `Parameter` may name."""

    name: str
    station: str
    key: str  # the rest of the name
    label: str
    value: float
    unit: str = "minutes"


def parameters_of(study: Study) -> tuple[Tunable, ...]:
    """In the order of the stations. One that no route visits has none."""
    return tuple(_by_name(study).values())


def tunable(study: Study, name: str) -> Tunable:
    known = _by_name(study)
    if name in known:
        return known[name]
    stations = [s.name for s in study.stations if name.startswith(f"{s.name}.")]
    if not stations:
        cause = f"is not a time of any station{suggestion(name, known)}"
    elif keys := [each.key for each in known.values() if each.station == max(stations, key=len)]:
        cause = f"is not a time that this station has; choose from {', '.join(keys)}"
    else:
        cause = "belongs to a station that no route visits"
    raise InputError([Fault(f'parameter "{name}"', cause)])


def check_parameters(study: Study, parameters: Sequence[Parameter]) -> None:
    if not 1 <= len(parameters) <= MOST_PARAMETERS:
        raise InputError(f"choose from 1 to {MOST_PARAMETERS} parameters, not {len(parameters)}")
    faults: list[Fault] = []
    for index, each in enumerate(parameters):
        place = f'parameter "{each.name}"'
        try:
            tunable(study, each.name)
            low, high = map(number(0, MOST_MINUTES), (each.low, each.high))
        except InputError as error:
            faults += error.faults
        except ValueError as error:
            faults.append(Fault(place, f"each end of its range {error}"))
        else:
            if low >= high:
                faults.append(Fault(place, f"its low end, {low:g}, must be less than {high:g}"))
            if each.name in (earlier.name for earlier in parameters[:index]):
                faults.append(Fault(place, "is given twice"))
    if faults:
        raise InputError(faults)


def with_values(study: Study, values: Mapping[str, float]) -> Study:
    """Steps with times of their own change in proportion to their station's.

    A changed mean keeps the coefficient of variation, unless the sd is given too.
    """
    wanted: dict[str, dict[str, float]] = {}
    for name, value in values.items():
        found = tunable(study, name)
        wanted.setdefault(found.station, {})[found.key] = float(value)
    known = _by_name(study)

    def scaled(minutes: Distribution | None, station: str, key: str) -> Distribution | None:
        mean, sd = (wanted.get(station, {}).get(f"{key}.{part}") for part in ("mean", "sd"))
        if minutes is None or (mean is None and sd is None):
            return minutes
        usual_mean, usual_sd = known[f"{station}.{key}.mean"], known.get(f"{station}.{key}.sd")
        least = LEAST_MINUTES_TO_FAILURE if key == "minutes_to_failure" else 1e-9
        new_mean = minutes.mean
        if mean is not None:
            new_mean = max(_in_proportion(minutes.mean, usual_mean.value, mean), least)
        new_sd = minutes.variation * new_mean
        if sd is not None and usual_sd:
            new_sd = _in_proportion(minutes.sd or 0.0, usual_sd.value, sd)
        widest = new_mean * (1 / math.sqrt(3) if minutes.dist == "uniform" else MOST_VARIATION)
        kept_sd = None if minutes.sd is None else min(new_sd, widest)
        return minutes.model_copy(update={"mean": new_mean, "sd": kept_sd})

    def changed(station: Station) -> Station:
        update: dict[str, Any] = {
            key: value for key, value in wanted[station.name].items() if key in _FIXED_TIMES
        }
        update |= {key: scaled(getattr(station, key), station.name, key) for key in _DISTRIBUTIONS}
        return station.model_copy(update=update)

    products = []
    for product in study.products:
        route = list(product.route)
        for index, step in enumerate(route):
            if step.process_minutes and step.station in wanted:
                minutes = scaled(step.process_minutes, step.station, "process_minutes")
                route[index] = step.model_copy(update={"process_minutes": minutes})
        products.append(product.model_copy(update={"route": tuple(route)}))
    stations = tuple(changed(each) if each.name in wanted else each for each in study.stations)
    return study.model_copy(update={"stations": stations, "products": tuple(products)})


def _in_proportion(own: float, usual: float, wanted: float) -> float:
    return wanted if own == usual or usual == 0 else own * wanted / usual


@per_study
def _by_name(study: Study) -> dict[str, Tunable]:
    used: list[list[Distribution]] = [[] for _ in study.stations]
    for route in study.routes():
        for index, minutes in route:
            used[index].append(minutes)
    return {
        f"{station.name}.{key}": Tunable(
            f"{station.name}.{key}", station.name, key, f"{station.name}: {label}", value
        )
        for station, steps in zip(study.stations, used, strict=True)
        if steps
        for key, label, value in _times(station, steps)
    }


def _times(station: Station, steps: list[Distribution]) -> Iterator[tuple[str, str, float]]:
    for key, label in _DISTRIBUTIONS.items():
        own = getattr(station, key)
        # Where no step uses the station's own process time, their average stands for it.
        group = steps if key == "process_minutes" and own not in steps else [own] if own else []
        if group:
            over = f" over its {len(group)} steps" if len(group) > 1 else ""
            yield f"{key}.mean", f"mean {label}{over}", sum(x.mean for x in group) / len(group)
        if deviations := [each.sd for each in group if each.sd is not None]:
            yield f"{key}.sd", f"deviation of {label}", sum(deviations) / len(deviations)
    if not station.delay:
        for key, label in _FIXED_TIMES.items():
            yield key, label, getattr(station, key)
