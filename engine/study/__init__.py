"""A study: the fab, its products and their demand, the horizon and the plans."""

from engine.study.distribution import Distribution
from engine.study.horizon import Horizon
from engine.study.plan import Plan
from engine.study.product import ArGarch, Demand, Product
from engine.study.station import Station
from engine.study.step import Step
from engine.study.study import Study

__all__ = [
    "ArGarch",
    "Demand",
    "Distribution",
    "Horizon",
    "Plan",
    "Product",
    "Station",
    "Step",
    "Study",
]
