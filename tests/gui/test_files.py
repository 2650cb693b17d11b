"""New, Open and Save."""

import errno
import os
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.open import open_project
from engine.files.project_file import save_project
from engine.files.study_file import write_study
from planner_gui.steps import Step


@pytest.fixture
def edited(searched):
    searched.type_in_cell(searched.fab.stations, 0, 0, "Dry etch")
    return searched


def test_unsaved_work_is_lost_only_on_request(edited, dialogs):
    dialogs.answers += ["Cancel", "Save", None, "Cancel", "Discard"]
    assert not edited.window.close()
    assert not edited.window.close(), "cancelling the file dialog must cancel closing"
    assert not edited.window.files.open("reference-1")
    assert edited.window.isVisible() and edited.document.study.stations[0].name == "Dry etch"
    assert edited.window.files.new()
    assert edited.document.study.name == "New fab"
    assert not edited.document.latest_model and not edited.document.undo_stack.canUndo()


def test_closing_can_save(edited, dialogs, tmp_path):
    dialogs.answers += ["Save", tmp_path / "kept.fabplan"]
    assert edited.window.close()
    assert open_project(tmp_path / "kept.fabplan") == edited.document.project


def test_a_new_metamodel_is_unsaved_work(untrained, small_project):
    untrained.document.add_model(small_project.metamodels["flow"])
    assert untrained.window.isWindowModified()


def test_saving_takes_what_is_still_being_typed(untrained, dialogs, tmp_path):
    QTest.keyClicks(untrained.open_editor(untrained.fab.stations, 0, 1), "3")
    dialogs.answers.append(tmp_path / "typed.fabplan")
    QTest.keyClick(untrained.window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert open_project(tmp_path / "typed.fabplan").study.stations[0].machines == 3
    assert untrained.window.windowTitle().startswith("typed.fabplan")


def test_save_leaves_a_study_file_alone_and_asks_before_replacing(searched, dialogs, tmp_path):
    study, other = tmp_path / "fab.toml", tmp_path / "other.fabplan"
    write_study(searched.document.study, study)
    other.write_text("precious")
    assert searched.window.files.open(str(study))
    dialogs.answers += [tmp_path / "other", "No"]
    assert not searched.window.files.save()
    assert other.read_text() == "precious"


def test_a_study_is_exported(edited, dialogs, tmp_path):
    dialogs.answers.append(tmp_path / "fab")
    assert edited.window.files.export_study()
    assert open_project(tmp_path / "fab.toml").study == edited.document.study


@pytest.mark.parametrize("damage", ["truncated", "foreign", "faulty", "absent"])
def test_a_bad_file_is_named_and_leaves_the_project_open(edited, dialogs, tmp_path, damage):
    path, before = tmp_path / "bad.fabplan", edited.document.project
    if damage == "truncated":
        save_project(before, path)
        path.write_bytes(path.read_bytes()[:300])
    elif damage == "foreign":
        path.write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00")
    elif damage == "faulty":
        write_study(before.study, path := tmp_path / "bad.toml")
        path.write_text(path.read_text().replace("machines = 2", "machines = -2"))
    dialogs.answers += ["Discard", "Ok"]
    assert not edited.window.files.open(str(path))
    assert path.name in dialogs.texts[-1] and "unexpected" not in dialogs.texts[-1]
    assert damage != "faulty" or 'station "Oven", machines' in dialogs.texts[-1]
    assert edited.document.project == before and edited.document.modified


def test_a_failed_save_keeps_the_work_unsaved(edited, dialogs, tmp_path):
    edited.document.source = tmp_path / "gone" / "plan.fabplan"
    dialogs.answers.append("Ok")
    assert not edited.window.files.save()
    assert "plan.fabplan" in dialogs.texts[-1] and edited.document.modified


def test_a_study_with_errors_is_not_saved(untrained, dialogs):
    untrained.go(Step.DEMAND)
    untrained.type_in(untrained.demand.horizon.fields["A period is"], "0")
    dialogs.answers.append("Ok")
    assert not untrained.window.files.save()
    assert "period_days" in dialogs.texts[-1]


def test_a_damaged_result_is_named_and_the_study_opens(searched, dialogs, tmp_path):
    save_project(before := searched.document.project, path := tmp_path / "週 12 é.fabplan")
    content = path.read_bytes()
    path.write_bytes(content[: content.index(b"front.json") + 50])
    dialogs.answers.append("Ok")
    assert searched.window.files.open(str(path))
    assert "The trade-off is lost" in dialogs.texts[-1]
    assert searched.document.project == replace(before, front=None)


def test_a_full_disk_keeps_the_old_file_and_the_work(edited, dialogs, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (folder := tmp_path / "plans").mkdir()
    (path := folder / "plan.fabplan").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    edited.document.source = path
    dialogs.answers += ["Save", "Ok"]
    assert not edited.window.close()
    assert "the disk is full" in dialogs.texts[-1] and edited.document.modified
    assert [each.read_text() for each in folder.iterdir()] == ["old"]
