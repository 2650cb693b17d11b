"""Saves the study that a command made, with the finding that it rests on."""

from pathlib import Path

from engine.cli.answer import Answer
from engine.cli.saving import saved
from engine.files.project import Project
from engine.finding import Finding


def saved_with(finding: Finding, project: Project, name: str, outcome: Answer) -> Answer:
    """Whoever asks for a study file has just been shown the finding, and loses nothing."""
    only_study = Path(name).suffix.lower() == ".toml"
    return saved(project if only_study else project.with_finding(finding), name, outcome)
