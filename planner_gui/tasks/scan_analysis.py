"""Estimating operation times from a log, and a plan's capacity loading from those times."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from engine.progress import Progress
from engine.shopfloor.scans.times import OperationTimes
from engine.tables.form import Choices, Pasted
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task

if TYPE_CHECKING:
    from engine.shopfloor.scans.loading import Loading
    from engine.shopfloor.scans.reading import Log

EXAMPLE = "the example"


class ScanAnalysis(Task):
    """The log stays in memory only. What it says goes into the project."""

    lane = "scans"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.log: Log | None = None
        """The one that the project's times come from."""
        self.settings: dict[str, Any] = {}
        """Keywords of the engine's `operation_times`."""
        self._machines: dict[str, int] = {}
        document.replaced.connect(self._leave_project)

    @property
    def times(self) -> OperationTimes | None:
        return self._document.finding(OperationTimes)

    def take(self, log: "Log") -> None:
        """What the planner said of a station also holds for next week's log."""
        stations = self.times.stations if self.times else {}
        given = {name: each.machines for name, each in stations.items() if each.machines_given}
        self._forget()
        self._machines = {name: given[name] for name in log.stations if name in given}
        self._estimate(log)

    def try_example(self) -> None:
        """On a log that the simulation of this very fab writes."""
        study, settings = self._document.study, dict(self.settings)
        self._forget()

        def work(progress: Progress) -> "tuple[Log, OperationTimes]":
            from engine.shopfloor.scans.estimation import operation_times
            from engine.shopfloor.scans.example import example_log, example_machines
            from engine.shopfloor.scans.reading import read_log

            progress.part(0, 0.3, "Simulating a log").report(0)
            log = read_log(Pasted(example_log(study)), Choices(), progress.part(0.3, 0.6))
            log = replace(log, report=replace(log.report, source=EXAMPLE))
            counts = {
                name: n for name, n in example_machines(study).items() if name in log.stations
            }
            rest = progress.part(0.6, 1)
            return log, operation_times(log, machines=counts, progress=rest, **settings)

        self._run(work, self._done)

    def set_machines(self, station: str, count: int | None) -> None:
        """None leaves it to the log."""
        self._machines.pop(station, None)
        if count is not None:
            self._machines[station] = count
        self._estimate(self.log)

    def change(self, **settings: object) -> None:
        """None puts a setting back to its default."""
        changed = {key: x for key, x in (self.settings | settings).items() if x is not None}
        if changed != self.settings:
            self.settings = changed
            self._estimate(self.log)

    def _estimate(self, log: "Log | None") -> None:
        if log is None:
            return
        given = {"machines": dict(self._machines), **self.settings}

        def work(progress: Progress) -> "tuple[Log, OperationTimes]":
            from engine.shopfloor.scans.estimation import operation_times

            return log, operation_times(log, progress=progress, **given)

        self._run(work, self._done)

    def _basis(self) -> object:
        return None

    def _leave_project(self) -> None:
        self._forget()
        self.settings.pop("closed", None)

    def _forget(self) -> None:
        self.log, self._machines = None, {}

    def _done(self, found: "tuple[Log, OperationTimes]") -> None:
        self.log, times = found
        self._machines = {n: s.machines for n, s in times.stations.items() if s.machines_given}
        self._document.keep(times)


class PlanLoading(Task):
    """Of the chosen plan. It is worked out only when a pane asks."""

    lane = "loading"
    _kept: "tuple[object, Loading] | None" = None

    @property
    def is_ready(self) -> bool:
        return self._kept is not None and self._kept[0] == self._basis()

    def wanted(self) -> "Loading | None":
        """Starts the job if need be, and is None until that has succeeded."""
        basis, document = self._basis(), self._document
        if self._kept and self.is_ready:
            return self._kept[1]
        study, lots = document.study_but_for_plans, document.lots
        times = document.finding(OperationTimes)
        is_asked = self._started_on == basis and (self.running or self.failure)
        if times and lots is not None and not is_asked:

            def work(_progress: Progress) -> "Loading":
                from engine.shopfloor.scans.loading import loading

                return loading(times, study, lots)

            self._run(work, self._done, urgent=True)
        return None

    def _basis(self) -> object:
        document, lots = self._document, self._document.lots
        plan = None if lots is None else lots.tobytes()
        return document.score_hash, plan, document.finding(OperationTimes)

    def _done(self, loading: "Loading") -> None:
        self._kept = (self._started_on, loading)
