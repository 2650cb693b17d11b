"""The fitted difference equations, as plain data (Li 2015, equation C.2)."""

from itertools import groupby
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from engine.metamodel.moments.characteristics import MOST_ORDER
from engine.metamodel.moments.recursion import Recursion
from engine.metamodel.moments.variables import (
    MOST_DEGREE,
    ONE,
    VARIABLES,
    Scales,
    terms_along,
)
from engine.study.fields import Record

_NAMES = tuple(VARIABLES)


class Polynomial(Record):
    terms: tuple[tuple[str, ...], ...]
    """Each term's factors, by their names in `VARIABLES`."""
    coefficients: tuple[float, ...]

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        if len(self.terms) != len(self.coefficients):
            raise ValueError("it needs one coefficient for each term")
        if any(len(term) > MOST_DEGREE or not set(term) <= set(_NAMES) for term in self.terms):
            raise ValueError("it has a term that is not known")
        return self

    @classmethod
    def of(cls, factors: np.ndarray, coefficients: np.ndarray) -> "Polynomial":
        terms = tuple(tuple(_NAMES[factor] for factor in term if factor != ONE) for term in factors)
        return cls(terms=terms, coefficients=coefficients.tolist())

    def factors(self) -> np.ndarray:
        factors = np.full((len(self.terms), MOST_DEGREE), ONE)
        for row, term in zip(factors, self.terms, strict=True):
            row[: len(term)] = [_NAMES.index(name) for name in term]
        return factors

    def along(self, variables: np.ndarray) -> np.ndarray:
        return terms_along(variables, self.factors()) @ np.array(self.coefficients)

    def spelt(self) -> list[str]:
        """The terms as people write them, such as "q² x1"."""
        return [
            " ".join(name + ("", "²", "³")[len(list(same)) - 1] for name, same in groupby(term))
            for term in self.terms
        ]


class Reach(Record):
    """The most that the simulation showed in the runs fitted to."""

    releases: float
    output: float
    wip: float
    spread: float


class DifferenceEquations(Record):
    """Each polynomial gives its quantity in units of `scales.rate`."""

    scales: Scales
    reach: Reach
    output: Polynomial
    spread_change: Polynomial
    wip_changes: Annotated[tuple[Polynomial, ...], Field(min_length=1, max_length=MOST_ORDER)]
    """The variance of WIP's change over 1, 2, ... steps, which sets its lagged covariances."""
    output_covariances: Annotated[
        tuple[Polynomial, ...], Field(min_length=2, max_length=MOST_ORDER + 1)
    ]
    """By lag, from 0."""
    cross: Polynomial

    def recursion(self) -> Recursion:
        both = (self.output, self.spread_change)
        return Recursion(
            self.scales.packed(),
            np.vstack([each.factors() for each in both]),
            np.concatenate([each.coefficients for each in both]),
            len(self.output.terms),
        )

    def by_name(self) -> dict[str, Polynomial]:
        variance, *lagged = self.output_covariances
        return {
            "Mean output": self.output,
            "Change in WIP's deviation": self.spread_change,
            **{
                f"Variance of WIP's change, lag {lag}": each
                for lag, each in enumerate(self.wip_changes, start=1)
            },
            "Variance of output": variance,
            **{f"Covariance of output, lag {n}": each for n, each in enumerate(lagged, start=1)},
            "Covariance of WIP and output": self.cross,
        }
