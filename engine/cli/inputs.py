"""Opens a command's file, and finds what is wrong with its options before any long work."""

from argparse import Namespace

from engine.cli.saving import check_project_output
from engine.compiled.streams import checked_seed
from engine.compiled.threads import slices, thread_count
from engine.files.open import open_project
from engine.files.project import Project


def open_checked(options: Namespace) -> Project:
    project = open_project(options.file)
    checked_seed(options.seed or 0)
    thread_count(options.threads)
    if count := getattr(options, "replications", None):
        slices(range(count), count)
    if (output := getattr(options, "output", None)) is not None:
        check_project_output(output)
    return project
