"""The two cards of "Why is this late?": the map of late lots, and the answer with its cure."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from engine.des.model import Simulation
from engine.planning.lateness.diagnosis import DEFAULT_TARGET
from engine.planning.lateness.result import Cure, Diagnosis
from engine.study import Study
from engine.study.look_ahead import look_ahead_periods
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.plots.chart import Key
from planner_gui.plots.late_map import LateMap
from planner_gui.tasks.lateness import Lateness
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.percent_box import PercentBox
from planner_gui.wording import DOUBT, counted, entry, localised, money, number, percent, shortened

WHY_LATE = "Why is this late?"
_MOST_CAUSES = 3
_TALLEST_MAP = 180
# In fill rate: another product is listed only if the cure moves it by this much.
_NOTICEABLE = 0.001


class LateMapCard(Card):
    def __init__(self) -> None:
        hint = Text("Click one to ask why.", "muted")
        super().__init__(
            "Expected late lots", Key("Misses the target", theme.OVERLOAD, "block"), hint
        )
        self.map = LateMap()
        self._area = _scrolling(self.map)
        self.add(self._area, 1)
        self.map.chosen.connect(self.reveal)

    def make_room(self, products: int) -> None:
        self._area.setFixedHeight(min(LateMap.height_for(products), _TALLEST_MAP))

    def reveal(self) -> None:
        centre = self.map.box(*self.map.cell).center().toPoint()
        self._area.ensureVisible(centre.x(), centre.y(), 0, 20)


class AnswerCard(Card):
    """While it is open it follows the plan: an edit asks the same question again."""

    closed = Signal()

    def __init__(self, document: Document, task: Lateness, map_card: LateMapCard) -> None:
        self.close_button = button("Back to the figures", lambda: self.closed.emit())
        super().__init__(WHY_LATE, self.close_button)
        self._document, self._task, self._map_card = document, task, map_card
        self.headline = Text(wrap=True)
        self.titles = [Text(role="heading", wrap=True) for _ in range(_MOST_CAUSES)]
        self.evidence = [Text(role="muted", wrap=True) for _ in range(_MOST_CAUSES)]
        self.cure_title, self.cure = Text(role="heading"), Text(wrap=True)
        self.cautions = Text(role="caution", wrap=True)
        self.basis = Text(role="muted", wrap=True)
        self.effects = QGridLayout()
        self.effects.setVerticalSpacing(2)
        self.effects.setHorizontalSpacing(18)
        self.effects.setColumnStretch(0, 1)
        pairs = [column(*pair) for pair in zip(self.titles, self.evidence, strict=True)]
        pairs.append(column(self.cure_title, self.cure))
        for pair in pairs:
            pair.setSpacing(1)
        parts = column(self.headline, *pairs, self.cautions, self.effects, self.basis, None)
        parts.setSpacing(8)
        self._answer = holder(parts)
        self.target = PercentBox("Fill rate to reach in this period", 1, 100, self._aim_at)
        self.target.setToolTip(tip("The share of the period's demand to deliver on time."))
        self.target.show_share(DEFAULT_TARGET)
        self.apply_button = button("Apply the change", self._apply, primary=True)
        self.again_button = button("Ask again", task.start)
        self.job_bar = JobBar(task)
        self.add(_scrolling(self._answer), 1).add(self.job_bar)
        self.add(
            row(Text("Target", "muted"), self.target, None, self.again_button, self.apply_button)
        )
        map_card.map.chosen.connect(self.ask)
        task.changed.connect(self.refresh)
        task.advanced.connect(self._offer)

    def ask(self, product: int | None = None, period: int | None = None) -> None:
        self._task.product, self._task.period = product, period
        if product is not None and len(self._document.study.products) > 1:
            self._document.choose_product(product)  # so that the bars are of the same product
        self.refresh()

    def clear(self) -> None:
        self._map_card.map.clear()
        self._write(None)

    def refresh(self) -> None:
        task, study = self._task, self._document.study
        if not self.isVisible() or self._document.lots is None:
            return
        periods = study.horizon.periods + look_ahead_periods(study)
        if (task.product or 0) >= len(study.products) or (task.period or 0) >= periods:
            task.forget_question()
            self.clear()
        self._map_card.make_room(len(study.products))
        if found := task.diagnosis:
            task.drop()
            names = [each.name for each in study.products]
            self._map_card.map.show_lateness(found, names, Timeline.of(study))
            self._map_card.reveal()
            self.target.show_share(found.target)
            self._write(found)
        elif task.is_unasked:
            task.start()
        self._offer()

    def outdate(self) -> None:
        """A drag has begun, so the answer is of a plan that is no longer on screen."""
        self._answer.setEnabled(False)

    def _offer(self) -> None:
        found = self._task.diagnosis
        curable = bool(found and found.cure and found.cure.changes)
        if not curable and self.apply_button.hasFocus():
            self._map_card.map.setFocus()  # or it would jump to the sidebar
        self._answer.setEnabled(found is not None)
        self.apply_button.setEnabled(curable)
        self.again_button.setVisible(found is None and not self._task.running)

    def _aim_at(self, share: float) -> None:
        self._task.fill_target = share
        self.refresh()

    def _apply(self) -> None:
        if (found := self._task.diagnosis) and found.cure:
            lots = self._document.study.release_array(found.cure.releases)
            self._document.set_releases(lots, "cure late lots")

    def _write(self, found: Diagnosis | None) -> None:
        self.headline.say(localised(found.headline) if found else "")
        causes, cure = (found.causes, found.cure) if found else ((), None)
        for at, (title, evidence) in enumerate(zip(self.titles, self.evidence, strict=True)):
            cause = causes[at] if at < len(causes) else None
            title.say(f"{'Also' if at else 'Main cause'}: {cause.title}" if cause else "")
            evidence.say(localised(cause.evidence) if cause else "")
        heading = "No full cure" if cure and cure.obstacle else "The smallest cure"
        self.cure_title.say(heading if cure else "")
        self.cure.say(localised(cure.summary) if cure else "")
        self.basis.say(_basis(found) if found else "")
        doubts = found.cautions if found else ()
        self.cautions.say(" ".join(f"{DOUBT} {localised(each)}" for each in doubts))
        while item := self.effects.takeAt(0):
            if label := item.widget():
                label.hide()
                label.deleteLater()
        if found and cure and cure.changes:
            for line, texts in enumerate(_before_and_after(self._document.study, found, cure)):
                for place, text in enumerate(texts):
                    label = Text(text, "muted" if not place else "" if line else "heading")
                    align = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                    self.effects.addWidget(label, line, place, align)


def _basis(found: Diagnosis) -> str:
    simulated = found.model == Simulation.name
    source = "the full simulation" if simulated else f"the {found.model} metamodel"
    return f"From {source}, on {counted(found.replications, 'run')}."


def _before_and_after(study: Study, found: Diagnosis, cure: Cure) -> list[tuple[str, ...]]:
    timeline, several = Timeline.of(study), len(study.products) > 1
    when = f"{timeline.noun} {found.period}"

    def line(title: str, key: str, written: Callable[[float], str]) -> tuple[str, ...]:
        return title, written(getattr(cure.before, key)), written(getattr(cure.after, key))

    lines = [
        ("", "Before", "After"),
        line(f"Late lots in {when}", "late_lots", lambda lots: number(lots, 1)),
        line(f"Fill rate in {when}", "period_fill_rate", percent),
        line("Plan's expected cost", "cost_mean", money),
        line("Plan's fill rate", "fill_rate", percent),
    ]
    for name, before in cure.before.product_fill_rates.items() if several else ():
        after = cure.after.product_fill_rates[name]
        if abs(after - before) >= _NOTICEABLE:
            lines.append((f"   of {shortened(name)}", percent(before), percent(after)))
    for change in cure.changes:
        whose = f"{shortened(change.product)} starts" if several else "Starts"
        lots = (entry(round(each, 6)) for each in (change.before, change.after))
        lines.append((f"{whose}, {timeline.noun} {change.period}", *lots))
    return lines


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setAccessibleName(content.accessibleName() or "The answer")
    area.setWidget(content)
    for part in (content, area.viewport()):
        part.setAutoFillBackground(False)
    return area
