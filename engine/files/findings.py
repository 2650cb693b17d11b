"""The kinds of finding that a project file may hold."""

from engine.finding import Finding
from engine.shopfloor.calibration.result import Calibration
from engine.shopfloor.scans.times import OperationTimes

_KINDS: tuple[type[Finding], ...] = (Calibration, OperationTimes)

FINDINGS = {each.kind: each for each in _KINDS}
