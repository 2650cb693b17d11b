"""Limits of the search that are given as options."""

from collections.abc import Sequence
from contextlib import suppress

from engine.errors import Fault, InputError
from engine.study import Study
from engine.study.fields import shown, suggestion


def with_bounds(
    study: Study, least: Sequence[str], most: Sequence[str], fill_rates: Sequence[str]
) -> Study:
    """The study with each `[PRODUCT=]VALUE` in place of its own limit. Later ones win."""
    tables = study.to_dict()
    products = {product["name"]: product for product in tables["product"]}
    for key, bounds, read in (
        ("least_release", least, _lots),
        ("most_release", most, _lots),
        ("least_fill_rate", fill_rates, _rate),
    ):
        option = f"--{key.replace('_', '-')}"
        for bound in bounds:
            name, named, numbers = bound.rpartition("=")
            if named and name not in products:
                cause = f"there is no product named {shown(name)}{suggestion(name, products)}"
                raise InputError([Fault(option, cause)])
            for product in [products[name]] if named else products.values():
                product[key] = read(option, numbers)
    try:
        return Study.from_dict(tables)
    except InputError as error:
        raise InputError(
            Fault(f"{fault.place}, with the options given", fault.cause, fault.path)
            for fault in error.faults
        ) from None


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
