"""The three rules of a spreadsheet. Each gives whole lots by (product, period)."""

import numpy as np

from engine.planning.baselines.setting import Setting
from engine.planning.pipeline import finishing_times
from engine.study.frozen import frozen_lots
from engine.study.operations import yields


def chase(setting: Setting, safety: float) -> np.ndarray:
    """Release each period's own demand, and keep the fab's WIP at its usual level."""
    usual_wip = setting.lead * setting.study.mean_demand().mean(axis=1)
    needed = setting.requirements(safety)[:, : setting.study.horizon.periods]
    return _released(setting, _starts(setting, needed + usual_wip[:, None]))


def level(setting: Setting, safety: float) -> np.ndarray:
    """Release the MRP's total at one rate, over the periods that are not frozen."""
    frozen = frozen_lots(setting.study)
    free, committed = np.isnan(frozen) & _in_time(setting), np.nan_to_num(frozen).cumsum(axis=1)
    totals = np.where(free, _offset_starts(setting, safety), -np.inf)
    last = free.cumsum(axis=1).argmax(axis=1)
    left = np.maximum(totals[np.arange(len(last)), last] - committed[:, -1], 0)
    rate = left / np.maximum(free.sum(axis=1), 1)
    return _released(setting, committed + rate[:, None] * free.cumsum(axis=1))


def mrp(setting: Setting, safety: float) -> np.ndarray:
    """Release the net requirements one fixed lead time early, whatever the load."""
    return _released(setting, _offset_starts(setting, safety))


def _offset_starts(setting: Setting, safety: float) -> np.ndarray:
    """Running totals. Releases go on evenly through a period, so requirements are read between."""
    ends = np.arange(1.0, setting.study.horizon.periods + 1)
    rows = []
    for product, lead, needed in zip(
        setting.study.products, setting.lead, setting.requirements(safety), strict=True
    ):
        needed = np.append(-product.initial_stock, needed)
        finish = finishing_times(ends, lead, setting.paces)
        # The period that serves the last delivery must keep up its rate to its end.
        past = np.maximum(finish - (len(needed) - 1), 0) * (needed[-1] - needed[-2])
        rows.append(np.interp(finish, np.arange(len(needed)), needed) + past)
    return _starts(setting, np.array(rows))


def _starts(setting: Setting, needed: np.ndarray) -> np.ndarray:
    return (needed - setting.opening.sum(axis=1, keepdims=True)) / yields(setting.study)[:, None]


def _in_time(setting: Setting) -> np.ndarray:
    """Whether any of a period's lots finish while they count. The search starts no others."""
    begun = setting.worked[: setting.study.horizon.periods]
    return begun + setting.lead[:, None] < setting.worked[-1]


def _released(setting: Setting, totals: np.ndarray) -> np.ndarray:
    """Follow running totals. What a bound holds back or forces in is made up for afterwards."""
    least, most, _ = setting.bounds
    most = np.where(_in_time(setting), most, least)
    lots, so_far = np.zeros_like(totals), np.zeros(len(totals))
    for period in range(totals.shape[1]):
        lots[:, period] = np.clip(totals[:, period] - so_far, least[:, period], most[:, period])
        so_far += lots[:, period]
    return setting.bounds.snap(lots)
