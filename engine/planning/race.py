"""Scores plans in rounds, and spends no more replications on those that are clearly beaten."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.threads import checked_replications
from engine.mcs.ledger import COST, FILL_RATE, PRODUCT_FILL
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.beaten import CLEAR, beaten_by, standard_error
from engine.planning.candidate import REFUSED, Candidate, judge, objectives, shortfall
from engine.progress import Progress

# The first round has about this share of the replications, and each round doubles the number.
_FIRST_SHARE = 1 / 8
# A CVaR rests on at least this many outcomes beyond its level.
_TAIL_OUTCOMES = 6
# A cap, in values, on the outcomes held at once.
_HELD_VALUES = 8_000_000


class Standings(NamedTuple):
    finishers: list[Candidate]
    """The plans that ran every replication."""
    objectives: np.ndarray
    """By (plan, objective). For one that dropped out, they come from its means until then."""
    violations: np.ndarray
    """By plan. One that dropped out has more than 0, and the further behind it was the more."""


def tail_replications(cvar_level: float | None) -> int:
    return 0 if cvar_level is None else round(_TAIL_OUTCOMES / (1 - cvar_level))


class Race:
    def __init__(
        self,
        scorer: SampleScorer,
        replications: int,
        *,
        cvar_level: float | None,
        margin: float,
        errors: float,
        room: int,
    ) -> None:
        """A least fill rate must be met by `margin` standard errors. `beaten_by` takes the rest."""
        self._errors, self._room = errors, room
        self._scorer, self._replications = scorer, checked_replications(replications)
        self._margin, self._level = margin, cvar_level
        self._least = np.array([each.least_fill_rate or 0 for each in scorer.study.products])
        self._pacers: dict[bytes, np.ndarray] = {}

    def run(
        self, plans: Sequence[np.ndarray], front: Sequence[Candidate], progress: Progress
    ) -> Standings:
        """Race plans against each other, and against a front of this race's earlier finishers."""
        scorer, rows = self._scorer, PRODUCT_FILL + len(self._least)
        keys = [each.lots.tobytes() for each in front if not each.violation]
        self._pacers = {key: self._pacers[key] for key in keys if key in self._pacers}
        overreach = np.array([scorer.overreach(lots) for lots in plans])
        live = np.flatnonzero([scorer.refusal(lots) is None for lots in plans])
        behind, outcomes = REFUSED + overreach, np.empty((len(live), rows, 0))
        figures = np.zeros((2, len(plans)))
        for count in self._rounds(_HELD_VALUES // (rows * len(plans))):
            if not len(live):
                break
            done = outcomes.shape[2]
            part = progress.part(done / self._replications, count / self._replications)
            more = scorer.samples([plans[at] for at in live.tolist()], range(done, count), part)
            outcomes = np.concatenate([outcomes, more], axis=2)
            if count < self._replications:
                figures[:, live] = outcomes[:, [COST, FILL_RATE]].mean(axis=2).T
                behind[live] = lag = self._lag(outcomes, overreach[live])
                live, outcomes = live[lag == 0], outcomes[lag == 0]

        if outcomes.shape[2] < self._replications:
            rest = progress.part(outcomes.shape[2] / self._replications, 1)
            left = [plans[at] for at in live.tolist()]
            judged = judge(left, scorer, self._replications, self._margin, rest, self._level)
        else:
            judged = [
                self._finisher(plans[at], each, overreach[at])
                for at, each in zip(live.tolist(), outcomes, strict=True)
            ]
        points = objectives(*figures).T
        for at, finisher, each in zip(live, judged, outcomes, strict=True):
            points[at], behind[at] = finisher.objectives(), finisher.violation
            self._pacers[finisher.lots.tobytes()] = each[[COST, FILL_RATE]]
        return Standings(judged, points, behind)

    def _rounds(self, most: int) -> list[int]:
        """The replications run by each round's end, as far as their outcomes can be held."""
        first = max(_FIRST_SHARE * self._replications, tail_replications(self._level), LANES)
        count, ends = LANES * int(np.ceil(first / LANES)), []
        while count < self._replications:
            ends.append(count)
            count *= 2
        return [end for end in (*ends, self._replications) if end <= most]

    def _lag(self, outcomes: np.ndarray, overreach: np.ndarray) -> np.ndarray:
        """By plan: 0 to go on; under 1 if it is beaten; over 1 if it breaks a constraint."""
        count = outcomes.shape[2]
        fills = outcomes[:, PRODUCT_FILL:]
        short = self._least - fills.mean(axis=2)
        doubt = CLEAR * standard_error(fills) * (self._least > 0)
        at_best, at_worst = (
            overreach + np.maximum(short + each, 0).sum(axis=1) for each in (-doubt, doubt)
        )
        pacers = [each[:, :count] for each in self._pacers.values() if each.shape[1] >= count]
        cost, fill = np.array([*outcomes[:, [COST, FILL_RATE]], *pacers]).transpose(1, 0, 2)
        if self._level is not None:
            # The mean of these terms is the CVaR.
            tail = np.quantile(cost, self._level, axis=1, keepdims=True, method="inverted_cdf")
            cost = tail + np.maximum(cost - tail, 0) / (1 - self._level)
        sound = np.pad(at_worst == 0, (0, len(pacers)), constant_values=True)
        lag = beaten_by(cost, fill, sound, errors=self._errors, room=self._room)[: len(outcomes)]
        return np.where(at_best > (0 if pacers else at_worst.min()), 1 + at_best, lag)

    def _finisher(self, lots: np.ndarray, outcomes: np.ndarray, overreach: float) -> Candidate:
        score = self._scorer.score_of(lots, outcomes, self._level)
        short = shortfall(self._scorer.study, score, self._margin)
        return Candidate(lots, score, overreach + short)
