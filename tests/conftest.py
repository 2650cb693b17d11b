"""Set-up that all tests share."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import engine
from engine.cli.main import main
from tests.small_fab import small_study

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")

WINDOW_TESTS = Path(__file__).parent / "gui"
QT_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libxkbcommon0 libfontconfig1 fonts-dejavu-core"
)


def _why_qt_cannot_load():
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        return (
            f"Qt cannot load: {error}\nOn Debian or Ubuntu, install what it needs with:\n"
            f"  sudo apt-get update && sudo apt-get install -y {QT_PACKAGES}"
        )
    return None


NO_QT = _why_qt_cannot_load()


def pytest_addoption(pluginmanager):
    # This is the last hook before pytest-qt imports Qt, which would end the run with a traceback.
    if NO_QT:
        pluginmanager.unregister(name="pytest-qt")


def pytest_configure():
    if NO_QT and os.environ.get("CI"):
        raise pytest.UsageError(NO_QT)


def pytest_ignore_collect(collection_path):
    return True if NO_QT and collection_path.is_relative_to(WINDOW_TESTS) else None


def pytest_terminal_summary(terminalreporter):
    if NO_QT:
        terminalreporter.section("the window's tests were NOT run", yellow=True, bold=True)
        terminalreporter.line(NO_QT)


@pytest.fixture(scope="session")
def small_project():
    """A project with every computed part."""
    study = small_study()
    model = engine.train(study)
    front = engine.search(study, model, population=8, generations=2, replications=16)
    return engine.Project(study, front=front).with_metamodel(model)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs `fabplan-cli` in an empty folder, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
