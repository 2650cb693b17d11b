"""`fabplan-cli evaluate`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.dry_run import dry_run
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, prose, share_within, table, unless
from engine.cli.loads import load_fields, load_table
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.periods import period_starts
from engine.cli.scores import (
    SUPPLY_HEADINGS,
    cautions,
    legend,
    marked,
    product_fill_rates,
    refusal_fields,
    score_fields,
    span,
    supply_cells,
    supply_fields,
)
from engine.compiled.streams import DEFAULT_SEED
from engine.des.model import Simulation
from engine.evaluation import Scores, chosen_plans, evaluate
from engine.fab_model import FabModel
from engine.plurals import counted
from engine.study import Plan, Study
from engine.study.look_ahead import look_ahead_periods


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study, plans = project.study, chosen_plans(project.study, options.plan)
    model = fab_model(project, options, console)
    with dry_run():
        console.prepare(lambda: _trial(study, model, plans))
    settings = given(options, "replications", "precision", "seed", "threads")
    scores, seconds = console.run(
        "Scoring", lambda progress: evaluate(study, model, plans, progress=progress, **settings)
    )

    replications = max((score.replications for score in scores.values()), default=0)
    by_name = {name: score_fields(study, score) for name, score in scores.items()}
    by_name |= {name: refusal_fields(reason) for name, reason in scores.refused.items()}
    fields = {
        "plans": {
            plan.name: by_name[plan.name] | load_fields(study, plan) | supply_fields(study, plan)
            for plan in plans
        },
        "period_starts": period_starts(study.horizon),
        "look_ahead_periods": look_ahead_periods(study),
        **model_fields(model),
        "replications": replications,
        "seed": settings.get("seed", DEFAULT_SEED),
        "seconds": seconds,
    }
    effort = f"{counted(replications, 'replication')} of each plan took {seconds:.2f} s."
    paragraphs = [*_tables(study, scores), load_table(study, plans)]
    paragraphs += [prose(span(study), legend(scores), effort), model_text(model)]
    doubts = cautions({f'plan "{name}"': score for name, score in scores.items()})
    doubts += [f'plan "{name}": {reason}' for name, reason in scores.refused.items()]
    return Answer(fields, paragraphs, doubts)


def _trial(study: Study, model: FabModel, plans: list[Plan]) -> None:
    """The simulation's kernel depends on the plan. A metamodel needs only one that it answers."""
    for plan in plans:
        if evaluate(study, model, plan, replications=1) and not isinstance(model, Simulation):
            return


def _tables(study: Study, scores: Scores) -> list[str]:
    rows = [
        [
            marked(name, score),
            amount_within(score.cost_mean),
            amount_within(score.cost_sd),
            amount(score.wip_cost.value),
            amount(score.stock_cost.value),
            share_within(score.fill_rate),
            *supply_cells(study, score, study.plan(name)),
        ]
        for name, score in scores.items()
    ]
    headings = ["Plan", "Expected cost", "Cost sd", "WIP cost", "Stock cost", "Fill rate"]
    headings += SUPPLY_HEADINGS
    rows += [[name, "no figure", *[""] * (len(headings) - 2)] for name in scores.refused]
    overall = table(headings, rows, without=unless(study.components, *SUPPLY_HEADINGS))
    if len(study.products) == 1 and not study.products[0].least_fill_rate:
        return [overall]
    by_product = (
        [marked(name, score), product.name, rate]
        for name, score in scores.items()
        for product, rate in zip(study.products, product_fill_rates(study, score), strict=True)
    )
    return [overall, table(["Plan", "Product", "Fill rate"], by_product, names=2)]
