"""The parameters that follow from the fab's own data, before anything is fitted."""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.design import PHASES, Run
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, ProductFit, StationFit
from engine.study import Study
from engine.study.capacity import load_per_lot

_TICKS_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 480, 720, 1440)
_TICKS_PER_PHASE = 84
STAGES, MEM, TICK = 3, 8, 1


def first_guess(study: Study, runs: Sequence[Run]) -> FlowParameters:
    phase_minutes = runs[0].study.horizon.period_minutes
    wanted = min(phase_minutes, 2 * study.horizon.period_minutes) / _TICKS_PER_PHASE * TICK
    tick = min(_TICKS_MINUTES, key=lambda minutes: abs(np.log(minutes / wanted)))
    releases = np.hstack([run.releases for run in runs])
    peaks = (load_per_lot(runs[0].study) @ releases).max(axis=1)
    rates = releases.mean(axis=1)
    visits: list[list] = [[] for _ in study.stations]
    for rate, route in zip(rates, study.routes(), strict=True):
        for station, minutes in route:
            visits[station].append((rate, minutes))
    fits = []
    for station, here, peak in zip(study.stations, visits, peaks, strict=True):
        lots = sum(rate for rate, _ in here) + 1e-12
        work = sum(rate * minutes.mean for rate, minutes in here) + 1e-12
        variance = sum(rate * (minutes.mean * minutes.variation) ** 2 for rate, minutes in here)
        kinds = len({minutes for _, minutes in here})
        fits.append(
            StationFit(
                top_load=np.clip(peak, 1e-6, 1),
                wait_minutes=(0.0,) * len(KNOTS),
                held_lots=kinds * (station.batch[0] - 1) / 2,
                memory_minutes=max(
                    MEM * work / lots / station.machines / min(max(peak, 0.05), 1), tick
                ),
                work_noise=variance / work,
                stages=STAGES if peak > 1 else 1,
            )
        )
    products = tuple(ProductFit() for _ in study.products)
    return FlowParameters(tick_minutes=tick, stations=tuple(fits), products=products)
