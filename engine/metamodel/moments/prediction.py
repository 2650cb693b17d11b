"""The moments under any releases, by recursion from the empty fab (Li 2015, section 4.4)."""

from typing import NamedTuple

import numpy as np

from engine.metamodel.moments.characteristics import Characteristics, SeriesMoments, delayed
from engine.metamodel.moments.equations import DifferenceEquations
from engine.metamodel.moments.variables import (
    HELD,
    OUTPUT,
    SPREAD,
    WIP,
    Scales,
    variables_along,
    variance_of,
)

# How far past the most that was simulated a polynomial still means something.
_MARGIN = 1.15
# A polynomial cannot land on a bound exactly. It may pass one by this share of the largest output.
_SLACK = 0.25


class Breach(NamedTuple):
    """Where a prediction first leaves the feasible region."""

    step: int
    cause: str


@np.errstate(over="ignore", invalid="ignore")
def predict(
    equations: DifferenceEquations, releases: np.ndarray
) -> tuple[Characteristics, Breach | None]:
    """From mean releases by step. From a breach on, the moments mean nothing."""
    scales, reach = equations.scales, equations.reach
    inputs = scales.inputs(releases)
    states = equations.recursion().run(inputs)
    variables = closing_variables(scales, states, inputs)
    changes, covariances, (cross,) = (
        np.array([scales.rate * polynomial.along(variables) for polynomial in group])
        for group in (equations.wip_changes, equations.output_covariances, [equations.cross])
    )
    wip, spread, output, held = (states[1:, part] for part in (WIP, SPREAD, OUTPUT, HELD))
    lowest_variance, slack = np.minimum(changes[0], covariances[0]), _SLACK * reach.output
    too_far = "beyond anything that it was trained on"
    breaches = {
        f"releases are {too_far}": releases > _MARGIN * reach.releases,
        f"WIP grows {too_far}": wip > _MARGIN * reach.wip + 1,
        f"the spread of WIP grows {too_far}": spread > _MARGIN * reach.spread + 1,
        "it predicts more output than the fab can make": output > reach.output + slack,
        "it predicts more output than the fab holds": held > slack,
        "it predicts negative output": held < -slack,
        "it predicts a negative variance": lowest_variance < -2 * slack,
        "its equations overflow": ~np.isfinite(wip + spread + cross + lowest_variance),
    }
    found = [Breach(int(at.argmax()), cause) for cause, at in breaches.items() if at.any()]

    variance = variance_of(spread)
    lagged = [
        (variance + delayed(variance, lag) - np.maximum(change, 0)) / 2
        for lag, change in enumerate(changes, start=1)
    ]
    # With no mean output there is none at all, whatever a polynomial's last digits say.
    covariances[0] = np.where(output > 0, np.maximum(covariances[0], 0), 0)
    moments = Characteristics(
        releases,
        SeriesMoments(wip, np.column_stack([variance, *lagged])),
        SeriesMoments(output, covariances.T),
        cross,
    )
    return moments, min(found, key=lambda breach: breach.step, default=None)


def closing_variables(scales: Scales, states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """The variables once a step's own output and spread are known."""
    closing = states[1:].copy()
    closing[:, WIP] = states[:-1, WIP]
    return variables_along(scales, closing, inputs)
