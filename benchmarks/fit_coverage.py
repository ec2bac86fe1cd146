"""How often a fitted scenario's 90% range holds the true rate, over many logs of known lines."""

import tempfile
from pathlib import Path

import numpy as np

from palletloop import Client, load_scenario
from tests.logs import messy_log, simulated_stops, without_stops
from tests.servers import ROOT

LOGS = 80  # of each kind
# The line, the hours that a log covers, and the tick of its clock.
KINDS = [("thesis-2", 4, 1), ("examples/gearbox.yaml", 80, 15), ("examples/pumps.yaml", 40, 1)]


def trial(client: Client, line: str, hours: float, tick: int, folder: Path) -> list[bool]:
    scenario = load_scenario(ROOT / line if "." in line else line)
    scenario = scenario if scenario.design else scenario.replace(buffers=3, pallets=20)
    long_run = {"length": 4e6, "warmup": 2e4, "replications": 32, "seed": 0}
    truth = client.simulate(scenario, engine="compiled", **long_run).production_rate.mean
    held, errors, log = [], [], folder / "log.csv"
    for seed in range(1, LOGS + 1):
        stops, made = simulated_stops(scenario, hours, seed)
        log.write_text(messy_log(stops, seed, tick))
        rate = client.fit(log, without_stops(scenario), made=made, seed=LOGS + seed).rate
        held.append(rate.low <= truth <= rate.high)
        errors.append(rate.model / truth - 1)
    print(
        f"{line:22} {hours} h, {len(stops):,} stops: held in {np.mean(held):.0%}; "
        f"error {np.mean(errors):+.2%}, s.d. {np.std(errors):.2%}",
        flush=True,
    )
    return held


if __name__ == "__main__":
    with Client(workers=1) as service, tempfile.TemporaryDirectory() as scratch:
        held = [own for kind in KINDS for own in trial(service, *kind, Path(scratch))]
    print(f"The 90% range held the true rate in {sum(held)} of {len(held)} logs: {np.mean(held):.1%}")
