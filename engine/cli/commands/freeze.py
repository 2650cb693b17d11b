"""`fabplan-cli freeze`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.layout import prose, quantity, table
from engine.cli.periods import period_names
from engine.cli.saving import check_output, saved
from engine.errors import Fault, InputError
from engine.files.open import open_project
from engine.planning.bounds import check_supply
from engine.study import Study
from engine.study.frozen import freeze


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    study, plan = chosen_plan(project, options)
    try:
        study = freeze(study, plan, options.periods)
    except InputError as error:
        raise InputError([Fault("--periods", str(error))]) from None

    frozen = {product.name: product.frozen_releases for product in study.products}
    paragraphs = ["Nothing is frozen now."]
    if options.periods:
        columns = zip(period_names(study.horizon), *frozen.values(), strict=False)
        paragraphs = [
            prose(f'Frozen from plan "{plan.name}":'),
            table(["Period", *frozen], ([name, *map(quantity, lots)] for name, *lots in columns)),
        ]
    outcome = Answer({"plan": plan.name, "frozen_releases": frozen}, paragraphs, _cautions(study))
    return saved(replace(project, study=study), options.output, outcome)


def _cautions(study: Study) -> list[str]:
    try:
        check_supply(study)
    except InputError as error:
        return [f"No search can start, because {error}."]
    return []
