"""Makes every picture in docs/images: `python -m benchmarks.screenshots`.

It follows docs/tutorial.md with mouse and keyboard, and every setting is the default.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageQt
from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.planner import Planner, let_paint, saving_as
from planner_gui.appearance import LOCALE, THEME
from planner_gui.application import configure
from planner_gui.folders import HOME, place_settings
from planner_gui.launch import FIRST_EXAMPLE
from planner_gui.settings import user_settings
from planner_gui.steps import Step
from planner_gui.window import Window

IMAGES = Path(__file__).parents[1] / "docs" / "images"
SCREEN = QSize(1366, 768)


def in_few_colours(picture: Image.Image) -> Image.Image:
    # This method spends colours on thin lines too, which the default would merge into their ground.
    small = picture.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    # Each entry becomes its commonest colour: their mean would tint every picture differently.
    colours, first, counts = np.unique(
        np.reshape(picture, (-1, 3)), axis=0, return_index=True, return_counts=True
    )
    entries, palette = np.ravel(small)[first], np.zeros((256, 3), np.uint8)
    for at in counts.argsort(kind="stable"):
        palette[entries[at]] = colours[at]
    small.putpalette(palette.tobytes())
    return small


def shoot(planner: Planner, name: str, height: int = SCREEN.height()) -> None:
    planner.settle()
    for button in planner.window.sidebar.buttons.values():
        button.clearFocus()  # in a still picture, its ring would pass for the chosen step
    picture = ImageQt.fromqpixmap(planner.window.grab(QRect(0, 0, SCREEN.width(), height)))
    small = in_few_colours(picture.convert("RGB"))
    small.save(path := IMAGES / f"{name}.png", optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


@contextmanager
def launched() -> Iterator[Planner]:
    window = Window()
    window.resize(SCREEN)
    window.show()
    window.activateWindow()
    let_paint()
    try:
        yield Planner(window)
    finally:
        window.workspace.jobs.close()
        window.hide()


def press_control(planner: Planner, key: Qt.Key) -> None:
    planner.window.activateWindow()  # offscreen, a list or a dialog never hands the keyboard back
    let_paint()
    QTest.keyClick(planner.window, key, Qt.KeyboardModifier.ControlModifier)
    let_paint()


def follow_advice(planner: Planner, action: str) -> None:
    button = planner.window.sidebar.next_button
    assert button.text() == action, f"What next offers {button.text()}"
    planner.click(button)
    planner.settle()


def open_and_train(planner: Planner) -> None:
    shoot(planner, "start", height=430)
    planner.click(planner.window.start_page.buttons[FIRST_EXAMPLE])
    shoot(planner, "fab")
    planner.go(Step.DEMAND)
    shoot(planner, "demand")
    follow_advice(planner, "Train now")
    shoot(planner, "training")


def drag_and_cure(planner: Planner) -> None:
    planner.go(Step.PLAN)
    plan = planner.plan
    planner.choose(plan.plans.box, "demand x 1.00")
    planner.settle()
    before = planner.document.lots.tolist()
    planner.grab_bar(2)
    planner.move_bar(2, 115)
    shoot(planner, "drag")
    planner.drop_bar()
    assert planner.document.lots.tolist() != before
    press_control(planner, Qt.Key.Key_Z)
    assert planner.document.lots.tolist() == before
    planner.settle()
    planner.click(plan.why_button)
    shoot(planner, "why-late")
    planner.click(plan.answer.apply_button)
    planner.settle()
    planner.click(plan.answer.close_button)


def choose_and_confirm(planner: Planner) -> None:
    planner.go(Step.TRADE_OFFS)
    planner.click(planner.trade_offs.search_button)
    shoot(planner, "trade-offs")
    planner.click(planner.trade_offs.baselines_button)
    shoot(planner, "plans-to-beat")
    planner.click(planner.trade_offs.pick_button)
    planner.settle()
    planner.click(planner.plan.confirm_button)
    shoot(planner, "plan")


def weigh_the_risks(planner: Planner) -> None:
    planner.go(Step.WHAT_IF)
    planner.click(planner.window.panes[Step.WHAT_IF].offer.usual_buttons[0])
    shoot(planner, "what-if")
    planner.go(Step.RISK)
    planner.settle()
    planner.click(planner.window.panes[Step.RISK].revision.compare_button)
    shoot(planner, "risk")


def export_and_save(planner: Planner, folder: Path) -> None:
    planner.go(Step.PLAN)
    planner.settle()
    with saving_as(folder / "Monday's plan.xlsx"):
        planner.click(planner.plan.export_button)
    planner.settle()
    with saving_as(folder / "Monday's report.pdf"):
        press_control(planner, Qt.Key.Key_P)
    with saving_as(folder / "Monday.fabplan"):
        press_control(planner, Qt.Key.Key_S)


def several_products(planner: Planner) -> None:
    """In mid-drag: more Logic overloads lithography, and slows the other two."""
    planner.click(planner.window.start_page.buttons["three-products"])
    follow_advice(planner, "Train now")
    planner.go(Step.PLAN)
    planner.choose(planner.plan.plans.box, "demand + 5%")
    planner.settle()
    planner.grab_bar(4)
    planner.move_bar(4, 68)
    shoot(planner, "products")
    planner.drop_bar()


def scan_log(planner: Planner) -> None:
    planner.click(planner.window.start_page.buttons["three-products"])
    planner.go(Step.SCANS)
    planner.click(planner.window.panes[Step.SCANS].notice.other_button)
    shoot(planner, "scan-log")


def calibration(planner: Planner) -> None:
    planner.click(planner.window.start_page.buttons[FIRST_EXAMPLE])
    planner.go(Step.CALIBRATION)
    pane = planner.window.panes[Step.CALIBRATION]
    planner.click(pane.notice.other_button)
    planner.settle()
    planner.click(pane.run_button)
    shoot(planner, "calibration")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    with tempfile.TemporaryDirectory() as folder:
        # Nobody's recent files, theme or region may show in a picture.
        os.environ[HOME] = folder
        place_settings()
        user_settings().setValue(THEME, "light")
        user_settings().setValue(LOCALE, "en_US")
        configure(QApplication([]))
        with launched() as planner:
            open_and_train(planner)
            drag_and_cure(planner)
            choose_and_confirm(planner)
            weigh_the_risks(planner)
            export_and_save(planner, Path(folder))
        for scene in (several_products, scan_log, calibration):
            with launched() as planner:
                scene(planner)


if __name__ == "__main__":
    main()
