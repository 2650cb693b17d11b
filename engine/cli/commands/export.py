"""`fabplan-cli export`."""

from argparse import Namespace
from pathlib import Path

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.layout import bullets, prose
from engine.cli.models import fab_model
from engine.cli.options.common import given
from engine.errors import Fault, InputError
from engine.export.csv_files import checked_separator
from engine.export.gathering import gather_report
from engine.export.report import Report, interval
from engine.export.writing import checked_kind, leftovers, rendered, write_files
from engine.files.open import open_project
from engine.progress import Progress


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    plan = chosen_plan(project, options)[1]
    kind = checked_kind(options.output, options.kind)
    if kind != "csv" and (marks := given(options, "separator", "decimal")):
        raise InputError([Fault(f"--{name}", "is only for CSV") for name in marks])
    decimal = options.decimal or "."
    separator = checked_separator(
        options.separator and options.separator.replace("tab", "\t"), decimal
    )
    model = fab_model(project, options, console) if options.model else None
    settings = given(options, "replications", "seed", "threads")

    def work(progress: Progress) -> tuple[Report, dict[Path, bytes]]:
        report = gather_report(project, plan, model=model, progress=progress, **settings)
        return report, rendered(report, options.output, kind, separator=separator, decimal=decimal)

    (report, files), seconds = console.run("Exporting", work)
    written = write_files(files)
    fields = {
        "plan": report.plan,
        "kind": kind,
        "files": [str(path) for path in written],
        "model": report.model,
        "figures": {
            figure.name: dict(zip(("value", "low", "high"), interval(figure.value), strict=True))
            for figure in (*report.figures, *report.risk)
        },
        "left_out": report.left_out,
        "seconds": seconds,
    }
    wrote = f'Wrote plan "{report.plan}" to:\n{bullets([str(path) for path in written])}'
    paragraphs = [wrote, prose(report.source, *report.left_out)]
    return Answer(fields, paragraphs, [*report.cautions, *leftovers(written)])
