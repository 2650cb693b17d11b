"""Every kind of metamodel, by the name that files and commands use."""

from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.model import MomentMetamodel

METAMODELS: dict[str, type[Metamodel]] = {"flow": FlowMetamodel, "moments": MomentMetamodel}
