"""The risk of one (R, Q) policy, or of a grid of them on common random numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from engine.errors import InputError
from engine.progress import Progress
from engine.risk.direct import direct_cvar
from engine.risk.inventory import Inventory
from engine.risk.nested import nested_cvar
from engine.risk.two_stage import NestedRisk

_MOST_POLICIES = 200
# Runs of this model cost so little that it can afford far more than a fab.
_KRIGED: dict[str, Any] = {"paths": 100_000, "points": 60, "runs": 10_000}
_DIRECT: dict[str, Any] = {"paths": 4_000, "runs": 1_000}


@dataclass(frozen=True)
class PolicyRisk:
    """`excess` is over the least risk in the grid. Each figure has its 95% interval."""

    reorder_point: float
    quantity: float
    cvar: float
    low: float
    high: float
    excess: float
    excess_low: float
    excess_high: float


def inventory_cvar(inventory: Inventory, *, direct: bool = False, **settings: Any) -> NestedRisk:
    """`settings` are those of `nested_cvar`, or of `direct_cvar`."""
    if not direct:
        return nested_cvar(inventory, **_KRIGED | settings)
    if "points" in settings:
        raise InputError("direct sampling has no design points: it runs from every path")
    return direct_cvar(inventory, **_DIRECT | settings)


def compare_policies(
    inventory: Inventory,
    reorder_points: Sequence[float],
    quantities: Sequence[float],
    *,
    progress: Progress | None = None,
    **settings: Any,
) -> tuple[list[PolicyRisk], NestedRisk]:
    """Every pair of a reorder point and a quantity, least risk first, and that one's estimate."""
    grid = list(product(dict.fromkeys(reorder_points), dict.fromkeys(quantities)))
    if not 1 <= len(grid) <= _MOST_POLICIES:
        raise InputError(f"the grid must have from 1 to {_MOST_POLICIES} policies, not {len(grid)}")
    cases = [replace(inventory, reorder_point=point, quantity=size) for point, size in grid]
    progress = progress or Progress()
    risks = [
        inventory_cvar(
            case, progress=progress.part(at / len(grid), (at + 1) / len(grid)), **settings
        )
        for at, case in enumerate(cases)
    ]
    best = min(risks, key=lambda risk: risk.cvar)
    policies = [
        PolicyRisk(*policy, risk.cvar, risk.low, risk.high, *risk.excess_over(best))
        for policy, risk in zip(grid, risks, strict=True)
    ]
    return sorted(policies, key=lambda policy: policy.cvar), best
