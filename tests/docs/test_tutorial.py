"""The tutorial names what the window has, and its pictures are those that the script makes."""

import re
from pathlib import Path

import pytest

import engine

pytest.importorskip("PySide6.QtWidgets", exc_type=ImportError)

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QMenu

from planner_gui.launch import FIRST_EXAMPLE
from planner_gui.steps import Step
from tests.gui.conftest import _no_leaked_threads, _own_settings, dialogs, open_window  # noqa: F401

ROOT = Path(__file__).parents[2]
TUTORIAL = " ".join((ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8").split())


def names_in(part):
    widgets = [*part.findChildren(QAbstractButton), *part.findChildren(QLabel)]
    choices = [b.itemText(at) for b in part.findChildren(QComboBox) for at in range(b.count())]
    return {*(widget.text() for widget in widgets), *choices}


def menu_paths(menu):
    inner = {each.menuAction(): each for each in menu.findChildren(QMenu)}
    for action in menu.actions():
        name = action.text().replace("&", "")
        if action in inner:
            yield from (f"{name} > {path}" for path in menu_paths(inner[action]))
        else:
            yield name


def test_bold_names_are_in_the_step_last_named_and_keys_are_shortcuts(open_window):  # noqa: F811
    planner = open_window()
    window = planner.window
    planner.click(window.start_page.buttons[FIRST_EXAMPLE])
    anywhere = {*names_in(window.start_page), *names_in(window.sidebar)}
    anywhere.update(menu_paths(window.menuBar()))
    steps, missing = {step.value: step for step in Step}, []
    for name in re.findall(r"\*\*(.+?)\*\*", TUTORIAL):
        if name in steps:
            planner.go(steps[name])
        elif name not in anywhere | names_in(window.panes[window.step]):
            missing.append(f"{window.step.value}: {name}")
    assert missing == []
    shortcuts = {
        key.toString() for each in window.findChildren(QAction) for key in each.shortcuts()
    }
    assert set(re.findall(r"Ctrl\+\w+|\bF\d+", TUTORIAL)) - shortcuts == set()


def test_the_example_is_as_the_tutorial_describes_it():
    study = engine.open_project(FIRST_EXAMPLE).study
    capacity = engine.capacity(study)
    assert f"{capacity.bottleneck} is the bottleneck" in TUTORIAL
    assert f"to {capacity.lots_per_period:.0f} lots a week" in TUTORIAL
    demand = study.mean_demand()[0].tolist()
    assert len(demand) == 8 and demand == sorted(demand) and demand[-1] < capacity.lots_per_period


def test_every_picture_is_made_by_a_script_shown_on_a_page_and_small():
    pictures = list((ROOT / "docs" / "images").iterdir())
    script = (ROOT / "benchmarks" / "screenshots.py").read_text(encoding="utf-8")
    made = {f"{name}.png" for name in re.findall(r'shoot\(planner, "([\w-]+)"', script)}
    made.add("search-quality.png")  # by benchmarks/search_quality.py
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    shown = set(re.findall(r"!\[.+\]\((?:docs/)?images/(.+?)\)", text))
    assert {picture.name for picture in pictures} == made == shown
    assert [picture.name for picture in pictures if picture.stat().st_size > 100_000] == []
