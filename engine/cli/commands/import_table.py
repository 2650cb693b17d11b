"""`fabplan-cli import-table`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.changes import changes_fields, changes_table
from engine.cli.console import Console
from engine.cli.layout import bullets
from engine.cli.saving import check_output, saved
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.files.open import open_project
from engine.files.workbook import import_table
from engine.study.changes import changes


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    loaded = import_table(options.kind, options.table, project.study, table_choices(options))
    changed = changes(project.study, loaded.study)
    fields = read_fields(loaded.report) | {
        "notes": loaded.notes,
        "changes": changes_fields(changed),
    }
    paragraphs = [read_paragraph(loaded.report)]
    if loaded.notes:
        paragraphs.append(f"Assumed or not used:\n{bullets(loaded.notes)}")
    outcome = Answer(fields, [*paragraphs, changes_table(changed)])
    return saved(replace(project, study=loaded.study), options.output, outcome)
