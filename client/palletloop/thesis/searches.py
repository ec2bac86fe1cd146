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
from ..search.budget import Budget
from ..search.genetic import GeneticSearch
from ..search.journal import Journal
from ..search.together import Together
from ..studies.optimize.driver import Driver
from ..studies.optimize.problem import Problem
from . import printed
from .exhibits import Chapter, Figure, Table
from .printed import PENALTIES, RUNS, SIMULATION_SEEDS, SYSTEMS, Key

Histories = dict[Key, list[Generation]]
PROBLEMS = list(product(SYSTEMS, PENALTIES))
_COLOURS = ("#8fbfe6", plots.BLUE, "#f0b97d", plots.ORANGE)
_COST_ROUNDING = 0.25


def run_pairs(
    client: Client, engine: str, system: int, penalty: int, simulation_seed: int, search_seeds: Iterable[int]
) -> list[list[Generation]]:
    """A GA and then its mGA, from the same population, for each search seed."""
    problem = Problem(
        client, load_scenario(f"thesis-{system}", penalty=penalty, seed=simulation_seed), engine
    )
    searches = [
        GeneticSearch(problem.space, problem.scenario_run(), seed, modified=modified)
        for seed in search_seeds
        for modified in (False, True)
    ]
    Driver(problem, Journal(), Budget(problem.pace, math.inf), None).drive(Together(searches), lambda _: None)
    return [search.history for search in searches]


def run_all(client: Client, engine: str) -> Histories:
    groups = list(product(SYSTEMS, PENALTIES, SIMULATION_SEEDS))
    found = client.dispatcher.each(lambda group: run_pairs(client, engine, *group, (1, 2)), groups)
    return {
        Key(*group, run): history
        for group, own in zip(groups, found, strict=True)
        for run, history in zip(RUNS, own, strict=True)
    }


def keys_of(system: int, penalty: int) -> list[Key]:
    return [Key(system, penalty, seed, run) for seed in SIMULATION_SEEDS for run in RUNS]


def searches(client: Client, ours: Histories) -> Chapter:
    chapter, theirs, apart = Chapter("The 80 searches"), printed.winners(), []
    for number, (system, penalty) in enumerate(PROBLEMS, 1):
        keys, problem = keys_of(system, penalty), f"system {system}, ${penalty} a unit"
        rows: list[list[Value]] = [
            [
                "Seed",
                "Run",
                *(
                    f"{who} {what}"
                    for who in ("Printed", "Our")
                    for what in ("buffers", "pallets", "rate", "cost")
                ),
            ]
        ]
        for key in keys:
            old, new = theirs[key], ours[key][-1]
            rows.append(
                [
                    *(
                        key.simulation_seed,
                        key.run,
                        spaced(old.design),
                        old.design.pallets,
                        old.rate,
                        old.cost,
                    ),
                    *(spaced(new.design), new.design.pallets, new.best_rate, new.best_cost),
                ]
            )
        chapter.tables.append(Table(f"table-5.{number}", f"Table 5.{number}. Winners for {problem}", rows))
        old_costs, new_costs = [theirs[key].cost for key in keys], [ours[key][-1].best_cost for key in keys]
        if min(old_costs) > max(new_costs) or min(new_costs) > max(old_costs):
            apart.append(
                f" In table 5.{number} ours are all "
                f"{'lower' if min(old_costs) > max(new_costs) else 'higher'}."
            )
        for seed in SIMULATION_SEEDS:
            name = f"5.{2 * number - 2 + seed}"
            title = f"Figure {name}. GA and mGA for {problem}, simulation seed {seed}"
            chapter.figures.append(
                Figure(
                    f"figure-{name}",
                    title,
                    _figure([key for key in keys if key.simulation_seed == seed], ours),
                )
            )
    chapter.tables += [_appendix(number, *problem, ours) for number, problem in enumerate(PROBLEMS, 1)]

    def matches(key: Key) -> bool:
        row = theirs[key]
        priced = client.cost(
            f"thesis-{key.system}", row.design, production_rate=row.rate, penalty=key.penalty
        )
        return abs(priced.cost.total - row.cost) <= _COST_ROUNDING

    others = [key for key in theirs if not matches(key)]
    ratio = median(ours[key][-1].best_cost / theirs[key].cost for key in theirs)
    chapter.findings += [
        f"Given their printed rates, {len(theirs) - len(others)} of the {len(theirs)} printed costs "
        f"recompute to ${_COST_ROUNDING}. Errata explain {sum(bool(theirs[key].erratum) for key in others)} "
        f"of the other {len(others)}.",
        f"Our winners' costs overlap the printed range in {len(PROBLEMS) - len(apart)} of the "
        f"{len(PROBLEMS)} tables. Search by search, ours is a median {ratio:.2f} times the printed "
        f"one.{''.join(apart)}",
    ]
    return chapter


def _figure(keys: Sequence[Key], ours: Histories) -> bytes:
    axes = plots.new_axes("Generation (solid: ours, dotted: printed)", "Lowest cost")
    for key, colour in zip(keys, _COLOURS, strict=True):
        axes.plot([step.best_cost for step in ours[key]], color=colour, label=key.run)
        axes.plot([cost or math.nan for cost in printed.histories()[key]], ":", color=colour)
    axes.legend(ncols=4, frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1))
    return plots.png(axes)


def _appendix(number: int, system: int, penalty: int, ours: Histories) -> Table:
    keys = keys_of(system, penalty)
    rows: list[list[Value]] = [
        [
            "Generation",
            *(f"{who} {key.run}, seed {key.simulation_seed}" for key in keys for who in ("Printed", "Our")),
        ]
    ]
    for step in range(len(ours[keys[0]])):
        rows.append(
            [
                step,
                *(
                    cost
                    for key in keys
                    for cost in (printed.histories()[key][step], ours[key][step].best_cost)
                ),
            ]
        )
    title = (
        f"Appendix A, table {number}. Each generation's lowest cost for system {system}, ${penalty} a unit"
    )
    return Table(f"appendix-a.{number}", title, rows, is_folded=True)


def against_throughput(client: Client, engine: str, ours: Histories) -> Chapter:
    chapter, wins = Chapter("Minimum cost against maximum throughput"), []
    for name, penalty in zip(("5.11", "5.12"), PENALTIES, strict=True):
        rows: list[list[Value]] = [
            [
                "System",
                "Seed",
                *(f"{who} {what}" for what in ("GA", "mGA", "Liu and Sanders") for who in ("Printed", "Our")),
            ]
        ]
        for system, seed in product(SYSTEMS, SIMULATION_SEEDS):
            own = [
                min(ours[Key(system, penalty, seed, kind + search)][-1].best_cost for search in "12")
                for kind in ("GA", "mGA")
            ]
            own.append(
                client.cost(
                    f"thesis-{system}", penalty=penalty, seed=seed, replications=1, engine=engine
                ).cost.total
            )
            theirs = printed.AGAINST_THROUGHPUT[penalty][system - 1][3 * seed - 3 : 3 * seed]
            rows.append([system, seed, *(cost for pair in zip(theirs, own, strict=True) for cost in pair)])
            wins.append(own[1] < own[2])
        title = (
            f"Table {name}. The better of two searches against Liu and Sanders's design, ${penalty} a unit"
        )
        chapter.tables.append(Table(f"table-{name}", title, rows))
    chapter.findings.append(
        f"On the thesis's short run, our mGA costs less than Liu and Sanders's design in {sum(wins)} of "
        f"{len(wins)} cases."
    )
    return chapter
