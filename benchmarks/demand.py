"""Demand models on two real histories, scored on periods that they were not fitted or chosen on.

Run with `python -m benchmarks.demand [FOLDER]`, where the folder holds the histories.
"""

import sys
import time
from pathlib import Path

import numpy as np

from engine.cli.layout import table
from engine.demand.backtest import backtest, history_until
from engine.demand.history import History
from engine.files.history import read_history

DATA = Path(__file__).parents[2] / "shared" / "data" / "demand"
HISTORIES = ("demand_pharma_weekly.csv", "demand_supplygraph_orders_daily.csv")


def held_out(history: History) -> str:
    """Chooses and fits on three quarters, then forecasts from every period of the last."""
    known = history.periods * 3 // 4
    started = time.process_time()
    chosen = backtest(history_until(history, known), threads=1)
    seconds = time.process_time() - started
    tested = backtest(history, origins=range(known, history.periods), fits=1)
    # Products that seldom sell are easy to cover, and would flatter the figure.
    regular = (history.values == 0).mean(axis=1) < 0.5
    rows = (
        [
            score.model + " (recommended)" * (score.model == chosen.recommended),
            f"{chosen.score(score.model).against_naive:.3f}",
            f"{score.crps:.3f}",
            f"{score.against_naive:.3f}",
            f"{score.coverage:.1%}",
            f"{np.array(score.coverage_by_product)[regular].mean():.1%}",
            f"{min(score.coverage_by_horizon):.1%}",
        ]
        for score in tested.scores
    )
    headings = ["Model", "Backtest / naive", "Held-out CRPS", "/ naive", "Coverage"]
    figures = table([*headings, "Of regular sellers", "At worst horizon"], rows)
    return f"{figures}\nThe backtest took {seconds:.1f} CPU seconds.\n"


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else DATA
    for name in HISTORIES:
        print(name, held_out(read_history(folder / name).history), sep="\n", flush=True)


if __name__ == "__main__":
    main()
