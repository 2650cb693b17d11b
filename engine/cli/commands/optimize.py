"""`fabplan-cli optimize`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan, dry_run
from engine.cli.inputs import open_checked
from engine.cli.layout import amount_within, prose, share_within, table, unless
from engine.cli.loads import load_fields
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.periods import period_starts
from engine.cli.product_options import with_bounds
from engine.cli.scores import (
    SUPPLY_HEADINGS,
    cautions,
    legend,
    marked,
    product_fill_rates,
    score_fields,
    span,
    supply_cells,
    supply_fields,
)
from engine.des.model import Simulation
from engine.fab_model import FabModel
from engine.files.project_file import save_project
from engine.mcs.score import Score
from engine.metamodel.metamodel import Metamodel
from engine.planning.bounds import check_supply
from engine.planning.front import Front
from engine.planning.search import check_settings, search
from engine.plurals import counted
from engine.study import Study
from engine.study.look_ahead import LookAhead, look_ahead_periods


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study = with_bounds(
        project.study, options.least_release, options.most_release, options.least_fill_rate
    )
    check_settings(**given(options, "start", "population", "generations", "cvar_level"))
    check_supply(study)
    model = fab_model(project, options, console)
    console.prepare(lambda: _trial(study, model, options.confirm))
    names = ("start", "population", "generations", "replications", "confirm", "seed", "threads")
    settings = given(options, *names, "cvar_level", "polish")
    front, seconds = console.run(
        "Searching", lambda progress: search(study, model, progress=progress, **settings)
    )
    if options.output:
        project = project.with_metamodel(model) if isinstance(model, Metamodel) else project
        save_project(replace(project, study=study, front=front), options.output)

    products = [product.name for product in study.products]
    fields = {
        "front": [
            {"releases": dict(zip(products, point.releases, strict=True))}
            | score_fields(study, point.score)
            | _cvar_fields(point.score)
            | load_fields(study, point.releases)
            | supply_fields(study, point.releases)
            for point in front.points
        ],
        "cvar_level": front.cvar_level,
        "scored_with": front.points[0].score.model,
        "period_starts": period_starts(study.horizon),
        "look_ahead_periods": look_ahead_periods(study),
        **model_fields(model),
        "generations": front.generations,
        "seed": front.seed,
        "seconds": seconds,
        "output": options.output,
    }
    scores = {f"plan {number}": point.score for number, point in enumerate(front.points, start=1)}
    effort = (
        f"{counted(front.generations, 'generation')} took {seconds:.1f} s."
        f" The plans were then scored on {front.points[0].score.replications:,} fresh"
        f" replications{' of the full simulation' if options.confirm else ''}."
    )
    paragraphs = [_table(study, front), prose(span(study), legend(scores), effort)]
    paragraphs.append(model_text(model))
    if options.output:
        paragraphs.append(f"Saved in {options.output}.")
    return Answer(fields, paragraphs, cautions(scores))


def _trial(study: Study, model: FabModel, confirm: bool) -> None:
    with dry_run():
        search(study, model, start="paper", population=4, generations=1, replications=1)
    if confirm or isinstance(model, Simulation):
        compile_for_any_plan(LookAhead(study).study)


def _cvar_fields(score: Score) -> dict[str, Any]:
    if (tail := score.cost_cvar) is None:
        return {}
    return {"cost_cvar": tail.value, "cost_cvar_interval": [tail.low, tail.high]}


def _table(study: Study, front: Front) -> str:
    headings = [
        "Plan",
        *dict.fromkeys([front.measure, "Expected cost"]),
        "Fill rate",
        *SUPPLY_HEADINGS,
    ]
    headings += ["Product", "Lots by period", "Its fill rate"]
    unused = unless(study.components, *SUPPLY_HEADINGS)
    unused += unless(len(study.products) > 1, "Its fill rate")
    return table(headings, _rows(study, front), without=unused)


def _rows(study: Study, front: Front) -> Iterator[list[str]]:
    digits = len(str(int(max(max(row) for point in front.points for row in point.releases))))
    for number, point in enumerate(front.points, start=1):
        score = point.score
        figures = [
            marked(str(number), score),
            *(amount_within(cost) for cost in (score.cost_cvar, score.cost_mean) if cost),
            share_within(score.fill_rate),
            *supply_cells(study, score, point.releases),
        ]
        rates = product_fill_rates(study, score)
        for product, row, rate in zip(study.products, point.releases, rates, strict=True):
            yield [*figures, product.name, " ".join(f"{lots:{digits}.7g}" for lots in row), rate]
            figures = [""] * len(figures)
