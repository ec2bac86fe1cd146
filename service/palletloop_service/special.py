"""Loads SciPy's special functions, and puts off their package's set-up until something else asks for it.

That set-up serves other array libraries, and takes a sixth of the service's start.
"""

import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from operator import attrgetter
from typing import Any

import scipy

_PACKAGE = "scipy.special"
_needed = attrgetter("bdtr", "expit", "fdtri", "gammainc", "ndtr", "ndtri", "stdtr", "stdtrit")


def _functions() -> Any:
    if _PACKAGE not in sys.modules and (spec := find_spec(_PACKAGE)) and spec.loader:
        sys.modules[_PACKAGE] = scipy.special = package = module_from_spec(spec)
        try:
            with suppress(ImportError, AttributeError):  # a SciPy that is laid out otherwise
                return _needed(import_module(f"{_PACKAGE}._ufuncs"))
        finally:
            LazyLoader(spec.loader).exec_module(package)
    return _needed(import_module(_PACKAGE))


bdtr, expit, fdtri, gammainc, ndtr, ndtri, stdtr, stdtrit = _functions()
