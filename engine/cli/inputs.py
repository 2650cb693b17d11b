"""Opens a command's file, and finds what is wrong with its options before any long work."""

from argparse import Namespace
from pathlib import Path

from engine.compiled.streams import checked_seed
from engine.compiled.threads import slices, thread_count
from engine.errors import InputError
from engine.files.archive import is_archive
from engine.files.disk import check_writable
from engine.files.open import open_project
from engine.files.project import Project
from engine.files.project_file import SUFFIX


def open_checked(options: Namespace) -> Project:
    project = open_project(options.file)
    checked_seed(options.seed or 0)
    thread_count(options.threads)
    if count := getattr(options, "replications", None):
        slices(range(count), count)
    if (output := getattr(options, "output", None)) is not None:
        _check_output(Path(output), output)
    return project


def _check_output(path: Path, name: str) -> None:
    """A slip of the hand must not put a project in the place of a study, or of any other work."""
    check_writable(name)
    if path.suffix.lower() == ".toml":
        raise InputError(f"a project is not a study file; end its name in {SUFFIX}", name)
    if path.suffix.lower() != SUFFIX and path.exists():
        with path.open("rb") as file:
            start = file.read(4)
        if start and not is_archive(start):
            raise InputError("is not a project, and would be lost; choose another name", name)
