"""`fabplan-cli train`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.inputs import open_checked
from engine.cli.layout import table
from engine.cli.models import check_choice, model_fields, model_text, trained
from engine.cli.moments_report import analysis_fields, analysis_paragraphs
from engine.files.project_file import save_project
from engine.metamodel.kinds import METAMODELS
from engine.metamodel.moments.model import MomentMetamodel
from engine.metamodel.report import Check


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    check_choice("--metamodel", options.metamodel, METAMODELS)
    study = project.study
    old = project.metamodels.get(options.metamodel) if options.update else None
    model, seconds = trained(study, options.metamodel, options, console, old)
    save_project(project.with_metamodel(model), options.output)

    checks = model.validation.checks
    fields = {
        **model_fields(model),
        "checks": [
            {
                "name": check.comparison.name,
                "replications": check.replications,
                "errors": check.errors.model_dump(),
                "standard_errors": check.noise.model_dump(),
            }
            for check in checks
        ],
        "seed": model.seed,
        "seconds": seconds,
        "output": options.output,
    }
    headings = ["Metamodel less simulation", "Cost", "Cost sd", "Fill rate, points", "Mean WIP"]
    paragraphs = [
        table(headings, map(_row, checks)),
        model_text(model),
        f"{'Done' if old else 'Trained'} in {seconds:.1f} s, and saved in {options.output}.",
    ]
    if isinstance(model, MomentMetamodel):
        fields["analysis"] = analysis_fields(model)
        paragraphs[:0] = analysis_paragraphs(model)
    doubts = model.cautions(study, study.mean_demand())
    return Answer(fields, paragraphs, [f"Releasing mean demand: {doubt}" for doubt in doubts])


def _row(check: Check) -> list[str]:
    errors = check.errors
    return [
        check.comparison.name,
        f"{errors.cost_mean:+.1%}",
        f"{errors.cost_sd:+.1%}",
        f"{100 * errors.fill_rate:+.1f}",
        f"{errors.wip_mean:+.1%}",
    ]
