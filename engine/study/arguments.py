"""Checks an argument of a public function as a study's keys are checked."""

from collections.abc import Callable
from typing import Any, TypeVar

from engine.errors import InputError

Value = TypeVar("Value")


def checked(name: str, check: Callable[[Any], Value], value: Any) -> Value:
    """`check` is one from `fields`. `name` starts the message, as in "the number of days"."""
    try:
        return check(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
