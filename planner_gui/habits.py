"""What the window remembers between sessions: its place, recent files and their last steps."""

import json
from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QWidget

from planner_gui.settings import user_settings

MOST_RECENT = 8
_GEOMETRY, _RECENT, _FOLDER = "window/geometry", "window/recent", "window/folder"


def keep_geometry(window: QWidget) -> None:
    user_settings().setValue(_GEOMETRY, window.saveGeometry())


def restore_geometry(window: QWidget) -> None:
    """Qt moves a window back from a screen that has gone."""
    if isinstance(kept := user_settings().value(_GEOMETRY), QByteArray):
        window.restoreGeometry(kept)


def recent_files() -> dict[Path, str]:
    """The newest first, each with the name of the step at which it was left."""
    try:
        kept = json.loads(str(user_settings().value(_RECENT, "{}")))
        return {Path(name): str(step) for name, step in kept.items()}
    except (ValueError, AttributeError):  # the settings were edited by hand
        return {}


def keep_recent(path: Path, step: str) -> None:
    others = {other: at for other, at in recent_files().items() if other != path}
    _keep_recent({path: step} | others)


def forget_recent(path: Path) -> None:
    _keep_recent({other: at for other, at in recent_files().items() if other != path})


def project_folder() -> Path:
    """Where a project was last opened or saved."""
    kept = str(user_settings().value(_FOLDER, ""))
    return Path(kept) if kept and Path(kept).is_dir() else Path.home()


def keep_project_folder(folder: Path) -> None:
    user_settings().setValue(_FOLDER, str(folder))


def _keep_recent(files: dict[Path, str]) -> None:
    newest = list(files.items())[:MOST_RECENT]
    user_settings().setValue(_RECENT, json.dumps({str(path): step for path, step in newest}))
