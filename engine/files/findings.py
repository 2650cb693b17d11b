"""The kinds of finding that a project file may hold."""

from engine.demand.outlook import Forecast
from engine.finding import Finding
from engine.planning.baselines.result import Baselines
from engine.planning.best_plan_result import BestPlan
from engine.planning.what_if.result import ScenarioComparison
from engine.risk.result import PlanRisk
from engine.shopfloor.calibration.result import Calibration
from engine.shopfloor.scans.times import OperationTimes

_TITLES: dict[type[Finding], str] = {
    Baselines: "The comparison with the usual plans",
    BestPlan: "The best plan",
    Calibration: "The calibration",
    Forecast: "The forecast",
    OperationTimes: "The analysis of the scan log",
    PlanRisk: "The risk analysis",
    ScenarioComparison: "The comparison of scenarios",
}

FINDINGS = {each.kind: each for each in _TITLES}
FINDING_TITLES = {each.kind: title for each, title in _TITLES.items()}
