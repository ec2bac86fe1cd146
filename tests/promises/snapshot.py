"""What a program can rely on. At a release, `python -m tests.promises.snapshot` writes it to `release/`."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import palletloop
from palletloop.cli import app
from tests.lines import SCENARIO

RELEASE = Path(__file__).with_name("release")
# Rules of thumb and words may improve, and `hybrid` may find better designs.
FREE = ("warnings", "notes", "bottleneck", "suggested_run", "work_per_product")


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for own in command.params for flag in own.opts + own.secondary_opts)
        for name, command in commands.items()
    }


def _arguments(function):
    own = inspect.signature(function).parameters.values()
    return {
        "positional": [item.name for item in own if item.kind == item.POSITIONAL_OR_KEYWORD],
        "keywords": sorted(
            item.name if item.kind == item.KEYWORD_ONLY else "**"
            for item in own
            if item.kind > item.VAR_POSITIONAL
        ),
        "required": sorted(item.name for item in own if item.default is item.empty and item.kind % 2),
    }


def _members(kind):
    names = {name for name in dir(kind) if not name.startswith("_")} - set(dir(Exception))
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    members = {name: getattr(kind, name, None) for name in [*sorted(names), "__init__"]}
    is_code = lambda member: inspect.isfunction(member) or inspect.ismethod(member)  # noqa: E731
    return {name: _arguments(member) if is_code(member) else {} for name, member in members.items()}


def exports():
    found = {name: getattr(palletloop, name) for name in palletloop.__all__}
    return {
        name: _members(own) if inspect.isclass(own) else {"()": _arguments(own)}
        for name, own in found.items()
        if callable(own)  # not a union of types
    }


def answers(client):
    run = {"length": 4000, "warmup": 500, "replications": 4, "seed": 7}
    erratic = {"distribution": "lognormal", "mean": 5, "sd": 2}
    varied = SCENARIO | {
        "line": {"stations": [own | {"cycle_time": erratic} for own in SCENARIO["line"]["stations"]]}
    }
    designs = [palletloop.Design([size] * 10, pallets) for size, pallets in ((1, 20), (3, 25), (9, 6))]
    documents = {
        "simulate": client.simulate(SCENARIO, trace=20, **run).document,
        "cost": client.cost(varied, release="singulated", control_variate=True, **run).document,
        "preset": client.cost("thesis-2").document,
        "batch": [cost.document for cost in client.cost_batch("thesis-5", designs, **run)],
        "compare": client.compare("thesis-3", designs, **run).document,
        "mga": client.optimize("thesis-4", algorithm="mga", population=20, generations=4).document["history"],
    }
    return json.loads(
        json.dumps(documents), object_hook=lambda own: {key: own[key] for key in own if key not in FREE}
    )


if __name__ == "__main__":
    with palletloop.Client() as connected:
        for part, content in {"flags": flags(), "exports": exports(), "answers": answers(connected)}.items():
            (RELEASE / f"{part}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")
    (RELEASE / "openapi.yaml").write_bytes((RELEASE.parents[2] / "openapi.yaml").read_bytes())
