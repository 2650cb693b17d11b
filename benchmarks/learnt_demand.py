"""What learnt demand adds to a drag. Run: python -m benchmarks.learnt_demand"""

import time
from collections.abc import Callable

import engine
from engine.demand.adopting import adopt_history
from engine.demand.example import example_history
from engine.demand.fit import MODELS
from engine.fab_model import FabModel
from engine.files.open import open_project
from engine.mcs.scorer import Scorer
from engine.study import Study

DRAGGED, SETTLED = 128, 4096


def milliseconds(work: Callable[[], object], repeats: int) -> float:
    began = time.process_time()
    for _ in range(repeats):
        work()
    return 1000 * (time.process_time() - began) / repeats


def scoring(study: Study, model: FabModel) -> tuple[float, float, float]:
    """The first move of a drag, each later one, and the figures once the mouse rests."""
    plan = study.mean_demand()

    def dragging() -> Scorer:
        return Scorer(study, model, threads=1, keep_draws=True)

    (kept := dragging()).outlook(plan, DRAGGED)
    return (
        milliseconds(lambda: dragging().outlook(plan, DRAGGED), 10),
        milliseconds(lambda: kept.outlook(plan, DRAGGED), 50),
        milliseconds(lambda: Scorer(study, model, threads=1).outlook(plan, SETTLED), 2),
    )


def main() -> None:
    typed = open_project("three-products").study
    model, history = engine.train(typed), example_history(typed)
    print(f"{'CPU ms':10}{'fit':>10}{'first move':>12}{'later move':>12}{'at rest':>12}")
    for name in (None, *MODELS):
        study, fit = typed, 0.0
        if name:
            adopt_history(typed, example_history(typed, seed=2), name)  # loads and compiles
            began = time.process_time()
            study = adopt_history(typed, history, name).study
            fit = 1000 * (time.process_time() - began)
        times = "".join(f"{each:12.1f}" for each in scoring(study, model))
        print(f"{name or 'typed':10}{fit:10.0f}{times}")


if __name__ == "__main__":
    main()
