"""Runs of the fluid network with nothing fitted, and of the simulation beside it."""

from engine.des.model import Simulation
from engine.metamodel.design import Run
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, ProductFit
from engine.progress import Progress

NO_DITHER = ProductFit(jitter_variance=-ROUNDING_VARIANCE)


def untrained_draws(study, releases, replications, **changes):
    parameters = first_guess(study, [Run("", study, releases)]).model_copy(update=changes)
    return Draws(study, build_network(study, parameters), parameters.correction, 5, replications)


def flow_paths(study, releases, replications=range(32), **changes):
    releases = study.release_array(releases)
    return untrained_draws(study, releases, replications, **changes).run(releases).paths


def des_paths(study, releases):
    return Simulation().sampler(study, 5, range(32))(study.release_array(releases), Progress())
