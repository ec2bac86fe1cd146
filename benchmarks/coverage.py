"""How often the 95% interval holds the true rate, with and without the control variate."""

from palletloop import Client, Scenario, load_scenario

from .problems import random_line

TRIALS = 1500


def coverage(client: Client, scenario: Scenario, **run: float) -> str:
    """Return, in words, how often each kind of interval holds the rate of a very long run."""
    design = scenario.require_design()
    (long,) = client.cost_batch(
        scenario, [design], length=2e7, warmup=1e5, replications=48, control_variate=True, seed=0
    )
    truth = long.production_rate.mean
    trials = client.dispatcher.each(
        lambda seed: (
            client.cost_batch(scenario, [design], seed=seed, control_variate=True, **run)[0].document
        ),
        range(1, TRIALS + 1),
    )
    held, squared_errors = [], []
    for key in ("plain_production_rate", "production_rate"):
        held.append(sum(trial[key]["low"] <= truth <= trial[key]["high"] for trial in trials) / TRIALS)
        squared_errors.append(sum((trial[key]["mean"] - truth) ** 2 for trial in trials))
    cut = squared_errors[0] / squared_errors[1]
    return f"plain {held[0]:.1%}, control variate {held[1]:.1%}, variance cut {cut:.1f}×"


if __name__ == "__main__":
    with Client() as service:
        lines = {f"thesis-{system}": load_scenario(f"thesis-{system}") for system in range(1, 6)}
        lines["breakdowns"] = random_line(service, 7, 5, buffers=4, pallets=21)
        for name, line in lines.items():
            print(f"{name:10} 10 × 13,000 s: {coverage(service, line)}", flush=True)
            print(
                f"{name:10} 48 × 50,000 s: {coverage(service, line, length=50_000, replications=48)}",
                flush=True,
            )
