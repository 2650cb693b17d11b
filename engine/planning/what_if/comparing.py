"""Compares scenarios with the study as it stands."""

from collections.abc import Iterable, Sequence
from functools import partial

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.compiled.threads import checked_replications
from engine.errors import InputError
from engine.metamodel.metamodel import Metamodel
from engine.planning.front import Front, WholeLots, whole_lots
from engine.planning.search import check_settings
from engine.planning.what_if.applying import apply_scenario
from engine.planning.what_if.fronts import Searcher
from engine.planning.what_if.measuring import Runs, figures, measure
from engine.planning.what_if.result import (
    BASE,
    DEFAULT_FILL_RATE,
    DEFAULT_GENERATIONS,
    DEFAULT_POPULATION,
    Outcome,
    ScenarioComparison,
    Terms,
    scenario_key,
)
from engine.progress import Progress
from engine.study import Scenario, Study
from engine.study.study import Releases


def compare_scenarios(
    study: Study,
    model: Metamodel | None = None,
    scenarios: Iterable[Scenario] | None = None,
    *,
    plan: Releases | None = None,
    fill_rate: float = DEFAULT_FILL_RATE,
    confirm: bool = False,
    front: Front | None = None,
    earlier: ScenarioComparison | None = None,
    replications: int | None = None,
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> ScenarioComparison:
    """Set scenarios, by default the study's own, beside the study as it stands.

    Each gets a flow metamodel, from `model` where that can be kept or updated, and a front that
    sets out from the study's `front`. Then `plan`, and the front at `fill_rate`, are run on fresh
    common random numbers; with `confirm`, on the full simulation. Whatever is still current in an
    `earlier` comparison is kept. The comparison so far is published after each scenario. One that
    does not apply gets a `refusal`, and the others go on.
    """
    check_request(fill_rate, replications, population, generations)
    terms = Terms(
        releases=None if plan is None else whole_lots(study.release_array(plan)),
        fill_rate=fill_rate,
        confirm=confirm,
        replications=replications,
        population=population,
        generations=generations,
        seed=checked_seed(seed),
    )
    wanted = study.scenarios if scenarios is None else tuple(scenarios)
    if not wanted:
        raise InputError("the study has no scenarios to compare; add a [[scenario]] table")
    comparer = _Comparer(study, model, terms, earlier, threads)
    return comparer.compare(wanted, front, progress or Progress())


def check_request(
    fill_rate: float = DEFAULT_FILL_RATE,
    replications: int | None = None,
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
) -> None:
    check_settings(population=population, generations=generations)
    if not 0 < fill_rate <= 1:
        raise InputError(f"the fill rate must be above 0 and at most 1, not {fill_rate}")
    if replications is not None and checked_replications(replications) < 2:
        raise InputError("an interval needs at least 2 replications")


class _Comparer:
    def __init__(
        self,
        study: Study,
        model: Metamodel | None,
        terms: Terms,
        earlier: ScenarioComparison | None,
        threads: int | None,
    ) -> None:
        self._study, self._model, self._terms, self._threads = study, model, terms, threads
        self._earlier = earlier
        held = (earlier.base, *earlier.outcomes) if earlier else ()
        self._searcher = Searcher([model, *(each.metamodel for each in held)], terms, threads)
        searched = [e.front for e in held if e.front and e.terms.of_search == terms.of_search]
        self._fronts = {each.score_hash: each for each in searched}
        self._starts: Sequence[WholeLots] = ()
        if earlier and study.score_hash() in self._fronts and earlier.searched(study):
            self._starts = earlier.starts
        else:  # the others set out from another front than the base now will
            self._fronts.clear()

    def compare(
        self, wanted: Sequence[Scenario], front: Front | None, progress: Progress
    ) -> ScenarioComparison:
        study, earlier = self._study, self._earlier
        current = partial(earlier.outcome, study, terms=self._terms) if earlier else None
        due = [each for each in wanted if not (current and self._starts and current(each))]
        if earlier and current and not due and current(BASE):
            return earlier

        def part(at: int, scenario: Scenario) -> Progress:
            share = progress.part(at / (len(due) + 1), (at + 1) / (len(due) + 1))
            return _labelled(share, scenario.name)

        base, runs = self._outcome(BASE, study, None, part(0, BASE), front)
        kept = self._still_of_use((*study.scenarios, *wanted))
        found = ScenarioComparison(base=base, outcomes=kept, starts=tuple(self._starts))
        keys = {scenario_key(study, each) for each in (*study.scenarios, *wanted)}
        for at, scenario in enumerate(due, start=1):
            progress.publish(found)
            progress.check()
            outcome = self._tried(scenario, runs, part(at, scenario))
            others = (
                each
                for each in found.outcomes
                if each.key != outcome.key and (each.name != outcome.name or each.key in keys)
            )
            found = found.model_copy(update={"outcomes": (*others, outcome)})
        progress.report(1)
        return found

    def _still_of_use(self, scenarios: Sequence[Scenario]) -> tuple[Outcome, ...]:
        """A stale outcome stays for its metamodel. It must not pass for one of this base's."""
        keys = {scenario_key(self._study, each) for each in scenarios}
        names = {each.name for each in scenarios}
        stale = {"key": "", "front": None}
        return tuple(
            each
            if each.key in keys and (each.refusal or self._has_front_of(each))
            else each.model_copy(update=stale)
            for each in (self._earlier.outcomes if self._earlier else ())
            if each.key in keys or each.name in names
        )

    def _has_front_of(self, outcome: Outcome) -> bool:
        return bool(outcome.front and self._fronts.get(outcome.front.score_hash) == outcome.front)

    def _tried(self, scenario: Scenario, base: Runs, progress: Progress) -> Outcome:
        try:
            return self._outcome(scenario, apply_scenario(self._study, scenario), base, progress)[0]
        except InputError as error:
            key = scenario_key(self._study, scenario)
            return Outcome(name=scenario.name, key=key, terms=self._terms, refusal=str(error))

    def _outcome(
        self,
        scenario: Scenario,
        study: Study,
        base: Runs | None,
        progress: Progress,
        given: Front | None = None,
    ) -> tuple[Outcome, Runs]:
        searcher, terms = self._searcher, self._terms
        trained = 0 if searcher.known_model(study) else 0.4
        searched = 0.6 if terms.confirm else 0.93
        model = searcher.model(study, self._study, progress.part(0, trained, "Training"))
        searching = progress.part(trained, searched, "Searching")
        if not self._starts:
            half = 0 if given and given.is_current(study) else 0.5
            self._starts = searcher.starts(study, model, given, searching.part(0, half))
            searching = searching.part(half, 1)
        if (score_hash := study.score_hash()) not in self._fronts:
            found = searcher.front(study, self._study, model, self._starts, searching)
            self._fronts[score_hash] = found
        front = self._fronts[score_hash]
        running = progress.part(searched, 1, "Simulating" if terms.confirm else "Comparing")
        runs = measure(study, model, front, terms, base, self._threads, running)
        held_elsewhere = model is self._model or (base and model.is_current(self._study))
        outcome = Outcome(
            name=scenario.name,
            key=scenario_key(self._study, scenario),
            terms=terms,
            front=front,
            metamodel=None if held_elsewhere else model,
            **figures(study, runs, base),
        )
        return outcome, runs


def _labelled(progress: Progress, name: str) -> Progress:
    """Names the scenario in each stage, and keeps the partial results of searches to itself."""
    inner = Progress(lambda done, stage: progress.part(0, 1, f"{name}: {stage}").report(done))
    inner.stop_flag = progress.stop_flag
    return inner
