"""Makes the plans to beat, and tunes their safety stocks as a careful planner would."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.compiled.threads import checked_replications
from engine.errors import InputError
from engine.fab_model import FabModel
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.score import Score
from engine.planning.baselines import rules
from engine.planning.baselines.result import (
    CHASE,
    DEFAULT_FILL_RATE,
    LEVEL,
    LINEAR_PROGRAM,
    MRP,
    Baseline,
    BaselinePoint,
    Baselines,
)
from engine.planning.baselines.setting import measured_setting
from engine.planning.bounds import check_supply
from engine.planning.candidate import judge
from engine.planning.front import whole_lots
from engine.planning.release_problem import silent
from engine.planning.search import check_settings
from engine.progress import Progress
from engine.study import Study

_SAFETIES = (-1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.25, 3.0)
# Tried in turn while the fill rate is short of its aim and still rising.
_MORE_SAFETIES = (4.5, 7.0, 11.0, 18.0)
_HALVINGS = 3
_CEILINGS = (1.0, 0.95, 0.9)
_SLICES, _LARGE_SLICES, _MANY_STEPS = 16, 1, 700
_FEWEST_REPLICATIONS, _TAIL_OUTCOMES = 8, 6

Rule = Callable[[float], np.ndarray]


def baselines(
    study: Study,
    model: FabModel,
    *,
    fill_rate: float = DEFAULT_FILL_RATE,
    cvar_level: float | None = None,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Baselines:
    """Chase demand, level, MRP and a linear program, each over a range of safety stocks.

    All keep to the search's release bounds, frozen periods and supply, and are scored on common
    random numbers. Each curve is finest near `fill_rate`. With a `cvar_level`, the CVaR takes the
    place of the expected cost.
    """
    from engine.planning.baselines.linear_program import LinearProgram

    check_request(study, fill_rate, cvar_level)
    replications = None if replications is None else checked_replications(replications)
    progress = progress or Progress()
    scorer = SampleScorer(study, model, seed=seed, threads=threads, keep_draws=True)
    count = usual_replications(scorer, cvar_level) if replications is None else replications
    measuring = progress.part(0, 0.05, "Measuring lead times")
    setting = measured_setting(study, model, count, seed, threads, measuring)
    program = LinearProgram(setting)
    entrants: list[tuple[str, Rule, float | None]] = [
        (CHASE, partial(rules.chase, setting), None),
        (LEVEL, partial(rules.level, setting), None),
        (MRP, partial(rules.mrp, setting), None),
        *((LINEAR_PROGRAM, partial(program.plan, ceiling=most), most) for most in _CEILINGS),
    ]
    known: dict[bytes, Score | None] = {}

    def score(lots: np.ndarray) -> Score | None:
        if (key := lots.tobytes()) not in known:
            known[key] = judge([lots], scorer, count, 0, silent(progress), cvar_level)[0].score
        return known[key]

    curves, edges = [], np.linspace(0.05, 1, len(entrants) + 1)
    for at, (name, rule, ceiling) in enumerate(entrants):
        part = progress.part(edges[at], edges[at + 1], f"Tuning: {name}")
        points = _tuned(rule, score, fill_rate, part)
        curves.append(Baseline(name=name, points=points, load_ceiling=ceiling))
    simple, programs = curves[: -len(_CEILINGS)], curves[-len(_CEILINGS) :]
    progress.report(1)
    return Baselines(
        curves=(*simple, _best(programs, fill_rate)),
        fill_rate=fill_rate,
        lead_days=tuple((setting.lead * study.horizon.period_days).tolist()),
        cvar_level=cvar_level,
        score_hash=study.score_hash(),
        seed=seed,
    )


def check_request(study: Study, fill_rate: float, cvar_level: float | None = None) -> None:
    if not 0 <= fill_rate <= 1:
        raise InputError(f"the fill rate must be from 0 to 1, such as 0.95, not {fill_rate}")
    check_settings(cvar_level=cvar_level)
    check_supply(study)


def usual_replications(scorer: SampleScorer, cvar_level: float | None) -> int:
    """A full-size fab is slow to score, and its many lots make its scores steady."""
    large = sum(len(product.route) for product in scorer.study.products) > _MANY_STEPS
    tail = round(_TAIL_OUTCOMES / (1 - cvar_level)) if cvar_level else 0
    return max(
        (_LARGE_SLICES if large else _SLICES) * scorer.slice_size, _FEWEST_REPLICATIONS, tail
    )


def _tuned(
    rule: Rule, score: Callable[[np.ndarray], Score | None], aim: float, progress: Progress
) -> tuple[BaselinePoint, ...]:
    points: list[BaselinePoint] = []

    def fill_at(safety: float) -> float:
        progress.report(len(points) / (len(_SAFETIES) + _HALVINGS))
        if (scored := score(lots := rule(safety))) is None:
            return -1.0
        points.append(BaselinePoint(releases=whole_lots(lots), score=scored, safety=safety))
        return scored.fill_rate.value

    fills = {safety: fill_at(safety) for safety in _SAFETIES}
    for safety in _MORE_SAFETIES:
        *earlier, last = fills.values()
        if not max(earlier) <= last < aim:
            break
        fills[safety] = fill_at(safety)
    high = min((safety for safety, fill in fills.items() if fill >= aim), default=None)
    if high is not None:
        low = max((safety for safety in fills if safety < high), default=high - 4)
        for _ in range(_HALVINGS):
            middle: float = (low + high) / 2
            low, high = (low, middle) if fill_at(middle) >= aim else (middle, high)
    return _unbeaten(points)


def _unbeaten(points: Iterable[BaselinePoint]) -> tuple[BaselinePoint, ...]:
    kept: list[BaselinePoint] = []
    for point in sorted(points, key=lambda p: (p.cost.value, -p.score.fill_rate.value)):
        if not kept or point.score.fill_rate.value > kept[-1].score.fill_rate.value:
            kept.append(point)
    return tuple(kept)


def _best(curves: list[Baseline], aim: float) -> Baseline:
    """The cheapest at the aim, or else the one that comes closest to it."""

    def rank(curve: Baseline) -> tuple[float, float]:
        if not curve.points:
            return np.inf, np.inf
        fills, costs = np.array([(p.score.fill_rate.value, p.cost.value) for p in curve.points]).T
        return max(aim - fills[-1], 0), float(np.interp(aim, fills, costs))

    return min(curves, key=rank)
