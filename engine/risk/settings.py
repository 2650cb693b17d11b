"""Checks what is asked of a plan's risk."""

import math
from numbers import Integral, Real

from engine.errors import InputError
from engine.risk.result import DEFAULT_FILL_TARGET, DEFAULT_LEVEL
from engine.study import Study

LEAST_LEVEL, MOST_LEVEL = 0.5, 0.999
_MOST_REPLICATIONS = 1_000_000


def check_settings(
    study: Study,
    model: str,
    level: float = DEFAULT_LEVEL,
    fill_target: float = DEFAULT_FILL_TARGET,
    replan_after: int | None = None,
    discount: float = 1.0,
    direct: bool = False,
    replications: int | None = None,
) -> None:
    """Raises `InputError`. It takes the model's name, so that it can come before any training."""
    for name, value, least, most in (
        ("level", level, LEAST_LEVEL, MOST_LEVEL),
        ("fill-rate target", fill_target, 0, 1),
        ("discount factor", discount, 0.01, 1),
    ):
        if not isinstance(value, Real) or not least <= value <= most:
            raise InputError(f"the {name} must be from {least} to {most}, not {value}")
    fewest = max(math.ceil(1 / (1 - level) - 1e-6), 20)
    if replications is not None and not _within(replications, fewest, _MOST_REPLICATIONS):
        raise InputError(
            f"at a level of {level:g} the number of replications must be from {fewest:,} to"
            f" {_MOST_REPLICATIONS:,}, not {replications}"
        )
    if direct and replan_after is None:
        raise InputError("direct nested sampling needs a period to revise the plan after")
    if replan_after is None:
        return
    periods = study.horizon.periods
    if periods == 1:
        raise InputError("a plan of one period has no later releases to revise")
    if not _within(replan_after, 1, periods - 1):
        raise InputError(
            f"a plan of {periods} periods can be revised after 1 to {periods - 1} of them,"
            f" not after {replan_after}"
        )
    if model == "moments":
        raise InputError(
            "the moment metamodel cannot start from the lots in the fab at the revision;"
            " use the flow metamodel or the simulation"
        )


def _within(count: object, least: int, most: int) -> bool:
    return isinstance(count, Integral) and least <= int(count) <= most
