"""Goes far past each limit, under a cap on memory and time. Exits with 1 unless all are refused."""

import contextlib
import io
import itertools
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import engine
from benchmarks.child import Job, cost_of
from benchmarks.scale import Size, fab_tables
from engine.cli.main import main as command_line
from engine.files.toml_layout import lay_out

MEGABYTES, SECONDS = 500, 10
Tables = dict[str, Any]
Case = tuple[str, str, Job]
"""What is tried, the words that the refusal must hold, and the job."""

_BRIEF = {"dist": "exponential", "mean": 0.1}
_REWORKED = {"station": "S0", "rework_share": 0.99, "rework_to": 1}


def _study(*sizes: int, **changes: Tables) -> Tables:
    """Each change is made to every table of its kind."""
    tables = fab_tables(Size(*sizes))
    for kind, keys in changes.items():
        for table in tables[kind] if isinstance(tables[kind], list) else [tables[kind]]:
            table |= keys
    return tables


_STUDIES: list[tuple[str, str, Callable[[], Tables]]] = [
    ("A billion periods", "horizon.periods", lambda: _study(horizon={"periods": 10**9})),
    ("Periods of a microsecond", "period_days", lambda: _study(horizon={"period_days": 1e-11})),
    ("Steps of 1e-300 hours", "step_hours", lambda: _study(horizon={"step_hours": 1e-300})),
    ("5,000 products", "product: may have", lambda: _study(13, 5_000, 2)),
    ("20,000 stations", "station: may have", lambda: _study(13, 1, 20_000)),
    ("2,000,000 machines", "machines: the fab", lambda: _study(station={"machines": 100_000})),
    ("400,000 steps", "route: takes the fab", lambda: _study(13, 100, 2_000)),
    ("1e300 lots", "demand.mean", lambda: _study(product={"demand": {"mean": [1e300] * 13}})),
    (
        "39,000,000 lots a run",
        "demand.mean",
        lambda: _study(product={"demand": {"mean": [1e6] * 13}}),
    ),
    (
        "500 products by the minute",
        "step_hours",
        lambda: _study(13, 500, horizon={"step_hours": 1 / 60}),
    ),
    ("Rework within rework", "rework_share", lambda: _study(product={"route": [_REWORKED] * 10})),
    (
        "Failures every 6 seconds",
        "minutes_to_failure",
        lambda: _study(
            station={"machines": 10, "minutes_to_failure": _BRIEF, "minutes_to_repair": _BRIEF}
        ),
    ),
    (
        "A million negative means",
        "demand.mean",
        lambda: _study(2_000, 500, 1, product={"demand": {"mean": [-1] * 2_000}}) | {"plan": []},
    ),
]


def _cases(folder: Path) -> Iterator[Case]:
    path = folder / "fab.toml"
    for name, words, tables in _STUDIES:
        # Written elsewhere, so that this process has no freed memory to hide the cost in.
        cost_of(lambda tables=tables: path.write_text(lay_out(tables())))
        yield f"File: {name}", words, partial(engine.read_study, path)

    for name, mean in (("endless", itertools.count()), ("10¹²", np.broadcast_to(1.0, 10**12))):
        tables = _study(product={"demand": {"mean": mean}})
        yield f"Python: {name} means", "demand.mean", partial(engine.Study.from_dict, tables)
    study, model = engine.Study.from_dict(_study()), engine.Simulation()
    flood = engine.Plan(name="flood", releases={each.name: [1e6] * 13 for each in study.products})
    yield "Python: a plan of 39,000,000 lots", "flood", lambda: engine.evaluate(study, model, flood)
    for call, keys in (
        (partial(engine.evaluate, study, model), ("replications", "threads")),
        (partial(engine.search, study, model), ("population", "generations")),
        (partial(engine.simulate, study), ("days",)),
    ):
        for key in keys:
            yield f"Python: {key}=10**12", key, partial(call, **{key: 10**12})

    engine.write_study(study, path)
    for command, option in (
        ("evaluate", "--replications"),
        ("optimize", "--population"),
        ("simulate", "--days"),
        ("best-plan", "--budget"),
    ):
        arguments = [command, str(path), option, str(10**12)]
        yield f"Command: {option} 10¹²", f"argument {option}", partial(_command, arguments)


def _command(arguments: list[str]) -> None:
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        try:
            status = command_line(arguments)
        except SystemExit as stop:
            status = stop.code
    if status == 2:
        raise engine.InputError(messages.getvalue())


def main() -> int:
    print(
        f"| Input | CPU seconds, of {SECONDS} | MB, of {MEGABYTES} | Refusal |\n|---|---|---|---|"
    )
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, words, job in _cases(Path(folder)):
            cost = cost_of(job, megabytes=MEGABYTES, seconds=SECONDS)
            refused = isinstance(cost.error, engine.InputError) and words in str(cost.error)
            failed |= not refused
            verdict = "names it" if refused else f"WRONG: {cost.error!r:.200}"
            print(f"| {name} | {cost.seconds:.2f} | {cost.megabytes:.0f} | {verdict} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
