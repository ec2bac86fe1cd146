"""What the thesis could not afford: long runs of every winner, and many seeds."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import comb
from statistics import fmean, median, stdev
from typing import Any

from ..client import Client
from ..domain.answers import Cost
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.optimization import Generation
from ..inputs.scenario import load_scenario
from ..report.spreadsheets import Value
from ..report.tables import spaced
from . import printed
from .exhibits import Chapter, Table
from .printed import Key
from .searches import PROBLEMS, Histories, keys_of, run_pairs

_LONG_RUN: Document = {
    "length": 1.25e6,
    "warmup": 2e4,
    "replications": 16,
    "control_variate": True,
    "seed": 1994,
}
_SMALL_BUFFERS = Key(system=1, penalty=1, simulation_seed=2, run="GA2")  # where the models differ
_PENALTY = 10  # for the many seeds
_FIRST_SEED = 101
TrueCosts = dict[tuple[str, Key], Cost]  # by whose winner it is, "printed" or "ours", and by search


def _long_run(
    client: Client, system: int, penalty: int, designs: Iterable[Design], **changes: Any
) -> dict[Design, Cost]:
    costs = client.cost_batch(
        f"thesis-{system}", dict.fromkeys(designs), penalty=penalty, **_LONG_RUN | changes
    )
    return {cost.design: cost for cost in costs}


def _hybrid_design(client: Client, system: int, penalty: int) -> Design:
    found = client.optimize(f"thesis-{system}", penalty=penalty, uniform_buffers=False)
    if found.interrupted:
        raise KeyboardInterrupt
    return found.design


def true_costs(
    client: Client, ours: Histories, hybrid: bool, on_progress: Callable[[float], None]
) -> Chapter:
    """Return what the printed winners, ours and perhaps the `hybrid` search's cost over a long run."""
    theirs, true, savings = printed.winners(), TrueCosts(), []
    headings = ["Believed cost", "Long-run rate", "Long-run cost", "Low", "High"]
    each: list[list[Value]] = [["System", "Penalty", "Seed", "Run", "Whose", *headings]]
    best: list[list[Value]] = [["System", "Penalty", "Liu and Sanders", "Best printed", "Best of ours"]]
    if hybrid:
        best[0] += ["Hybrid", "Its buffers", "Its pallets"]
    for done, (system, penalty) in enumerate(PROBLEMS):
        on_progress(done / len(PROBLEMS))
        keys = keys_of(system, penalty)
        believed = {("printed", key): (theirs[key].design, theirs[key].cost) for key in keys}
        believed |= {("ours", key): (ours[key][-1].design, ours[key][-1].best_cost) for key in keys}
        reference = load_scenario(f"thesis-{system}").require_design()
        hybrids = [_hybrid_design(client, system, penalty)] if hybrid else []
        winners = [design for design, _ in believed.values()]
        costs = _long_run(client, system, penalty, [*winners, reference, *hybrids])
        for (whose, key), (design, belief) in believed.items():
            true[whose, key] = costs[design]
            rate, total = costs[design].production_rate, costs[design].total
            each.append([*key, whose, belief, rate.mean, total.mean, total.low, total.high])
        best_printed = min(true["printed", key].cost.total for key in keys)
        best_of_ours = min(true["ours", key].cost.total for key in keys)
        best.append([system, penalty, costs[reference].cost.total, best_printed, best_of_ours])
        for design in hybrids:
            best[-1] += [costs[design].cost.total, spaced(design), design.pallets]
            savings.append(1 - costs[design].cost.total / best_printed)
    best_title = "The lowest long-run cost of each problem, over 2·10⁷ s on common random numbers"
    each_title = "Each of the 80 printed winners and of ours, over the same long run"
    tables = [
        Table("long-run-best", best_title, best),
        Table("long-run-all", each_title, each, is_folded=True),
    ]
    return Chapter("What the winners really cost", list(_findings_on_costs(ours, true, savings)), tables)


def _findings_on_costs(ours: Histories, true: TrueCosts, savings: list[float]) -> Iterator[str]:
    theirs = printed.winners()
    gaps = [theirs[key].rate - true["printed", key].production_rate.mean for key in theirs]
    yield (
        "Over the 80 printed designs, the printed rate minus our long-run rate has a mean of "
        f"{fmean(gaps):.4f} and a deviation of {stdev(gaps):.4f}."
    )
    for penalty in printed.PENALTIES:
        keys = [key for key in theirs if key.penalty == penalty]
        their_ratios = [true["printed", key].cost.total / theirs[key].cost for key in keys]
        our_ratios = [true["ours", key].cost.total / ours[key][-1].best_cost for key in keys]
        yield (
            f"At ${penalty} a unit, a printed winner really costs a median {median(their_ratios):.2f} times "
            f"its printed cost (at most {max(their_ratios):.1f}); ours cost {median(our_ratios):.2f} times "
            f"what their searches believed (at most {max(our_ratios):.1f})."
        )
    yield (
        f"The known difference: for system 1 with buffers of 1 and 12 pallets the thesis prints a rate of "
        f"{theirs[_SMALL_BUFFERS].rate:.3f}, and this model gives "
        f"{true['printed', _SMALL_BUFFERS].production_rate.mean:.3f}."
    )
    if savings:
        yield (
            f"The hybrid's designs cost {min(savings):.0%} to {max(savings):.0%} less in the long run than "
            "the best printed design of each table."
        )


def sign_test(wins: int, losses: int) -> float:
    """Return the two-sided chance of so uneven a score between equals."""
    games = wins + losses
    return min(1.0, 2 * sum(comb(games, count) for count in range(min(wins, losses) + 1)) / (1 << games))


def _winners(client: Client, engine: str, system: int, seed: int) -> list[Generation]:
    return [history[-1] for history in run_pairs(client, engine, system, _PENALTY, seed, [seed])]


def many_seeds(client: Client, engine: str, seeds: int, on_progress: Callable[[float], None]) -> Chapter:
    """Return the mGA's score against the GA. No two pairs share a seed, so they are independent."""
    rows: list[list[Value]] = [
        ["System", "Cost", "Median GA", "Median mGA", "mGA wins", "mGA loses", "Sign test p"]
    ]
    each: list[list[Value]] = [["System", "Seed", "Believed GA", "Believed mGA", "True GA", "True mGA"]]
    scores, numbers = {"believed": [0, 0], "true": [0, 0]}, range(_FIRST_SEED, _FIRST_SEED + seeds)
    for system in printed.SYSTEMS:
        on_progress((system - 1) / len(printed.SYSTEMS))
        pairs = client.dispatcher.each(partial(_winners, client, engine, system), numbers)
        costs = _long_run(
            client, system, _PENALTY, (last.design for pair in pairs for last in pair), replications=8
        )
        believed = [[last.best_cost for last in pair] for pair in pairs]
        true = [[costs[last.design].cost.total for last in pair] for pair in pairs]
        each += [[system, seed, *believed[index], *true[index]] for index, seed in enumerate(numbers)]
        for kind, totals in (("believed", believed), ("true", true)):
            wins, losses = sum(mga < ga for ga, mga in totals), sum(mga > ga for ga, mga in totals)
            rows.append(
                [system, kind, *map(median, zip(*totals, strict=True)), wins, losses, sign_test(wins, losses)]
            )
            scores[kind] = [scores[kind][0] + wins, scores[kind][1] + losses]
    findings = []
    for kind, (wins, losses) in scores.items():
        chance = sign_test(wins, losses)
        verdict = "cannot be told from"
        if chance < 0.05:
            verdict = "beats" if wins > losses else "loses to"
        findings.append(
            f"In {kind} cost the mGA {verdict} the GA: it wins {wins} and loses {losses} of {len(each) - 1} "
            f"pairs ({seeds} seeds for each system at ${_PENALTY} a unit; sign test p = {chance:.2g})."
        )
    tables = [
        Table("mga-against-ga", f"The mGA against the GA over {seeds} seeds", rows),
        Table("mga-against-ga-pairs", "Each pair", each, is_folded=True),
    ]
    return Chapter("Does the mGA beat the GA?", findings, tables)
