"""`fabplan-cli evaluate`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, prose, share_within, table
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.parser import given
from engine.cli.scores import cautions, legend, marked, score_fields
from engine.evaluation import chosen_plans, evaluate
from engine.mcs.score import Score
from engine.study import Study


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study, plans = project.study, chosen_plans(project.study, options.plan)
    model = fab_model(project, options, console)
    console.prepare(lambda: evaluate(study, model, plans[0], replications=1))
    settings = given(options, "replications", "precision", "seed", "threads")
    scores, seconds = console.run(
        "Scoring", lambda progress: evaluate(study, model, plans, progress=progress, **settings)
    )

    first = scores[plans[0].name]
    fields = {
        "plans": {name: score_fields(study, score) for name, score in scores.items()},
        **model_fields(model),
        "replications": first.replications,
        "seed": first.seed,
        "seconds": seconds,
    }
    effort = f"{first.replications:,} replication(s) of each plan took {seconds:.2f} s."
    paragraphs = [*_tables(study, scores), prose(legend(scores), effort), model_text(model)]
    return Answer(fields, paragraphs, cautions({f'plan "{n}"': s for n, s in scores.items()}))


def _tables(study: Study, scores: dict[str, Score]) -> list[str]:
    overall = table(
        ["Plan", "Expected cost", "Cost sd", "WIP cost", "Stock cost", "Fill rate"],
        (
            [
                marked(name, score),
                amount_within(score.cost_mean),
                amount_within(score.cost_sd),
                amount(score.wip_cost.value),
                amount(score.stock_cost.value),
                share_within(score.fill_rate),
            ]
            for name, score in scores.items()
        ),
    )
    if len(study.products) == 1:
        return [overall]
    by_product = (
        [name, product.name, share_within(rate)]
        for name, score in scores.items()
        for product, rate in zip(study.products, score.product_fill_rates, strict=True)
    )
    return [overall, table(["Plan", "Product", "Fill rate"], by_product, names=2)]
