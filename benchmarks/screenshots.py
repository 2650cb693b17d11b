"""Makes the pictures in docs/images by doing the whole job: `python -m benchmarks.screenshots`."""

import os
from pathlib import Path

from PySide6.QtWidgets import QApplication

from benchmarks.planner import Planner, let_paint
from engine.files.open import open_project
from planner_gui.application import configure
from planner_gui.launch import FIRST_EXAMPLE
from planner_gui.steps import Step
from planner_gui.window import SMALL_SCREEN, Window

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def opened(example: str) -> Planner:
    window = Window(open_project(example))
    window.resize(SMALL_SCREEN)
    window.show()
    return Planner(window)


def shoot(planner: Planner, name: str) -> None:
    planner.settle()
    planner.window.sidebar.setFocus()
    let_paint()
    planner.window.grab().save(str(IMAGES / f"{name}.png"))


def whole_job() -> None:
    planner = opened(FIRST_EXAMPLE)
    shoot(planner, "fab")
    planner.go(Step.DEMAND)
    shoot(planner, "demand")
    planner.train()
    shoot(planner, "training")
    planner.go(Step.TRADE_OFFS)
    planner.click(planner.trade_offs.search_button)
    shoot(planner, "trade-offs")
    planner.click(planner.trade_offs.pick_button)
    planner.click(planner.plan.confirm_button)
    planner.settle()
    planner.move_bar(3, planner.plan.chart.lots[3])
    shoot(planner, "plan")
    planner.workspace.jobs.close()
    planner.window.hide()


def several_products() -> None:
    """In mid-drag: more Logic overloads lithography, and slows the other two."""
    planner = opened("three-products")
    planner.train()
    planner.go(Step.PLAN)
    planner.choose(planner.plan.plans.box, "demand + 5%")
    planner.settle()
    planner.grab_bar(4)
    planner.move_bar(4, 68)
    shoot(planner, "products")
    planner.drop_bar()
    planner.workspace.jobs.close()


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    configure(QApplication([]))
    IMAGES.mkdir(exist_ok=True)
    whole_job()
    several_products()


if __name__ == "__main__":
    main()
