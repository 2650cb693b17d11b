"""Fabplan's engine: release planning for factories that congest. It never imports Qt.

The names in `__init__.pyi` are the whole public interface. Every submodule is private, and may
change without notice.

    study = engine.open_project("reference-1").study
    model = engine.train(study)
    engine.evaluate(study, model)["flat 120"].cost_mean.value
    engine.search(study, model).cheapest(fill_rate=0.95)

Each name is loaded on first use, so that importing the package costs nothing.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
