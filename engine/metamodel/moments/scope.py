"""What the moment metamodel cannot describe.

Its equations start from an empty fab, are the same at every step, and lose no lots.
"""

from engine.study import Study
from engine.study.closures import closures, open_shares
from engine.study.look_ahead import look_ahead_periods
from engine.study.remembered import per_study


@per_study
def unsuited(study: Study) -> str | None:
    """Why this study cannot have a moment metamodel, where that is plain without simulating."""
    if (products := len(study.products)) > 1:
        return (
            f"the moment metamodel is for one product, and this study has {products};"
            " use the flow metamodel, which takes several"
        )
    shifts = (open_shares(study) < 1).any()
    features = {
        "a WIP snapshot": study.snapshot is not None,
        "shifts": shifts,
        "holidays or planned downtime": not shifts and _ever_closes(study),
        "scrap": any(step.scrap_share for step in study.products[0].route),
    }
    if not (found := [name for name, present in features.items() if present]):
        return None
    return (
        f"the moment metamodel cannot model {' or '.join(found)}, which this study has;"
        " use the flow metamodel, which can"
    )


def out_of_scope(study: Study) -> str | None:
    """The same as a sentence, for a model that is trained already."""
    cause = unsuited(study)
    return cause and f"{cause[0].upper()}{cause[1:]}."


def _ever_closes(study: Study) -> bool:
    """Dates that no run reaches do no harm."""
    end = (study.horizon.periods + look_ahead_periods(study)) * study.horizon.period_minutes
    spells = closures(study, -study.warm_up_minutes, end).values()
    return any(each.machines[each.times < end].any() for each in spells)
