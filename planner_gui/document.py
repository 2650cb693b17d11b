"""The open project. Panes read it and send it edits; every edit can be undone."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.errors import Fault, InputError, KeyPath
from engine.files.project import Found, Project
from engine.finding import Finding
from engine.limits import MOST_LOTS
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front
from engine.study import Plan, Study
from engine.study.capacity import capacity
from planner_gui import edits
from planner_gui.drafts import Draft, copied
from planner_gui.edits import Tables
from planner_gui.views import TOTAL, plan_bars

_UNDO_STEPS = 500
_KEPT_RESULTS = 8


def prepared(project: Project) -> Project:
    """Work out what showing a project needs. A job can, so that `Document.load` does not stall."""
    _work_out(project.study)
    return project


def prepared_draft(study: Study) -> Draft:
    """The same for `Document.adopt`."""
    _work_out(study)
    return Draft.of(study, study.to_dict())


def _work_out(study: Study) -> None:
    study.score_hash()
    capacity(study)
    plan_bars(study, study.mean_demand(), TOTAL)


class Document(QObject):
    changed = Signal()
    """The study, the metamodel, or the chosen plan or product."""
    front_changed = Signal()
    findings_changed = Signal()
    replaced = Signal()
    """Another project is about to take this one's place."""
    saved = Signal()

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self._unchecked: Tables | None = None
        self.load(project)

    def load(self, project: Project, source: Path | None = None) -> None:
        self.replaced.emit()
        self.source = source
        # Earlier results are kept, so that undoing an edit brings back what was computed for it.
        self._models = list(project.metamodels.values())
        self._fronts = [project.front] if project.front else []
        self._findings = dict(project.findings)
        self._results_added = self._results_saved = 0
        self.undo_stack.clear()
        self._saved_draft = Draft.of(project.study, project.study.to_dict())
        self._show(self._saved_draft, 0, 0)

    @property
    def tables(self) -> Tables:
        """For reading only."""
        return self._unchecked or self._draft.tables

    @property
    def study(self) -> Study:
        return self._draft.study

    @property
    def study_but_for_plans(self) -> Study:
        """The same object through every edit of a plan, so its loads are worked out only once."""
        return self._draft.before_plans or self._draft.study

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self._draft.faults

    @property
    def latest_model(self) -> Metamodel | None:
        """The metamodel of this fab if there is one, or else the last one trained."""
        return next(reversed(self._current_models or self._models), None)

    @property
    def model(self) -> Metamodel | None:
        """The metamodel in use: of those whose figures would be current, the last one chosen."""
        return next(reversed(self._current_models), None)

    @property
    def outdated_by(self) -> str | None:
        """What has changed since the latest metamodel was trained, if that is out of date."""
        model = self.latest_model
        return model.outdated_by(self.study) if model else None

    @property
    def latest_front(self) -> Front | None:
        ranked = sorted(self._fronts, key=lambda front: front.score_hash == self.score_hash)
        return next(reversed(ranked), None)

    @property
    def front(self) -> Front | None:
        """The front, only if it is current."""
        front = self.latest_front
        return front if front and front.score_hash == self.score_hash else None

    @property
    def lots(self) -> np.ndarray | None:
        """The chosen plan, by (product, period)."""
        if self.faults or not self.study.plans:
            return None
        return self.study.release_array(self.study.plans[self.plan_index])

    @property
    def locked(self) -> tuple[int, ...]:
        """The chosen plan's locked periods, from 0."""
        if self.faults or not self.study.plans:
            return ()
        return tuple(period - 1 for period in self.study.plans[self.plan_index].locked)

    @property
    def project(self) -> Project:
        models: dict[str, Metamodel] = {}
        # The one in use goes last, and so is in use when the file is opened again.
        for model in (*self._models, *self._current_models):
            models.pop(model.name, None)
            models[model.name] = model
        return Project(self.study, models, self.latest_front, dict(self._findings))

    @property
    def modified(self) -> bool:
        return self._draft is not self._saved_draft or self._results_added != self._results_saved

    def fault_at(self, path: KeyPath) -> Fault | None:
        """The fault of this key, or of a table or list that holds it."""
        return self._draft.fault_at(path)

    def edit(
        self,
        title: str,
        change: Callable[[Tables], object],
        *,
        strict: bool = False,
        plan: int | None = None,
        product: int | None = None,
    ) -> None:
        """Change a copy of the tables, and perhaps choose a plan or product, as one undo step.

        Faults stay in the draft, to be shown at their fields. A `strict` edit raises them instead.
        """
        if self._unchecked is not None:  # a part of `edit_together`
            change(self._unchecked)
            return
        tables = copied(self.tables)
        change(tables)
        if tables == self.tables:
            return
        draft = self._draft.revised(tables)
        if strict and draft.faults:
            raise InputError(draft.faults)
        self._push(title, draft, plan, product)

    def edit_together(
        self, title: str, make_edits: Callable[[], object], *, strict: bool = False
    ) -> None:
        """Many calls of `edit` as one undo step, checked once. If one raises, none is made."""

        def change(tables: Tables) -> None:
            outer, self._unchecked = self._unchecked, tables
            try:
                make_edits()
            finally:
                self._unchecked = outer

        self.edit(title, change, strict=strict)

    def adopt(self, title: str, draft: Draft, *, plan: int | None = None) -> None:
        """Put a study that a job made from this one in its place, as one undo step."""
        if draft.tables != self.tables:
            self._push(title, draft, plan)

    def _push(
        self,
        title: str,
        draft: Draft,
        plan: int | None = None,
        product: int | None = None,
        run: object = None,
    ) -> None:
        before = (self._draft, self.plan_index, self.product_index)
        after = (
            draft,
            self.plan_index if plan is None else plan,
            self.product_index if product is None else product,
        )
        # A run ends at a save, so that undo can come back to what the file holds.
        continues = run is not None and self._draft is not self._saved_draft
        self.undo_stack.push(_Edit(title, self._show, before, after, run, continues))

    def add_plan(self, name: str, lots: np.ndarray, locked: Iterable[int] = ()) -> None:
        name = edits.unused_plan_name(self.tables, name)
        self._put_plan("add plan", len(self.study.plans), name, lots, locked)

    def set_release(self, product: int, period: int, lots: object) -> None:
        plan = self.lots
        if plan is not None and isinstance(lots, int | float) and 0 <= lots <= MOST_LOTS:
            plan[product, period] = lots
            self.set_releases(plan)
            return
        # The study's own checks say what is wrong with anything else.
        path = ("plan", self.plan_index, "releases", self.study.products[product].name, period)
        self.edit("change releases", lambda t: edits.set_value(t, path, lots), strict=True)

    def set_releases(
        self, lots: np.ndarray, title: str = "change releases", *, run: object = None
    ) -> None:
        """Locked periods keep their lots. Successive edits of the same `run` are one undo step."""
        if (now := self.lots) is None:
            return
        lots, locked = self.study.release_array(lots), list(self.locked)
        lots[:, locked] = now[:, locked]
        if not np.array_equal(lots, now):
            name = self.study.plans[self.plan_index].name
            self._put_plan(title, self.plan_index, name, lots, locked, run)

    def set_locked(self, periods: Iterable[int]) -> None:
        """Lock just these periods of the chosen plan, counted from 0."""
        wanted, now = set(periods), set(self.locked)
        if (lots := self.lots) is not None and wanted != now:
            title = "lock periods" if wanted - now else "unlock periods"
            name = self.study.plans[self.plan_index].name
            self._put_plan(title, self.plan_index, name, lots, wanted)

    def _put_plan(
        self,
        title: str,
        at: int,
        name: str,
        lots: np.ndarray,
        locked: Iterable[int],
        run: object = None,
    ) -> None:
        """Only the plan is checked: going over a large fab again would be a stall."""
        assert not self.faults
        study, listed = self.study, self.tables["plan"]
        releases = study.releases_by_name(study.release_array(lots))
        plan = Plan(name=name, releases=releases, locked=tuple(period + 1 for period in locked))
        plans = (*study.plans[:at], plan, *study.plans[at + 1 :])
        table: Tables = {"name": name, "releases": {k: list(row) for k, row in releases.items()}}
        if plan.locked:
            table["locked"] = list(plan.locked)
        tables = {**self.tables, "plan": [*listed[:at], table, *listed[at + 1 :]]}
        study = study.model_copy(update={"plans": plans})
        draft = Draft(tables, study, tables, (), self._draft.hashes, self.study_but_for_plans)
        self._push(title, draft, plan=at, run=run)

    def choose_plan(self, index: int) -> None:
        self._show(self._draft, index, self.product_index)

    def choose_product(self, index: int) -> None:
        self._show(self._draft, self.plan_index, index)

    def add_model(self, model: Metamodel) -> None:
        self._models = [*self._models[-_KEPT_RESULTS:], model]
        self._results_added += 1
        self._show(self._draft, self.plan_index, self.product_index)

    def model_named(self, name: str, *, current: bool = True) -> Metamodel | None:
        models = self._current_models if current else self._models
        return next((model for model in reversed(models) if model.name == name), None)

    def use_model(self, name: str) -> None:
        """Take figures from this kind of metamodel, if there is a current one."""
        if (model := self.model_named(name)) and model is not self.model:
            self._models = [other for other in self._models if other is not model]
            self.add_model(model)

    def add_front(self, front: Front) -> None:
        others = [kept for kept in self._fronts if kept.score_hash != front.score_hash]
        self._fronts = [*others[-_KEPT_RESULTS:], front]
        self._results_added += 1
        self.front_changed.emit()

    def finding(self, kind: type[Found]) -> Found | None:
        return Project(self.study, findings=self._findings).finding(kind)

    def keep(self, finding: Finding) -> None:
        self._findings[finding.kind] = finding
        self._results_added += 1
        self.findings_changed.emit()

    def mark_unsaved(self) -> None:
        """For work that was loaded from somewhere other than its own file."""
        self._results_added += 1
        self.findings_changed.emit()

    def save_with(self, write: Callable[[Project], None], path: Path) -> None:
        # What a job adds during the write is not in the file, so it still counts as unsaved.
        draft, results = self._draft, self._results_added
        write(self.project)
        self.source, self._saved_draft, self._results_saved = path, draft, results
        self.saved.emit()

    def _show(self, draft: Draft, plan: int, product: int) -> None:
        self._draft = draft
        self.fab_hash, self.score_hash = draft.hashes
        self._current_models = [
            m for m in self._models if m.fab_hash == self.fab_hash and m.is_current(draft.study)
        ]
        self.plan_index = max(min(plan, len(draft.tables["plan"]) - 1), 0)
        self.product_index = min(product, len(draft.tables["product"]) - 1)
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(
        self,
        title: str,
        show: Callable[..., None],
        before: tuple,
        after: tuple,
        run: object,
        continues: bool,
    ) -> None:
        super().__init__(title.replace("&", "&&"))  # it may hold a name, and goes into a menu
        self._show, self._before, self._after = show, before, after
        self._run, self._continues = run, continues

    def id(self) -> int:
        """Qt offers to merge only commands that share a number other than -1."""
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other._continues and other._run is self._run):
            return False
        self._after = other._after
        if self._after[0].tables == self._before[0].tables:  # the run came back to its start
            self.setObsolete(True)
            self.undo()
        return True

    def redo(self) -> None:
        self._show(*self._after)

    def undo(self) -> None:
        self._show(*self._before)
