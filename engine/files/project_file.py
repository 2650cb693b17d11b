"""The project as one file: a zip of TOML and JSON, so that opening it can run no code.

The study is the planner's own work, and must be sound. A computed part can be computed again, so a
damaged one is left out, and `Project.lost` says so.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from engine.archive import Archive, CutShort, is_archive, pack, relisted
from engine.disk import MOST_BYTES, FilePath, read_bytes, size_limit, write_bytes
from engine.errors import Fault, InputError
from engine.files.findings import FINDING_TITLES, FINDINGS
from engine.files.project import Project
from engine.files.stored_parts import MOST_PART_BYTES, check_part, check_size, damage, parse_record
from engine.files.study_file import format_study, parse_study
from engine.files.toml_bounds import MOST_STUDY_BYTES
from engine.metamodel.kinds import METAMODELS
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.study import Study
from engine.study.fields import Record, shown

SUFFIX = ".fabplan"
FORMAT = "fabplan-project"
VERSION = 1
NOT_A_PROJECT = "is not a Fabplan project"

_MANIFEST, _STUDY, _FRONT = "manifest.json", "study.toml", "front.json"
_MOST_MANIFEST_BYTES = 2**20
_MOST_UNKNOWN_NAMED = 5


class Manifest(Record):
    """Lists the computed parts, so that a lost one is noticed."""

    format: str
    version: int
    metamodels: tuple[str, ...]
    front: bool
    findings: tuple[str, ...] = ()


def save_project(project: Project, path: FilePath) -> None:
    """Write a project file. An old file is replaced whole or not at all."""
    try:
        content = format_project(project)
    except InputError as error:
        raise error.in_file(path) from None
    write_bytes(content, path)


def format_project(project: Project) -> bytes:
    manifest = Manifest(
        format=FORMAT,
        version=VERSION,
        metamodels=tuple(project.metamodels),
        front=project.front is not None,
        findings=tuple(project.findings),
    )
    # The study goes before the rest, and so survives in a file that is cut short.
    members = {
        _MANIFEST: manifest.model_dump_json(indent=2).encode(),
        _STUDY: format_study(project.study),
    }
    parts: dict[str, BaseModel] = {_metamodel_member(k): v for k, v in project.metamodels.items()}
    parts |= {_FRONT: project.front} if project.front else {}
    parts |= {_finding_member(kind): finding for kind, finding in project.findings.items()}
    for member, part in parts.items():
        members[member] = part.model_dump_json().encode()
        check_size(member, members[member])
    if len(content := pack(members)) > MOST_BYTES:
        raise InputError(f"would be larger than {size_limit(MOST_BYTES)}")
    return content


def load_project(path: FilePath) -> Project:
    """Read a project file. Raises `InputError` unless its study is sound."""
    content = read_bytes(path)
    try:
        return parse_project(content)
    except InputError as error:
        raise error.in_file(path) from None


def parse_project(content: bytes) -> Project:
    if not is_archive(content):
        raise InputError(NOT_A_PROJECT)
    archive, lost = _archive(content), list[str]()
    manifest = _manifest(archive, lost)
    study = _study(archive)

    def part(member: str, kind: type[BaseModel], title: str, name: str = "") -> Any:
        try:
            found = parse_record(member, archive.read(member, MOST_PART_BYTES), kind)
            if isinstance(found, Metamodel) and found.name != name:
                raise damage(member, f"it holds a metamodel named {shown(found.name)}")
            check_part(member, found, study)
        except InputError as error:
            lost.append(f"{title} is lost, and must be computed again ({error}).")
            return None
        return found

    metamodels = {
        name: part(_metamodel_member(name), METAMODELS[name], f"The {name} metamodel", name)
        for name in _known(manifest.metamodels, METAMODELS, lost)
    }
    front = part(_FRONT, Front, "The trade-off") if manifest.front else None
    findings = {
        kind: part(_finding_member(kind), FINDINGS[kind], FINDING_TITLES[kind])
        for kind in _known(manifest.findings, FINDINGS, lost)
    }
    return Project(study, _sound(metamodels), front, _sound(findings), tuple(lost))


def _archive(content: bytes) -> Archive:
    try:
        return Archive(content)
    except CutShort as error:
        archive = Archive(relisted(content))
        if _STUDY not in archive:
            raise error from None
        return archive


def _manifest(archive: Archive, lost: list[str]) -> Manifest:
    """Format and version are read first, because a newer version may change all the rest."""
    if _MANIFEST not in archive and _STUDY not in archive:
        raise InputError(f"{NOT_A_PROJECT}: it is a zip file with no {_MANIFEST}")
    try:
        content = archive.read(_MANIFEST, _MOST_MANIFEST_BYTES)
        header = json.loads(content)
    except (ValueError, RecursionError):
        content, header = b"", None
    header = header if isinstance(header, dict) else {}
    if header.get("format") != FORMAT and _STUDY not in archive:
        raise InputError(f"{NOT_A_PROJECT}: its {_MANIFEST} is another program's")
    if type(version := header.get("version")) is int and version > VERSION:
        raise InputError(
            f"was saved by a newer Fabplan, in format {shown(version)}; this one reads up to format"
            f" {VERSION}. Upgrade Fabplan to open it"
        )
    with suppress(InputError):
        return parse_record(_MANIFEST, content, Manifest)
    lost.append(f"The list of results, {_MANIFEST}, is damaged, so one may be missing unnoticed.")
    return Manifest(
        format=FORMAT,
        version=VERSION,
        metamodels=tuple(name for name in METAMODELS if _metamodel_member(name) in archive),
        front=_FRONT in archive,
        findings=tuple(kind for kind in FINDINGS if _finding_member(kind) in archive),
    )


def _study(archive: Archive) -> Study:
    content = archive.read(_STUDY, MOST_STUDY_BYTES)
    try:
        return parse_study(content)
    except InputError as error:
        raise InputError(
            Fault(f"{_STUDY}, {fault.place}" if fault.place else _STUDY, fault.cause, fault.path)
            for fault in error.faults
        ) from None


def _known(listed: tuple[str, ...], kinds: Mapping[str, object], lost: list[str]) -> list[str]:
    """Each once, in the order listed."""
    names = dict.fromkeys(listed)
    for name in [name for name in names if name not in kinds][:_MOST_UNKNOWN_NAMED]:
        lost.append(
            f"A result of an unknown kind, {shown(name)}, is left out. A newer Fabplan may read it"
            " until this one saves over the file."
        )
    return [name for name in names if name in kinds]


def _sound(parts: dict[str, Any]) -> dict[str, Any]:
    return {name: part for name, part in parts.items() if part is not None}


def _metamodel_member(name: str) -> str:
    return f"metamodels/{name}.json"


def _finding_member(kind: str) -> str:
    return f"findings/{kind}.json"
