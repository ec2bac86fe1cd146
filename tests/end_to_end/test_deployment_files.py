import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from palletloop_service.web.settings import Settings
from tests.servers import ROOT

HADOLINT = shutil.which("hadolint", path=Path(sys.executable).parent)
MANIFESTS = {
    own["kind"]: own for own in yaml.safe_load_all((ROOT / "deploy" / "kubernetes.yaml").read_text())
}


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
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier, "run `make pins`"


def test_the_compose_file_fits_its_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*command, ROOT / "deploy" / "compose.yaml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_kubernetes_manifests_fit_their_schemas():
    assert MANIFESTS.keys() == {"Deployment", "Service", "HorizontalPodAutoscaler"}
    for manifest in MANIFESTS.values():
        kubernetes_validate.validate(manifest, kubernetes_validate.latest_version(), strict=True)
    assert (
        MANIFESTS["Deployment"]["spec"]["template"]["spec"]["terminationGracePeriodSeconds"]
        > Settings.graceful_timeout
    )
