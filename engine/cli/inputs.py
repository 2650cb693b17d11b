"""Opens a command's file, and checks where its output goes before any long work."""

from argparse import Namespace

from engine.cli.saving import check_project_output
from engine.files.open import open_project
from engine.files.project import Project


def open_checked(options: Namespace) -> Project:
    project = open_project(options.file)
    if (output := getattr(options, "output", None)) is not None:
        check_project_output(output)
    return project
