"""Opens whatever may stand for FILE: a project, a study or an example's name."""

import logging
import os
from difflib import get_close_matches

from engine.archive import is_archive
from engine.disk import FilePath, read_bytes
from engine.errors import InputError
from engine.files.examples import example_names, read_example
from engine.files.project import Project
from engine.files.project_file import NOT_A_PROJECT, SUFFIX, parse_project
from engine.files.study_file import parse_study


def open_project(source: FilePath) -> Project:
    """Open a project file, a study file or an example. Raises `InputError` if it cannot.

    Content tells a project from a study, not the file's name. A file wins over an example.
    A damaged computed part is left out: `Project.lost` says which, and so does a warning in the
    log, which Python prints on standard error.
    """
    name = os.fspath(source)
    if is_example(name):
        return Project(read_example(name))
    # Unlike Path.exists, this raises nothing on a name that is too long or out of reach.
    if not os.path.lexists(name) and (near := get_close_matches(name, example_names(), 1, 0.7)):
        raise InputError(f'there is no such file; did you mean the example "{near[0]}"?', name)
    content = read_bytes(name)
    try:
        project = parse_project(content) if is_archive(content) else Project(parse_study(content))
    except InputError as error:
        unparsed = not is_archive(content) and not any(fault.path for fault in error.faults)
        if unparsed and name.lower().endswith(SUFFIX):
            raise InputError(NOT_A_PROJECT, name) from None
        raise error.in_file(name) from None
    for sentence in project.lost:
        logging.getLogger("engine").warning("Caution: %s: %s", name, sentence)
    return project


def is_example(source: FilePath) -> bool:
    """Whether `open_project` takes this for an example, which has no file to be saved back to."""
    return os.fspath(source) in example_names() and not os.path.isfile(source)  # noqa: PTH113
