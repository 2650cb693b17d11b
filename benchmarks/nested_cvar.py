"""The nested CVaR's error, coverage and speed, against brute force and direct sampling."""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.nested_reference import Formula, brute_force
from engine.cli.layout import table
from engine.risk.direct import direct_cvar
from engine.risk.inventory import Belief, Inventory
from engine.risk.inventory_policies import inventory_cvar
from engine.risk.nested import nested_cvar
from engine.risk.two_stage import NestedRisk

_REPEATS = 4
_HEADINGS = ["Mean error", "Bias", "Width", "Covered", "CPU s"]


def example(days_seen: int, **changes: float) -> Inventory:
    return replace(Inventory(Belief.after([300.0] * days_seen)), **changes)  # type: ignore[arg-type]


EXAMPLES = {f"m = {m}": (example(m), 0.95) for m in (10, 20, 100)}
OTHERS = {
    "t1 = 5, T = 20": (example(20, replan_after=5, days=20), 0.95),
    "t1 = 0": (example(20, replan_after=0), 0.95),
    "t1 = T": (example(20, replan_after=10), 0.95),
    "R = 600, Q = 500": (example(20, reorder_point=600, quantity=500), 0.95),
    "R = 50, Q = 1,500": (example(100, reorder_point=50, quantity=1500), 0.95),
    "R = 2,000, Q = 900": (example(100, reorder_point=2000, quantity=900), 0.95),
    "Lead 5, discount 0.9": (example(20, lead_days=5, reorder_point=900, discount=0.9), 0.95),
    "Level 0.99": (example(20), 0.99),
    "m = 4": (example(4), 0.95),
}


def scores(estimate: Callable[..., NestedRisk], truth: float, trials: int) -> list[str]:
    started = time.process_time()
    risks = (estimate(seed=seed, threads=1) for seed in range(trials))
    value, low, high = np.transpose([(r.cvar, r.low, r.high) for r in risks]) / truth - 1
    return [
        f"{np.abs(value).mean():.2%}",
        f"{value.mean():+.2%}",
        f"{(high - low).mean():.1%}",
        f"{((low <= 0) & (high >= 0)).mean():.0%}",
        f"{(time.process_time() - started) / trials:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--only", choices=("example", "others", "formula"))
    options = parser.parse_args()
    cases = (EXAMPLES if options.only in (None, "example") else {}) | (
        OTHERS if options.only in (None, "others") else {}
    )
    rows = []
    for name, (case, level) in cases.items():
        truths = [brute_force(case, level, seed=seed) for seed in range(_REPEATS)]
        truth, error = float(np.mean(truths)), np.std(truths, ddof=1) / np.sqrt(_REPEATS)
        ways = {"default": partial(inventory_cvar, case, level=level)}
        if name in EXAMPLES:
            ways["paper's"] = partial(nested_cvar, case, paths=1_000, points=20, runs=100)
            ways["paper's, direct"] = partial(direct_cvar, case, paths=100, runs=20)
        for budget, way in ways.items():
            rows.append(
                [name, budget, f"{truth:,.0f} ({error:.0f})", *scores(way, truth, options.trials)]
            )
            print(*rows[-1], file=sys.stderr)
    if options.only in (None, "formula"):
        for dimensions, hidden in (3, 0), (10, 0), (10, 5):
            problem = Formula(dimensions, hidden)
            truth = problem.exact()
            way = partial(nested_cvar, problem, paths=10_000, points=80, runs=200)
            name = f"{dimensions} coordinates{' and a hidden one' * bool(hidden)}"
            rows.append([name, "80 x 200", f"{truth:.1f}", *scores(way, truth, options.trials)])
    print(table(["Case", "Budget", "Truth (its error)", *_HEADINGS], rows, names=2))


if __name__ == "__main__":
    main()
