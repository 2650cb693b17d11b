"""A project: a study and all that was computed from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from engine.finding import Finding
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.study import Study

Found = TypeVar("Found", bound=Finding)


@dataclass(frozen=True)
class Project:
    """Computed parts are kept when the study changes; each can tell whether it is current."""

    study: Study
    metamodels: Mapping[str, Metamodel] = field(default_factory=dict)
    """By name."""
    front: Front | None = None
    findings: Mapping[str, Finding] = field(default_factory=dict)
    """By kind."""
    lost: tuple[str, ...] = field(default=(), compare=False)
    """A sentence for each computed part that its file held, and that could not be read."""

    def with_finding(self, finding: Finding) -> "Project":
        return replace(self, findings={**self.findings, finding.kind: finding})

    def finding(self, kind: type[Found]) -> Found | None:
        found = self.findings.get(kind.kind)
        return found if isinstance(found, kind) else None

    def with_metamodel(self, model: Metamodel) -> "Project":
        return replace(self, metamodels={**self.metamodels, model.name: model})

    def current_metamodel(self, name: str = "flow") -> Metamodel | None:
        model = self.metamodels.get(name)
        return model if model and model.is_current(self.study) else None
