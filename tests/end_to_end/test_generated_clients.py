"""Clients that are generated from openapi.yaml get, on every route, what a plain request gets."""

import json
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
import requests
import yaml

from tests.lines import DESIGN, LINE, exponential
from tests.programs import needs, output_of
from tests.servers import ROOT, Service
from tests.specs import Spec

pytestmark = pytest.mark.slow
GENERATORS = Path(__file__).with_name("generators")
SPEC_FILE = ROOT / "openapi.yaml"
TOKEN = "s3cret-token"
NUMBERED = {
    "line": {"stations": [*LINE["stations"][:2], {"name": 30, "cycle_time": exponential(5), "mtbf": None}]},
    "design": DESIGN,
    "run": {"seed": str(2**63 - 1)},
    "engine": "compiled",
    "trace": {"length": 30},
}
REFUSED = {"line": LINE, "design": DESIGN | {"pallets": 99}}


class Call(NamedTuple):
    path: str
    route: dict
    body: dict | None
    status: int
    answer: dict


@pytest.fixture(scope="module")
def spec():
    return Spec(yaml.load(SPEC_FILE.read_text("utf-8"), yaml.CSafeLoader))


@pytest.fixture(scope="module")
def service():
    with Service(token=TOKEN, log_level="error") as service:
        yield service


@pytest.fixture(scope="module")
def calls(spec, service):
    """Return a call for each route's example, one with awkward values and one that is refused."""

    def call(path, body, status=200):
        ((method, route),) = spec["paths"][path].items()
        headers = {"Authorization": f"Bearer {TOKEN}"}
        answer = requests.request(method, service.url + path, json=body, headers=headers)
        assert answer.status_code == status, answer.text
        return Call(path, route, body, status, answer.json())

    examples = {path: request["example"] for path, request in spec.requests().items()}
    every_route = [call(path, examples.get(path)) for path in spec["paths"]]
    return [*every_route, call("/simulate", NUMBERED), call("/simulate", REFUSED, status=422)]


def test_python(service, calls, tmp_path):
    tools = str(tmp_path / "tools")
    output_of(
        *(sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "--target", tools),
        *("--requirement", GENERATORS / "requirements.txt"),
    )
    (tmp_path / "config.json").write_text('{"post_hooks": []}')  # they only format the code
    output_of(
        *(sys.executable, "-m", "openapi_python_client", "generate", "--path", SPEC_FILE, "--meta", "none"),
        *("--config", "config.json", "--output-path", "generated", "--fail-on-warning"),
        folder=tmp_path,
        PYTHONPATH=tools,
    )
    listed = [
        {"module": f"{call.route['tags'][0]}.{call.route['operationId']}", "body": call.body}
        for call in calls
    ]
    (tmp_path / "calls.json").write_text(json.dumps(listed))
    program = shutil.copy(GENERATORS / "call_routes.py", tmp_path)
    printed = output_of(
        sys.executable, program, service.url, TOKEN, "calls.json", folder=tmp_path, PYTHONPATH=tools
    )
    assert json.loads(printed) == [call.answer for call in calls]


def in_typescript(spec, call):
    """Return a statement that makes the call. The compiler checks the types of its body and its answer."""
    request = f'client.GET("{call.path}")'
    if call.body:
        body = spec.with_defaults(spec.requests()[call.path]["schema"], call.body)  # the types demand them
        request = f'client.POST("{call.path}", {{ body: {json.dumps(body)} }})'
    member = "data" if call.status == 200 else "error"
    return f"""{{
      const answer = (await {request}).{member};
      const expected: typeof answer = {json.dumps(call.answer)};
      answers.push(answer);
    }}"""


@needs("node", "npm")
def test_typescript(spec, service, calls, tmp_path):
    def run_tool(name, *arguments):
        output_of("npm", "exec", "--no", "--", name, *arguments, folder=tmp_path)

    for name in ("package.json", "package-lock.json"):
        shutil.copy(GENERATORS / name, tmp_path)
    output_of("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", folder=tmp_path)
    run_tool("openapi-typescript", SPEC_FILE, "--output", "schema.d.ts")
    options = {"baseUrl": service.url, "headers": {"Authorization": f"Bearer {TOKEN}"}}
    statements = [
        'import createClient from "openapi-fetch";',
        'import type { paths } from "./schema.js";',
        f"const client = createClient<paths>({json.dumps(options)});",
        "const answers: unknown[] = [];",
        *(in_typescript(spec, call) for call in calls),
        "console.log(JSON.stringify(answers));",
    ]
    (tmp_path / "calls.ts").write_text("\n".join(statements))
    run_tool("tsc", "--strict", "--target", "es2022", "--module", "nodenext", "calls.ts")
    assert json.loads(output_of("node", "calls.js", folder=tmp_path)) == [call.answer for call in calls]
