"""Tuning the fab to observed cycle times."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from engine.progress import Progress
from engine.shopfloor.calibration.cycle_times import CycleTimes
from engine.shopfloor.calibration.parameters import Parameter
from engine.shopfloor.calibration.result import Calibration
from engine.tables.report import Report
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task

if TYPE_CHECKING:
    from engine.shopfloor.calibration.example import Example

EXAMPLE = "the example"


@dataclass(frozen=True)
class Setup:
    parameters: tuple[Parameter, ...] = ()
    plan: str | None = None
    product: str | None = None


class Calibrating(Task):
    """The cycle times stay in memory only. The result goes into the project."""

    lane = "calibration"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.settings: dict[str, Any] = {}
        """Keywords of the engine's `calibrate`."""
        self.observed: CycleTimes | None = None
        self.example: Example | None = None
        """What the cycle times were made from, if they are made up."""
        self._setup: Setup | None = None
        document.replaced.connect(self._forget)

    @property
    def result(self) -> Calibration | None:
        return self._document.finding(Calibration)

    @property
    def is_applied(self) -> bool:
        return self.result is not None and self.result.calibrated_hash == self._document.fab_hash

    @property
    def is_current(self) -> bool:
        """Whether the result is of this fab, before or after applying it."""
        result = self.result
        return result is not None and (
            result.fab_hash == self._document.fab_hash or self.is_applied
        )

    @property
    def setup(self) -> Setup:
        """That of the project's result, until the planner changes it."""
        setup = self._setup or Setup()
        if self._setup is None and (result := self.result):
            ranges = (Parameter(b.name, b.prior_low, b.prior_high) for b in result.parameters)
            setup = Setup(tuple(ranges), result.plan, result.product)
        study = self._document.study
        return Setup(
            setup.parameters,
            next((each.name for each in study.plans if each.name == setup.plan), None),
            next((each.name for each in study.products if each.name == setup.product), None),
        )

    def change(self, **parts: Any) -> None:
        self._setup = replace(self.setup, **parts)
        self.cancel()
        self.changed.emit()

    def take(self, observed: CycleTimes) -> None:
        self.observed, self.example = observed, None
        self.change()

    def try_example(self) -> None:
        """Cycle times from this fab with one time changed, which calibration must then find."""
        study = self._document.study

        def work(progress: Progress) -> "Example":
            from engine.shopfloor.calibration.example import example

            return example(study, progress=progress.part(0, 1, "Simulating cycle times"))

        self._run(work, self._take_example)

    def start(self) -> None:
        if self.observed is None or self._document.faults:
            return
        study, observed, setup = self._document.study, self.observed, self.setup
        given = {"plan": setup.plan, "product": setup.product, **self.settings}

        def work(progress: Progress) -> Calibration:
            from engine.shopfloor.calibration.calibrate import calibrate

            minutes = observed.of(setup.product)
            return calibrate(study, minutes, setup.parameters, progress=progress, **given)

        self._run(work, self._done, simulates=True)

    def _basis(self) -> object:
        study, plan = self._document.study, self.setup.plan
        rates = [product.warm_up_rate for product in study.products]
        return self._document.fab_hash, rates, plan and study.plan(plan)

    def _forget(self) -> None:
        self.observed = self.example = self._setup = None

    def _take_example(self, made: "Example") -> None:
        report = Report(EXAMPLE, rows_read=len(made.cycle_minutes))
        self.observed, self.example = CycleTimes(made.cycle_minutes, None, report), made
        self.change(parameters=(made.parameter,), plan=None, product=None)

    def _done(self, result: Calibration) -> None:
        self._document.keep(result)
