"""Routes with every default filled in, and how often a lot meets each step."""

from typing import NamedTuple

import numpy as np

from engine.study.distribution import Distribution
from engine.study.product import Product
from engine.study.remembered import per_study
from engine.study.station import Station
from engine.study.step import Step
from engine.study.study import Study


class Operation(NamedTuple):
    """A step at its station. A lot is held for `times` x one draw of `process`, plus `extra`."""

    step: Step
    station: int
    process: Distribution
    times: int
    extra: float
    interval: float  # of a cascading step: minutes until the machine can take the next lot; else 0
    batch: tuple[int, int]

    @property
    def held_minutes(self) -> float:
        return self.times * self.process.mean + self.extra

    @property
    def machine_minutes(self) -> float:
        """For each lot, at a machine that is never short of work."""
        held = self.held_minutes
        # A cascading machine holds two lots at most.
        return min(max(self.interval, held / 2), held) if self.interval else held / self.batch[1]


class Passage(NamedTuple):
    """Expectations for one lot that is released."""

    arrivals: np.ndarray  # by step, whether it is done or skipped
    visits: np.ndarray  # by step: the times that it is done
    finished: float  # the product's yield


@per_study
def operations(study: Study) -> tuple[tuple[Operation, ...], ...]:
    position = {station.name: index for index, station in enumerate(study.stations)}
    return tuple(
        tuple(
            _resolved(step, product, position[step.station], study.stations[position[step.station]])
            for step in product.route
        )
        for product in study.products
    )


def _resolved(step: Step, product: Product, index: int, station: Station) -> Operation:
    process = step.process_minutes or station.process_minutes
    assert process is not None
    pieces = product.wafers_per_lot if (step.per or station.per) == "wafer" else 1
    interval = step.interval_minutes or station.interval_minutes or 0.0
    extra = station.load_minutes + station.unload_minutes + (pieces - 1) * interval
    times = 1 if interval else pieces
    return Operation(
        step, index, process, times, extra, pieces * interval, step.batch or station.batch
    )


@per_study
def passages(study: Study) -> tuple[Passage, ...]:
    return tuple(passage(product.route) for product in study.products)


@per_study
def finishing_chances(study: Study) -> tuple[np.ndarray, ...]:
    """By product and step: the chance that a lot which is about to do that step finishes."""
    return tuple(_finishing_chances(product.route) for product in study.products)


def _finishing_chances(route: tuple[Step, ...]) -> np.ndarray:
    if not any(step.scrap_share for step in route):
        return np.ones(len(route))
    # Rework leads only backwards, so the chance of getting past a step follows from earlier ones.
    log_reaching, when_done = np.zeros(len(route) + 1), np.empty(len(route))
    for index, step in enumerate(route):
        kept, share = 1 - step.scrap_share, step.sample_share
        onward = kept * (1 - step.rework_share)
        earlier = log_reaching[step.rework_to - 1] if step.rework_to else 0.0
        returning = kept * step.rework_share * np.exp(log_reaching[index] - earlier)
        passing = (1 - share + share * onward) / (1 - share * returning)
        when_done[index] = onward + returning * passing
        log_reaching[index + 1] = log_reaching[index] + np.log(passing)
    return when_done * np.exp(log_reaching[-1] - log_reaching[1:])


def passage(route: tuple[Step, ...], scrapping: bool = True) -> Passage:
    done = np.array([step.sample_share for step in route])
    scrapped = done * [step.scrap_share * scrapping for step in route]
    back = (done - scrapped) * [step.rework_share for step in route]
    onward = 1 - scrapped - back
    if back.any():
        arrivals = _with_rework(onward, back, [(step.rework_to or 1) - 1 for step in route])
    else:
        arrivals = np.concatenate([[1], onward[:-1].cumprod()])
    finished = float(arrivals[-1] * onward[-1]) if scrapped.any() else 1.0
    return Passage(arrivals, arrivals * done, finished)


def _with_rework(onward: np.ndarray, back: np.ndarray, targets: list[int]) -> np.ndarray:
    """The traffic equations of the route as a Markov chain."""
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    count = len(onward)
    moves = sparse.csc_array((back, (targets, np.arange(count))), (count, count))
    moves += sparse.diags_array(onward[:-1], offsets=-1, shape=(count, count))
    return np.atleast_1d(spsolve(sparse.eye_array(count).tocsc() - moves, np.eye(1, count)[0]))


def yields(study: Study) -> np.ndarray:
    """By product: the share of released lots that finish."""
    return np.array([max(each.finished, 1e-12) for each in passages(study)])


@per_study
def moves(study: Study) -> tuple[np.ndarray, tuple[tuple[Distribution | None, ...], ...]]:
    """Each station's place, and the time from place to place. The closest match applies."""
    locations = [station.location if study.transports else None for station in study.stations]
    names = list(dict.fromkeys(locations))
    places = np.array([names.index(location) for location in locations])
    times = {(each.source, each.to): each.minutes for each in study.transports}

    def between(source: str | None, to: str | None) -> Distribution | None:
        matches = ((source, to), (source, None), (None, to), (None, None))
        return next((times[pair] for pair in matches if pair in times), None)

    return places, tuple(tuple(between(source, to) for to in names) for source in names)


@per_study
def travel_minutes(study: Study) -> tuple[np.ndarray, ...]:
    """By product and step: the mean time of the move to it, for a lot that does it."""
    places, times = moves(study)
    means = np.array([[each.mean if each else 0.0 for each in row] for row in times])
    routes = []
    for route in operations(study):
        minutes, last_place = np.zeros(len(route)), np.zeros(len(means))
        for index, each in enumerate(route if study.transports else ()):
            place, share = places[each.station], each.step.sample_share
            minutes[index] = last_place @ means[:, place]
            last_place *= 1 - share
            last_place[place] += share
        routes.append(minutes)
    return tuple(routes)
