"""The rules of the chosen station and of the chosen step, which their tables leave out."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from engine.errors import KeyPath
from planner_gui import edits
from planner_gui.panes import station_fields, step_fields
from planner_gui.widgets.basics import Card, Text, row
from planner_gui.widgets.fields import Field
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import FieldForm, Page, TabbedCard, form_columns
from planner_gui.wording import shortened

_NOTHING_CHOSEN = ("nothing",)


class Details(QStackedWidget):
    """Follows the row that is chosen in a sheet."""

    def __init__(
        self, sheet: ListSheet, pages: Mapping[str, Page], title: Callable[[KeyPath], str]
    ) -> None:
        super().__init__()
        self.sheet, self._title, self.heading = sheet, title, Text(role="heading")
        self.heading.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.card = TabbedCard(pages, before=self.heading)
        prompt = Text(f"Click a {sheet.noun} in the table to see its rules here.", "muted")
        self.addWidget(Card().add(row(None, prompt, None)))
        self.addWidget(self.card)
        sheet.changed.connect(self.refresh)

    def refresh(self) -> None:
        if self.isVisible():
            path = self.sheet.chosen_path
            self.setCurrentIndex(path is not None)
            if path:
                self.heading.setText(self._title(path))
                self.card.refresh()


def station_details(stations: ListSheet) -> Details:
    document = stations.document

    def listed(key: str) -> Callable[[], KeyPath | None]:
        return lambda: (*path, key) if (path := stations.chosen_path) else None

    setups = ListSheet(
        document,
        "setup",
        station_fields.SETUP,
        listed("setups"),
        lambda others: {"to": edits.numbered("Setup", (each.get("to") for each in others))},
        "No change of setup takes any time here.\nA step names the setup that it needs, under its"
        " Details; the times of the changes go in this table.",
    )
    maintenance = ListSheet(
        document,
        "maintenance",
        station_fields.MAINTENANCE,
        listed("maintenance"),
        lambda _: {"every_days": 30, "minutes": {"dist": "constant", "mean": 240}},
        "No maintenance. It can fall due every so many days, or after so many wafers.",
    )
    pages = {
        "Rules": _forms(
            stations,
            {
                "Processing": station_fields.PROCESSING,
                "Dispatching": station_fields.DISPATCHING,
                "Waits, hours and place": station_fields.WAITING,
            },
        ),
        "Breakdowns": _forms(
            stations, {"Failures": station_fields.FAILURES, "Repairs": station_fields.REPAIRS}
        ),
        "Maintenance": Page(row(maintenance), [maintenance], ListTools(maintenance)),
        "Setups": Page(row(setups), [setups], ListTools(setups)),
    }
    return Details(
        stations, pages, lambda path: shortened(edits.value_at(document.tables, (*path, "name")))
    )


def step_details(route: ListSheet) -> Details:
    def title(path: KeyPath) -> str:
        station = edits.station_of(edits.value_at(route.document.tables, path))
        return f"Step {int(path[-1]) + 1}, at {shortened(station)}"

    groups = {
        "Processing": step_fields.PROCESSING,
        "Machine": step_fields.MACHINE,
        "Sampling and yield": step_fields.YIELD,
    }
    return Details(route, {"Rules": _forms(route, groups)}, title)


def _forms(sheet: ListSheet, groups: Mapping[str, Sequence[Field]]) -> Page:
    forms = {
        title: FieldForm(sheet.document, fields, lambda: sheet.chosen_path or _NOTHING_CHOSEN)
        for title, fields in groups.items()
    }
    return Page(row(form_columns(*forms.items())), list(forms.values()))
