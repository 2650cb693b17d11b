"""A table of one component's terms that may differ from period to period."""

from engine.errors import KeyPath
from engine.limits import MOST_UNITS
from planner_gui import edits
from planner_gui.panes.component_fields import HOLDING_COST, ON_ORDER, PRICE, SUPPLY_LIMIT
from planner_gui.timeline import Timeline
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry, parse

_LINES = (ON_ORDER, SUPPLY_LIMIT, PRICE, HOLDING_COST)


class ComponentPeriods(Sheet):
    """Of the component that is chosen in a list."""

    def __init__(self, components: ListSheet) -> None:
        super().__init__("A component by period")
        self._components, self._document = components, components.document
        self.fit_text("100000")

    @property
    def _periods(self) -> int:
        return len(self._document.tables["product"][0]["demand"]["mean"])

    def refresh(self) -> None:
        timeline, owner = Timeline.of(self._document.study), self._components.chosen_path
        due = edits.value_at(self._document.tables, (*owner, "on_order")) if owner else None
        count = max(self._periods, len(due or ()))  # an open order may come after the horizon
        self.column_tips = timeline.tips(count)
        self.setEnabled(owner is not None)
        self.show_cells([line.title for line in _LINES], timeline.headings(count), self._cell)

    def choose(self, key: KeyPath) -> bool:
        """Go to a key's period. Returns whether it has one here."""
        keys = [line.key for line in _LINES]
        if len(key) != 2 or key[:1] not in keys:
            return False
        self.setCurrentIndex(self.model().index(keys.index(key[:1]), int(key[1])))
        return True

    def _cell(self, row: int, period: int) -> Cell:
        document, line, owner = self._document, _LINES[row], self._components.chosen_path
        if owner is None or (period >= self._periods and line is not ON_ORDER):
            return Cell()
        path = (*owner, *line.key)
        # A list by period has a number in each, so the largest there is stands for no limit.
        blank = MOST_UNITS if line is SUPPLY_LIMIT else 0
        given = edits.value_at(document.tables, path)
        values = list(given) if isinstance(given, list) else [given] * self._periods
        values = [blank if value is None else value for value in values]
        values += [blank] * (period + 1 - len(values))

        def commit(text: str) -> None:
            typed = parse(text)
            changed = [*values[:period], blank if typed is None else typed, *values[period + 1 :]]
            value: object = changed
            if line is ON_ORDER:
                while changed and changed[-1] == blank:
                    changed.pop()
                value = changed or None
            elif len(set(changed)) == 1:
                value = None if changed[0] == blank else changed[0]
            document.edit(f"change {line.title.lower()}", lambda t: edits.set_value(t, path, value))

        text = "" if values[period] == blank else entry(values[period])
        hint = "none" if line is SUPPLY_LIMIT else "0"
        return Cell(text, commit, fault=fault_text(document, (*path, period)), hint=hint)
