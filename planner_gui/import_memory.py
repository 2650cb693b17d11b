"""How the planner last read a table with these headers. It is kept for the user, not a project.

Nothing kept here decides a format. An answer comes back only as the ticked option of a question
that the next file raises again, so a file that speaks for itself is never overruled.
"""

import contextlib
import hashlib
from collections.abc import Iterable

from pydantic import BaseModel, ValidationError

from engine.tables.form import Form
from planner_gui.settings import user_settings


class Remembered(BaseModel):
    columns: dict[str, str] = {}
    """As in `Choices`: only those that the planner chose."""
    answers: dict[str, str] = {}
    """By the name of a field of `Choices`."""


def recall(form: Form, headers: Iterable[str]) -> Remembered | None:
    """The headers may have another order, letter case or spacing than last time."""
    spelt = {_plain(header): header for header in ("", *headers)}
    with contextlib.suppress(ValidationError):  # nothing is kept, or it was edited by hand
        kept = Remembered.model_validate_json(str(user_settings().value(_key(form, spelt), "")))
        keys = {field.key for field in form.fields}
        columns = {
            key: spelt[_plain(header)]
            for key, header in kept.columns.items()
            if key in keys and _plain(header) in spelt
        }
        return Remembered(columns=columns, answers=kept.answers)
    return None


def remember(form: Form, headers: Iterable[str], kept: Remembered) -> None:
    user_settings().setValue(_key(form, headers), kept.model_dump_json())


def forget(form: Form, headers: Iterable[str]) -> None:
    user_settings().remove(_key(form, headers))


def last_folder() -> str:
    return str(user_settings().value("import/folder", ""))


def keep_folder(folder: str) -> None:
    user_settings().setValue("import/folder", folder)


def _plain(header: str) -> str:
    return " ".join(header.casefold().split())


def _key(form: Form, headers: Iterable[str]) -> str:
    names = [form.name, *sorted(set(map(_plain, headers)) - {""})]
    return "import/" + hashlib.sha256(ascii(names).encode()).hexdigest()[:24]
