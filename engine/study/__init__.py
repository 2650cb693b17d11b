"""A study: the fab, its products and their demand, the horizon and the plans."""

from engine.study.calendar import Calendar, Downtime, Shift
from engine.study.component import Component
from engine.study.distribution import Distribution
from engine.study.horizon import Horizon
from engine.study.plan import Plan
from engine.study.product import ArGarch, Demand, HotLots, Product
from engine.study.scenario import Scenario, ScenarioChange
from engine.study.snapshot import Snapshot, SnapshotLot
from engine.study.station import Maintenance, Setup, Station
from engine.study.step import Step
from engine.study.study import Study
from engine.study.transport import Transport

__all__ = [
    "ArGarch",
    "Calendar",
    "Component",
    "Demand",
    "Distribution",
    "Downtime",
    "Horizon",
    "HotLots",
    "Maintenance",
    "Plan",
    "Product",
    "Scenario",
    "ScenarioChange",
    "Setup",
    "Shift",
    "Snapshot",
    "SnapshotLot",
    "Station",
    "Step",
    "Study",
    "Transport",
]
