"""Scores plans on one fab model, with common random numbers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.compiled.threads import checked_replications, map_in_order, slices, thread_count
from engine.demand.learnt import demand_model_of
from engine.demand.model import Deliveries, DemandModel
from engine.errors import InputError, NoFigure
from engine.estimate import Moments
from engine.fab_model import FabModel, Sampler
from engine.mcs.ledger import COST, FILL_RATE, Ledger
from engine.mcs.score import Curves, Outlook, Score, summarise
from engine.progress import Progress
from engine.study.frozen import frozen_cautions
from engine.study.look_ahead import LookAhead
from engine.study.study import Releases, Study
from engine.supply.purchases import purchase_schedule
from engine.supply.shortage import supply_cautions

DEFAULT_PRECISION = 0.005
PILOT_REPLICATIONS = 256
MOST_CHOSEN_REPLICATIONS = 50_000
# Caps, in values, on what is held at once for bands and for draws kept between calls.
_BAND_VALUES = 4_000_000
_MOST_BAND_REPLICATIONS = 512
_KEPT_VALUES = 25_000_000
_FEWEST_READINGS = 24
_PLANS_PER_PIECE = 16


class Scorer:
    """Every plan that one scorer sees meets the same releases, failures and demand."""

    def __init__(
        self,
        study: Study,
        model: FabModel,
        *,
        seed: int = DEFAULT_SEED,
        threads: int | None = None,
        keep_draws: bool = False,
        demand: DemandModel | None = None,
    ) -> None:
        """`keep_draws` holds the first slices' random draws, to speed up later calls."""
        self.study, self.model, self.seed = study, model, checked_seed(seed)
        self._threads = thread_count(threads)
        self._demand = demand or demand_model_of(study)
        self._ahead = LookAhead(study)
        # What is run and counted: the horizon, and any look-ahead past it.
        self._scored = self._ahead.study
        self._ledger = Ledger(self._scored)
        self.slice_size = model.slice_size(self._scored)
        self._kept: dict[range, tuple[Sampler, Deliveries]] = {}
        # A model may keep draws on a finer grid than the horizon's, and a state or two to resume.
        readings = max(self._scored.horizon.steps, _FEWEST_READINGS * self._scored.horizon.periods)
        state = readings * len(study.products) + 3 * sum(len(p.route) for p in study.products)
        per_replication = readings * len(study.stations) + 2 * state
        self._keep_below = _KEPT_VALUES // per_replication if keep_draws else 0

    def scores(
        self,
        plans: Sequence[Releases],
        replications: int | None = None,
        *,
        precision: float = DEFAULT_PRECISION,
        progress: Progress | None = None,
    ) -> list[Score]:
        """Score plans, all on the same number of replications.

        Without `replications`, a pilot run chooses enough to bring the standard errors of mean
        cost and fill rate below `precision` times their values (Li 2015, Appendix H).
        """
        progress = progress or Progress()
        arrays = [self._scorable(plan) for plan in plans]
        moments = [Moments() for _ in arrays]
        done = 0
        if replications is None:
            if not 0 < precision < 1:
                raise InputError(f"the precision must be between 0 and 1, not {precision}")
            done = min(PILOT_REPLICATIONS, 16 * self.slice_size)
            self._add(moments, arrays, range(done), progress.part(0, 0.05))
            needed = max((replications_needed(each, precision) for each in moments), default=0)
            replications = max(done, min(needed, MOST_CHOSEN_REPLICATIONS))
            progress = progress.part(0.05, 1)
        self._add(moments, arrays, range(done, checked_replications(replications)), progress)
        progress.report(1)
        return [self._summary(each, lots) for each, lots in zip(moments, arrays, strict=True)]

    def outlook(
        self, plan: Releases, replications: int, progress: Progress | None = None
    ) -> Outlook:
        """Score one plan. The bands come from its first replications."""
        progress = progress or Progress()
        study, lots = self._scored, self._scorable(plan)
        count = checked_replications(replications)
        room = _BAND_VALUES // (study.horizon.steps * len(study.products))
        whole_slices = math.ceil(min(max(room, 1), _MOST_BAND_REPLICATIONS) / self.slice_size)
        banded = min(whole_slices * self.slice_size, count)
        wip, stock = (Curves(study.horizon.steps, len(lots), banded) for _ in range(2))

        def work(part: range) -> np.ndarray:
            (sample, deliveries), ledger = self._draws(part), self._ledger
            if part.start >= banded:
                return ledger.outcomes_of_plan(sample, lots, deliveries, len(part), progress)
            paths = sample(lots, progress)
            wip.put(part, paths.wip)
            stock.put(part, ledger.net_stock(paths, deliveries))
            return ledger.outcomes(paths, deliveries, len(part))

        moments, parts = Moments(), slices(range(count), self.slice_size)
        for outcomes in map_in_order(work, parts, self._threads, progress):
            moments.add(outcomes)
        step_days = study.horizon.period_days / study.horizon.steps_per_period
        days = np.arange(1, study.horizon.steps + 1) * step_days
        return Outlook(self._summary(moments, lots), days, wip.band(), stock.band())

    def refusal(self, plan: Releases) -> str | None:
        """Why the model has no figure for a plan. Scoring such a plan raises `NoFigure`."""
        return self.model.refusal(self._scored, self._carried_on(plan))

    def overreach(self, plan: Releases) -> float:
        return self.model.overreach(self._scored, self._carried_on(plan))

    def _carried_on(self, plan: Releases) -> np.ndarray:
        return self._ahead.releases(self.study.release_array(plan))

    def _scorable(self, plan: Releases) -> np.ndarray:
        lots = self._carried_on(plan)
        if refusal := self.model.refusal(self._scored, lots):
            raise NoFigure(refusal)
        return lots

    def outcomes(
        self, plans: Sequence[np.ndarray], replications: range, progress: Progress
    ) -> Iterator[tuple[int, np.ndarray]]:
        """Yield a plan's position and a slice of its outcomes, by (ledger row, replication)."""

        def work(piece: int) -> list[tuple[int, np.ndarray]]:
            part, group = parts[piece // len(groups)], groups[piece % len(groups)]
            (sample, deliveries), score = self._draws(part), self._ledger.outcomes_of_plan
            return [(at, score(sample, plans[at], deliveries, len(part), progress)) for at in group]

        groups = slices(range(len(plans)), _PLANS_PER_PIECE) if len(plans) else []
        parts = slices(replications, self.slice_size)
        pieces = range(len(parts) * len(groups))
        for results in map_in_order(work, pieces, self._threads, progress):
            yield from results

    def _add(
        self, moments: list[Moments], plans: list[np.ndarray], span: range, progress: Progress
    ) -> None:
        for position, outcomes in self.outcomes(plans, span, progress):
            moments[position].add(outcomes)

    def _draws(self, part: range) -> tuple[Sampler, Deliveries]:
        draws = self._kept.get(part) or (
            self.model.sampler(self._scored, self.seed, part),
            self._demand.deliveries(self._scored, self.seed, part),
        )
        if part.start < self._keep_below:
            self._kept[part] = draws
        return draws

    def _summary(self, moments: Moments, lots: np.ndarray) -> Score:
        planned = lots[:, : self.study.horizon.periods]
        cautions = self.model.cautions(self._scored, lots) + frozen_cautions(self.study, planned)
        score = summarise(moments, len(lots), self.model.name, self.seed, cautions)
        if not self.study.components:
            return score
        schedule = purchase_schedule(self.study, planned)
        supply = {
            "purchase_cost": schedule.purchase_cost,
            "component_holding_cost": schedule.holding_cost,
            "cautions": supply_cautions(schedule.shortages) + cautions,
        }
        return score.model_copy(update=supply)


def replications_needed(pilot: Moments, precision: float) -> int:
    """R = R0 (se / (mean x precision))^2, for cost or fill rate, whichever needs more."""
    means = [pilot.mean(COST), pilot.mean(FILL_RATE)]
    ratios = [mean.standard_error / (mean.value * precision) for mean in means if mean.value > 0]
    return math.ceil(pilot.count * min(max(ratios, default=0.0), 1e6) ** 2)
