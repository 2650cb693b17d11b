"""A two-product study that uses every key, and is quick to train on."""

from tests.builders import build_study, exponential, product, station


def small_study():
    """The etcher is the bottleneck: 60 minutes a lot of either product, so 24 lots a day."""
    oven = station(
        "Oven",
        {"dist": "lognormal", "mean": 40, "sd": 4},
        machines=2,
        batch=[1, 3],
        minutes_to_failure={"dist": "weibull", "mean": 900, "sd": 600},
        minutes_to_repair=exponential(100),
    )
    noise = {"ar": 0.5, "omega": 1, "alpha": 0.1, "beta": 0.3}
    logic = product(
        "Logic",
        ["Etch", "Oven", "Etch"],
        {"mean": [8, 10, 12], "deliveries_per_period": 2, "ar_garch": noise},
        initial_stock=2,
        warm_up_lots_per_period=9,
        most_release=16,
    )
    memory = product(
        "Memory",
        ["Oven", {"station": "Etch", "process_minutes": exponential(60)}],
        [4, 4, 4],
        stock_cost_per_day=[2, 2.5, 3],
        least_release=[0, 1, 0],
    )
    plans = [
        {"name": "chase", "releases": {"Logic": [8, 10, 12], "Memory": [4, 4, 4]}},
        {"name": "ahead", "releases": {"Logic": [12, 12, 12], "Memory": [5.5, 5, 4]}},
    ]
    stations = [station("Etch", exponential(30)), oven]
    return build_study(stations, [logic, memory], plans, step_hours=2, warm_up_days=1)


def small_tables():
    return small_study().to_dict()
