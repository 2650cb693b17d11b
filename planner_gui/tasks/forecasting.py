"""Fitting the models of demand to a history, and comparing them."""

import math

from engine.demand.example import example_history
from engine.demand.history import History
from engine.demand.learnt import learnt_products
from engine.demand.outlook import Forecast
from engine.demand.study_fits import history_of
from engine.progress import Progress
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.step_state import State
from planner_gui.tasks.task import Task
from planner_gui.wording import counted

_FEWEST_AHEAD, _MOST_AHEAD = 4, 120


class Forecasting(Task):
    """The forecast goes into the project, with its history. The study changes only if asked to."""

    lane = "forecast"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._chosen: str | None = None
        document.replaced.connect(self._forget_choice)

    @property
    def forecast(self) -> Forecast | None:
        return self._document.finding(Forecast)

    @property
    def model(self) -> str:
        """The one on show: the planner's choice, or else the project's, or the forecast's own."""
        forecast = self.forecast
        assert forecast
        in_use = (product.demand.model for product in self._document.study.products)
        wanted = (self._chosen, *in_use, forecast.model)
        return next(model for model in wanted if model and model in forecast.models)

    @property
    def state(self) -> tuple[State, str]:
        if learnt := learnt_products(self._document.study):
            return State.DONE, f"In use for {counted(len(learnt), 'product')}"
        if self.forecast:
            return State.WAITING, "Fitted, not in use"
        return State.WAITING, "Optional: learn demand from its history"

    def choose(self, model: str) -> None:
        self._chosen = model
        self.changed.emit()

    def take(self, history: History) -> None:
        horizon = self._document.study.horizon
        ratio = horizon.period_days / history.period.days if history.period else 1
        periods = min(max(math.ceil(horizon.periods * ratio), _FEWEST_AHEAD), _MOST_AHEAD)

        def work(progress: Progress) -> Forecast:
            from engine.demand.forecast import forecast

            return forecast(history, periods=periods, progress=progress)

        self._run(work, self._done)

    def try_example(self) -> None:
        self.take(example_history(self._document.study))

    def take_the_projects(self) -> None:
        """The history that the study holds, which rolling forward has perhaps made longer."""
        if history := history_of(self._document.study):
            note = "This is the history that the project's demand is learnt from, in lots."
            self.take(history.model_copy(update={"notes": (note,)}))

    def _basis(self) -> object:
        return None

    def _forget_choice(self) -> None:
        self._chosen = None

    def _done(self, forecast: Forecast) -> None:
        self._chosen = forecast.model
        self._document.keep(forecast)
