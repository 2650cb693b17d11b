"""Runs of the fluid network with nothing fitted, and of the simulation beside it."""

from engine.des.model import Simulation
from engine.metamodel.design import Run
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, ProductFit
from engine.progress import Progress

NO_DITHER = ProductFit(jitter_variance=-ROUNDING_VARIANCE)


def flow_paths(study, releases, replications=range(32), **changes):
    releases = study.release_array(releases)
    parameters = first_guess(study, [Run("", study, releases)]).model_copy(update=changes)
    draws = Draws(study, parameters.tick_minutes, 5, replications)
    return draws.run(build_network(study, parameters), releases, parameters.correction).paths


def des_paths(study, releases):
    return Simulation().sampler(study, 5, range(32))(study.release_array(releases), Progress())
