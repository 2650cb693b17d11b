"""When a period's releases load each station and when they finish, with fixed lead times."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.planning.baselines.setting import SEGMENTS, Setting, step_segments
from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.operations import operations, passages, yields

_EDGES = np.linspace(0, 1, SEGMENTS + 1)
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2


class Flow(NamedTuple):
    """Something by period, as `per_lot @ releases + opening`. Releases are flattened by product."""

    per_lot: sparse.csr_array
    opening: np.ndarray


def output(setting: Setting) -> Flow:
    """Good lots by (product, period)."""
    good = yields(setting.study)
    blocks = [good[at] * _reaching(setting, lead) for at, lead in enumerate(setting.lead)]
    opening = [_passing(setting, at, 1.0) for at in range(len(good))]
    return Flow(sparse.csr_array(sparse.block_diag(blocks)), np.concatenate(opening))


def loads(setting: Setting) -> Flow:
    """By (station, period): work, as a share of the station's time in an ordinary period."""
    study, blocks = setting.study, []
    opening = np.zeros((len(study.stations), len(setting.paces)))
    for at, work in enumerate(_segment_loads(study)):
        reaching = sparse.vstack([_reaching(setting, x * setting.lead[at]) for x in _MIDDLES])
        blocks.append(sparse.kron(work, sparse.eye_array(len(setting.paces)), "csr") @ reaching)
        opening += work @ [_passing(setting, at, x) for x in _MIDDLES] / yields(study)[at]
    return Flow(sparse.csr_array(sparse.hstack(blocks)), opening.ravel())


def _reaching(setting: Setting, offset: float) -> sparse.csr_array:
    """By (period, period of release): the share of the lots that reach this age in it."""
    edges = np.arange(len(setting.worked))
    released_by = np.interp(setting.worked - offset, setting.worked, edges)
    return sparse.csr_array(np.diff(np.clip(released_by[:, None] - edges[:-1], 0, 1), axis=0))


def _passing(setting: Setting, product: int, place: float) -> np.ndarray:
    """By period: the opening lots that pass this share of their route."""
    behind = np.pad(setting.opening[product].cumsum(), (1, 0))
    return -np.diff(np.interp(place - setting.worked / setting.lead[product], _EDGES, behind))


def _segment_loads(study: Study) -> np.ndarray:
    """`load_per_lot`, shared out by (product, station, segment)."""
    minutes = np.zeros((len(study.products), len(study.stations), SEGMENTS))
    routes = zip(minutes, operations(study), passages(study), step_segments(study), strict=True)
    for table, route, met, segments in routes:
        # A step of no length may still wear its machine.
        work = met.visits * [each.machine_minutes + 1e-9 for each in route]
        np.add.at(table, (np.array([each.station for each in route]), segments), work)
    totals = np.maximum(minutes.sum(axis=2, keepdims=True), 1e-300)
    return minutes / totals * load_per_lot(study).T[:, :, None]
