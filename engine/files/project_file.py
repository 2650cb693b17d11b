"""The project as one file: a zip of TOML and JSON, so that opening it can run no code."""

import json
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from engine.disk import FilePath, read_bytes, write_bytes
from engine.errors import Fault, InputError
from engine.files.archive import Archive, is_archive, pack
from engine.files.findings import FINDINGS
from engine.files.project import Project
from engine.files.study_file import format_study, parse_study
from engine.finding import Finding
from engine.limits import MOST_LOTS
from engine.metamodel.kinds import METAMODELS
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.plurals import counted
from engine.study import Study
from engine.study.fields import Record, shown

SUFFIX = ".fabplan"
FORMAT = "fabplan-project"
VERSION = 1
NOT_A_PROJECT = "is not a Fabplan project"

_MANIFEST, _STUDY, _FRONT = "manifest.json", "study.toml", "front.json"

Stored = TypeVar("Stored", bound=BaseModel)


class Manifest(Record):
    """Lists the computed parts, so that a lost one is noticed."""

    format: str
    version: int
    metamodels: tuple[str, ...]
    front: bool
    findings: tuple[str, ...] = ()


def save_project(project: Project, path: FilePath) -> None:
    """Write a project file. An old file is replaced whole or not at all."""
    manifest = Manifest(
        format=FORMAT,
        version=VERSION,
        metamodels=tuple(project.metamodels),
        front=project.front is not None,
        findings=tuple(project.findings),
    )
    members = {
        _MANIFEST: manifest.model_dump_json(indent=2).encode(),
        _STUDY: format_study(project.study),
    }
    for name, model in project.metamodels.items():
        members[_metamodel_member(name)] = model.model_dump_json().encode()
    if project.front is not None:
        members[_FRONT] = project.front.model_dump_json().encode()
    for kind, finding in project.findings.items():
        members[_finding_member(kind)] = finding.model_dump_json().encode()
    write_bytes(pack(members), path)


def load_project(path: FilePath) -> Project:
    """Read a project file. Raises `InputError` unless all of it is sound."""
    content = read_bytes(path)
    try:
        return parse_project(content)
    except InputError as error:
        raise error.in_file(path) from None


def parse_project(content: bytes) -> Project:
    if not is_archive(content):
        raise InputError(NOT_A_PROJECT)
    archive = Archive(content)
    manifest = _manifest(archive)
    study = _study(archive)
    metamodels = {name: _metamodel(archive, name, study) for name in manifest.metamodels}
    front = _front(archive, study) if manifest.front else None
    findings = {kind: _finding(archive, kind) for kind in manifest.findings}
    return Project(study, metamodels, front, findings)


def _manifest(archive: Archive) -> Manifest:
    """Format and version are read first, because a newer version may change all the rest."""
    if _MANIFEST not in archive:
        raise InputError(f"{NOT_A_PROJECT}: it is a zip file with no {_MANIFEST}")
    content = archive.read(_MANIFEST)
    try:
        header = json.loads(content)
    except (ValueError, RecursionError):
        raise _damage(_MANIFEST, "it is not JSON") from None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(f"{NOT_A_PROJECT}: its {_MANIFEST} is another program's")
    version = header.get("version")
    if type(version) is not int or version < 1:
        raise _damage(_MANIFEST, "it gives no usable version")
    if version > VERSION:
        raise InputError(
            f"was saved by a newer Fabplan, in format {version}; this one reads up to format"
            f" {VERSION}. Upgrade Fabplan to open it"
        )
    return _record(archive, _MANIFEST, Manifest)


def _study(archive: Archive) -> Study:
    content = archive.read(_STUDY)
    try:
        return parse_study(content)
    except InputError as error:
        raise InputError(
            Fault(f"{_STUDY}, {fault.place}" if fault.place else _STUDY, fault.cause, fault.path)
            for fault in error.faults
        ) from None


def _metamodel(archive: Archive, name: str, study: Study) -> Metamodel:
    if name not in METAMODELS:
        cause = f"lists a metamodel of an unknown kind, {shown(name)}; a newer Fabplan may read it"
        raise InputError([Fault(_MANIFEST, cause)])
    model = _record(archive, _metamodel_member(name), METAMODELS[name])
    if model.name != name:
        raise _damage(_metamodel_member(name), f"it holds a metamodel named {shown(model.name)}")
    if model.is_current(study) and not model.fits(study):
        raise _damage(_metamodel_member(name), "it does not fit the study's stations and products")
    return model


def _front(archive: Archive, study: Study) -> Front:
    """A stale front may have any shape: it was made for another study."""
    front = _record(archive, _FRONT, Front)
    products, periods = len(study.products), study.horizon.periods
    for number, point in enumerate(front.points if front.is_current(study) else (), start=1):
        lengths = [len(row) for row in point.releases]
        if lengths != [periods] * products or len(point.score.product_fill_rates) != products:
            size = f"{counted(products, 'product')} and {counted(periods, 'period')}"
            cause = f"it does not fit the study's {size}"
            raise _damage(f"{_FRONT}, plan {number}", cause)
        if not all(0 <= lots <= MOST_LOTS for row in point.releases for lots in row):
            raise _damage(f"{_FRONT}, plan {number}", "it releases an impossible number of lots")
    return front


def _finding(archive: Archive, kind: str) -> Finding:
    if kind not in FINDINGS:
        cause = f"lists a finding of an unknown kind, {shown(kind)}; a newer Fabplan may read it"
        raise InputError([Fault(_MANIFEST, cause)])
    return _record(archive, _finding_member(kind), FINDINGS[kind])


def _record(archive: Archive, member: str, kind: type[Stored]) -> Stored:
    try:
        return kind.model_validate_json(archive.read(member))
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        cause = first["msg"].removeprefix("Value error, ")
        raise _damage(f"{member}, {key}" if key else member, cause[0].lower() + cause[1:]) from None


def _metamodel_member(name: str) -> str:
    return f"metamodels/{name}.json"


def _finding_member(kind: str) -> str:
    return f"findings/{kind}.json"


def _damage(place: str, cause: str) -> InputError:
    return InputError([Fault(place, f"is damaged: {cause}")])
