"""A comparison of scenarios, as a project keeps it."""

import hashlib
from typing import ClassVar

from engine.compiled.streams import DEFAULT_SEED
from engine.estimate import Estimate
from engine.finding import Finding
from engine.metamodel.flow.model import FlowMetamodel
from engine.planning.front import Front, WholeLots
from engine.study import Scenario, Study
from engine.study.fields import Record

BASE = Scenario(name="As it stands")
DEFAULT_FILL_RATE, DEFAULT_POPULATION, DEFAULT_GENERATIONS = 0.95, 48, 20


class Terms(Record):
    """What is asked of every scenario, and with how much effort."""

    releases: WholeLots | None = None
    """The chosen plan, if there is one."""
    fill_rate: float = DEFAULT_FILL_RATE
    confirm: bool = False
    """Whether the figures come from the full simulation."""
    replications: int | None = None
    population: int = DEFAULT_POPULATION
    generations: int = DEFAULT_GENERATIONS
    seed: int = DEFAULT_SEED

    @property
    def of_search(self) -> tuple[int, int, int]:
        """Those that a front depends on."""
        return self.population, self.generations, self.seed


class Figure(Record):
    level: Estimate
    difference: Estimate | None = None
    """The scenario's less the base's, from paired replications. None if the base has no figure."""
    search_noise: float = 0.0
    """How far two searches of one study may differ. The interval does not include it."""

    @property
    def within_noise(self) -> bool:
        gap = self.difference
        return gap is not None and abs(gap.value) <= gap.reach + self.search_noise


class Outcome(Record):
    """Of one scenario, or of the base."""

    name: str
    """As it was then. Results are found by `key`, which renaming leaves alone."""
    key: str
    terms: Terms
    refusal: str = ""
    """Why there are no figures, if there are none."""
    capacity: float | None = None
    """Lots in an ordinary period. None if no step takes any time."""
    bottleneck: int = 0
    """Its position among the stations."""
    front: Front | None = None
    metamodel: FlowMetamodel | None = None
    """Only if the project or another outcome did not hold one for this fab."""
    replications: int = 0
    plan_cost: Figure | None = None
    plan_fill_rate: Figure | None = None
    cheapest_cost: Figure | None = None
    """At the fill rate of the terms. None if no plan found reaches it."""
    best_fill_rate: float | None = None
    """Only if that fill rate is out of reach."""
    cautions: tuple[str, ...] = ()


class ScenarioComparison(Finding):
    kind: ClassVar[str] = "what-if"

    base: Outcome
    outcomes: tuple[Outcome, ...] = ()
    """Stale ones too, until they are run again."""
    starts: tuple[WholeLots, ...] = ()
    """The plans from which every search sets out."""

    def outcome(
        self, study: Study, scenario: Scenario = BASE, terms: Terms | None = None
    ) -> Outcome | None:
        """Only if it is current: for the study as it stands, and on these terms or the latest."""
        found = self.searched(study, scenario)
        return found if found and found.terms == (terms or self.base.terms) else None

    def searched(self, study: Study, scenario: Scenario = BASE) -> Outcome | None:
        """One whose front is current, though its figures may answer for another plan."""
        key = scenario_key(study, scenario)
        held = (self.base,) if scenario is BASE else self.outcomes
        return next((each for each in held if each.key == key), None)


def scenario_key(study: Study, scenario: Scenario) -> str:
    """Changes with anything that bears on a scenario's front. Positions stand for names."""
    places = {("station", each.name): at for at, each in enumerate(study.stations)}
    places |= {("product", each.name): at for at, each in enumerate(study.products)}
    changes = [
        [(key, places.get((key, value), value)) for key, value in change if value is not None]
        for change in scenario.changes
    ]
    return hashlib.sha256(repr((study.score_hash(), changes)).encode()).hexdigest()[:16]
