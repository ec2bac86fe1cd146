"""A planner's script, written against this release. Never edit it: later releases must run it as it is.

It takes a service's address, works in the present folder, and prints what it found as JSON.
"""

import json
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import palletloop

URL = sys.argv[1]
RUN = {"length": "20 h", "warmup": "1 h", "replications": 4, "seed": 3}
TABLE = """Station,Cycle time (s),Availability (%),Machines,Buffer size,Remarks
Saw,28,96,1,2,new blade
Drill,55,92,2,2,
Wash,26,98,1,2,leaks
"""


def with_the_sdk(client):
    scenario = palletloop.load_scenario(
        "cell.csv", repair_time="4 min", pallets=6, required_rate="105/h", penalty=8, currency="EUR", **RUN
    )
    today = client.simulate(scenario, engine="compiled")
    larger = palletloop.Design(buffers=4, pallets=9, machines=[1, 3, 1])
    comparison = client.compare(scenario, [scenario.design, larger])
    costs = client.cost_batch(scenario, [{"buffers": [size] * 3, "pallets": 6} for size in (0, 2)])
    advice = client.advise(scenario)
    sweep = client.sweep(scenario, "mttr", "2 min,6 min", station="Drill")
    steps = []
    bounded = scenario.replace(max_buffer=7, max_pallets=15)
    best = client.optimize(bounded, algorithm="mga", population=10, generations=3, on_progress=steps.append)
    texts = [*scenario.notes, *today.warnings, *advice.warnings, *sweep.warnings, *best.notes]
    return {
        "scenario": [scenario.station_names, scenario.line["stations"][1]["machines"], scenario.currency],
        "sections": [scenario.to_dict(), scenario.run, scenario.costs["required_rate"], scenario.is_open],
        "mentions the remarks": any("Remarks" in text for text in today.warnings),
        "notes are text": all(type(text) is str for text in texts),
        "doubts": len(scenario.replace(required_rate=105).doubts),
        "capacity": client.describe(scenario).capacity.rate,
        "today": [today.production_rate.mean, [shares.blocked for shares in today.stations]],
        "larger": [str(comparison.results[1].design), comparison.results[1].rate_difference.mean],
        "costs": [[cost.feasible, cost.total.mean] for cost in costs],
        "advice": {f"{step.change} {step.station}": step.rate_gain.mean for step in advice if step.station},
        "sweep": [[point.value, point.production_rate.mean] for point in sweep.points],
        "best": [best.design.to_dict(), best.obstacle, best.search_cost],
        "last step": max(step.latest.generation for step in steps if step.latest),
    }


def refusals(client):
    found = {}
    try:
        palletloop.load_scenario("cell.csv")
    except palletloop.ScenarioError as error:
        found["names the file"] = "cell.csv" in str(error)
    try:
        client.simulate("cell.csv", repair_time=240, pallets=500)
    except palletloop.RequestRefused as refusal:
        found["too many pallets"] = [refusal.status, [field for field, _ in refusal.errors]]
    return found


def with_the_command_line():
    command = [sys.executable, "-m", "palletloop", "cost", "cell.csv", "--url", URL, "--json"]
    command += ["--repair-time", "4 min", "--pallets", "6", "--machines", "1,3,1", "--engine", "compiled"]
    command += ["--required-rate", "105/h", "--overtime-per-hour", "400", "--uncertainty", "20%"]
    for name, value in RUN.items():
        command += [f"--{name}", str(value)]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {key: answer[key] for key in ("design", "cost", "production_rate", "rate_percentiles")}


def post(path, body):
    request = Request(URL + path, json.dumps(body).encode(), {"Content-Type": "application/json"})
    try:
        with urlopen(request) as response:
            return json.load(response)
    except HTTPError as refusal:
        with refusal:
            return json.load(refusal)


def with_the_routes():
    stations = [{"cycle_time": 9, "mtbf": 600, "repair_time": 45}, {"cycle_time": 17, "machines": 2}]
    question = {"line": {"layout": "open", "stations": stations}, "design": {"buffers": [0, 3]}}
    run = {"length": 2000, "warmup": 100, "replications": 3, "seed": 5}
    simulated = post("/simulate", question | {"run": run, "engine": "compiled"})
    refused = post("/simulate", question | {"run": run | {"replications": 0}})
    return {
        "capacity": post("/describe", question)["capacity"],
        "rates": simulated["replications"],
        "warnings are text": {type(warning).__name__ for warning in simulated["warnings"]} == {"str"},
        "refused": [refused["status"], [error["field"] for error in refused["errors"]]],
    }


Path("cell.csv").write_text(TABLE)
with palletloop.Client(URL, concurrency=2) as connected:
    findings = {"sdk": with_the_sdk(connected), "refusals": refusals(connected)}
print(json.dumps(findings | {"command line": with_the_command_line(), "routes": with_the_routes()}))
