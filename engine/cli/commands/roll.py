"""`fabplan-cli roll`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.layout import bullets, prose
from engine.cli.opening import opening_fields, opening_table
from engine.cli.options.common import given
from engine.cli.periods import first_period
from engine.cli.product_options import given_demand, given_stock, with_stock
from engine.cli.saving import check_output, saved
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.compiled.streams import checked_seed
from engine.files.open import open_project
from engine.files.snapshot_file import import_snapshot
from engine.planning.rolling import roll_forward

# Words that tell the engine's notes on its two estimates, which real figures make untrue.
_ON_LOTS, _ON_STOCK = "in the fab", "Finished stock"


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    checked_seed(options.seed or 0)
    before, plan = chosen_plan(project, options)
    stock = given_stock(before, options.stock)
    settings = given(options, "refreeze", "seed")
    settings["demand"] = given_demand(before, options.demand)

    # The snapshot is read before any simulating, and its due dates count from the new start.
    study, notes = roll_forward(before, plan, estimate=False, **settings)
    real, read, read_text = None, {}, []
    if options.snapshot is not None:
        imported = import_snapshot(options.snapshot, study, table_choices(options))
        real = imported.study.snapshot
        read, read_text = read_fields(imported.report), [read_paragraph(imported.report)]
    unknown = [product.name for product in study.products if product.name not in stock]
    if real is None or unknown:
        (study, notes), _ = console.run(
            "Simulating the period",
            lambda part: roll_forward(before, plan, progress=part, **settings),
        )
    study = with_stock(study.model_copy(update={"snapshot": real or study.snapshot}), stock)

    kept = _still_true(notes, real is not None, bool(stock), unknown)
    fields = {
        "plan": plan.name,
        **opening_fields(study),
        "estimated": {"wip_lots": real is None, "stock": unknown},
        "frozen_releases": {product.name: product.frozen_releases for product in study.products},
        "notes": kept,
        **read,
    }
    headline = prose(f'Moved on by one period of plan "{plan.name}".', first_period(study.horizon))
    outcome = Answer(fields, [headline, *read_text, opening_table(study), bullets(kept)])
    return saved(replace(project, study=study), options.output, outcome)


def _still_true(
    notes: Sequence[str], real_lots: bool, real_stock: bool, estimated: list[str]
) -> list[str]:
    if not (real_lots or real_stock):
        return list(notes)
    kept = [note for note in notes if not (_ON_STOCK in note or (real_lots and _ON_LOTS in note))]
    if estimated:
        names = ", ".join(estimated)
        kept.append(f"The stock of {names} is an estimate, from one simulated run of the period.")
    return kept
