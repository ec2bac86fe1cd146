"""The cheapest pallets and buffers for a closed-loop assembly line.

import palletloop

with palletloop.Client() as client:
    best = client.optimize("thesis-2")
print(best.design, best.total)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .answers import Cost, CostTerms, Interval, Simulation
    from .client import Client
    from .design import Design
    from .errors import (
        ModelMismatch,
        PalletloopError,
        RequestRefused,
        ScenarioError,
        ServiceError,
        ServiceUnavailable,
        StorageError,
    )
    from .optimize.outcome import Optimization
    from .scenario import Scenario, load_scenario
    from .statistics import Sample
    from .storage.result import Result, load_result

__all__ = [
    "Client",
    "Cost",
    "CostTerms",
    "Design",
    "Interval",
    "ModelMismatch",
    "Optimization",
    "PalletloopError",
    "RequestRefused",
    "Result",
    "Sample",
    "Scenario",
    "ScenarioError",
    "ServiceError",
    "ServiceUnavailable",
    "Simulation",
    "StorageError",
    "load_result",
    "load_scenario",
]
_MODULES = (
    "errors",
    "design",
    "answers",
    "scenario",
    "statistics",
    "optimize.outcome",
    "storage.result",
    "client",
)


def __getattr__(name: str) -> Any:
    """Names load on first use, so that `palletloop --help` need not wait for NumPy and requests."""
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f".{module}", __name__), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
