"""`fabplan-cli calibrate`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.changes import changes_fields, changes_table
from engine.cli.console import Console
from engine.cli.layout import amount, prose, table
from engine.cli.options.common import given
from engine.cli.saving import check_output
from engine.cli.saving_findings import saved_with
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.errors import Fault, InputError
from engine.files.open import open_project
from engine.shopfloor.calibration.calibrate import calibrate, checked_series
from engine.shopfloor.calibration.cycle_times import read_cycle_times
from engine.shopfloor.calibration.parameters import Parameter, check_parameters
from engine.shopfloor.calibration.result import Calibration, calibrated
from engine.shopfloor.calibration.runs import product_index
from engine.study.changes import changes

_PLOTTED = {"name", "grid", "density"}


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    study, parameters = project.study, [Parameter(*each) for each in options.parameter]
    check_parameters(study, parameters)
    if options.output is not None:
        check_output(options.output)
    plan, product = _only(options.plan, "--plan"), _only(options.product, "--product")
    product_index(study, product)
    observed = read_cycle_times(options.cycle_times, table_choices(options))
    product = product or observed.sole_product(study)
    try:
        minutes = checked_series(observed.of(product))
    except InputError as error:
        raise error.in_file(options.cycle_times) from None

    settings = given(options, "start", "events", "seed", "threads")
    found, seconds = console.run(
        "Calibrating",
        lambda progress: calibrate(
            study, minutes, parameters, plan=plan, product=product, progress=progress, **settings
        ),
    )
    tuned = calibrated(study, found)
    changed = changes(study, tuned)
    fields = {
        "parameters": {each.name: each.model_dump(exclude=_PLOTTED) for each in found.parameters},
        **found.model_dump(exclude={"parameters", "comparison", "cautions"}),
        "cycle_minutes": {
            name: {"mean": mean, "sd": sd} for name, (mean, sd) in _levels(found).items()
        },
        "changes": changes_fields(changed),
        **read_fields(observed.report),
        "seconds": seconds,
    }
    paragraphs = [read_paragraph(observed.report), *_paragraphs(found, seconds)]
    cautions = [*found.cautions, *observed.cautions(study, product)]
    if options.output is None:
        return Answer(fields, [*paragraphs, "To save the tuned fab, add -o OUT."], cautions)
    outcome = Answer(fields, [*paragraphs, changes_table(changed)], cautions)
    return saved_with(found, replace(project, study=tuned), options.output, outcome)


def _only(names: list[str] | None, option: str) -> str | None:
    if names and len(set(names)) > 1:
        raise InputError([Fault(option, "one series of cycle times can go with only one")])
    return names[0] if names else None


def _levels(found: Calibration) -> dict[str, tuple[float, float]]:
    compared = found.comparison
    return {
        "observed": (compared.observed_mean, compared.observed_sd),
        "before": (compared.before.mean, compared.before.sd),
        "after": (compared.after.mean, compared.after.sd),
    }


def _paragraphs(found: Calibration, seconds: float) -> list[str]:
    beliefs = (
        [
            each.name,
            amount(each.before),
            f"{each.prior_low:g} to {each.prior_high:g}",
            amount(each.mean),
            f"{amount(each.low)} to {amount(each.high)}",
        ]
        for each in found.parameters
    )
    names = "Observed", "Simulated before", "Simulated after"
    levels = zip(names, _levels(found).values(), strict=True)
    upcoming, effort = found.next_cycle_minutes, found.effort
    releases = "at its warm-up rates" if found.plan is None else f'under plan "{found.plan}"'
    return [
        table(["Parameter, minutes", "In the study", "Range", "Tuned", "95% interval"], beliefs),
        table(
            ["Cycle time, minutes", "Mean", "Deviation"],
            ([name, *map(amount, figures)] for name, figures in levels),
        ),
        prose(
            f"The next lot should take {amount(upcoming.mean)} minutes, and with 95% probability"
            f" from {amount(upcoming.low)} to {amount(upcoming.high)}."
        ),
        prose(
            f"The fab ran {releases}{', from empty' * found.started_empty}.",
            f'Only lots of "{found.product}" were compared.' if found.product else "",
            f"{effort.runs:,} runs at {effort.design_points:,} settings took {seconds:.1f} s.",
        ),
    ]
