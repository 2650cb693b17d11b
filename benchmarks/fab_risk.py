"""The nested CVaR of a fab plan against brute force: `python -m benchmarks.fab_risk`.

Brute force has no kriging. It runs the second stage briefly from a sample of first-stage states,
and then at length, on fresh numbers, from all that might lie in the tail. The sample is taken
evenly through a far larger pool, in the sketch's order. A poor order would add noise, but no bias.
"""

import time
from argparse import ArgumentParser

import numpy as np

import engine
from engine.compiled.streams import child_seed
from engine.files.open import open_project
from engine.progress import Progress
from engine.risk.effort import effort_for
from engine.risk.plan_risk import plan_risk
from engine.risk.plan_runs import Case, States, belief_at, case_of, run_to_revision
from engine.risk.revision import second_stage_of
from engine.risk.second_stage import POLICIES, SecondStage
from engine.risk.sketch import Sketch
from engine.stats.tail import cvar, excesses

LEVEL, BRUTE_SEED = 0.95, 1_000
_SCREENING_RUNS, _RERUN_SHARE = 64, 0.15
_POOL = 128  # first-stage runs for each state of the sample


def brute_force(case: Case, periods: int, states: int, runs: int) -> list[float]:
    progress, effort = Progress(), effort_for(case, LEVEL, periods)
    belief = belief_at(case, periods, BRUTE_SEED, progress)
    _, first = run_to_revision(case, periods, belief, _POOL * states, BRUTE_SEED, progress)
    stage = second_stage_of(case, first, effort, BRUTE_SEED, progress)
    sketch = Sketch(stage, LEVEL, effort.runs, BRUTE_SEED, progress)
    parts = [
        States(*part)
        for part in zip(*(np.hsplit(rows, _POOL) for rows in first.states), strict=True)
    ]
    figures = []
    for policy in POLICIES:
        later = np.concatenate([sketch.of(part, policy, progress).tail_cost for part in parts])
        ranked = np.argsort(first.totals.cost + later).reshape(states, _POOL)
        paths = np.random.default_rng(BRUTE_SEED).permuted(ranked, axis=1)[:, 0]
        totals = np.array([_total(stage, path, policy, _SCREENING_RUNS) for path in paths])
        for at in np.argsort(-totals)[: int(_RERUN_SHARE * states)]:
            totals[at] = _total(stage, paths[at], policy, runs)
        figures.append(float(cvar(totals, LEVEL)))
        # The pool's own error, and that of the sample, from the differences between neighbours.
        excess = excesses(totals, LEVEL)
        error = np.sqrt((excess.var() / _POOL + np.mean(np.diff(excess) ** 2) / 2) / states)
        print(f"brute force, policy {policy}: {figures[-1]:,.0f} (se {error:,.0f})")
    return figures


def _total(stage: SecondStage, path: int, policy: int, runs: int) -> float:
    seed = child_seed(BRUTE_SEED, int(path), runs)
    (later,) = stage.run(stage.first.states.at(path), [policy], runs, seed, Progress())
    return stage.first.totals.cost[path] + float(cvar(later.cost, LEVEL))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default="reference-1")
    parser.add_argument("--plan", help="default: the first")
    parser.add_argument("--replan-after", type=int, default=3)
    parser.add_argument("--late-cost", type=float, default=0.0)
    parser.add_argument("--states", type=int, default=4_096)
    parser.add_argument("--runs", type=int, default=768)
    parser.add_argument("--trials", type=int, default=20)
    options = parser.parse_args()
    project, periods = open_project(options.file), options.replan_after
    model = project.current_metamodel("flow") or engine.train(project.study)
    priced = {"late_cost": options.late_cost}
    products = tuple(each.model_copy(update=priced) for each in project.study.products)
    study = project.study.model_copy(update={"products": products})
    plan = study.plan(options.plan) if options.plan else study.plans[0]

    frozen, revised = brute_force(
        case_of(study, model, plan), periods, options.states, options.runs
    )
    found, gaps, started = [], [], time.process_time()
    for seed in range(options.trials):
        risk = plan_risk(study, model, plan, replan_after=periods, seed=seed, threads=1)
        both = risk.revision
        assert both
        found.append((both.frozen.nested_cvar, both.revised.nested_cvar, both.cvar_saved))
        gaps.append(both.frozen.cost_mean.value / risk.cost_mean.value - 1)
    print(f"{(time.process_time() - started) / options.trials:.1f} CPU seconds for each estimate")
    truths = {"frozen": frozen, "revised": revised, "saved": frozen - revised}
    for (name, truth), trials in zip(truths.items(), zip(*found, strict=True), strict=True):
        errors = np.array([each.value / truth - 1 for each in trials])
        covered = sum(each.low <= truth <= each.high for each in trials)
        print(
            f"{name}: bias {errors.mean():+.2%}, mean error {np.abs(errors).mean():.2%}, worst"
            f" {np.abs(errors).max():.2%}; {covered} of {len(trials)} intervals hold brute force"
        )
    print(f"the frozen plan's mean cost, two stages against one: {np.mean(gaps):+.2%}")


if __name__ == "__main__":
    main()
