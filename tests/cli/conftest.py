import json

import pytest

from engine import save_project, write_study


@pytest.fixture(autouse=True)
def small_files(small_project, tmp_path):
    write_study(small_project.study, tmp_path / "small.toml")
    save_project(small_project, tmp_path / "small.fabplan")


@pytest.fixture
def answer(cli):
    """Runs a command that must succeed, and gives its standard output as strict JSON."""

    def run(*arguments):
        status, output, messages = cli(*arguments, "--json")
        assert status == 0, messages
        return json.loads(output, parse_constant=pytest.fail)

    return run


@pytest.fixture
def no_training(monkeypatch):
    monkeypatch.setattr("engine.cli.models.train", lambda *_, **__: pytest.fail("it trained"))
