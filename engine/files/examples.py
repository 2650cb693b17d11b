"""The studies that ship with Fabplan."""

from importlib.resources import files
from importlib.resources.abc import Traversable

from engine.errors import InputError
from engine.files.study_file import parse_study
from engine.study import Study
from engine.study.fields import suggestion


def example_names() -> list[str]:
    """The names that may stand for a file."""
    names = (entry.name for entry in _folder().iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def example_text(name: str) -> bytes:
    """An example's study file, comments and all."""
    if name not in example_names():
        raise InputError(f'there is no example named "{name}"{suggestion(name, example_names())}')
    return (_folder() / f"{name}.toml").read_bytes()


def read_example(name: str) -> Study:
    return parse_study(example_text(name))


def _folder() -> Traversable:
    return files("fabplan_resources") / "examples"
