"""`fabplan-cli learn-demand`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.changes import changes_fields, changes_table
from engine.cli.console import Console
from engine.cli.history import chosen_history, history_fields, history_paragraphs
from engine.cli.layout import bullets, prose
from engine.cli.saving import check_output
from engine.cli.saving_findings import saved_with
from engine.demand.adopting import adopt_history, history_in_lots, matching_products
from engine.demand.fit import checked_model
from engine.demand.forecast import forecast
from engine.demand.history import History
from engine.errors import Fault, InputError
from engine.files.open import open_project
from engine.study import Study
from engine.study.changes import changes
from engine.study.fields import shown


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    study, asked = project.study, options.model and checked_model(options.model)
    units = _units(study, options.units_per_lot)
    read, _ = console.run(
        "Reading the history", lambda part: chosen_history(options.history, options, part)
    )
    matches = _matches(study, read.history, options.match)

    # The backtest judges the models on what they will be given: these products, in these periods.
    lots = history_in_lots(study, read.history, matches=matches, units_per_lot=units).history
    said = {key: getattr(read.history, key) + getattr(lots, key) for key in ("notes", "cautions")}
    lots = lots.model_copy(update=said)
    periods = study.horizon.periods
    found, _ = console.run(
        "Fitting", lambda part: forecast(lots, periods=periods, model=asked, progress=part)
    )
    adopted, _ = console.run(
        "Forecasting",
        lambda part: adopt_history(
            study, read.history, found.model, matches=matches, units_per_lot=units, progress=part
        ),
    )
    changed = changes(study, adopted.study)
    fields = history_fields(read) | {
        "model": found.model,
        "recommended": found.recommended,
        "matches": adopted.matches,
        "mean_demand": {each.name: each.demand.mean for each in adopted.study.products},
        "notes": adopted.notes,
        "changes": changes_fields(changed),
    }
    reason = found.backtest.reason if found.backtest else ""
    headline = prose(reason, f"Demand is now learnt by the model {found.model}.")
    paragraphs = [*history_paragraphs(read), headline, bullets(adopted.notes)]
    cautions = (*read.history.cautions, *adopted.cautions)
    outcome = Answer(fields, [*paragraphs, changes_table(changed)], cautions)
    return saved_with(found, replace(project, study=adopted.study), options.output, outcome)


def _matches(study: Study, history: History, given: Sequence[str]) -> dict[str, str]:
    matches, ours = matching_products(study, history), [each.name for each in study.products]
    for text in given:
        if "=" not in text:
            raise InputError([Fault("--match", f"must be PRODUCT=NAME, not {shown(text)}")])
        # Either name may hold an equals sign.
        known = [name for name in ours if text.startswith(f"{name}=")]
        product = max(known, key=len, default=text.partition("=")[0])
        matches[product] = text[len(product) + 1 :]
    return {product: name for product, name in matches.items() if name or product not in ours}


def _units(study: Study, given: Sequence[str]) -> dict[str, float]:
    units: dict[str, float] = {}
    for text in given:
        name, named, number = text.rpartition("=")
        products = [name] if named else [each.name for each in study.products]
        try:
            units |= dict.fromkeys(products, float(number))
        except ValueError:
            cause = f"must be a number, not {shown(number)}"
            raise InputError([Fault("--units-per-lot", cause)]) from None
    return units
