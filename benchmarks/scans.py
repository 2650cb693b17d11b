"""Operation times from scans: the published experiment, hard logs, and a million rows.

Name the parts to run, of `experiment`, `hard` and `size`. With none named, all run.
"""

import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from benchmarks.work_centre import as_log, in_shifts, scans
from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.loading import work_minutes
from engine.shopfloor.scans.occupancy import busy_until
from engine.shopfloor.scans.precision import FAR_MIX, mix_distance

BUCKET, WARM_UP, WEEK = 480, 20, 7200
MACHINES, LOAD = 4, 0.85
LEVELS = {"products": (2, 4, 8), "variation": (0.1, 0.25, 0.5), "buckets": (100, 200, 300, 400)}
# Each product's share, as a multiple of the one before.
MIX_RATIOS = (1, 0.85, 0.7, 1 / 0.85, 1 / 0.7)
REPLICATIONS, HARD_REPLICATIONS = 1, 40
HARD = {
    "One machine, random order": {"machines": 1, "order": "random"},
    "Three machines": {},
    "Load of 30%": {"load": 0.3},
    "Load of 105%": {"load": 1.05},
    "Constant times": {"variation": 0},
    "Exponential times": {"variation": 1},
    "Twelve machines": {"machines": 12},
    "Random order": {"order": "random"},
    "Random order, load of 40%": {"order": "random", "load": 0.4},
    "Random order, constant times": {"order": "random", "variation": 0},
    "Random order, load of 105%": {"order": "random", "load": 1.05},
    "Last in, first out": {"order": "lifo"},
    "Priority by product": {"order": "priority", "load": 0.9},
    "A rare product": {"mix": (0.6, 0.398, 0.002)},
    "A rare product, random order": {"mix": (0.6, 0.39, 0.01), "order": "random"},
    "Nights and weekends": {"shifts": True},
    "5% of scans missing": {"missing": 0.05},
    "5% of scans missing, one machine": {"missing": 0.05, "machines": 1},
    "Batches of up to 4": {"batch": 4, "means": (120, 120, 120), "machines": 2},
}


def schedules(mix: np.ndarray, lots: float, rng: np.random.Generator) -> np.ndarray:
    """The 23 weekly schedules of section 7.1, by (product, schedule)."""
    drawn = [rng.uniform(mix / scale, mix * scale) for scale in (1.5, *range(2, 11))]
    mixes = [each / each.sum() for each in [*drawn, mix]]
    mixes += [np.sort(each)[::-1][each.argsort().argsort()] for each in mixes]
    return rng.poisson(lots * np.array([*mixes, np.full(len(mix), 1 / len(mix))]).T)


def plain_least_squares(product, arrival, departure, machines, first=0.0) -> np.ndarray:
    edges = np.arange(first, departure.max(), BUCKET)
    counts = [np.histogram(departure[product == p], edges)[0] for p in range(product.max() + 1)]
    return nnls(np.transpose(counts), np.diff(busy_until(arrival, departure, edges, machines)))[0]


def experiment() -> None:
    rng, rows = np.random.default_rng(1995), {"auto": [], "buckets": []}
    for products, variation, buckets, ratio in itertools.product(*LEVELS.values(), MIX_RATIOS):
        means, mix = np.linspace(10, 30, products), ratio ** np.arange(products, dtype=float)
        mix /= mix.sum()
        rate = MACHINES * LOAD / (mix @ means)
        planned = schedules(mix, rate * WEEK, rng)
        near, true = mix_distance(mix, planned) <= FAR_MIX, means @ planned
        centre = {"machines": MACHINES, "load": LOAD, "variation": variation, "order": "random"}
        for _ in range(REPLICATIONS):
            log = scans(rng, means, mix, lots=round(rate * (buckets + WARM_UP) * BUCKET), **centre)
            log = as_log(*(column[log[1] > WARM_UP * BUCKET] for column in log))
            for method, found in rows.items():
                times = operation_times(log, machines={"S": MACHINES}, method=method, closed=())
                station = times.stations["S"]
                minutes, reach = work_minutes(station, planned)
                error = np.abs(minutes - true)
                pairs = zip(station.products.values(), means, strict=True)
                held = [t.minutes is not None and t.low <= mean <= t.high for t, mean in pairs]
                close = error <= 0.05 * true
                found.append((close[near], close[~near], error <= reach, held))
    print("Method: within 5% for d to 0.35, and beyond; coverage of loads, and of times")
    for method, found in rows.items():
        shares = (np.concatenate(column).mean() for column in zip(*found, strict=True))
        print(f"{method}: " + ", ".join(f"{share:.2%}" for share in shares))


def hard() -> None:
    print("Log: worst bias (plain least squares), RMSE, coverage, machines inferred rightly")
    for name, case in HARD.items():
        rng, settings = np.random.default_rng(7), {"machines": 3, "means": (20, 35, 50)} | case
        shifts, missing = settings.pop("shifts", False), settings.pop("missing", 0)
        machines, means = settings["machines"], np.array(settings["means"])
        errors, plain, held, right = [], [], [], []
        for _ in range(HARD_REPLICATIONS):
            product, *times = scans(rng, **settings)
            times = in_shifts(np.array(times)) if shifts else np.array(times)
            lost = rng.random(times.shape) < missing / 2
            kept = ~lost.any(axis=0)
            plain.append(plain_least_squares(product[kept], *times[:, kept], machines) / means - 1)
            log = as_log(product, *np.where(lost, np.nan, times))
            right.append(operation_times(log).stations["S"].machines == machines)
            found = operation_times(log, machines={"S": machines}).stations["S"].products.values()
            minutes, low, high = np.array([(t.minutes, t.low, t.high) for t in found], float).T
            errors.append(minutes / means - 1)
            held.append((low <= means) & (means <= high))
        bias, plain_bias = (np.abs(np.mean(each, axis=0)).max() for each in (errors, plain))
        print(
            f"{name}: {bias:.1%} ({plain_bias:.1%}), {np.sqrt(np.mean(np.square(errors))):.1%},"
            f" {np.mean(held):.0%}, {np.mean(right):.0%}"
        )


def write_log(path: Path, rows: int, stations: int = 20) -> None:
    rng, first = np.random.default_rng(0), np.datetime64("2026-01-05", "s")
    with path.open("w") as file:
        file.write("lot,product,station,arrival,departure\n")
        for station in range(stations):
            order = "random" if station % 2 else "fifo"
            product, *times = scans(rng, lots=rows // stations, order=order)
            stamps = (first + (60 * np.array(times)).astype(int)).astype(str).tolist()
            for lot, (kind, came, left) in enumerate(zip(product.tolist(), *stamps, strict=True)):
                file.write(f"L{station}-{lot},P{kind},S{station},{came},{left}\n")


def size() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000, 100_000, 1_000_000):
            write_log(path := Path(folder, "log.csv"), rows)
            command = [sys.executable, "-m", "engine.cli", "operation-times", path, "--json"]
            child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, used = os.wait4(child.pid, 0)
            assert status == 0
            seconds = used.ru_utime + used.ru_stime
            print(f"{rows:,} rows: {seconds:.1f} CPU seconds, {used.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    for part in (experiment, hard, size):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
