"""Gives the base and each scenario a metamodel and a front, on equal effort."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.limits import MOST_LOTS
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.training import train
from engine.metamodel.update import update_metamodel
from engine.planning.candidate import Candidate, thinned
from engine.planning.front import Front, WholeLots, whole_lots
from engine.planning.search import search
from engine.planning.what_if.result import Terms
from engine.progress import Progress
from engine.study import Plan, Study
from engine.study.capacity import starts_for_demand


class Searcher:
    def __init__(self, models: Iterable[Metamodel | None], terms: Terms, threads: int | None):
        """The first of the flow metamodels is the one to update for a fab that has none."""
        self._models = [model for model in models if isinstance(model, FlowMetamodel)]
        self._terms, self._threads = terms, threads

    def known_model(self, study: Study) -> FlowMetamodel | None:
        return next((model for model in self._models if model.is_current(study)), None)

    def model(self, study: Study, base: Study, progress: Progress) -> FlowMetamodel:
        if known := self.known_model(study):
            return known
        seed, threads = self._terms.seed, self._threads
        if old := self.known_model(base) or next(iter(self._models), None):
            made = update_metamodel(study, old, seed=seed, threads=threads, progress=progress)
        else:
            made = train(study, seed=seed, threads=threads, progress=progress)
        assert isinstance(made, FlowMetamodel)
        self._models.append(made)
        return made

    def starts(
        self, study: Study, model: Metamodel, front: Front | None, progress: Progress
    ) -> tuple[WholeLots, ...]:
        """Plans along the study's front, which is searched for unless this one is current."""
        if not (front and front.is_current(study)):
            front = self._search(study, model, progress)
        plans = [Candidate(np.array(p.releases, float), p.score, 0) for p in front.points]
        return tuple(whole_lots(each.lots) for each in thinned(plans, 2 * self._terms.population))

    def front(
        self,
        study: Study,
        base: Study,
        model: Metamodel,
        starts: Sequence[WholeLots],
        progress: Progress,
    ) -> Front:
        """The base is searched from `starts` too, or a scenario would gain by the extra search."""
        plans = np.array(starts, float)
        now, before = starts_for_demand(study), starts_for_demand(base)
        if (now != before).any():
            growth = now.sum(axis=1) / np.maximum(before.sum(axis=1), 1)
            plans = np.concatenate([plans[::2] * growth[:, None], plans[1::2] + now - before])
        seeds = tuple(
            Plan(name=str(at), releases=study.releases_by_name(lots))
            for at, lots in enumerate(plans.clip(0, MOST_LOTS))
        )
        return self._search(study.model_copy(update={"plans": seeds}), model, progress)

    def _search(self, study: Study, model: Metamodel, progress: Progress) -> Front:
        population, generations, seed = self._terms.of_search
        return search(
            study,
            model,
            population=population,
            generations=generations,
            seed=seed,
            threads=self._threads,
            progress=progress,
        )
