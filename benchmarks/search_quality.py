"""The front's quality against time, with the default settings and with those of Li (2015).

The fronts that a search shows on its way are scored again on independent random numbers. Their
hypervolume is given as a share of the default search's final one. The reference point is that
front's worst cost and fill rate, each 10% of its range further out. It is done for the whole front,
and, more strictly, for fill rates from 80% to 99%. The exit status is 1 if any search needs more
than 3 s to reach 99% on the whole front.
"""

import argparse
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pymoo.indicators.hv import HV

import engine
from engine.mcs.scorer import Scorer
from engine.warm_up import warm_up

REFERENCES = tuple(f"reference-{number}" for number in range(1, 5))
PAPER = {"start": "paper", "population": 75, "generations": 8}
SPANS = {"Whole front": (0.0, 1.0), "Fill rates of 80% to 99%": (0.8, 0.99)}
TARGET, MOST_SECONDS, THREADS, REPLICATIONS = 0.99, 3.0, 2, 2048
# Judging every generation would take longer than all the searches.
_JUDGED_GENERATIONS = (1, 2, 3, 4, 6, 8, 12, 18, 27, 40)
_JUDGING_SEED = 20150


class Course(NamedTuple):
    """One search, by front shown. The last is the final one."""

    wall: np.ndarray
    cpu: np.ndarray
    shares: np.ndarray  # by (span, front)

    def reached(self, span: int) -> int:
        """The first front from which all have the target."""
        return int(np.flatnonzero(np.append(0, self.shares[span]) < TARGET)[-1])


class Judge:
    def __init__(self, study: engine.Study, model: engine.Metamodel, replications: int) -> None:
        self._scorer = Scorer(study, model, seed=_JUDGING_SEED, keep_draws=True)
        self._replications = replications
        self._known: dict[Any, tuple[float, float]] = {}

    def figures(self, front: engine.Front) -> np.ndarray:
        """Cost and the share of lots that are late, by plan."""
        new = [point.releases for point in front.points if point.releases not in self._known]
        for lots, score in zip(new, self._scorer.scores(new, self._replications), strict=True):
            self._known[lots] = score.cost_mean.value, 1 - score.fill_rate.value
        return np.array([self._known[point.releases] for point in front.points])

    def share(self, front: engine.Front, final: engine.Front, span: tuple[float, float]) -> float:
        """The hypervolume of one front over that of another. Service past the span adds nothing."""
        most_late, least_late = 1 - span[0], 1 - span[1]
        figures, best = self.figures(front), self.figures(final)
        inside = best[(least_late <= best[:, 1]) & (best[:, 1] <= most_late)]
        volume = HV(ref_point=inside.max(axis=0) + 0.1 * np.ptp(inside, axis=0))
        ours, theirs = (volume(np.maximum(each, (0, least_late))) for each in (figures, best))
        return ours / theirs


def seconds_to_target(
    names: Iterable[str] = REFERENCES, seeds: Sequence[int] = (1,), threads: int = THREADS
) -> dict[str, float]:
    """By study: the wall time to 99% of the whole front's final hypervolume, at the worst seed."""
    seconds: dict[str, float] = {}
    for name, _, (course,) in courses(names, seeds, threads, REPLICATIONS, others=()):
        seconds[name] = max(seconds.get(name, 0.0), float(course.wall[course.reached(0)]))
    return seconds


def courses(
    names: Iterable[str],
    seeds: Sequence[int],
    threads: int,
    replications: int,
    others: Sequence[dict[str, Any]],
) -> Iterator[tuple[str, int, list[Course]]]:
    """For each study and seed: the default search, and then those with other settings."""
    warm_up()
    for name in names:
        project = engine.open_project(name)
        # The search must find its plans without being handed any.
        study = engine.Study.from_dict(project.study.to_dict() | {"plan": []})
        model = project.current_metamodel() or engine.train(study)
        judge = Judge(study, model, replications)
        for seed in seeds:
            runs = [_shown(study, model, seed=seed, threads=threads, **x) for x in ({}, *others)]
            final, made = runs[0][-1][2], []
            for run in runs:
                wall, cpu, fronts = zip(*run, strict=True)
                shares = [[judge.share(f, final, span) for f in fronts] for span in SPANS.values()]
                made.append(Course(np.array(wall), np.array(cpu), np.array(shares)))
            yield Path(name).stem, seed, made


def _shown(
    study: engine.Study, model: engine.Metamodel, **settings: Any
) -> list[tuple[float, float, engine.Front]]:
    """Some of a search's fronts, each after the wall and CPU seconds until it came."""
    shown, wall, cpu = [], time.perf_counter(), time.process_time()

    def note(front: Any) -> None:
        if front.rescored or front.generations in _JUDGED_GENERATIONS:
            shown.append((time.perf_counter() - wall, time.process_time() - cpu, front))

    note(engine.search(study, model, progress=engine.Progress(on_partial=note), **settings))
    return shown


def plot(results: Sequence[tuple[str, int, list[Course]]], path: str) -> None:
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(name for name, _, _ in results))
    figure = Figure(figsize=(1.2 + 2.2 * len(names), 5), layout="constrained")
    grid = figure.subplots(len(SPANS), len(names), sharex=True, sharey="row", squeeze=False)
    styles = {"Default": "#1f6fb2", "Li (2015): 75 plans, 8 generations": "#d9730d"}
    for name, _, pair in results:
        for span, axes in enumerate(grid[:, names.index(name)]):
            for course, colour in zip(pair, styles.values(), strict=True):
                shares = 100 * course.shares[span]
                axes.step(course.cpu, shares, ".-", where="post", color=colour, linewidth=1)
    for axes in grid.flat:
        axes.axhline(100 * TARGET, color="grey", linestyle=":", linewidth=1)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    for name, top, bottom in zip(names, grid[0], grid[-1], strict=True):
        top.set_title(name, fontsize="medium")
        bottom.set_xlabel("CPU seconds")
    for label, axes in zip(SPANS, grid[:, 0], strict=True):
        axes.set_ylabel(f"{label}\n% of final hypervolume")
        axes.set_ylim(max(axes.get_ylim()[0], 80), 100.8)
    lines = [*grid[0, 0].lines[:2], grid[0, 0].lines[-1]]
    figure.legend(lines, [*styles, f"{TARGET:.0%}"], loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=90)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=REFERENCES, help="studies or projects")
    parser.add_argument("--seeds", type=int, default=1, help="how many")
    parser.add_argument("--threads", type=int, default=THREADS)
    parser.add_argument("--replications", type=int, default=REPLICATIONS, help="for judging")
    parser.add_argument("--plot", metavar="FILE", help="such as docs/images/search-quality.png")
    options = parser.parse_args()
    headings = ["Study", "Seed", "To 99%", "To 99%, strictly", "To the end"]
    headings += ["Li's settings: to the end", "Their hypervolume", "Strictly"]
    print("Times are wall seconds, with CPU seconds in brackets.\n")
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    results, slowest, seeds = [], 0.0, range(1, options.seeds + 1)
    for result in courses(options.files, seeds, options.threads, options.replications, [PAPER]):
        name, seed, (ours, paper) = result
        moments = [(ours, ours.reached(0)), (ours, ours.reached(1)), (ours, -1), (paper, -1)]
        cells = [f"{course.wall[at]:.2f} ({course.cpu[at]:.2f})" for course, at in moments]
        cells += [f"{share:.1%}" for share in paper.shares[:, -1]]
        print(f"| {name} | {seed} | {' | '.join(cells)} |", flush=True)
        results.append(result)
        slowest = max(slowest, ours.wall[ours.reached(0)])
    if options.plot:
        plot(results, options.plot)
    return 0 if slowest <= MOST_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
