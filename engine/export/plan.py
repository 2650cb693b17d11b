"""Scores a plan and writes it out, in one call."""

from pathlib import Path

from engine.compiled.streams import DEFAULT_SEED
from engine.disk import FilePath
from engine.export.gathering import gather_report
from engine.export.writing import checked_kind, write_report
from engine.fab_model import FabModel
from engine.files.project import Project
from engine.progress import Progress
from engine.study import Plan


def export_plan(
    project: Project,
    plan: Plan | str,
    path: FilePath,
    *,
    kind: str | None = None,
    model: FabModel | None = None,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write a workbook, a PDF, or a folder of CSV or PNG files, and give the files' paths.

    `kind` is "xlsx", "pdf", "csv" or "png"; by default, the path's suffix. Without a `model`, the
    project's current metamodel scores the plan, or else the simulation.
    """
    kind = checked_kind(path, kind)
    report = gather_report(
        project,
        plan,
        model=model,
        replications=replications,
        seed=seed,
        threads=threads,
        progress=progress,
    )
    return write_report(report, path, kind)
