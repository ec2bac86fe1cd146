"""The cheapest pallets and buffers for a closed-loop assembly line.

import palletloop

with palletloop.Client() as client:
    best = client.optimize("thesis-2")
print(best.design, best.total)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__ as __version__

if TYPE_CHECKING:
    from .client import Client
    from .domain.answers import (
        Bottleneck,
        BufferContent,
        Cost,
        CostTerms,
        Simulation,
        StationShares,
        TeamLoad,
    )
    from .domain.case import (
        Assumption,
        Case,
        Change,
        EachAlone,
        Histogram,
        Output,
        Outputs,
        PaybackRange,
        Return,
    )
    from .domain.check import Check
    from .domain.description import (
        Capacity,
        Description,
        RecommendedRun,
        RunPlan,
        StationDescription,
        SuggestedRun,
        TeamDescription,
    )
    from .domain.design import Design
    from .domain.errors import (
        MissingExtra,
        ModelMismatch,
        PalletloopError,
        RequestRefused,
        ScenarioError,
        SearchStopped,
        ServiceError,
        ServiceUnavailable,
        StorageError,
    )
    from .domain.fit import Fit, Log, Loss, RateCheck, RowGroup, StationFit, StopKind
    from .domain.interval import Interval
    from .domain.line import Buffer, Line, RepairLoop, Station, Team, Time
    from .domain.notes import Note, Place
    from .domain.optimization import ExactData, Generation, Optimization, OtherTeam, Progress
    from .domain.options import DataFrameLike, Options, ScenarioOptions
    from .domain.plant import AgainstPlant, Calibration, IfSlowCycles, PaybackOdds
    from .domain.reading import Meaning, ReadAs, Reading, SheetReading, Upload
    from .domain.record import Answer
    from .domain.risk import InputDoubt, Risk
    from .domain.scenario import Scenario
    from .domain.statistics import (
        Compared,
        Comparison,
        Diagnosis,
        IndependenceTest,
        PublishedComparison,
        Sample,
    )
    from .domain.studies import Findings, FrontierPoint, Improvement, Point, Sweep
    from .domain.upgrade import Upgrade
    from .domain.upgrades import BudgetPoint, Effect, UpgradeValue
    from .domain.worth import Worth
    from .inputs.scenario import DesignLike, ScenarioLike, load_scenario
    from .storage.result import Result, load_result

__all__ = [
    "AgainstPlant",
    "Answer",
    "Assumption",
    "Bottleneck",
    "BudgetPoint",
    "Buffer",
    "BufferContent",
    "Calibration",
    "Capacity",
    "Case",
    "Change",
    "Check",
    "Client",
    "Compared",
    "Comparison",
    "Cost",
    "CostTerms",
    "DataFrameLike",
    "Description",
    "Design",
    "DesignLike",
    "Diagnosis",
    "EachAlone",
    "Effect",
    "ExactData",
    "Findings",
    "Fit",
    "FrontierPoint",
    "Generation",
    "Histogram",
    "IfSlowCycles",
    "Improvement",
    "IndependenceTest",
    "InputDoubt",
    "Interval",
    "Line",
    "Log",
    "Loss",
    "Meaning",
    "MissingExtra",
    "ModelMismatch",
    "Note",
    "Optimization",
    "Options",
    "OtherTeam",
    "Output",
    "Outputs",
    "PalletloopError",
    "PaybackOdds",
    "PaybackRange",
    "Place",
    "Point",
    "Progress",
    "PublishedComparison",
    "RateCheck",
    "ReadAs",
    "Reading",
    "RecommendedRun",
    "RepairLoop",
    "RequestRefused",
    "Result",
    "Return",
    "Risk",
    "RowGroup",
    "RunPlan",
    "Sample",
    "Scenario",
    "ScenarioError",
    "ScenarioLike",
    "ScenarioOptions",
    "SearchStopped",
    "ServiceError",
    "ServiceUnavailable",
    "SheetReading",
    "Simulation",
    "Station",
    "StationDescription",
    "StationFit",
    "StationShares",
    "StopKind",
    "StorageError",
    "SuggestedRun",
    "Sweep",
    "Team",
    "TeamDescription",
    "TeamLoad",
    "Time",
    "Upgrade",
    "UpgradeValue",
    "Upload",
    "Worth",
    "load_result",
    "load_scenario",
]


def __getattr__(name: str) -> Any:
    """Names load on first use, so that `palletloop --help` need not wait for NumPy and requests."""
    from pkgutil import iter_modules

    domain = (f"domain.{found.name}" for found in iter_modules([f"{__path__[0]}/domain"]))
    for module in (*domain, "inputs.scenario", "storage.result", "client") if name in __all__ else ():
        if found := getattr(import_module(f".{module}", __name__), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
