"""A work centre of parallel machines, simulated apart from the engine, and its log of scans."""

import heapq
from collections.abc import Sequence

import numpy as np

from engine.shopfloor.scans.cleaning import Cleaner
from engine.shopfloor.scans.log import Log, Visits
from engine.tables.report import Report


def serve(
    arrival: np.ndarray, minutes: np.ndarray, machines: int, rank: np.ndarray, batch: int = 1
) -> np.ndarray:
    """Each lot's departure. A free machine takes the waiting lots of lowest rank."""
    free, queue, departure = [0.0] * machines, [], np.empty(len(arrival))
    arrivals, ranks, come, now = arrival.tolist(), rank.tolist(), 0, 0.0
    while queue or come < len(arrivals):
        now = max(free[0], now if queue else arrivals[come])
        while come < len(arrivals) and arrivals[come] <= now:
            heapq.heappush(queue, (ranks[come], come))
            come += 1
        taken = [heapq.heappop(queue)[1] for _ in range(min(batch, len(queue)))]
        departure[taken] = end = now + minutes[taken[0]]
        heapq.heapreplace(free, end)
    return departure


def scans(
    rng: np.random.Generator,
    means: Sequence[float] = (20, 35, 50),
    mix: Sequence[float] | None = None,
    *,
    lots: int = 4000,
    machines: int = 3,
    load: float = 0.8,
    variation: float = 0.5,
    order: str = "fifo",
    batch: int = 1,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Products, arrivals and departures, with Poisson arrivals and gamma times."""
    shares = np.full(len(means), 1 / len(means)) if mix is None else np.array(mix)
    product = rng.choice(len(means), lots, p=shares)
    arrival = rng.exponential(shares @ means / (machines * load * batch), lots).cumsum()
    minutes = np.array(means, float)[product]
    if variation:
        minutes *= rng.gamma(variation**-2, variation**2, lots)
    ranks = {"fifo": arrival, "lifo": -arrival, "priority": product, "random": rng.random(lots)}
    return product, arrival, serve(arrival, minutes, machines, ranks[order], batch)


def in_shifts(minutes: np.ndarray) -> np.ndarray:
    """Working minutes as calendar minutes, for Monday to Friday from 06:00 to 22:00."""
    days, within = np.divmod(minutes, 960)
    return (days // 5 * 7 + days % 5) * 1440 + 360 + within


def as_log(product: np.ndarray, arrival: np.ndarray, departure: np.ndarray) -> Log:
    """Without the time that reading a file takes. The station is "S", and products "P0" on."""
    lot, zeros = np.arange(len(product)), np.zeros(len(product), int)
    rows = Visits(lot + 2, lot, product, zeros, zeros, zeros + np.nan, arrival, departure)
    cleaner = Cleaner(Report("scans"))
    cleaned = cleaner.clean(rows, reported=False)
    names = tuple(f"P{index}" for index in range(product.max() + 1))
    return Log(names, ("S",), False, True, *cleaned, (*cleaner.cleaned,), cleaner.report)
