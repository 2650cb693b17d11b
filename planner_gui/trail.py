"""How far the planner has come with a plan, so that "What next" does not repeat itself."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from engine.planning.front import Front, FrontPoint
from planner_gui.document import Document
from planner_gui.wording import percent

_USUAL_FILL_RATE = 0.95
_TAKEN = "Best at"


def recommended(front: Front) -> FrontPoint:
    """The cheapest plan with the usual fill rate, or else the one that comes closest."""
    return front.cheapest(_USUAL_FILL_RATE) or front.points[-1]


class Trail(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._taken: tuple[Front, str] | None = None
        self._exported: object = None
        self._plan_name = ""
        document.changed.connect(self._note_taking)
        document.front_changed.connect(self._note_taking)
        self._note_taking()

    @property
    def has_taken_a_plan(self) -> bool:
        """Whether the study has a plan from the current front, though it may have been edited."""
        front, plans = self._document.front, self._document.study.plans
        if self._taken and self._taken[0] is front:
            return any(plan.name == self._taken[1] for plan in plans)
        return False

    @property
    def has_exported(self) -> bool:
        """The chosen plan, as it stands."""
        return self._exported == self._chosen()

    def take_recommended(self) -> None:
        document = self._document
        if front := document.front:
            point = recommended(front)
            name = f"{_TAKEN} {percent(point.score.fill_rate.value)}"
            document.add_plan(name, np.array(point.releases, float))

    def note_export(self) -> None:
        self._exported = self._chosen()
        self.changed.emit()

    def _chosen(self) -> object:
        lots = self._document.lots
        return self._document.score_hash, None if lots is None else lots.tobytes()

    def _note_taking(self) -> None:
        """A plan that was there before may be on the front too, but nobody has chosen it yet."""
        document, before = self._document, self._plan_name
        front, plans = document.front, document.study.plans
        self._plan_name = plans[document.plan_index].name if document.lots is not None else ""
        if front is None or self.has_taken_a_plan:
            return
        found = {point.releases for point in front.points}
        for plan in plans:
            is_chosen = bool(before) and before != plan.name == self._plan_name
            if is_chosen or plan.name.startswith(_TAKEN):
                lots = document.study.release_array(plan)
                if tuple(map(tuple, lots.tolist())) in found:
                    self._taken = front, plan.name
