"""The kinds of finding that a project file may hold."""

from engine.demand.outlook import Forecast
from engine.finding import Finding
from engine.planning.baselines.result import Baselines
from engine.planning.best_plan_result import BestPlan
from engine.planning.what_if.result import ScenarioComparison
from engine.risk.result import PlanRisk
from engine.shopfloor.calibration.result import Calibration
from engine.shopfloor.scans.times import OperationTimes

_KINDS: tuple[type[Finding], ...] = (
    Baselines,
    BestPlan,
    Calibration,
    Forecast,
    OperationTimes,
    PlanRisk,
    ScenarioComparison,
)

FINDINGS = {each.kind: each for each in _KINDS}
