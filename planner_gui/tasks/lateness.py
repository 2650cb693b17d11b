"""Why the chosen plan is late, and what would cure it."""

from engine.des.model import Simulation
from engine.planning.lateness.diagnosis import why_late
from engine.planning.lateness.result import Diagnosis
from engine.progress import Progress
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task

_KEPT = 32


class Lateness(Task):
    """Without a current metamodel, it asks the simulation."""

    lane = "lateness"
    product: int | None = None
    period: int | None = None
    """From 0. Where either is None, the worst is taken."""
    fill_target: float | None = None

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._answers: list[tuple[object, Diagnosis]] = []

    @property
    def diagnosis(self) -> Diagnosis | None:
        """For the question and the chosen plan as they stand."""
        basis = self._basis()
        return next((kept for made_for, kept in self._answers if made_for == basis), None)

    @property
    def is_unasked(self) -> bool:
        """False too once the job was cancelled or failed, so that it does not start by itself."""
        return self._started_on != self._basis() and self.diagnosis is None

    def drop(self) -> None:
        """Stop a job that nobody waits for. Its question may start again by itself."""
        self.cancel()
        self._started_on = None

    def forget_question(self) -> None:
        self.product = self.period = None
        self.drop()

    def start(self) -> None:
        document = self._document
        if document.lots is None or self.diagnosis:
            return
        study, model = document.study_but_for_plans, document.model or Simulation()
        plan, target = document.study.plans[document.plan_index], self.fill_target
        product = None if self.product is None else study.products[self.product].name
        period = None if self.period is None else self.period + 1

        def work(progress: Progress) -> Diagnosis:
            return why_late(
                study,
                model,
                plan,
                product=product,
                period=period,
                fill_target=target,
                progress=progress,
            )

        self._run(work, self._done, simulates=document.model is None)

    def _basis(self) -> object:
        document, study = self._document, self._document.study
        plan = None if document.lots is None else study.plans[document.plan_index]
        # The score's hash leaves names out, and the answer quotes them.
        names = [
            [x.name for x in each] for each in (study.products, study.stations, study.components)
        ]
        return super()._basis(), plan, names, self.product, self.period, self.fill_target

    def _done(self, found: Diagnosis) -> None:
        unnamed = self.product is None
        # The question now stays with this product and period, so that a cure is seen to work.
        self.product = [each.name for each in self._document.study.products].index(found.product)
        self.period = found.period - 1
        self._answers = [(self._basis(), found), *self._answers[:_KEPT]]
        if unnamed and self.product != self._document.product_index:
            self._document.choose_product(self.product)
        self.changed.emit()
