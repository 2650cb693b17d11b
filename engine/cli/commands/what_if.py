"""`fabplan-cli what-if`."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, bullets, percent, prose, table, unless
from engine.cli.options.common import given
from engine.cli.scenario_options import chosen_scenarios
from engine.cli.scores import span
from engine.files.project_file import save_project
from engine.planning.what_if.comparing import check_request, compare_scenarios
from engine.planning.what_if.result import BASE, Figure, Outcome, ScenarioComparison
from engine.planning.what_if.sentences import change_in_words, verdict
from engine.study import Scenario, Study
from engine.warm_up import warm_up

_FIGURES = ("plan_cost", "plan_fill_rate", "cheapest_cost")


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study, scenarios = chosen_scenarios(project.study, options)
    plan = next(iter(study.plans), None) if options.plan is None else study.plan(options.plan)
    request = given(options, "fill_rate", "replications", "population", "generations")
    check_request(**request)
    console.prepare(warm_up)
    found, seconds = console.run(
        "Comparing",
        lambda progress: compare_scenarios(
            study,
            project.metamodels.get("flow"),
            scenarios,
            plan=plan,
            confirm=options.confirm,
            front=project.front,
            earlier=project.finding(ScenarioComparison),
            progress=progress,
            **request | given(options, "seed", "threads"),
        ),
    )
    if options.output:
        if found.base.metamodel:
            project = project.with_metamodel(found.base.metamodel)
        save_project(replace(project, study=study).with_finding(found), options.output)

    base, terms = found.base, found.base.terms
    rows = [(each, outcome) for each in scenarios if (outcome := found.outcome(study, each))]
    fields = {
        "base": _fields(study, BASE, base),
        "scenarios": [_fields(study, *row) for row in rows],
        "plan": plan.name if plan else None,
        "fill_rate": terms.fill_rate,
        "model": "des" if terms.confirm else "flow",
        "replications": base.replications,
        "seed": terms.seed,
        "seconds": seconds,
        "output": options.output,
    }
    rows.insert(0, (BASE, base))
    source = "the full simulation" if terms.confirm else "the flow metamodel"
    paragraphs = [
        _table(study, rows),
        bullets(f"{each.name}: {' '.join(verdict(own, base, amount))}" for each, own in rows),
        prose(
            f'The plan is "{plan.name}".' if plan else "",
            "Capacity is in lots per ordinary period. A scenario's row gives differences from the"
            f" first, with 95% intervals from {base.replications:,} paired replications of"
            f" {source}; ~ marks one that is within noise.",
            span(study),
        ),
    ]
    if options.output:
        paragraphs.append(f"Saved in {options.output}.")
    cautions = [
        f"{each.name}: {said}"
        for each, own in rows
        for said in (verdict(own, base, amount) if own.refusal else own.cautions)
    ]
    return Answer(fields, paragraphs, cautions)


def _fields(study: Study, scenario: Scenario, outcome: Outcome) -> dict[str, Any]:
    def plain(figure: Figure | None) -> dict[str, Any] | None:
        return figure.model_dump() | {"within_noise": figure.within_noise} if figure else None

    points = outcome.front.points if outcome.front else ()
    return {
        "name": scenario.name,
        "changes": [change_in_words(change) for change in scenario.changes],
        "refusal": outcome.refusal or None,
        "capacity": outcome.capacity,
        "bottleneck": None if outcome.refusal else study.stations[outcome.bottleneck].name,
        **{key: plain(getattr(outcome, key)) for key in _FIGURES},
        "best_fill_rate": outcome.best_fill_rate,
        "front": [
            {
                "cost_mean": point.cost.value,
                "fill_rate": point.score.fill_rate.value,
                "releases": dict(
                    zip((p.name for p in study.products), point.releases, strict=True)
                ),
            }
            for point in points
        ],
    }


def _table(study: Study, rows: list[tuple[Scenario, Outcome]]) -> str:
    terms, of_plan = rows[0][1].terms, ("Plan's cost", "Plan's fill rate")
    cells = [
        [
            scenario.name,
            study.stations[own.bottleneck].name,
            "no limit" if own.capacity is None else amount(own.capacity),
            _cell(own.plan_cost, amount, amount),
            _cell(own.plan_fill_rate, lambda x: percent(x, 2), lambda x: f"{100 * x:.2f}"),
            _cell(own.cheapest_cost, amount, amount) or "out of reach",
        ]
        for scenario, own in rows
        if not own.refusal
    ]
    cheapest = f"Cheapest at {100 * terms.fill_rate:.6g}%"
    headings = ["Scenario", "Bottleneck", "Capacity", *of_plan, cheapest]
    return table(headings, cells, names=2, without=unless(terms.releases, *of_plan))


def _cell(figure: Figure | None, level: Callable[[float], str], gap: Callable[[float], str]) -> str:
    if figure is None:
        return ""
    if (difference := figure.difference) is None:
        return level(figure.level.value)
    sign = "~ " * figure.within_noise + ("-" if difference.value < 0 else "+")
    return f"{sign}{gap(abs(difference.value))} ± {gap(difference.reach)}"
