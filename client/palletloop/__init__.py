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
    from .client import Client
    from .domain.answers import Cost, CostTerms, Simulation
    from .domain.design import Design
    from .domain.errors import (
        ModelMismatch,
        PalletloopError,
        RequestRefused,
        ScenarioError,
        ServiceError,
        ServiceUnavailable,
        StorageError,
    )
    from .domain.interval import Interval
    from .domain.optimization import Optimization
    from .domain.scenario import Scenario
    from .domain.statistics import Sample
    from .inputs.scenario import load_scenario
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
    "domain.errors",
    "domain.design",
    "domain.answers",
    "inputs.scenario",
    "domain.statistics",
    "domain.optimization",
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
