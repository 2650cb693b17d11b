"""The steps of all routes, end to end, as a fluid meets them."""

from typing import NamedTuple

import numpy as np

from engine.study import Study
from engine.study.operations import operations, passage, passages, travel_minutes
from engine.study.remembered import per_study


class Visits(NamedTuple):
    """The fluid goes along a route once and loses nothing, so rework and scrap scale the work."""

    station: np.ndarray
    product: np.ndarray
    share: np.ndarray  # of the lots that do the step
    real: np.ndarray  # visits by real lots for each of those
    work: np.ndarray  # machine-minutes for each of those
    wafers: np.ndarray  # and wafers
    spread: np.ndarray  # the standard deviation of one visit's process time
    minutes: np.ndarray  # that the step adds to the time of a lot that finishes, with its move


@per_study
def route_visits(study: Study) -> Visits:
    rows = []
    for index, (product, route) in enumerate(zip(study.products, operations(study), strict=True)):
        laps = passage(product.route, scrapping=False).visits
        columns = (route, passages(study)[index].arrivals, laps, travel_minutes(study)[index])
        for each, real, done, travel in zip(*columns, strict=True):
            station = study.stations[each.station]
            work = 0.0 if station.delay else real * each.machine_minutes
            wafers = real * product.wafers_per_lot
            spread = each.times * each.process.mean * each.process.variation
            minutes = done * (each.held_minutes + travel)
            share = each.step.sample_share
            rows.append((each.station, index, share, real, work, wafers, spread, minutes))
    station_of, product_of, *rest = np.array(rows).T
    return Visits(station_of.astype(int), product_of.astype(int), *rest)
