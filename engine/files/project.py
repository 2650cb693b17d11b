"""A project: a study and all that was computed from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.study import Study


@dataclass(frozen=True)
class Project:
    """Computed parts are kept when the study changes; each can tell whether it is current."""

    study: Study
    metamodels: Mapping[str, Metamodel] = field(default_factory=dict)
    """By name."""
    front: Front | None = None

    def with_metamodel(self, model: Metamodel) -> "Project":
        return replace(self, metamodels={**self.metamodels, model.name: model})

    def current_metamodel(self, name: str = "flow") -> Metamodel | None:
        model = self.metamodels.get(name)
        return model if model and model.is_current(self.study) else None
