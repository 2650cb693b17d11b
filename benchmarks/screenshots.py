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


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    configure(QApplication([]))
    IMAGES.mkdir(exist_ok=True)
    window = Window(open_project(FIRST_EXAMPLE))
    window.resize(SMALL_SCREEN)
    window.show()
    planner = Planner(window)

    def shoot(name: str) -> None:
        planner.settle()
        window.sidebar.setFocus()
        let_paint()
        window.grab().save(str(IMAGES / f"{name}.png"))

    shoot("fab")
    planner.go(Step.DEMAND)
    shoot("demand")
    planner.train()
    shoot("training")
    planner.go(Step.TRADE_OFFS)
    planner.click(planner.trade_offs.search_button)
    shoot("trade-offs")
    planner.click(planner.trade_offs.pick_button)
    planner.click(planner.plan.confirm_button)
    planner.settle()
    planner.move_bar(3, planner.plan.chart.lots[3])
    shoot("plan")
    planner.workspace.jobs.close()


if __name__ == "__main__":
    main()
