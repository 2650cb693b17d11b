"""One change of a scenario, as a short form."""

from typing import Any

from pydantic import ValidationError
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from engine.errors import InputError
from engine.planning.what_if.applying import apply_scenario
from engine.study import Scenario, ScenarioChange, Study
from engine.study.capacity import capacity
from engine.study.faults import faults_from
from engine.study.scenario import KEYS
from planner_gui.widgets.basics import Text, button
from planner_gui.widgets.dialogs import Dialog
from planner_gui.wording import entry, localised, parse, period_name, sentence

KINDS = {
    "machines": "Add or remove machines",
    "down": "Machines down for a while",
    "demand": "Demand up or down",
    "process_time": "Process time up or down",
    "repair_time": "Repair time up or down",
}
_TYPED = ("machines", "factor", "start", "end", "first_period", "last_period")
_SUGGESTED = ScenarioChange.model_construct(kind="machines", factor=1.1, start=0, end=7)


class ChangeDialog(Dialog):
    def __init__(
        self, parent: QWidget, study: Study, before: Scenario, change: ScenarioChange | None = None
    ) -> None:
        """`before` holds the changes that are made ahead of this one."""
        super().__init__(parent, "Edit the change" if change else "Add a change")
        self.change = change
        try:
            self._study = apply_scenario(study, before)
        except InputError:
            self._study = study
        self.kind, self.station, self.product = QComboBox(), QComboBox(), QComboBox()
        self.kind.addItems(list(KINDS.values()))
        self.station.addItems([station.name for station in study.stations])
        self.product.addItems(["All products", *(product.name for product in study.products)])
        self.fields = {key: QLineEdit() for key in _TYPED}
        for typed in self.fields.values():
            typed.setObjectName("field")
        self._rows: dict[str, QWidget] = {"station": self.station, "product": self.product}
        self._rows |= self.fields
        self._labels = {key: Text() for key in self._rows}
        self._form = QFormLayout()
        self._form.addRow("What changes", self.kind)
        self.kind.setAccessibleName("What changes")
        for key, field in self._rows.items():
            self._form.addRow(self._labels[key], field)
        self.refusal = Text(role="fault", wrap=True)
        self.ok_button = button("OK", self._take, primary=True)
        self._fill(study, change or _SUGGESTED)
        self.lay_out([self._form, self.refusal], [self.cancel_button, self.ok_button])
        self.kind.currentIndexChanged.connect(self._show_kind)
        self._show_kind()

    @property
    def _kind(self) -> str:
        return list(KINDS)[self.kind.currentIndex()]

    @property
    def _keys(self) -> tuple[str, ...]:
        needed, allowed = KEYS[self._kind]
        return needed + allowed

    def _fill(self, study: Study, change: ScenarioChange) -> None:
        self.kind.setCurrentText(KINDS[change.kind])
        self.station.setCurrentText(change.station or capacity(study).bottleneck)
        products = [None, *(product.name for product in study.products)]
        self.product.setCurrentIndex(
            products.index(change.product) if change.product in products else 0
        )
        for key, field in self.fields.items():
            value = getattr(change, key)
            if key == "factor" and value is not None:
                value = round(100 * (value - 1), 9)
            field.setText(entry(value))
        if change is _SUGGESTED:
            self.fields["machines"].setText(entry(1))

    def _show_kind(self) -> None:
        down, period = self._kind == "down", period_name(self._study)
        when = "day or date" if self._study.horizon.start_date else "day"
        self._captions = {
            "station": ("Station", ""),
            "product": ("Product", ""),
            "machines": ("Machines down", "all") if down else ("Machines added", "-1 removes one"),
            "factor": ("Change (%)", "20 for a rise, -20 for a fall"),
            "start": (f"From {when}", "day 0 starts the horizon"),
            "end": (f"Until {when}", ""),
            "first_period": (f"First {period}", "from the start"),
            "last_period": (f"Last {period}", "no end"),
        }
        for key, field in self._rows.items():
            label, hint = self._captions[key]
            self._labels[key].setText(label)
            field.setAccessibleName(label)
            self._form.setRowVisible(field, key in self._keys)
            if isinstance(field, QLineEdit):
                field.setPlaceholderText(hint)
        self._refuse("")

    def _refuse(self, cause: str) -> None:
        self.refusal.say(localised(sentence(cause)) if cause else "")
        self.fit_height()

    def _typed(self) -> dict[str, Any]:
        given: dict[str, Any] = {key: parse(field.text()) for key, field in self.fields.items()}
        if isinstance(rise := given["factor"], int | float):
            given["factor"] = round(1 + rise / 100, 11)
        given["station"] = self.station.currentText()
        given["product"] = self.product.currentText() if self.product.currentIndex() else None
        return {key: given[key] for key in self._keys if given[key] is not None}

    def _take(self) -> None:
        typed = self._typed()
        try:
            change = ScenarioChange.model_validate({"kind": self._kind, **typed})
            apply_scenario(self._study, Scenario(name="Trial", changes=(change,)))
        except ValidationError as error:
            (key, *_), cause = next(faults_from(error, ScenarioChange))
            if key not in typed:
                cause = "needs a value"
            elif key == "factor":  # the study's limits are on a factor, and not on a percentage
                cause = "must be a percentage above -100, and at most 9,900"
            self._refuse(f"{self._captions[str(key)][0]} {cause}")
        except InputError as error:
            self._refuse(f"This cannot be: {error}")
        else:
            self.change = change
            self.accept()
