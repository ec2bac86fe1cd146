"""Samples the stop data of a line where they are only roughly known, once for each replication.

Each factor is stratified over every aligned block of 2, 4, 8… replication numbers, as in a Latin hypercube,
yet depends on its own number alone. So a job gives the same samples however it is split.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import special
from ...model.line import Line, Run
from ..jit import Floats

Words = NDArray[np.integer[Any]]  # of 32 bits, which wrap


def sample_factors(line: Line, run: Run) -> Floats:
    """Return lognormal factors of mean 1, as [how often | how long, replication, station].

    With exact data there is one row, for all replications.
    """
    if not line.is_uncertain:
        return np.ones((2, 1, len(line.stations)))
    variances = np.log1p(np.array([station.uncertainty for station in line.stations]).T ** 2)[:, None]
    seeds = np.random.SeedSequence(run.seed).generate_state(4 * len(line.stations)).reshape(-1, 2, 2).T
    numbers = np.array(run.replication_numbers, np.uint32)[:, None]
    shuffled = _reversed(_scrambled(_reversed(numbers), seeds[0, :, None]))
    quantiles = (_reversed(_scrambled(shuffled, seeds[1, :, None])) + 0.5) / 2**32
    return np.asarray(np.exp(np.sqrt(variances) * special.ndtri(quantiles) - variances / 2))


def _scrambled(words: Words, seeds: Words) -> Words:
    """Flip each bit by a hash of those below it (Laine and Karras, 2011, as used by Burley, 2020)."""
    words = words + seeds
    for even in (0x6C50B47C, 0xB82F1E52, 0xC7AFE638, 0x8D22F6E6):
        words ^= words * np.uint32(even)
    return words


def _reversed(words: Words) -> Words:
    for shift, mask in ((1, 0x55555555), (2, 0x33333333), (4, 0x0F0F0F0F)):
        words = (words >> shift) & mask | (words & mask) << shift
    return words.byteswap()
