"""Remembers what follows from a study, for as long as that study lives."""

import functools
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


def per_study(function: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """Goes by identity: hashing a full-size study would cost more than most results do."""
    results: dict[int, Result] = {}

    @functools.wraps(function)
    def remembered(study: Any) -> Result:
        key = id(study)
        if key not in results:
            result = function(study)
            if isinstance(result, np.ndarray):
                result.flags.writeable = False
            results[key] = result
            weakref.finalize(study, results.pop, key, None)
        return results[key]

    return remembered
