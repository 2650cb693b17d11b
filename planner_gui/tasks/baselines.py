"""Making the plans to beat, and setting the front against them."""

from collections.abc import Callable

from engine.planning.baselines import result
from engine.planning.baselines.adding import with_baselines
from engine.planning.baselines.savings import Saving, savings
from engine.planning.baselines.tuning import baselines
from planner_gui.document import Document
from planner_gui.drafts import Draft
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task


class Baselines(Task):
    lane = "baselines"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.fill_rate = result.DEFAULT_FILL_RATE
        """What the planner aims at."""
        self.savings = Savings(document, jobs)
        self._asked: object = None

    @property
    def made(self) -> result.Baselines | None:
        """Only if they are current."""
        made = self._document.finding(result.Baselines)
        return made if made and made.score_hash == self._document.score_hash else None

    @property
    def possible(self) -> bool:
        return self._document.model is not None and not self._document.faults and not self.running

    def start(self) -> None:
        """Add the four plans to the study, as one undo step."""
        front = self._document.front
        self._make(self.fill_rate, front.cvar_level if front else None, self._add)

    def measured_by(self, level: float | None) -> result.Baselines | None:
        """By this measure of cost. If theirs is another, they are made again, but not added."""
        made = self.made
        if made is None or made.cvar_level == level:
            return made
        if self.possible and self._asked != (asked := (self._basis(), level, made)):
            self._asked = asked  # or a job that is cancelled would start again at once
            self._make(made.fill_rate, level, self._document.keep)
        return None

    def _basis(self) -> object:
        return super()._basis(), bool(self._document.faults)

    def _make(
        self, aim: float, level: float | None, done: Callable[[result.Baselines], None]
    ) -> None:
        study, model = self._document.study, self._document.model
        if model is not None and not self._document.faults:
            self._run(
                lambda part: baselines(
                    study, model, fill_rate=aim, cvar_level=level, progress=part
                ),
                done,
            )

    def _add(self, made: result.Baselines) -> None:
        document = self._document
        study = with_baselines(document.study, made, document.finding(result.Baselines))
        document.keep(made)
        document.adopt("add plans to beat", Draft.of(study, study.to_dict()))


class Savings(Task):
    lane = "savings"
    _asked: object = None
    _found: dict[str, Saving] | None = None

    def against(self, made: result.Baselines, fill_rate: float) -> dict[str, Saving] | None:
        """By name. None until they are measured: `changed` then follows."""
        study, model, front = self._document.study, self._document.model, self._document.front
        if model is None or front is None:
            return None
        chosen = {curve.name: curve.at(fill_rate) for curve in made.curves}
        plans = {name: point.releases for name, point in chosen.items() if point}
        if self._asked != (asked := (self._basis(), plans)):
            self._asked, self._found = asked, None
            self._run(lambda part: savings(study, model, front, plans, progress=part), self._done)
        return self._found

    def cancel(self) -> None:
        if self._found is None:
            self._asked = None
        super().cancel()

    def _basis(self) -> object:
        return super()._basis(), self._document.front

    def _done(self, found: dict[str, Saving]) -> None:
        self._found = found
        self.changed.emit()
