"""`fabplan-cli best-plan`."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan, dry_run
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, prose, quantity, share_within, table
from engine.cli.loads import load_fields
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.periods import period_starts
from engine.cli.product_options import with_prices
from engine.cli.scores import legend, product_fill_rates, score_fields, span, supply_fields
from engine.des.model import Simulation
from engine.errors import NoFigure
from engine.fab_model import FabModel
from engine.files.project_file import save_project
from engine.mcs.scorer import Scorer
from engine.metamodel.metamodel import Metamodel
from engine.planning.best_plan import best_plan, check_request
from engine.planning.best_plan_result import BestPlan
from engine.planning.prices import has_late_cost, suggested_late_costs, with_late_costs
from engine.study import Study
from engine.study.look_ahead import LookAhead, look_ahead_periods


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study = with_prices(project.study, options.late_cost, options.start_cost)
    suggested = not options.late_cost and not has_late_cost(study)
    if suggested:
        study = with_late_costs(study, suggested_late_costs(study))
    settings = given(options, "budget", "batch", "seed", "threads")
    if options.start is not None:
        settings["start"] = study.plan(options.start)
    check_request(study, options.budget, options.batch)
    model = fab_model(project, options, console)
    console.prepare(lambda: _trial(study, model))
    best, seconds = console.run(
        "Searching", lambda progress: best_plan(study, model, progress=progress, **settings)
    )
    if options.output:
        project = project.with_metamodel(model) if isinstance(model, Metamodel) else project
        save_project(replace(project, study=study).with_finding(best), options.output)

    fields = _fields(study, best) | model_fields(model)
    fields |= {"late_costs_suggested": suggested, "seconds": seconds, "output": options.output}
    effort = (
        f"{best.runs:,} simulation runs in batches of {best.batch:,} took {seconds:.1f} s. The plan"
        f" was then scored on {best.score.replications:,} fresh replications."
    )
    notes = prose(span(study), legend({}), effort)
    paragraphs = [_plan_table(study, best), _cost_table(best), notes, model_text(model)]
    if options.output:
        paragraphs.append(f"Saved in {options.output}.")
    guess = "The study has no late cost, so suggested ones were used. Give yours with --late-cost."
    return Answer(fields, paragraphs, [guess] * suggested + list(best.score.cautions))


def _trial(study: Study, model: FabModel) -> None:
    with dry_run(), suppress(NoFigure):
        Scorer(study, model).scores([study.mean_demand()], 1)
    if isinstance(model, Simulation):
        compile_for_any_plan(LookAhead(study).study)


def _fields(study: Study, best: BestPlan) -> dict[str, Any]:
    def by_product(values: tuple) -> dict[str, Any]:
        return {each.name: value for each, value in zip(study.products, values, strict=True)}

    fields = score_fields(study, best.score)
    for key, estimate in (("total_cost", best.total_cost), ("late_cost", best.late_cost)):
        fields[key] = estimate.value
        fields["intervals"][key] = [estimate.low, estimate.high]
        fields["standard_errors"][key] = estimate.standard_error
    return {
        "releases": by_product(best.releases),
        **fields,
        "start_cost": best.start_cost,
        "late_prices": by_product(best.late_prices),
        "start_prices": by_product(best.start_prices),
        **load_fields(study, best.releases),
        **supply_fields(study, best.releases),
        "trace": [point.model_dump() for point in best.trace],
        "runs": best.runs,
        "budget": best.budget,
        "batch": best.batch,
        "seed": best.seed,
        "period_starts": period_starts(study.horizon),
        "look_ahead_periods": look_ahead_periods(study),
    }


def _plan_table(study: Study, best: BestPlan) -> str:
    digits = len(str(int(max(map(max, best.releases)))))
    rates = product_fill_rates(study, best.score)
    rows = [
        [
            product.name,
            " ".join(f"{lots:{digits}.7g}" for lots in row),
            rate,
            quantity(product.late_cost),
            quantity(product.start_cost),
        ]
        for product, row, rate in zip(study.products, best.releases, rates, strict=True)
    ]
    return table(["Product", "Lots by period", "Fill rate", "Per late lot", "Per start"], rows)


def _cost_table(best: BestPlan) -> str:
    rows = [
        ["WIP", amount_within(best.score.wip_cost)],
        ["Stock", amount_within(best.score.stock_cost)],
        ["Late lots", amount_within(best.late_cost)],
        ["Starts", amount(best.start_cost)],
        ["Total cost", amount_within(best.total_cost)],
        ["Fill rate", share_within(best.score.fill_rate)],
    ]
    return table(["", "Expected"], rows)
