"""An invented history of demand that suits a study's products."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.demand.history import History, Series
from engine.demand.study_fits import leading_up_to, period_of
from engine.study import Study

PERIODS = 130
_MOST_PRODUCTS = 12
_LEVELS = (0.7, 1.0, 1.3)
_SHORTEST_SPELL, _USUAL_SPELL = 5, 13
_ECHO, _NOISE = 0.3, 0.06
_IDLE_LEVEL = 5.0


def example_history(study: Study, seed: int = DEFAULT_SEED) -> History:
    """In lots. The market is slow, usual or busy by spells, and is usual at the end."""
    random, products = np.random.default_rng(seed), study.products[:_MOST_PRODUCTS]
    spells = [1]
    while len(spells) < PERIODS:  # from the last backwards
        spells.append(random.choice([at for at in range(len(_LEVELS)) if at != spells[-1]]))
    lengths = _SHORTEST_SPELL + random.geometric(1 / (_USUAL_SPELL - _SHORTEST_SPELL), PERIODS)
    market = np.repeat(np.take(_LEVELS, spells), lengths)[:PERIODS][::-1]

    wobble = random.normal(0, _NOISE, (len(products), PERIODS))
    for period in range(1, PERIODS):
        wobble[:, period] += _ECHO * wobble[:, period - 1]
    usual = np.array([np.mean(product.demand.mean) or _IDLE_LEVEL for product in products])
    wanted = np.maximum(usual[:, None] * (market + wobble), 0)
    lots = np.floor(wanted + random.random(wanted.shape))
    series = tuple(
        Series(product=product.name, values=row, life=(0, PERIODS))
        for product, row in zip(products, lots.tolist(), strict=True)
    )
    note = "This history is invented: slow, usual and busy spells around this study's mean demand."
    history = History(series=series, period=period_of(study.horizon.period_days), cautions=(note,))
    return leading_up_to(study, history)
