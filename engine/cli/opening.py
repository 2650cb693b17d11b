"""How a study starts: the lots in the fab, and the finished stock."""

from collections import Counter
from typing import Any

from engine.cli.layout import quantity, table
from engine.study import Study


def opening_fields(study: Study) -> dict[str, Any]:
    counts = Counter(lot.product for lot in (study.snapshot.lots if study.snapshot else ()))
    return {
        "wip_lots": {product.name: counts[product.name] for product in study.products},
        "stock": {product.name: product.initial_stock for product in study.products},
    }


def opening_table(study: Study) -> str:
    found = opening_fields(study)
    rows = (
        [name, f"{lots:,}", quantity(found["stock"][name])]
        for name, lots in found["wip_lots"].items()
    )
    return table(["Product", "Lots in the fab", "Finished stock"], rows)
