"""The infinite Markov switching vector autoregression of Xie, Zhang and Ryzhov (2018).

The records load at once. The fit, which needs numba, loads when it is first asked for.
"""

from typing import TYPE_CHECKING, Any

from engine.demand.ims_var.records import Convergence, Regime, Regimes, Settings

if TYPE_CHECKING:
    from engine.demand.ims_var.fitting import ImsVarFit, fit_ims_var

__all__ = ["Convergence", "ImsVarFit", "Regime", "Regimes", "Settings", "fit_ims_var"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from engine.demand.ims_var import fitting

    return getattr(fitting, name)
