"""Studies with components."""

from engine import Study
from tests.builders import build_study, product


def supplied_study(components, products=None, periods=4, **horizon):
    """By default, one product that uses a unit of the component "C" for each lot."""
    bare = [
        each | {"bill_of_materials": {}} for each in products or [product(demand=[5] * periods)]
    ]
    tables = build_study(products=bare, **horizon).to_dict()
    for table, given in zip(tables["product"], products or [{}], strict=True):
        table["bill_of_materials"] = given.get("bill_of_materials", {"C": 1})
    return Study.from_dict(tables | {"component": [{"name": "C"} | each for each in components]})
