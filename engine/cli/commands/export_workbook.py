"""`fabplan-cli export-workbook`."""

from argparse import Namespace
from pathlib import Path

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import prose
from engine.errors import InputError
from engine.files.open import open_project
from engine.files.workbook import write_workbook


def run(options: Namespace, console: Console) -> Answer:
    study = open_project(options.file).study
    # A slip of the hand must not put a workbook in the place of a study.
    if Path(options.output).suffix.lower() != ".xlsx":
        raise InputError("the name of a workbook must end in .xlsx", options.output)
    names = write_workbook(study, options.output, everything=options.everything)
    said = prose(f"Saved in {options.output}, with the sheets {', '.join(names)}.")
    return Answer({"sheets": names, "output": options.output}, [said])
