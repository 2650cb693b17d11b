"""`fabplan-cli optimize`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.inputs import open_checked
from engine.cli.layout import amount_within, prose, share_within, table
from engine.cli.loads import load_fields
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.parser import given
from engine.cli.release_bounds import with_bounds
from engine.cli.scores import cautions, legend, marked, product_fill_rates, score_fields, span
from engine.files.project_file import save_project
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.planning.search import check_settings, search
from engine.study import Study
from engine.study.look_ahead import look_ahead_periods


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study = with_bounds(
        project.study, options.least_release, options.most_release, options.least_fill_rate
    )
    check_settings(**given(options, "start", "population", "generations"))
    model = fab_model(project, options, console)
    console.prepare(
        lambda: search(study, model, start="paper", population=4, generations=1, replications=1)
    )
    names = ("start", "population", "generations", "replications", "confirm", "seed", "threads")
    settings = given(options, *names)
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
            | load_fields(study, point.releases)
            for point in front.points
        ],
        "scored_with": front.points[0].score.model,
        "look_ahead_periods": look_ahead_periods(study),
        **model_fields(model),
        "generations": front.generations,
        "seed": front.seed,
        "seconds": seconds,
        "output": options.output,
    }
    scores = {f"plan {number}": point.score for number, point in enumerate(front.points, start=1)}
    effort = (
        f"{front.generations:,} generation(s) took {seconds:.1f} s. The plans were then scored on"
        f" {front.points[0].score.replications:,} fresh replications"
        f"{' of the full simulation' if options.confirm else ''}."
    )
    headings = ["Plan", "Expected cost", "Fill rate", "Product", "Lots by period"]
    headings += ["Its fill rate"] if len(products) > 1 else []
    paragraphs = [table(headings, _rows(study, front)), prose(span(study), legend(scores), effort)]
    paragraphs.append(model_text(model))
    if options.output:
        paragraphs.append(f"Saved in {options.output}.")
    return Answer(fields, paragraphs, cautions(scores))


def _rows(study: Study, front: Front) -> Iterator[list[str]]:
    digits = len(str(max(max(row) for point in front.points for row in point.releases)))
    for number, point in enumerate(front.points, start=1):
        score = point.score
        figures = [
            marked(str(number), score),
            amount_within(score.cost_mean),
            share_within(score.fill_rate),
        ]
        rates = product_fill_rates(study, score)
        for product, row, rate in zip(study.products, point.releases, rates, strict=True):
            own = [rate] if len(rates) > 1 else []
            yield [*figures, product.name, " ".join(f"{lots:{digits}}" for lots in row), *own]
            figures = [""] * len(figures)
