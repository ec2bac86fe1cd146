"""Chapter 5 and appendix A: the 80 searches, and minimum cost against maximum throughput."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from statistics import median

from ..client import Client
from ..domain.optimization import Generation
from ..inputs.scenario import load_scenario
from ..report import plots
from ..report.spreadsheets import Value
from ..report.tables import spaced
from ..search.genetic import GeneticSearch, Together
from ..studies.optimize.driver import Driver
from ..studies.optimize.problem import Problem
from . import printed
from .exhibits import Chapter, Figure, Table
from .printed import PENALTIES, RUNS, SIMULATION_SEEDS, SYSTEMS, Key

Histories = dict[Key, list[Generation]]
PROBLEMS = list(product(SYSTEMS, PENALTIES))
_COLOURS = ("#8fbfe6", plots.BLUE, "#f0b97d", plots.ORANGE)
_COST_ROUNDING = 0.25
_SOURCES = ("Printed", "Our")


def run_pairs(
    client: Client, engine: str, system: int, penalty: int, simulation_seed: int, search_seeds: Iterable[int]
) -> list[list[Generation]]:
    """Return the histories of a GA and then its mGA, from one population, for each search seed."""
    problem = Problem(
        client, load_scenario(f"thesis-{system}", penalty=penalty, seed=simulation_seed), engine
    )
    searches = [
        GeneticSearch(problem.space, problem.scenario_run(), seed, modified=modified)
        for seed in search_seeds
        for modified in (False, True)
    ]
    Driver(problem).drive(Together(searches))
    return [search.history for search in searches]


def run_all(client: Client, engine: str) -> Histories:
    groups = list(product(SYSTEMS, PENALTIES, SIMULATION_SEEDS))
    found = client.dispatcher.each(
        lambda group: run_pairs(client, engine, *group, search_seeds=(1, 2)), groups
    )
    return {
        Key(*group, run): history
        for group, histories in zip(groups, found, strict=True)
        for run, history in zip(RUNS, histories, strict=True)
    }


def keys_of(system: int, penalty: int) -> list[Key]:
    return [Key(system, penalty, seed, run) for seed in SIMULATION_SEEDS for run in RUNS]


def searches(client: Client, ours: Histories) -> Chapter:
    """Return tables 5.1 to 5.10, their figures, and appendix A."""
    chapter = Chapter("The 80 searches", [_finding_on_printed_costs(client), _finding_on_ranges(ours)])
    for number, (system, penalty) in enumerate(PROBLEMS, 1):
        keys, problem = keys_of(system, penalty), f"system {system}, ${penalty} a unit"
        title = f"Table 5.{number}. Winners for {problem}"
        chapter.tables.append(Table(f"table-5.{number}", title, _winner_rows(keys, ours)))
        for seed in SIMULATION_SEEDS:
            name = f"5.{2 * number - 2 + seed}"
            title = f"Figure {name}. GA and mGA for {problem}, simulation seed {seed}"
            png = _figure([key for key in keys if key.simulation_seed == seed], ours)
            chapter.figures.append(Figure(f"figure-{name}", title, png))
    chapter.tables += [_appendix(number, *problem, ours) for number, problem in enumerate(PROBLEMS, 1)]
    return chapter


def _winner_rows(keys: Sequence[Key], ours: Histories) -> list[list[Value]]:
    headings = [f"{source} {what}" for source in _SOURCES for what in ("buffers", "pallets", "rate", "cost")]
    rows: list[list[Value]] = [["Seed", "Run", *headings]]
    for key in keys:
        theirs, last = printed.winners()[key], ours[key][-1]
        row: list[Value] = [key.simulation_seed, key.run]
        row += [spaced(theirs.design), theirs.design.pallets, theirs.rate, theirs.cost]
        row += [spaced(last.design), last.design.pallets, last.best_rate, last.best_cost]
        rows.append(row)
    return rows


def _finding_on_printed_costs(client: Client) -> str:
    theirs, unmatched = printed.winners(), []
    for key, winner in theirs.items():
        priced = client.cost(
            f"thesis-{key.system}", winner.design, production_rate=winner.rate, penalty=key.penalty
        )
        if abs(priced.cost.total - winner.cost) > _COST_ROUNDING:
            unmatched.append(winner)
    return (
        f"Given their printed rates, {len(theirs) - len(unmatched)} of the {len(theirs)} printed costs "
        f"recompute to ${_COST_ROUNDING}. Errata explain {sum(bool(winner.erratum) for winner in unmatched)} "
        f"of the other {len(unmatched)}."
    )


def _finding_on_ranges(ours: Histories) -> str:
    theirs, apart = printed.winners(), []
    for number, problem in enumerate(PROBLEMS, 1):
        printed_costs = [theirs[key].cost for key in keys_of(*problem)]
        our_costs = [ours[key][-1].best_cost for key in keys_of(*problem)]
        if max(our_costs) < min(printed_costs):
            apart.append(f" In table 5.{number} ours are all lower.")
        elif min(our_costs) > max(printed_costs):
            apart.append(f" In table 5.{number} ours are all higher.")
    ratio = median(ours[key][-1].best_cost / theirs[key].cost for key in theirs)
    return (
        f"Our winners' costs overlap the printed range in {len(PROBLEMS) - len(apart)} of the "
        f"{len(PROBLEMS)} tables. Search by search, ours is a median {ratio:.2f} times the printed "
        f"one.{''.join(apart)}"
    )


def _figure(keys: Sequence[Key], ours: Histories) -> bytes:
    axes = plots.new_axes("Generation (solid: ours, dotted: printed)", "Lowest cost")
    for key, colour in zip(keys, _COLOURS, strict=True):
        axes.plot([step.best_cost for step in ours[key]], color=colour, label=key.run)
        axes.plot([cost or math.nan for cost in printed.histories()[key]], ":", color=colour)
    axes.legend(ncols=4, frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1))
    return plots.png(axes)


def _appendix(number: int, system: int, penalty: int, ours: Histories) -> Table:
    keys = keys_of(system, penalty)
    headings = [f"{source} {key.run}, seed {key.simulation_seed}" for key in keys for source in _SOURCES]
    rows: list[list[Value]] = [["Generation", *headings]]
    for generation in range(len(ours[keys[0]])):
        row: list[Value] = [generation]
        for key in keys:
            row += [printed.histories()[key][generation], ours[key][generation].best_cost]
        rows.append(row)
    title = (
        f"Appendix A, table {number}. Each generation's lowest cost for system {system}, ${penalty} a unit"
    )
    return Table(f"appendix-a.{number}", title, rows, is_folded=True)


def against_throughput(client: Client, engine: str, ours: Histories) -> Chapter:
    """Return tables 5.11 and 5.12."""
    chapter, wins = Chapter("Minimum cost against maximum throughput"), []
    headings = [f"{source} {what}" for what in ("GA", "mGA", "Liu and Sanders") for source in _SOURCES]
    for name, penalty in zip(("5.11", "5.12"), PENALTIES, strict=True):
        rows: list[list[Value]] = [["System", "Seed", *headings]]
        for system, seed in product(SYSTEMS, SIMULATION_SEEDS):
            costs = {run: ours[Key(system, penalty, seed, run)][-1].best_cost for run in RUNS}
            ga, mga = min(costs["GA1"], costs["GA2"]), min(costs["mGA1"], costs["mGA2"])
            liu = client.cost(f"thesis-{system}", penalty=penalty, seed=seed, replications=1, engine=engine)
            their_ga, their_mga, their_liu = printed.AGAINST_THROUGHPUT[penalty][system - 1][
                3 * seed - 3 : 3 * seed
            ]
            rows.append([system, seed, their_ga, ga, their_mga, mga, their_liu, liu.cost.total])
            wins.append(mga < liu.cost.total)
        title = (
            f"Table {name}. The better of two searches against Liu and Sanders's design, ${penalty} a unit"
        )
        chapter.tables.append(Table(f"table-{name}", title, rows))
    chapter.findings.append(
        f"On the thesis's short run, our mGA costs less than Liu and Sanders's design in {sum(wins)} of "
        f"{len(wins)} cases."
    )
    return chapter
