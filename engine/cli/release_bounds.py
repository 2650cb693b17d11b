"""Release bounds that are given as options."""

from collections.abc import Sequence

from engine.errors import Fault, InputError
from engine.study import Study
from engine.study.fields import shown, suggestion


def with_bounds(study: Study, least: Sequence[str], most: Sequence[str]) -> Study:
    """The study with `[PRODUCT=]LOTS[,LOTS...]` in place of its own bounds. Later ones win."""
    tables = study.to_dict()
    products = {product["name"]: product for product in tables["product"]}
    for end, bounds in (("least", least), ("most", most)):
        option = f"--{end}-release"
        for bound in bounds:
            name, named, numbers = bound.rpartition("=")
            if named and name not in products:
                cause = f"there is no product named {shown(name)}{suggestion(name, products)}"
                raise InputError([Fault(option, cause)])
            for product in [products[name]] if named else products.values():
                product[f"{end}_release"] = _lots(option, numbers)
    try:
        return Study.from_dict(tables)
    except InputError as error:
        raise InputError(
            Fault(f"{fault.place}, with the options given", fault.cause, fault.path)
            for fault in error.faults
        ) from None


def _lots(option: str, text: str) -> float | list[float]:
    try:
        lots = [float(each) for each in text.split(",")]
    except ValueError:
        cause = f"must be a number, or one per period with commas between, not {shown(text)}"
        raise InputError([Fault(option, cause)]) from None
    return lots if len(lots) > 1 else lots[0]
