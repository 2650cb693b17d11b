"""The simulation against an independent one, and against Table 7.2 of Li (2015).

expected.json holds the independent simulation's figures for the plans of the reference studies.
The exit status is 1 if a figure is out of tolerance.
"""

import argparse
import json
import math
import sys
from pathlib import Path

from engine.des.model import Simulation
from engine.files.examples import read_example
from engine.mcs.score import Score
from engine.mcs.scorer import Scorer

MOST_Z = 4
COST_TOLERANCE = 0.02
FILL_RATE_TOLERANCE = 0.012

_EXPECTED = json.loads(Path(__file__).with_name("expected.json").read_text(encoding="utf-8"))
_MEASURES = ("cost_mean", "cost_sd", "fill_rate")
_LAST_DIGITS = (0.1, 0.1, 0.0001)
_PUBLISHED_PLANS = ("published 95", "published 99", "flat 120")
# Cost and fill rate of those plans, by demand scenario.
_TABLE_7_2 = {
    1: [(97_697, 0.9388), (153_978, 0.9915), (259_128, 1.0)],
    2: [(90_548, 0.9396), (141_450, 0.9910), (229_177, 1.0)],
    3: [(112_235, 0.9485), (159_374, 0.9924), (178_017, 0.9951)],
    4: [(98_539, 0.9433), (132_431, 0.9824), (146_337, 0.9877)],
}


def expected_figures(scenario: int) -> dict[str, dict[str, float]]:
    return _EXPECTED["studies"][f"reference-{scenario}"]


def published_figures(scenario: int) -> dict[str, tuple[int, float]]:
    return dict(zip(_PUBLISHED_PLANS, _TABLE_7_2[scenario], strict=True))


def z_scores(score: Score, expected: dict[str, float]) -> list[float]:
    """Differences in standard errors. The expected figures were sampled too, and then rounded."""
    both_samples = math.sqrt(1 + score.replications / _EXPECTED["replications"])
    scores = []
    for measure, digit in zip(_MEASURES, _LAST_DIGITS, strict=True):
        ours = getattr(score, measure)
        # Near 100% a sample may hold no bad run, and so understate its error. Allow for one.
        unseen = 1 / score.replications if measure == "fill_rate" else 0
        error = math.hypot(ours.standard_error * both_samples, digit / math.sqrt(12), unseen)
        scores.append((ours.value - expected[measure]) / error)
    return scores


def against_expected(scores: dict[tuple[int, str], Score]) -> bool:
    print("| Scenario | Plan | Cost | z | Cost sd | z | Fill rate | z |\n" + "|---" * 8 + "|")
    worst = 0.0
    for (scenario, plan), score in scores.items():
        z = z_scores(score, expected_figures(scenario)[plan])
        worst = max(worst, *map(abs, z))
        print(
            f"| {scenario} | {plan} | {score.cost_mean.value:,.0f} | {z[0]:+.1f}"
            f" | {score.cost_sd.value:,.0f} | {z[1]:+.1f}"
            f" | {score.fill_rate.value:.2%} | {z[2]:+.1f} |"
        )
    print(f"\nLargest |z|: {worst:.1f} (at most {MOST_Z})\n")
    return worst <= MOST_Z


def against_published(scores: dict[tuple[int, str], Score]) -> bool:
    print("| Scenario | Plan | Table 7.2 cost | Off by | Fill rate | Off by, points |")
    print("|---" * 6 + "|")
    worst_cost = worst_fill = 0.0
    for scenario in _TABLE_7_2:
        for plan, (cost, fill_rate) in published_figures(scenario).items():
            score = scores[scenario, plan]
            cost_gap, fill_gap = score.cost_mean.value / cost - 1, score.fill_rate.value - fill_rate
            worst_cost, worst_fill = max(worst_cost, abs(cost_gap)), max(worst_fill, abs(fill_gap))
            print(
                f"| {scenario} | {plan} | {cost:,} | {cost_gap:+.2%}"
                f" | {fill_rate:.2%} | {100 * fill_gap:+.2f} |"
            )
    print(
        f"\nLargest gaps: {worst_cost:.2%} on cost (at most {COST_TOLERANCE:.0%}),"
        f" {100 * worst_fill:.2f} points on fill rate (at most {100 * FILL_RATE_TOLERANCE:g})"
    )
    return worst_cost <= COST_TOLERANCE and worst_fill <= FILL_RATE_TOLERANCE


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    scores: dict[tuple[int, str], Score] = {}
    for scenario in _TABLE_7_2:
        study = read_example(f"reference-{scenario}")
        scorer = Scorer(study, Simulation(), seed=options.seed, threads=options.threads)
        scored = scorer.scores(study.plans, options.replications)
        scores |= {(scenario, p.name): score for p, score in zip(study.plans, scored, strict=True)}
    return 0 if all([against_expected(scores), against_published(scores)]) else 1


if __name__ == "__main__":
    sys.exit(main())
