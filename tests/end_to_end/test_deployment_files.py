import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from palletloop import Client
from palletloop_service.web.settings import Settings
from tests.servers import ROOT

HADOLINT = shutil.which("hadolint", path=Path(sys.executable).parent)
MANIFESTS = {
    manifest["kind"]: manifest
    for manifest in yaml.safe_load_all((ROOT / "deploy" / "kubernetes.yaml").read_text())
}
POD = MANIFESTS["Deployment"]["spec"]["template"]
(CONTAINER,) = POD["spec"]["containers"]


@pytest.mark.skipif(not HADOLINT, reason="hadolint is not installed")
def test_the_dockerfile_is_clean():
    done = subprocess.run([HADOLINT, ROOT / "Dockerfile"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_pins_satisfy_the_requirements():
    def read(name):
        lines = (ROOT / name).read_text().splitlines()
        return [Requirement(line) for line in lines if line and not line.startswith("#")]

    pins = {
        canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in read("service/pins.txt")
    }
    for wanted in read("service/requirements.txt") + read("client/requirements-shared.txt"):
        if not wanted.marker or wanted.marker.evaluate({"sys_platform": "linux"}):  # as the image is
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier, "run `make pins`"


def test_the_compose_file_fits_its_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*command, ROOT / "deploy" / "compose.yaml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_kubernetes_manifests_fit_their_schemas():
    assert MANIFESTS.keys() == {"Deployment", "Service", "HorizontalPodAutoscaler"}
    for manifest in MANIFESTS.values():
        kubernetes_validate.validate(manifest, kubernetes_validate.latest_version(), strict=True)


def test_the_time_outs_agree():
    def nginx(name):
        return int(re.search(rf"{name} (\d+)s;", (ROOT / "deploy" / "nginx.conf").read_text())[1])

    client = inspect.signature(Client).parameters["timeout"].default
    assert Settings.queue_timeout < client == Settings.graceful_timeout < nginx("proxy_read_timeout")
    assert nginx("proxy_next_upstream_timeout") < nginx("proxy_read_timeout")
    pause = int(CONTAINER["lifecycle"]["preStop"]["exec"]["command"][-1])
    assert POD["spec"]["terminationGracePeriodSeconds"] > pause + Settings.graceful_timeout
    for service in yaml.safe_load((ROOT / "deploy" / "compose.yaml").read_text())["services"].values():
        assert int(service["stop_grace_period"].removesuffix("s")) > Settings.graceful_timeout
    documented = (ROOT / "docs" / "reference" / "settings.md").read_text("utf-8")
    for name in ("queue_timeout", "graceful_timeout", "transfer_timeout"):
        assert f"| `{name.upper()}` | {getattr(Settings, name)} |" in documented


def test_kubernetes_scrapes_the_port_that_needs_no_token_and_does_not_publish_it():
    scraped = POD["metadata"]["annotations"]["prometheus.io/port"]
    assert {"name": "PALLETLOOP_METRICS_PORT", "value": scraped} in CONTAINER["env"]
    ports = {port["name"]: port["containerPort"] for port in CONTAINER["ports"]}
    assert [ports[port["targetPort"]] for port in MANIFESTS["Service"]["spec"]["ports"]] == [Settings.port]
