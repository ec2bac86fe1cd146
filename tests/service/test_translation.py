"""Kernels compute what their Python does, where they are not translated as Numba would."""

import numba
import numpy as np
import pytest

from palletloop_service.engines import cache
from palletloop_service.engines.jit import helper, inline, kernel

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)


@helper
def last_of(row):
    return row[-1], len(row) > 3


def index(cube, found):
    for layer in range(-len(cube), len(cube)):
        last, is_long = last_of(cube[layer, -2])
        found[layer, 0] += last + is_long
        found[layer][1] += cube[layer][np.uint64(1), -3] + cube[layer].size
        found[layer, -1] += cube[layer, :, 1][-1] + cube[layer].shape[1]


def test_arrays_are_indexed_as_in_python():
    cube = np.arange(24).reshape(2, 3, 4) ** 2
    expected, found = np.zeros((2, 3), np.int64), np.zeros((2, 3), np.int64)
    index(cube, expected)
    kernel(index)(cube, found)
    assert found.tolist() == expected.tolist()


@inline
def swapped(first, second, times):
    for _ in range(times):
        first, second = second, first
    return first


def extremes(whole, real):
    return min(whole, real), max(whole, 1, real), max(whole, 2), int(real), swapped(whole, 7, abs(whole))


@pytest.mark.parametrize("numbers", [(3, 2.5), (-4, -3.75), (0, 1e15)])
def test_minima_maxima_and_whole_numbers_are_pythons(numbers):
    assert kernel(extremes)(*numbers) == extremes(*numbers)


def test_other_code_still_has_all_of_numba():
    kernel(extremes)(1, 1.0)
    assert numba.njit(lambda count: np.arange(count).cumsum().max())(4) == 6
