"""Loads the libraries and compiles the kernels that only the moment metamodel uses."""

import numpy as np

from engine.metamodel.moments.characteristics import Characteristics, SeriesMoments
from engine.metamodel.moments.elimination import eliminate
from engine.metamodel.moments.recursion import Recursion
from engine.metamodel.moments.sampling import sample_pair
from engine.metamodel.moments.series import fit_pair
from engine.metamodel.moments.variables import Scales, candidate_terms, variables_along
from engine.metamodel.moments.yule_walker import AR, INAR
from engine.progress import Progress


def warm_up_moments() -> None:
    ones, scales = np.ones(4), Scales(rate=1, queue=1, spread=1, raw_steps=1)
    eliminate(ones[:, None], np.arange(4.0), Progress())
    inputs, recursion = (
        scales.inputs(ones),
        Recursion(scales.packed(), candidate_terms(1)[:4], ones, 2),
    )
    states = recursion.run(inputs)
    recursion.slopes(inputs, states, 1)
    variables_along(scales, states, inputs)
    series = SeriesMoments(ones, np.column_stack([ones, ones / 2]))
    sample_pair(fit_pair(Characteristics(ones, series, series, ones / 2), AR, INAR)[0], 0, range(1))
