"""Every kind of metamodel, by the name that files and commands use."""

from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel

METAMODELS: dict[str, type[Metamodel]] = {"flow": FlowMetamodel}
