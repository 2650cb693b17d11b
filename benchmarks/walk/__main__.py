"""Walks the window at random, and reports any failure, the figures checked and the memory held."""

import argparse
import faulthandler
import os
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.walk.census import MOST_GROWTH, growth
from benchmarks.walk.desk import Desk, small_project
from benchmarks.walk.walker import Walker
from engine.warm_up import warm_up
from planner_gui.application import configure
from planner_gui.display import start_qt
from planner_gui.folders import HOME, place_settings

# In a shorter walk, the second half is still the first to use many a part.
_FEWEST_TO_JUDGE_MEMORY = 5000


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.walk", description=__doc__)
    parser.add_argument("--actions", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--failures", type=int, default=1, help="stop after this many")
    options = parser.parse_args()
    faulthandler.enable()
    folder = Path(tempfile.mkdtemp(prefix="fabplan-walk-"))
    print(f"Seed {options.seed}. Each action is logged in {folder / 'walk.log'}", flush=True)
    os.environ[HOME] = str(folder / "home")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = start_qt()
    place_settings()
    configure(application)
    warm_up()
    desk = Desk(folder / "desk", small_project())
    with (folder / "walk.log").open("w", encoding="utf-8") as log:
        walker = Walker(desk, options.seed, options.actions, log)
        walker.most_failures = options.failures
        walker.walk()
    for failure in walker.failures:
        print(f"\nFAILED after these actions:\n{failure}")
    checked = ", ".join(f"{kind} {count}" for kind, count in walker.audit.checked.most_common())
    print(f"{walker.done} actions in {walker.windows} windows, {time.process_time():.0f} CPU s")
    print(f"Figures worked out afresh: {checked}")
    return int(bool(walker.failures) or not _report_memory(walker))


def _report_memory(walker: Walker) -> bool:
    print("\n| Actions | RSS (MB) | Threads | Qt objects | Python objects |\n" + "|---" * 5 + "|")
    for quarter in range(5):
        count = min(walker.counts, key=lambda each: abs(each.actions - quarter * walker.done / 4))
        print("|", " | ".join(f"{value:,.0f}" for value in count), "|")
    if walker.done < _FEWEST_TO_JUDGE_MEMORY:
        return True
    grown = growth(walker.counts)
    for name, (slope, share) in grown.items():
        print(f"Second half, {name}: {slope:+,.1f} per 1,000 actions, {share:+.1%} in all")
    is_level = all(share < MOST_GROWTH for _, share in grown.values())
    print("Memory is level." if is_level else "FAILED: memory grows.")
    return is_level


if __name__ == "__main__":
    sys.exit(main())
