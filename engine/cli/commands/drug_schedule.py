"""`fabplan-cli drug-schedule`."""

from argparse import Namespace

import numpy as np

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import amount, prose, table
from engine.cli.options.common import given
from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.demand.clinical import DRUGS, clinical_demand
from engine.demand.fitting import fit_demand
from engine.planning import drugs
from engine.planning.spsa import check_budget
from engine.progress import Progress

_TRUE_PATHS = 100_000


def run(options: Namespace, console: Console) -> Answer:
    settings = {"budget": drugs.DEFAULT_BUDGET, "batch": drugs.DEFAULT_BATCH, "seed": DEFAULT_SEED}
    settings |= given(options, *settings)
    budget, batch, seed = settings.values()
    check_budget(budget, batch)
    trial = clinical_demand(options.history, seed)

    def solve(progress: Progress) -> tuple[drugs.DrugProblem, dict[str, np.ndarray], list[str]]:
        learning = progress.part(0, 0.5, "Learning demand")
        fit = fit_demand(trial.history, options.model, seed=seed, progress=learning)
        paths = fit.scenarios(drugs.DAYS, child_seed(seed, 0), range(drugs.DEFAULT_SCENARIOS))
        problem = drugs.DrugProblem(paths)
        rates = {
            "spsa": drugs.spsa_rates(problem, progress=progress.part(0.5, 0.7, "SPSA"), **settings),
            "linear_program": drugs.optimal_rates(problem, progress.part(0.7, 1, "Checking")),
        }
        return problem, rates, list(fit.cautions)

    (problem, rates, cautions), seconds = console.run("Scheduling", solve)
    truth = drugs.DrugProblem(trial.continuations(drugs.DAYS, _TRUE_PATHS, seed))
    costs = {name: problem.expected_cost(each) for name, each in rates.items()}
    true_costs = {name: truth.expected_cost(each) for name, each in rates.items()}
    gap = costs["spsa"] / costs["linear_program"] - 1 if costs["linear_program"] else 0.0
    fields = {
        name: {
            "rates": dict(zip(DRUGS, each.tolist(), strict=True)),
            "cost": costs[name],
            "true_cost": true_costs[name],
        }
        for name, each in rates.items()
    }
    rows = [
        [title, *map(amount, (*rates[name], costs[name], true_costs[name]))]
        for name, title in zip(rates, ("SPSA", "Linear program"), strict=True)
    ]
    text = prose(
        f"These are the daily production rates for {drugs.DAYS} days. With {budget:,} runs in",
        f"batches of {batch:,}, SPSA ends {gap:.2%} above the exact optimum on the same",
        f"{drugs.DEFAULT_SCENARIOS:,} scenarios, which {options.model.upper()} learnt from",
        f"{options.history:,} days of clinical demand. The true cost is over {_TRUE_PATHS:,} paths",
        "of the process that made that history.",
    )
    about = {"gap": gap, "model": options.model, "history": options.history, "seconds": seconds}
    headings = ["Method", *DRUGS, "Cost on the scenarios", "True cost"]
    return Answer({**fields, **about, **settings}, [table(headings, rows), text], cautions)
