"""Checks where a command is to write, and writes a changed study there."""

from pathlib import Path

from engine.archive import is_archive
from engine.cli.answer import Answer
from engine.cli.layout import prose
from engine.cli.periods import period_starts
from engine.disk import check_writable
from engine.errors import InputError
from engine.files.project import Project
from engine.files.project_file import SUFFIX, save_project
from engine.files.study_file import read_study, write_study
from engine.metamodel.moments.scope import out_of_scope


def check_project_output(name: str) -> None:
    """A slip of the hand must not put a project in the place of a study, or of any other work."""
    check_writable(name)
    path = Path(name)
    if _names_a_study(name):
        raise InputError(f"a project is not a study file; end its name in {SUFFIX}", name)
    if path.suffix.lower() != SUFFIX and path.exists():
        with path.open("rb") as file:
            start = file.read(4)
        if start and not is_archive(start):
            raise InputError("is not a project, and would be lost; choose another name", name)


def check_output(name: str) -> None:
    """The same where a study file may be written too."""
    if not _names_a_study(name):
        check_project_output(name)
        return
    check_writable(name)
    if Path(name).exists() and Path(name).stat().st_size:
        try:
            read_study(name)
        except InputError:
            cause = "is not a valid study, and would be lost; choose another name"
            raise InputError(cause, name) from None


def saved(project: Project, name: str, outcome: Answer) -> Answer:
    """Write a study or a project, as the name asks, and add that to a command's outcome."""
    study, cautions = project.study, list(outcome.cautions)
    if _names_a_study(name):
        write_study(study, name)
        if project.metamodels or project.front or project.findings:
            cautions.append(
                f"{name} holds only the study. To keep what was computed, end the name in {SUFFIX}."
            )
        project = Project(study)
    else:
        save_project(project, name)

    current = [kind for kind in project.metamodels if project.current_metamodel(kind)]
    if "moments" in current and (reason := out_of_scope(study)):
        current.remove("moments")
        cautions.append(reason)
    sentences = [f"Saved in {name}.", *(f"The {kind} metamodel is current." for kind in current)]
    if project.front and not project.front.is_current(study):
        sentences.append("The front is out of date; optimize again.")
    fields = {
        "period_starts": period_starts(study.horizon),
        "current_metamodels": current,
        "output": name,
    }
    return Answer(outcome.fields | fields, [*outcome.paragraphs, prose(*sentences)], cautions)


def _names_a_study(name: str) -> bool:
    return Path(name).suffix.lower() == ".toml"
