"""CPU time and peak memory at the usual size, and at ten times each size in turn."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import engine
from benchmarks.child import Cost, cost_of
from benchmarks.history import write_orders
from benchmarks.tables import SPELLINGS, write_log
from engine.fab_model import FabModel
from engine.metamodel.flow.training import untrained

ROWS = 50_000
_OPENINGS = 20
_LOAD, _WEEK_MINUTES, _VISITS = 0.8, 10_080, 2


class Size(NamedTuple):
    periods: int = 13
    products: int = 3
    stations: int = 20
    lots: int = 30  # of each product in a period
    replications: int = 1  # times the job's usual number


def fab_tables(size: Size) -> dict[str, Any]:
    """Routes visit each station twice. Machines grow with the lots, so that loads stay the same."""
    lots = size.products * size.lots
    machines = max(lots // 45, 1)
    minutes = _LOAD * _WEEK_MINUTES * machines / (lots * _VISITS)
    failing = {
        "minutes_to_failure": {"dist": "exponential", "mean": 5_000},
        "minutes_to_repair": {"dist": "exponential", "mean": 200},
    }
    stations = [
        {
            "name": f"S{index}",
            "machines": machines,
            "process_minutes": {"dist": "lognormal", "mean": mean, "sd": mean / 5},
            **(failing if index % 2 else {}),
        }
        for index, mean in enumerate(minutes * np.linspace(0.5, 1, size.stations))
    ]
    random, level = np.random.default_rng(1), [size.lots] * size.periods
    noise = {"ar": 0.5, "omega": size.lots / 10, "alpha": 0.1, "beta": 0.5}
    products = [
        {
            "name": f"P{index}",
            "route": [
                f"S{at % size.stations}" for at in random.permutation(_VISITS * size.stations)
            ],
            "wip_cost_per_day": 1,
            "stock_cost_per_day": 2,
            "demand": {"mean": level, "ar_garch": noise},
        }
        for index in range(size.products)
    ]
    return {
        "horizon": {"periods": size.periods, "period_days": 7, "step_hours": 6, "warm_up_days": 14},
        "station": stations,
        "product": products,
        "plan": [{"name": "level", "releases": {each["name"]: level for each in products}}],
    }


def table() -> str:
    """In a fresh process, since forking one that has threads is not safe."""
    command = [sys.executable, "-m", "benchmarks.scale"]
    root = Path(__file__).parents[1]
    return subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE, text=True).stdout


def _rows(folder: Path) -> Iterator[str]:
    sizes = ("periods", "products", "stations", "lots")
    jobs: dict[str, tuple[Callable[[Size], Cost], tuple[str, ...]]] = {
        f"Open a study, {_OPENINGS} times": (
            lambda size: _opening(size, folder / "fab.toml"),
            sizes,
        ),
        "Score, simulation, 64 replications": (
            lambda size: _scoring(size, lambda _: engine.Simulation(), 64),
            Size._fields,
        ),
        "Score, flow, 2,048 replications": (
            lambda size: _scoring(size, untrained, 2_048),
            Size._fields,
        ),
        "Train": (_training, sizes),
    }
    for name, (measure, grown) in jobs.items():
        larger = {key: measure(Size(**{key: 10 * getattr(Size(), key)})) for key in grown}
        yield _row(name, measure(Size()), larger)
    for name, write, read in (
        (
            "Read a scan log",
            lambda path, rows: write_log(path, rows, SPELLINGS[0]),
            engine.read_log,
        ),
        ("Read a demand history", write_orders, engine.read_history),
    ):
        usual, larger_cost = (_reading(write, read, folder, rows) for rows in (ROWS, 10 * ROWS))
        yield _row(f"{name}, {ROWS:,} rows", usual, {"replications": larger_cost})


def _opening(size: Size, path: Path) -> Cost:
    engine.write_study(engine.Study.from_dict(fab_tables(size)), path)

    def open_often() -> None:
        for _ in range(_OPENINGS):
            engine.read_study(path)

    return cost_of(open_often, lambda: engine.open_project("reference-1"))


def _scoring(size: Size, model_of: Callable[[engine.Study], FabModel], replications: int) -> Cost:
    study = engine.Study.from_dict(fab_tables(size))
    model, count = model_of(study), replications * size.replications
    return cost_of(lambda: engine.evaluate(study, model, replications=count, threads=1), _warm_up)


def _training(size: Size) -> Cost:
    study = engine.Study.from_dict(fab_tables(size))
    return cost_of(lambda: engine.train(study, threads=1), _warm_up)


def _reading(
    write: Callable[[Path, int], None], read: Callable[[Path], object], folder: Path, rows: int
) -> Cost:
    small, large = folder / "small.csv", folder / "large.csv"
    write(small, 2_000)
    read(small)
    cost_of(lambda: write(large, rows))  # elsewhere, so that it leaves no freed memory here
    return cost_of(lambda: read(large), lambda: read(small))


def _warm_up() -> None:
    """Loads the kernels, or in a forked process touches their pages, which count as memory."""
    study = engine.Study.from_dict(fab_tables(Size(periods=2, products=1, stations=2)))
    for model in (engine.Simulation(), untrained(study)):
        engine.evaluate(study, model, replications=2, threads=1)


def _row(name: str, usual: Cost, larger: dict[str, Cost]) -> str:
    for cost in (usual, *larger.values()):
        if cost.error:
            raise cost.error
    cells = [
        f"×{cost.seconds / usual.seconds:.1f}, {cost.megabytes:,.0f} MB" if cost else ""
        for cost in map(larger.get, Size._fields)
    ]
    return f"| {name} | {usual.seconds:.2g} s, {usual.megabytes:,.0f} MB | {' | '.join(cells)} |"


def main() -> None:
    _warm_up()
    heads = ("periods", "products", "stations", "lots", "replications or rows")
    print(f"| Job | Usual size | {' | '.join(f'10 × {head}' for head in heads)} |")
    print("|---" * (len(heads) + 2) + "|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for row in _rows(Path(folder)):
            print(row, flush=True)


if __name__ == "__main__":
    main()
