"""`fabplan-cli baselines`."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan
from engine.cli.layout import amount, amount_within, bullets, percent, prose, share_within, table
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.saving import check_output
from engine.cli.saving_findings import saved_with
from engine.cli.scores import cautions, legend, marked, score_fields, span
from engine.compiled.streams import checked_seed
from engine.compiled.threads import checked_replications, thread_count
from engine.des.model import Simulation
from engine.files.open import open_project
from engine.metamodel.metamodel import Metamodel
from engine.planning.baselines.adding import with_baselines
from engine.planning.baselines.result import DEFAULT_FILL_RATE, BaselinePoint, Baselines
from engine.planning.baselines.savings import Saving, savings
from engine.planning.baselines.tuning import baselines, check_request
from engine.planning.baselines.wording import verdict
from engine.study import Study
from engine.study.look_ahead import LookAhead

_NO_FRONT = "The file has no current front to set against them. Save one with optimize -o."


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    study = project.study
    aim = DEFAULT_FILL_RATE if options.fill_rate is None else options.fill_rate
    _check(options)
    check_request(study, aim)
    front = project.front if project.front and project.front.is_current(study) else None
    model, settings = fab_model(project, options, console), given(options, "seed", "threads")
    judge = Simulation() if options.confirm else model
    if isinstance(judge, Simulation):
        console.prepare(lambda: compile_for_any_plan(LookAhead(study).study))
    tuning = {"fill_rate": aim, "cvar_level": front.cvar_level if front else None, **settings}
    made, seconds = console.run(
        "Tuning", lambda progress: baselines(study, model, progress=progress, **tuning)
    )
    chosen = {curve.name: point for curve in made.curves if (point := curve.at(aim))}
    scores = {name: point.score for name, point in chosen.items()}
    leads = zip(study.products, made.lead_days, strict=True)
    lead_text = ", ".join(f"{product.name} {days:.1f}" for product, days in leads)
    notes = prose(f"Lead times in days: {lead_text}.", span(study), legend(scores))
    paragraphs = [_table(study, chosen, front.measure if front else "Expected cost"), notes]

    found: dict[str, Saving] = {}
    if front:
        settings |= given(options, "replications")
        found, more = console.run(
            "Comparing",
            lambda part: savings(study, judge, front, made.plans(), progress=part, **settings),
        )
        seconds += more
    paragraphs += [*_verdicts(found, aim), model_text(model)] if front else [_NO_FRONT]
    doubts = cautions(scores)
    doubts += [f'The model has no figures for "{c.name}".' for c in made.curves if not c.points]
    doubts += dict.fromkeys(
        caution
        for each in found.values()
        for caution in each.cautions
        if caution not in each.score.cautions
    )
    fields = _fields(study, made, found) | model_fields(model) | {"seconds": seconds}
    answer = Answer(fields | {"output": None}, paragraphs, doubts)
    if options.output is None:
        return answer
    project = project.with_metamodel(model) if isinstance(model, Metamodel) else project
    added = with_baselines(study, made, project.finding(Baselines))
    return saved_with(made, replace(project, study=added), options.output, answer)


def _check(options: Namespace) -> None:
    checked_seed(options.seed or 0)
    thread_count(options.threads)
    checked_replications(options.replications or 1)
    if options.output is not None:
        check_output(options.output)


def _fields(study: Study, made: Baselines, found: dict[str, Saving]) -> dict[str, Any]:
    names = [product.name for product in study.products]

    def described(point: BaselinePoint) -> dict[str, Any]:
        tail = point.score.cost_cvar
        return {
            "safety": point.safety,
            "releases": dict(zip(names, point.releases, strict=True)),
            **score_fields(study, point.score),
            "cost_cvar": tail.value if tail else None,
        }

    return {
        "baselines": {
            curve.name: {
                **described(point),
                "load_ceiling": curve.load_ceiling,
                "curve": [described(each) for each in curve.points],
                "saving": _saving_fields(found[curve.name]) if curve.name in found else None,
            }
            for curve in made.curves
            if (point := curve.at(made.fill_rate))
        },
        "fill_rate": made.fill_rate,
        "lead_days": dict(zip(names, made.lead_days, strict=True)),
        "cvar_level": made.cvar_level,
        "seed": made.seed,
    }


def _saving_fields(saving: Saving) -> dict[str, Any]:
    blank = dict.fromkeys(("value", "standard_error", "low", "high"))
    return {
        **(saving.amount.model_dump() if saving.amount else blank),
        "share": saving.share,
        "cost": saving.score.ranked_cost.value,
        "fill_rate": saving.score.fill_rate.value,
        "front_fill_rate": saving.front_fill_rate,
        "scored_with": saving.score.model,
        "replications": saving.score.replications,
    }


def _table(study: Study, chosen: dict[str, BaselinePoint], measure: str) -> str:
    most = max((max(row) for point in chosen.values() for row in point.releases), default=0)
    digits, rows = len(str(int(most))), []
    for name, point in chosen.items():
        figures = [marked(name, point.score), f"{point.safety:.2f}", amount_within(point.cost)]
        figures.append(share_within(point.score.fill_rate))
        for product, row in zip(study.products, point.releases, strict=True):
            rows.append([*figures, product.name, " ".join(f"{lots:{digits}.7g}" for lots in row)])
            figures = [""] * len(figures)
    return table(["Plan", "Safety (sd)", measure, "Fill rate", "Product", "Lots by period"], rows)


def _verdicts(found: dict[str, Saving], aim: float) -> list[str]:
    if not found:
        return []
    score = next(iter(found.values())).score
    source = "full simulation" if score.model == Simulation.name else f"{score.model} metamodel"
    return [
        f"Against the front, on {score.replications:,} fresh replications of the {source}:",
        bullets(f"{name}. {verdict(each, aim, amount, percent)}" for name, each in found.items()),
    ]
