"""Scores that keep each replication's outcomes, for measures that running sums cannot give."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.compiled.threads import checked_replications
from engine.estimate import Moments
from engine.mcs.ledger import COST
from engine.mcs.score import Score, cvar_estimate
from engine.mcs.scorer import Scorer
from engine.progress import Progress


class SampleScorer(Scorer):
    def samples(
        self, plans: Sequence[np.ndarray], replications: range, progress: Progress
    ) -> np.ndarray:
        """Outcomes by (plan, ledger row, replication), with any look-ahead."""
        parts: list[list[np.ndarray]] = [[] for _ in plans]
        scorable = [self._scorable(lots) for lots in plans]
        for position, outcomes in self.outcomes(scorable, replications, progress):
            parts[position].append(outcomes)
        return np.array([np.hstack(each) for each in parts])

    def score_of(
        self, lots: np.ndarray, outcomes: np.ndarray, cvar_level: float | None = None
    ) -> Score:
        moments = Moments()
        moments.add(outcomes)
        score = self._summary(moments, self._carried_on(lots))
        if cvar_level is None:
            return score
        return score.model_copy(update={"cost_cvar": cvar_estimate(outcomes[COST], cvar_level)})

    def scores_with_cvar(
        self, plans: Sequence[np.ndarray], replications: int, level: float, progress: Progress
    ) -> Iterator[Score]:
        samples = self.samples(plans, range(checked_replications(replications)), progress)
        for lots, outcomes in zip(plans, samples, strict=True):
            yield self.score_of(lots, outcomes, level)
