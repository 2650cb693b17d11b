from pathlib import Path

import pytest

from engine import InputError, Project, example_names, open_project, save_project, write_study
from tests.builders import build_study, reference_study


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_example_opens_by_name():
    assert {f"reference-{n}" for n in (1, 2, 3, 4)} <= set(example_names())
    assert all(open_project(name).study.plans for name in example_names())


def test_content_tells_a_project_from_a_study():
    project = Project(build_study())
    save_project(project, "project.toml")
    write_study(project.study, "study.fabplan")
    assert open_project("project.toml") == open_project("study.fabplan") == project


def test_a_file_wins_over_an_example_but_a_folder_does_not():
    write_study(build_study(), "reference-1")
    Path("reference-2").mkdir()
    assert open_project("reference-1").study == build_study()
    assert open_project("reference-2").study == reference_study(2)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.toml", "there is no such file"),
        ("refrence-1", 'did you mean the example "reference-1"?'),
        (".", "is a folder"),
        ("letter.fabplan", "is not a Fabplan project"),
        ("x" * 5000, "cannot be read"),
        ("a\0b", "not a possible file name"),
    ],
    ids=range(6),
)
def test_what_cannot_be_opened_is_named(name, message):
    Path("letter.fabplan").write_text("Dear planner,\n")
    with pytest.raises(InputError) as raised:
        open_project(name)
    assert raised.value.file == name
    assert message in str(raised.value)
