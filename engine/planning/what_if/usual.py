"""The three scenarios that planners ask for most."""

from engine.study import Scenario, ScenarioChange, Study
from engine.study.capacity import capacity

_WEEK_DAYS = 7


def usual_scenarios(study: Study) -> tuple[Scenario, ...]:
    """Another machine at the bottleneck, the bottleneck down for a week, and demand up 20%."""
    more_demand = Scenario(
        name="Demand up 20%", changes=(ScenarioChange(kind="demand", factor=1.2),)
    )
    name = capacity(study).bottleneck
    if next(station for station in study.stations if station.name == name).delay:
        return (more_demand,)
    another = ScenarioChange(kind="machines", station=name, machines=1)
    # In the second period, where there is one, so that a plan has some time to prepare.
    start = study.horizon.period_days if study.horizon.periods > 1 else 0
    down = ScenarioChange(kind="down", station=name, start=start, end=start + _WEEK_DAYS)
    return (
        Scenario(name=f"Another machine at {name}", changes=(another,)),
        Scenario(name=f"{name} down for a week", changes=(down,)),
        more_demand,
    )
