"""A study cut in two at the end of a period. Neither part has a look-ahead of its own."""

from engine.study import Study
from engine.study.horizon import BY_PERIOD
from engine.study.later import with_later_start
from engine.study.product import Product


def first_periods(study: Study, count: int) -> Study:
    return _part(study, slice(0, count))


def later_periods(study: Study, passed: int) -> Study:
    later = with_later_start(study, passed).model_copy(update={"snapshot": None})
    return _part(later, slice(passed, study.horizon.periods))


def _part(study: Study, span: slice) -> Study:
    def cut(product: Product) -> Product:
        values = {key: getattr(product, key) for key in (*BY_PERIOD["product"], "frozen_releases")}
        lists = {key: value[span] for key, value in values.items() if isinstance(value, tuple)}
        demand = product.demand.model_copy(update={"mean": product.demand.mean[span], "beyond": ()})
        return product.model_copy(update=lists | {"demand": demand, "bill_of_materials": {}})

    length = {"periods": span.stop - span.start, "look_ahead_periods": 0}
    tables = {"products": tuple(map(cut, study.products)), "components": (), "plans": ()}
    return study.model_copy(update={"horizon": study.horizon.model_copy(update=length), **tables})
