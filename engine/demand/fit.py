"""What every model that is fitted to a history of demand can do."""

from typing import Protocol

import numpy as np

from engine.errors import InputError
from engine.study.fields import shown, suggestion

MODELS = ("naive", "ar", "ar-garch", "ims-var")
TITLES = {
    "naive": "Same as last period",
    "ar": "Steady pattern (AR)",
    "ar-garch": "Calm and rough spells (AR-GARCH)",
    "ims-var": "Switching regimes (IMS-VAR)",
}


class Fit(Protocol):
    @property
    def name(self) -> str:
        """One of `MODELS`."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done."""

    @property
    def cautions(self) -> tuple[str, ...]:
        """What to check before trusting it."""

    def scenarios(self, periods: int, seed: int, replications: range) -> np.ndarray:
        """Demand after the history, by (replication, product, period): finite, and 0 or more.

        Replication r depends only on the seed and on r. More periods only extend a path.
        """

    def following(self, values: np.ndarray) -> "Fit":
        """The same parameters, going on from a longer history, by (product, period)."""


def checked_model(model: str) -> str:
    if model not in MODELS:
        hint = suggestion(str(model), MODELS)
        raise InputError(f"there is no demand model {shown(model)}{hint}")
    return model
