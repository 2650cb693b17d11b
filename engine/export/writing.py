"""Writes a report in the format that is asked for. Every file is replaced in one step."""

import os
from pathlib import Path

from engine.disk import FilePath, check_writable, make_folder, write_together
from engine.errors import InputError
from engine.export.report import Report
from engine.export.surface import Localiser

FILE_KINDS, FOLDER_KINDS = ("xlsx", "pdf"), ("csv", "png")
_OCCASIONAL = ("purchases.csv", "front.csv", "loads.png", "front.png")


def write_report(
    report: Report,
    path: FilePath,
    kind: str | None = None,
    *,
    separator: str | None = None,
    decimal: str = ".",
    localised: Localiser = str,
) -> list[Path]:
    """Write a workbook, a PDF, or a folder of CSV or PNG files, and give the files' paths.

    `kind` is "xlsx", "pdf", "csv" or "png"; by default, the path's suffix. `separator` and
    `decimal` are for CSV, and `localised` rewrites the numbers of a PDF or a picture.
    """
    kind = checked_kind(path, kind)
    files = rendered(report, path, kind, separator=separator, decimal=decimal, localised=localised)
    return write_files(files)


def checked_kind(path: FilePath, kind: str | None) -> str:
    """Fails now if the writing would: for use before long work."""
    kinds, suffix = (*FILE_KINDS, *FOLDER_KINDS), Path(path).suffix.lower().removeprefix(".")
    if (kind := kind or suffix) not in kinds:
        raise InputError("end the name in .xlsx or .pdf, or ask for a folder of csv or png", path)
    if kind in FILE_KINDS and suffix != kind:
        raise InputError(f"the name of this kind of file must end in .{kind}", path)
    if kind in FOLDER_KINDS:
        # Unlike Path's, these raise nothing on a name that is too long or out of reach.
        if os.path.isfile(path):  # noqa: PTH113
            raise InputError(f"is a file, and {kind.upper()} files need a folder", path)
        path = Path(path, f"plan.{kind}") if os.path.isdir(path) else Path(path)  # noqa: PTH112
    check_writable(path)
    return kind


def rendered(
    report: Report,
    path: FilePath,
    kind: str,
    *,
    separator: str | None = None,
    decimal: str = ".",
    localised: Localiser = str,
) -> dict[Path, bytes]:
    """What `write_files` is to write. Each format loads its library only when it is wanted."""
    if kind == "xlsx":
        from engine.export.excel import workbook_bytes

        return {Path(path): workbook_bytes(report)}
    if kind == "pdf":
        from engine.export.pdf import pdf_bytes

        return {Path(path): pdf_bytes(report, localised)}
    if kind == "csv":
        from engine.export.csv_files import csv_files

        files = csv_files(report, separator, decimal)
    else:
        from engine.export.pictures import picture_files

        files = picture_files(report, localised)
    return {Path(path, name): content for name, content in files.items()}


def write_files(files: dict[Path, bytes]) -> list[Path]:
    for folder in {path.parent for path in files}:
        make_folder(folder)
    write_together(files.items())
    return list(files)


def leftovers(written: list[Path]) -> list[str]:
    """A caution for each file beside these that only an earlier export can have written."""
    folder, suffix = written[0].parent, written[0].suffix
    found = [folder / name for name in _OCCASIONAL if name.endswith(suffix)]
    stale = [path for path in found if path not in written and path.exists()]
    return [f"{path} is no part of this export, and may be out of date." for path in stale]
