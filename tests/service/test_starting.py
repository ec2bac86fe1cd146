"""What the service puts off at its start is still whole when it is asked for."""

import subprocess
import sys

import pytest

LATER_USE = """
from palletloop_service import special
import scipy.optimize, scipy.special, scipy.stats
with scipy.special.errstate(all="raise"):
    print(round(special.stdtrit(9, 0.975), 3), round(scipy.stats.t.ppf(0.975, 9), 3))
"""
NO_SHORT_CUT = """
import importlib
usual = importlib.import_module
importlib.import_module = lambda name, *rest: usual(name.replace("special._ufuncs", "special._moved"), *rest)
"""


def output_of(code):
    return subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True).split()


@pytest.mark.parametrize("before", ["", "import scipy.special", NO_SHORT_CUT])
@pytest.mark.slow
def test_scipy_is_whole_beside_the_special_functions(before):
    assert output_of(before + LATER_USE) == ["2.262", "2.262"]


def test_a_new_application_has_loaded_no_engine_and_little_of_scipy():
    loaded = output_of(
        "from palletloop_service.web import server; server.create_app(); import sys; print(*sys.modules)"
    )
    assert "palletloop_service.special" in loaded
    assert not {"salabim", "palletloop_service.engines.compiled", "scipy.special._basic"} & set(loaded)
