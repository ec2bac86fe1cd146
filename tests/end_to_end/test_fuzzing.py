import json
import subprocess
import sys

import pytest

from tests.servers import ROOT, Service
from tests.specs import Spec

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.mark.slow
def test_schemathesis_finds_no_5xx_and_no_answer_outside_the_spec(api, tmp_path):
    (tmp_path / "closed.json").write_text(json.dumps(Spec(api.get("/openapi.json").json).closed()))
    with Service(max_work_salabim=30_000, max_work_compiled=3_000_000, log_level="error") as service:
        options = ["--checks", CHECKS, "--seed", "1", "--max-examples", "12", "--phases", "examples,fuzzing"]
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            tmp_path / "closed.json",
            "--url",
            service.url,
            *options,
        ]
        done = subprocess.run(
            [*command, "--suppress-health-check", "all"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr + service.log()
    assert f"Tested: {(ROOT / 'openapi.yaml').read_text().count('operationId:')}" in done.stdout
