"""How often a fitted scenario's 90% range holds the true rate, over many logs of known lines."""

import tempfile
from pathlib import Path

import numpy as np

from palletloop import Client, load_scenario
from tests.logs import messy_log, simulated_stops, without_stops
from tests.servers import ROOT

LOGS = 120  # of each kind
# The line, the hours that a log covers, and the tick of its clock.
KINDS = [("thesis-2", 4, 1), ("examples/gearbox.yaml", 80, 15), ("examples/pumps.yaml", 40, 1)]


def trial(client: Client, line: str, hours: float, tick: int, folder: Path) -> np.ndarray:
    """Return, for each log, whether the range held."""
    scenario = load_scenario(ROOT / line if "." in line else line)
    scenario = scenario if scenario.design else scenario.replace(buffers=3, pallets=20)
    long_run = {"length": 4e6, "warmup": 2e4, "replications": 32, "seed": 0}
    truth = client.simulate(scenario, engine="compiled", **long_run).production_rate.mean
    checks, counts, log = [], [], folder / "log.csv"
    for seed in range(1, LOGS + 1):
        stops, made = simulated_stops(scenario, hours, seed)
        log.write_text(messy_log(stops, seed, tick))
        rate = client.fit(log, without_stops(scenario), made=made, hours=hours, seed=LOGS + seed).rate
        checks.append((rate.low, rate.model, rate.high, rate.differs))
        counts.append(len(stops))
    low, model, high, differs = np.array(checks).T
    held, errors = (low <= truth) & (truth <= high), model / truth - 1
    print(
        f"{line:22} {hours} h, {np.mean(counts):,.0f} stops: held in {held.mean():.0%}, too high in "
        f"{np.mean(low > truth):.0%}, too low in {np.mean(high < truth):.0%}; error {errors.mean():+.1%}, "
        f"s.d. {errors.std():.1%}; said to differ from the plant in {differs.mean():.0%}",
        flush=True,
    )
    return held


if __name__ == "__main__":
    with Client(workers=1) as service, tempfile.TemporaryDirectory() as scratch:
        held = np.concatenate([trial(service, *kind, Path(scratch)) for kind in KINDS])
    print(f"The 90% range held the true rate in {held.sum()} of {len(held)} logs: {held.mean():.1%}")
