"""What a program can rely on. At a release, `python -m tests.promises.snapshot NAME` writes it to a folder.

Write the release's `program.py` there first: what it prints is kept too.
"""

import dataclasses
import inspect
import json
import subprocess
import sys
import tempfile
import typing
from inspect import Parameter
from pathlib import Path

import typer

import palletloop
from palletloop.cli import app
from tests.lines import SCENARIO, WITH_MACHINES

RELEASES = Path(__file__).with_name("releases")
# Rules of thumb and words may improve, and `hybrid` may find better designs.
FREE = ("warnings", "notes", "all_notes", "description", "bottleneck", "suggested_run", "work_per_product")
RUN = {"length": 4000, "warmup": 500, "replications": 4, "seed": 7}


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for option in command.params for flag in option.opts + option.secondary_opts)
        for name, command in commands.items()
    }


def _arguments(function):
    parameters = inspect.signature(function).parameters.values()
    positional = [item for item in parameters if item.kind == Parameter.POSITIONAL_OR_KEYWORD]
    keywords = [item for item in parameters if item.kind == Parameter.KEYWORD_ONLY]
    any_keyword = ["**" for item in parameters if item.kind == Parameter.VAR_KEYWORD]
    return {
        "positional": [item.name for item in positional],
        "keywords": sorted([item.name for item in keywords] + any_keyword),
        "required": sorted(item.name for item in positional + keywords if item.default is item.empty),
    }


def _members(kind):
    """Return the arguments of each public method of a class, and {} for each other member."""
    if typing.is_typeddict(kind):
        return {key: {} for key in sorted(kind.__annotations__)}
    names = {name for name in dir(kind) if not name.startswith("_")} - set(dir(Exception))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    members = {}
    for name in [*sorted(names), "__init__"]:
        member = getattr(kind, name, None)
        is_code = inspect.isfunction(member) or inspect.ismethod(member)
        members[name] = _arguments(member) if is_code else {}
    return members


def exports():
    found = {}
    for name in palletloop.__all__:
        exported = getattr(palletloop, name)
        if inspect.isclass(exported):
            found[name] = _members(exported)
        elif callable(exported):  # not a union of types
            found[name] = {"()": _arguments(exported)}
    return found


def answers(client):
    """Return seeded answers, without what is `FREE`. Only add to these: older releases hold fewer."""
    erratic = {"distribution": "lognormal", "mean": 5, "sd": 2}
    stations = [station | {"cycle_time": erratic} for station in SCENARIO["line"]["stations"]]
    varied = SCENARIO | {"line": {"stations": stations}}
    designs = [palletloop.Design([size] * 10, pallets) for size, pallets in ((1, 20), (3, 25), (9, 6))]
    compiled = RUN | {"engine": "compiled"}
    advice = client.advise(WITH_MACHINES, **RUN)
    documents = {
        "simulate": client.simulate(SCENARIO, trace=20, **RUN).document,
        "cost": client.cost(varied, release="singulated", control_variate=True, **RUN).document,
        "preset": client.cost("thesis-2").document,
        "batch": [cost.document for cost in client.cost_batch("thesis-5", designs, **RUN)],
        "compare": client.compare("thesis-3", designs, **RUN).document,
        "mga": client.optimize("thesis-4", algorithm="mga", population=20, generations=4).document["history"],
        "machines": client.simulate(WITH_MACHINES, **compiled).document,
        "open": client.cost(SCENARIO, {"buffers": [0, 3, 2]}, layout="open", **compiled).document,
        "uncertain": client.cost(SCENARIO, uncertainty="30%", **compiled).document,
        "advice": {f"{step.change} {step.station}": step.to_dict() for step in advice if step.station},
        "sweep": client.sweep(WITH_MACHINES, "machines", station="Test", **RUN).to_dict(),
    }
    return json.loads(json.dumps(documents), object_hook=_without_free_keys)


def _without_free_keys(document):
    return {key: value for key, value in document.items() if key not in FREE}


def program_output(release, url, folder):
    """Run a release's program in a folder, and return the JSON that it prints."""
    command = [sys.executable, release.resolve() / "program.py", url]
    ended = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


def write(release):
    with palletloop.Client() as client, tempfile.TemporaryDirectory() as folder:
        parts = {"flags": flags(), "exports": exports(), "answers": answers(client)}
        parts["program"] = program_output(release, client.url, folder)
    for part, content in parts.items():
        (release / f"{part}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")
    project = Path(palletloop.__file__).parents[2]
    (release / "openapi.yaml").write_bytes((project / "openapi.yaml").read_bytes())


if __name__ == "__main__":
    write(RELEASES / sys.argv[1])
