"""`fabplan-cli why-late`."""

from argparse import Namespace
from dataclasses import replace
from itertools import count
from typing import Any

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, bullets, percent, prose, quantity, table
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.saving import check_output, saved
from engine.metamodel.metamodel import Metamodel
from engine.planning.lateness.diagnosis import check_question, why_late
from engine.planning.lateness.result import Cure, Diagnosis
from engine.study import Plan, Study


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(Namespace(**vars(options) | {"output": None}))
    if options.output is not None:
        check_output(options.output)
    study, plan = chosen_plan(project, options)
    check_question(study, options.product, options.period, options.fill_target)
    model = fab_model(project, options, console)
    console.prepare(lambda: compile_for_any_plan(study))
    asked = given(options, "product", "period", "fill_target", "replications", "seed", "threads")
    found, seconds = console.run(
        "Explaining", lambda part: why_late(study, model, plan, progress=part, **asked)
    )

    paragraphs = [_late_table(study, found), prose(found.headline)]
    if found.causes:
        told = (
            f"{x.title} ({amount(x.lots)} of the late lots). {x.evidence}" for x in found.causes
        )
        paragraphs.append(bullets(told))
    if found.cure:
        paragraphs.append(prose(found.cure.summary))
    if found.cure and found.cure.changes:
        paragraphs += [_change_table(found.cure), _effect_table(found, found.cure)]
    effort = (
        f"It took {seconds:.1f} s, with {found.replications:,} replications of each plan tried."
    )
    paragraphs += [prose(effort), model_text(model)]
    fields = _fields(study, found) | model_fields(model) | {"plan": plan.name, "seconds": seconds}
    if options.output is None:
        return Answer(fields, paragraphs, found.cautions)

    cured = _cured_plan(study, plan, found.cure)
    if cured:
        study = study.model_copy(update={"plans": (*study.plans, cured)})
    note = f'The changed plan is named "{cured.name}".' if cured else "No plan was added."
    fields["cured_plan"] = cured.name if cured else None
    trained = {model.name: model} if isinstance(model, Metamodel) else {}
    project = replace(project, study=study, metamodels={**project.metamodels, **trained})
    return saved(
        project, options.output, Answer(fields, [*paragraphs, prose(note)], found.cautions)
    )


def _cured_plan(study: Study, plan: Plan, cure: Cure | None) -> Plan | None:
    if not (cure and cure.changes):
        return None
    taken, stem = {each.name for each in study.plans}, plan.name[:60]
    names = (f"{stem}, cured" + (f" ({copy})" if copy > 1 else "") for copy in count(1))
    name = next(name for name in names if name not in taken)
    return plan.model_copy(update={"name": name, "releases": cure.releases})


def _fields(study: Study, found: Diagnosis) -> dict[str, Any]:
    fields, names = found.model_dump(exclude={"cautions"}), [x.name for x in study.products]
    for key in ("late_lots", "demand", "missed"):
        fields[key] = dict(zip(names, fields[key], strict=True))
    return fields | {"cause": found.causes[0].kind if found.causes else None}


def _late_table(study: Study, found: Diagnosis) -> str:
    rows = (
        [
            f"{at + 1}{' (past the end)' if at >= study.horizon.periods else ''}",
            *(
                f"{late[at]:,.1f}{' *' if missed[at] else '  '}"
                for late, missed in zip(found.late_lots, found.missed, strict=True)
            ),
        ]
        for at in range(len(found.late_lots[0]))
    )
    lines = table(["Period", *(each.name for each in study.products)], rows)
    return f"Expected late lots. A * marks a fill rate below its target.\n{lines}"


def _change_table(cure: Cure) -> str:
    rows = (
        [each.product, str(each.period), quantity(each.before), quantity(each.after)]
        for each in cure.changes
    )
    return table(["Lots to start", "Period", "Before", "After"], rows)


def _effect_table(found: Diagnosis, cure: Cure) -> str:
    both = (cure.before, cure.after)
    rows = [
        [f"Late lots in period {found.period}", *(amount(x.late_lots) for x in both)],
        [f"Fill rate in period {found.period}", *(percent(x.period_fill_rate) for x in both)],
        ["The plan's expected cost", *(amount(x.cost_mean) for x in both)],
        ["The plan's fill rate", *(percent(x.fill_rate) for x in both)],
    ]
    if len(names := cure.before.product_fill_rates) > 1:
        rows += [[f"  {n}", *(percent(x.product_fill_rates[n]) for x in both)] for n in names]
    return table(["Effect", "Before", "After"], rows)
