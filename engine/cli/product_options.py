"""Options of the form `[PRODUCT=]VALUE`, which take the place of a key of the study's products."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

from engine.errors import Fault, InputError
from engine.limits import MOST_LOTS
from engine.study import Study
from engine.study.fields import shown, suggestion


def with_bounds(
    study: Study, least: Sequence[str], most: Sequence[str], fill_rates: Sequence[str]
) -> Study:
    """The study with each `[PRODUCT=]VALUE` in place of its own limit. Later ones win."""
    return _with_keys(
        study,
        ("least_release", least, _lots),
        ("most_release", most, _lots),
        ("least_fill_rate", fill_rates, _rate),
    )


def with_prices(study: Study, late: Sequence[str], start: Sequence[str]) -> Study:
    return _with_keys(study, ("late_cost", late, _price), ("start_cost", start, _price))


def _with_keys(
    study: Study, *keys: tuple[str, Sequence[str], Callable[[str, str], object]]
) -> Study:
    tables = study.to_dict()
    products = {product["name"]: product for product in tables["product"]}
    for key, values, read in keys:
        option = f"--{key.replace('_', '-')}"
        for name, text in _by_product(study, option, values):
            products[name][key] = read(option, text)
    try:
        return Study.from_dict(tables)
    except InputError as error:
        raise InputError(
            Fault(f"{fault.place}, with the options given", fault.cause, fault.path)
            for fault in error.faults
        ) from None


def given_stock(study: Study, values: Sequence[str]) -> dict[str, float]:
    """Finished lots, for the products that --stock names."""
    return {
        name: _count("--stock", text, -MOST_LOTS)
        for name, text in _by_product(study, "--stock", values)
    }


def given_demand(study: Study, values: Sequence[str]) -> dict[str, float]:
    """Lots, for the products that --demand names."""
    given = _by_product(study, "--demand", values)
    return {name: _count("--demand", text, 0) for name, text in given}


def with_stock(study: Study, stock: dict[str, float]) -> Study:
    products = tuple(
        each.model_copy(update={"initial_stock": stock.get(each.name, each.initial_stock)})
        for each in study.products
    )
    return study.model_copy(update={"products": products})


def _by_product(study: Study, option: str, values: Iterable[str]) -> Iterator[tuple[str, str]]:
    products = [product.name for product in study.products]
    for value in values:
        name, named, text = value.rpartition("=")
        if named and name not in products:
            cause = f"there is no product named {shown(name)}{suggestion(name, products)}"
            raise InputError([Fault(option, cause)])
        yield from ((each, text) for each in ([name] if named else products))


def _count(option: str, text: str, least: float) -> float:
    with suppress(ValueError):
        if least <= (lots := float(text)) <= MOST_LOTS:
            return lots
    cause = f"must be a number of lots from {least:,.0f} to {MOST_LOTS:,.0f}, not {shown(text)}"
    raise InputError([Fault(option, cause)])


def _price(option: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError([Fault(option, f"must be a number, not {shown(text)}")]) from None


def _rate(option: str, text: str) -> float | None:
    """A rate of 0 is no limit at all."""
    with suppress(ValueError):
        if 0 <= (rate := float(text)) <= 1:
            return rate or None
    cause = f"must be a number from 0 to 1, such as 0.95, not {shown(text)}"
    raise InputError([Fault(option, cause)])


def _lots(option: str, text: str) -> float | list[float]:
    try:
        lots = [float(each) for each in text.split(",")]
    except ValueError:
        cause = f"must be a number, or one per period with commas between, not {shown(text)}"
        raise InputError([Fault(option, cause)]) from None
    return lots if len(lots) > 1 else lots[0]
