import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from palletloop import Client, cli
from palletloop.domain import runs
from palletloop.studies import case
from palletloop_service.engines.warm_up import Compiler
from palletloop_service.web.app import create_app
from palletloop_service.web.settings import Settings
from tests.servers import Service

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
for name in [name for name in os.environ if name.startswith("PALLETLOOP_")]:
    del os.environ[name]  # tests must never reach a developer's own service


@pytest.fixture(scope="session", autouse=True)
def short_studies():
    """Every report ranks its advice, on a second's worth of simulation."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runs, "_STUDY_WORK", 2e7)
        patch.setattr(runs, "_RISK_WORK", 1e7)
        patch.setattr(runs, "_MOST_STUDY_WORK", 5e8)
        patch.setattr(runs, "_PRECISION_ON_SALABIM", 0.01)
        patch.setattr(case, "_WEEKS", 16)
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """So that no test's service spends its time-outs on compiling."""
    Compiler(2, lambda *_, **__: None).compile_all()


@pytest.fixture(scope="session")
def url():
    """Real gunicorn, with two workers."""
    with Service(workers=2, log_level="error") as service:
        yield service.url


@pytest.fixture(scope="session")
def client(url):
    with Client(url, concurrency=2) as client:
        yield client


@pytest.fixture(scope="session")
def api():
    """The application in this process."""
    return create_app(Settings()).test_client()


@pytest.fixture
def run(url, monkeypatch, capsys, tmp_path):
    """Runs the command line in an empty folder, and returns its exit code, output and errors."""
    monkeypatch.setenv("PALLETLOOP_URL", url)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["palletloop", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code or 0, *capsys.readouterr()

    return run
