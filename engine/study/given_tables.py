"""Whatever a file or a script gave for a study, as plain lists and dictionaries of bounded size."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from engine.errors import InputError, KeyPath
from engine.limits import MOST_ENTRIES, MOST_FAB_STEPS, MOST_VALUES
from engine.study.faults import place_faults
from engine.study.fields import Record

_DEEPEST_KEY = 6
_PLAIN = {str, int, float, bool}


def plain_tables(given: Any) -> Any:
    """Arrays, records and iterators become lists and dictionaries, which the checks can read."""
    values = steps = 0

    def take(count: int, path: KeyPath) -> None:
        nonlocal values, steps
        values += count
        steps += count * (path[2:] == ("route",))
        if count > MOST_ENTRIES:
            cause = f"has too many entries; no list or table may have over {MOST_ENTRIES:,}"
        elif steps > MOST_FAB_STEPS:  # a step takes far more room once it is a record
            cause = f"takes the fab past its limit of {MOST_FAB_STEPS:,} steps in all"
        elif values > MOST_VALUES:
            cause = f"takes the study past its limit of {MOST_VALUES:,} values"
        else:
            return
        raise InputError(place_faults([(path, cause)], given))

    def plain(value: Any, path: KeyPath) -> Any:
        if isinstance(value, Record):
            value = value.model_dump(by_alias=True, exclude_none=True)
        elif isinstance(value, np.ndarray | np.generic) and not value.ndim:
            value = value.item()
        if len(path) > _DEEPEST_KEY or isinstance(value, str | bytes):
            return value
        if isinstance(value, Mapping):
            take(len(value), path)
            return {
                str(key): item if type(item) in _PLAIN else plain(item, (*path, str(key)))
                for key, item in value.items()
            }
        if not isinstance(value, Iterable):
            return value
        items = list(islice(value, MOST_ENTRIES + 1))
        take(len(items), path)
        return [x if type(x) in _PLAIN else plain(x, (*path, at)) for at, x in enumerate(items)]

    return plain(given, ())
