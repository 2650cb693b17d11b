"""What the walker does next. It knows kinds of control, and nothing of what any pane is for."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTabBar,
    QTableView,
    QWidget,
)

from benchmarks.walk.desk import Desk, to_type
from benchmarks.walk.hand import Hand, name_of
from planner_gui.plots.drag_chart import DragChart
from planner_gui.plots.picture import plots_in
from planner_gui.steps import Step
from planner_gui.widgets.waiting import WaitingDialog
from planner_gui.window import Window

Whim = tuple[float, Callable[[], object]]
"""A weight and a deed."""

_KEYS = (
    *("Up", "Down", "Left", "Right", "Shift+Up", "Shift+Right", "Ctrl+Left", "Ctrl+Right", "End"),
    *("Tab", "Shift+Tab", "Return", "Space", "Esc", "Del", "F2", "Ctrl+A", "Ctrl+C", "Ctrl+L"),
)
_INTERRUPTIONS = ("Esc", "Ctrl+Z", "Ctrl+Y", "Ctrl+PgDown", "Ctrl+S", "Up", "F5")
_BUSY_STEPS = (Step.FAB, Step.DEMAND, Step.PLAN, Step.PLAN, Step.TRADE_OFFS)
_ENDINGS = ("Return", "Return", "Return", "Tab", "Esc", "")
# A cluster's address would be dialled, and the larger examples take too long to train.
_LEFT_OUT = ("Cluster", "Full-size", "full-size", "Three products", "three-products")
# Each menu entry has a weight of 1, but for those that start with these.
_ENTRY_WEIGHTS = {
    "reference-": 0.1,
    "New": 0.5,
    "Open…": 6,
    "Save": 3,
    "Numbers": 0.1,
    "Theme": 0.3,
    "Quit": 6,
}
_CURIOSITY = 0.4
_CONTROL_WEIGHTS = {
    DragChart: 20,
    QHeaderView: 0.3,
    QAbstractItemView: 4,
    QTabBar: 3,
    QComboBox: 1,
    QAbstractSpinBox: 1,
    QLineEdit: 1,
    QAbstractButton: 1,
}


class Whims:
    def __init__(self, desk: Desk, hand: Hand) -> None:
        self._desk, self._hand = desk, hand
        self._random = Random()
        self._uses: Counter[str] = Counter()

    def act(self, random: Random, window: Window, surface: QWidget, *, may_quit: bool) -> None:
        """One action on `surface`, which is the window, or the dialog or popup in front of it."""
        self._random = random
        if self._hand.holding:
            whims = self._in_mid_drag(window)
        elif surface is window:
            whims = self._in_window(window, may_quit)
        elif isinstance(surface, QMenu):
            whims = self._in_menu(surface)
        elif isinstance(surface, QFileDialog):
            whims = [(8, partial(self._name_file, surface)), (1, self._keying(surface, "Esc"))]
        else:
            whims = self._in_dialog(surface)
        weights, deeds = zip(*whims, strict=True)
        random.choices(deeds, weights)[0]()

    def _in_window(self, window: Window, may_quit: bool) -> Iterator[Whim]:
        document, hand, random = window.workspace.document, self._hand, self._random
        places = window.start_page, window.panes.stack, window.banner
        yield from self._using(places, lambda count: min(5 * count, 60))
        yield 7, partial(self._use_the_menus, window, may_quit)
        yield 0.7, lambda: hand.drop(window, str(self._desk.to_drop(random)))
        yield 0.3, partial(self._resize, window)
        if window.disk_banner.isVisible():
            yield from self._using([window.disk_banner], lambda _: 5)
        if window.at_start:
            return
        # Little can be done beside a faulty study, or without a metamodel.
        yield 45 if document.faults else 6, self._keying(window, "Ctrl+Z")
        yield 2 if document.model else 5, self._keying(window, "F5")
        yield 3, self._keying(window, "Ctrl+Y")
        yield 1, self._keying(window, "Ctrl+S")
        yield 7, self._keying(window, random.choice(_KEYS))
        step = window.sidebar.buttons[random.choice([*Step, *_BUSY_STEPS * 2])]
        yield 9, lambda: hand.click(step, step.rect().center())

    def _in_dialog(self, dialog: QWidget) -> Iterator[Whim]:
        is_panel = dialog.windowType() == Qt.WindowType.Popup
        yield 2 if is_panel else 0.7, self._keying(dialog, "Esc")
        if isinstance(dialog, WaitingDialog):
            return
        yield from self._using([dialog], lambda _: 7)
        if isinstance(dialog, QMessageBox):
            return
        yield 1, self._keying(dialog, self._random.choice(_KEYS))
        for each in dialog.findChildren(QPushButton):
            if each.isDefault() and each.isVisible() and each.isEnabled():
                yield 5, partial(self._hand.click, each, each.rect().center())

    def _in_menu(self, menu: QMenu) -> Iterator[Whim]:
        yield 0.5, self._keying(menu, "Esc")
        for action in filter(_is_offered, menu.actions()):
            yield 1, partial(self._pick, menu, action)

    def _in_mid_drag(self, window: Window) -> Iterator[Whim]:
        hand, random = self._hand, self._random
        way = QPoint(round(random.gauss(0, 50)), round(random.gauss(0, 50)))
        yield 7, partial(hand.move, hand.holding, hand.pointer + way)
        yield 2, hand.let_go
        yield 0.4, self._keying(window, random.choice(_INTERRUPTIONS))

    def _keying(self, surface: QWidget, keys: str) -> Callable[[], None]:
        return partial(self._hand.key, surface, keys)

    def _pick(self, menu: QMenu, action: QAction) -> None:
        self._hand.say(f"pick {action.text()!r}")
        menu.setActiveAction(action)
        self._hand.key(menu, "Return")

    def _resize(self, window: Window) -> None:
        size = self._random.randint(900, 1500), self._random.randint(500, 900)
        self._hand.say(f"resize to {size}")
        window.resize(*size)

    def _use_the_menus(self, window: Window, may_quit: bool) -> None:
        menus = window.menuBar().findChildren(QMenu)
        openers, entries, weights = [menu.menuAction() for menu in menus], [], []
        for menu in menus:
            for action in menu.actions() if menu.menuAction().isEnabled() else ():
                names = tuple(text.replace("&", "") for text in (action.text(), menu.title()))
                if (
                    _is_offered(action)
                    and action not in openers
                    and (may_quit or names[0] != "Quit")
                ):
                    entries.append(action)
                    known = (w for k, w in _ENTRY_WEIGHTS.items() for n in names if n.startswith(k))
                    weights.append(next(known, 1))
        action = self._random.choices(entries, weights)[0]
        self._hand.say(f"menu {action.text()!r}")
        action.trigger()

    def _name_file(self, dialog: QFileDialog) -> None:
        if dialog.fileMode() == QFileDialog.FileMode.Directory:
            (path := self._desk.to_write(self._random).with_suffix(".d")).mkdir(exist_ok=True)
        elif dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            path = self._desk.to_write(self._random)
        else:
            path = self._desk.to_open(self._random, dialog.windowTitle())
        self._hand.say(f"name {path.name} in {dialog.windowTitle()!r}")
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    def _using(self, places: Sequence[QWidget], weigh: Callable[[int], float]) -> Iterator[Whim]:
        """`weigh` gives the weight of them all from their number. The seldom used get most."""
        controls = {
            control: weight / (1 + self._uses[name_of(control)]) ** _CURIOSITY
            for place in places
            if place.isVisible()
            for control, weight in _controls(place)
        }
        total = sum(controls.values())
        for control, weight in controls.items():
            yield weigh(len(controls)) * weight / total, partial(self._use, control)

    def _use(self, control: QWidget) -> None:
        random, hand = self._random, self._hand
        self._uses[name_of(control)] += 1
        surface, at = control.window(), self._spot_in(control)
        for area in surface.findChildren(QScrollArea):
            if area.isAncestorOf(control):
                area.ensureWidgetVisible(control)
        title = "" if isinstance(surface, Window) else surface.windowTitle()
        QApplication.clipboard().setText(self._desk.to_paste(random, title))
        if isinstance(control, QAbstractButton):
            left = QPoint(8, control.height() // 2)  # a check box ends before its widget does
            hand.click(control, left)
        elif isinstance(control, QLineEdit | QAbstractSpinBox):
            hand.click(control, QPoint(8, control.height() // 2))
            self._type_over(surface)
        elif isinstance(control, QTableView):
            self._use_table(control)
        elif isinstance(control, QTabBar):
            hand.click(control, control.tabRect(random.randrange(control.count())).center())
        elif isinstance(control, QComboBox | QAbstractItemView):
            self._use_list(control, at)
        else:
            self._use_plot(control, at)

    def _use_list(self, control: QComboBox | QAbstractItemView, at: QPoint) -> None:
        if control.window().windowType() != Qt.WindowType.Popup or isinstance(control, QComboBox):
            self._hand.click(control, at)
            return
        # A list that has just dropped ignores the mouse for a moment.
        index = control.model().index(self._random.randrange(control.model().rowCount() or 1), 0)
        self._hand.say(f"choose {index.data()!r}")
        control.setCurrentIndex(index)
        self._hand.key(control, "Return")

    def _use_table(self, table: QTableView) -> None:
        random, hand, model = self._random, self._hand, table.model()
        place = (random.randrange(count or 1) for count in (model.rowCount(), model.columnCount()))
        table.scrollTo(index := model.index(*place))
        at = table.visualRect(index).center() + table.viewport().pos()
        deed = random.choices(("type", "click", "paste", "menu", "scroll"), (12, 4, 2, 1, 0.5))[0]
        if deed == "menu":
            hand.ask_for_menu(table, at)
        elif deed == "scroll":
            hand.scroll(table, at, random.choice((-3, 3)))
        else:
            hand.click(table, at, twice=deed == "type")
        if deed == "paste":
            hand.key(table, "Ctrl+V")
        elif deed == "type" and isinstance(table.focusWidget(), QLineEdit):
            self._type_over(table.window())

    def _use_plot(self, plot: QWidget, at: QPoint) -> None:
        random, hand = self._random, self._hand
        keys = random.choices(list(Qt.KeyboardModifier)[:3], (6, 1, 1))[0]
        deeds = (
            partial(hand.press, plot, at, keys),
            partial(hand.click, plot, at),
            partial(hand.move, plot, at),
            partial(hand.ask_for_menu, plot, at),
        )
        is_draggable = isinstance(plot, DragChart) and isinstance(plot.window(), Window)
        random.choices(deeds, (10 * is_draggable, 2, 1, 1 + is_draggable))[0]()

    def _type_over(self, surface: QWidget) -> None:
        self._hand.key(surface, "Ctrl+A")
        text = to_type(self._random)
        self._hand.type(surface, text) if text else self._hand.key(surface, "Del")
        if ending := self._random.choice(_ENDINGS):
            self._hand.key(surface, ending)

    def _spot_in(self, widget: QWidget) -> QPoint:
        return QPoint(*(self._random.randrange(side or 1) for side in widget.size().toTuple()))


def _is_offered(entry: QAction | QAbstractButton) -> bool:
    text = entry.text().replace("&", "")
    return bool(text) and entry.isEnabled() and not text.startswith(_LEFT_OUT)


def _controls(place: QWidget) -> Iterator[tuple[QWidget, float]]:
    """Those in sight, each with its weight."""
    plots = plots_in(place)
    for widget in place.findChildren(QWidget):
        if not (widget.isVisible() and widget.isEnabled() and widget.window() is place.window()):
            continue
        weight = next((w for kind, w in _CONTROL_WEIGHTS.items() if isinstance(widget, kind)), 0)
        if isinstance(widget, QAbstractButton):
            is_rare = widget.text().startswith(("Reference fab", "Advanced"))
            is_rare |= widget.text() == "Cancel" and not isinstance(place.window(), Window)
            weight = _is_offered(widget) * (
                0.3 if is_rare else 1 + bool(widget.property("primary"))
            )
        if weight := weight or float(widget in plots):
            yield widget, weight
