"""The estimates that a score is made of."""

from engine.estimate import Estimate, Moments

__all__ = ["Estimate", "Moments"]
