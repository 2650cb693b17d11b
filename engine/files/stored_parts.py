"""Reads and checks one computed part of a project. Kernels trust what gets past here."""

from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from engine.disk import size_limit
from engine.errors import Fault, InputError, KeyPath
from engine.limits import MOST_LOTS, MOST_SEED
from engine.metamodel.flow.correction import TERMS
from engine.metamodel.flow.parameters import Correction, FlowParameters
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.report import Comparison
from engine.planning.baselines.result import Baselines
from engine.planning.best_plan_result import BestPlan
from engine.planning.front import Front, FrontPoint
from engine.planning.what_if.result import BASE, ScenarioComparison
from engine.plurals import counted
from engine.risk.result import Histogram, PlanRisk
from engine.study import Study
from engine.study.fields import shown

MOST_PART_BYTES = 128 * 2**20
MOST_PART_VALUES = 10_000_000
MOST_FIGURE = 1e100

# What a table costs in memory, as so many numbers.
_TABLE_VALUES = 20
_MOST_ERRORS_LISTED = 10_000

Stored = TypeVar("Stored", bound=BaseModel)
Flaws = Iterator[tuple[KeyPath, str]]


def check_size(member: str, content: bytes) -> None:
    """Before any parsing, and also before saving, so that what is saved can be opened."""
    if len(content) > MOST_PART_BYTES:
        raise InputError([Fault(member, f"is larger than {size_limit(MOST_PART_BYTES)}")])
    if content.count(b",") + _TABLE_VALUES * content.count(b"{") > MOST_PART_VALUES:
        raise InputError([Fault(member, f"has more than the limit of {MOST_PART_VALUES:,} values")])


def parse_record(member: str, content: bytes, kind: type[Stored]) -> Stored:
    check_size(member, content)
    try:
        return kind.model_validate_json(content)
    except ValidationError as error:
        if (count := error.error_count()) > _MOST_ERRORS_LISTED:
            raise damage(member, f"{count:,} of its values are faulty") from None
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise damage(member, cause[0].lower() + cause[1:], first["loc"]) from None


def check_part(member: str, part: BaseModel, study: Study) -> None:
    """A stale part need only agree with itself: it was made for another study."""
    for flaws in (_flaws(part, ()), _misfits(part, study)):
        for path, cause in flaws:
            raise damage(member, cause, path)


def damage(member: str, cause: str, path: KeyPath = ()) -> InputError:
    key = ".".join(str(each)[:60] for each in path)
    return InputError([Fault(f"{member}, {key}" if key else member, f"is damaged: {cause}")])


def _flaws(value: Any, path: KeyPath) -> Flaws:
    """Of a value and all that it holds, innermost first."""
    if isinstance(value, int | float):
        if not abs(value) <= MOST_FIGURE:
            yield path, f"{shown(value)} is an impossible figure"
    elif isinstance(value, tuple | list):
        for at, item in enumerate(value):
            if not (type(item) is float and abs(item) <= MOST_FIGURE):  # most are, and calls cost
                yield from _flaws(item, (*path, at))
    elif isinstance(value, BaseModel | dict):
        for key, item in (value if isinstance(value, dict) else vars(value)).items():
            yield from _flaws(item, (*path, key))
            if isinstance(value, BaseModel) and (cause := _key_flaw(key, item)):
                yield (*path, key), cause
        if not _agrees_with_itself(value):
            yield path, "its lists differ in length"


def _key_flaw(key: str, value: Any) -> str | None:
    """These keys mean the same in every record."""
    if key == "seed" and not 0 <= value <= MOST_SEED:
        return "it is no possible seed"
    plans = value if key == "starts" else [value] if key == "releases" else ()
    for plan in (each for each in plans if isinstance(each, tuple)):
        if len({len(row) for row in plan}) != 1 or not plan[0]:
            return "it needs the same number of periods for each product"
        if not all(0 <= lots <= MOST_LOTS for row in plan for lots in row):
            return "it releases an impossible number of lots"
    return None


def _agrees_with_itself(record: object) -> bool:
    match record:
        case Correction(weights=weights):
            return _alike(weights, record.cycle_minutes, record.most_lots) and all(
                len(row) == TERMS for row in weights
            )
        case FlowParameters(correction=Correction(weights=weights)):
            return _alike(weights, record.products)
        case Comparison():
            traces = filter(None, (record.simulated, record.predicted))
            return _alike(record.days, record.load, *(v for t in traces for v in vars(t).values()))
        case FrontPoint() | BestPlan():
            return _alike(record.releases, record.score.product_fill_rates)
        case PlanRisk():
            return _alike(record.releases, record.product_service, record.prices)
        case Histogram():
            return len(record.edges) == len(record.shares) + 1
    return True


def _alike(*lists: tuple) -> bool:
    return len(set(map(len, lists))) == 1


def _misfits(part: object, study: Study, path: KeyPath = ()) -> Flaws:
    """Of a part that claims to be current."""
    products, periods = len(study.products), study.horizon.periods
    size = f"{counted(products, 'product')} and {counted(periods, 'period')}"
    plans: dict[KeyPath, tuple] = {}
    match part:
        case Metamodel() if part.is_current(study) and not part.fits(study):
            yield path, "it does not fit the study's stations and products"
        case Front() if part.is_current(study):
            plans = _plans_of(part.points, ("points",))
        case BestPlan() | PlanRisk() if part.score_hash == study.score_hash():
            plans = {("releases",): part.releases}
        case Baselines() if part.is_current(study):
            for at, curve in enumerate(part.curves):
                plans |= _plans_of(curve.points, ("curves", at, "points"))
        case ScenarioComparison():
            if part.searched(study):
                plans = {("starts", at): plan for at, plan in enumerate(part.starts)}
            for scenario in (BASE, *study.scenarios):
                if outcome := part.searched(study, scenario):
                    plans |= _plans_of(outcome.front.points if outcome.front else (), ("front",))
                    if not 0 <= outcome.bottleneck < len(study.stations):
                        yield ("bottleneck",), "there is no such station"
            for outcome in (part.base, *part.outcomes):
                yield from _misfits(outcome.metamodel, study, ("metamodel",))
    for where, plan in plans.items():
        if (len(plan), len(plan[0])) != (products, periods):
            yield where, f"it does not fit the study's {size}"


def _plans_of(points: tuple[FrontPoint, ...], path: KeyPath) -> dict[KeyPath, tuple]:
    return {(*path, at): point.releases for at, point in enumerate(points)}
