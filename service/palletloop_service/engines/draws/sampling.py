"""Makes counter-based random numbers: draw n of a stream depends on the stream's key and on n alone.

The mixer is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
"""

import math

import numpy as np

from ...model.times import TICKS_PER_SECOND, Law
from ..jit import helper, inline
from ..memory import never_inline, reader

LONGEST_DRAW = 10**16  # ticks; past the end of any run, and small enough that sums cannot overflow
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)

# A time as kernels read it: its mean in ticks, its law, and its parameters, of which `size` follow on.
time_at = reader(np.dtype([(name, np.float64) for name in ("mean", "law", "size", "a", "b", "c")]))
real_at = reader(np.dtype([("value", np.float64)]))


@inline
def subkey(key: int, index: int) -> int:
    z = np.uint64(key) + (np.uint64(index) + np.uint64(1)) * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z ^ (z >> np.uint64(31)))  # type: ignore[return-value]


@inline
def uniform(key: int, index: int) -> float:
    """Return a number strictly between 0 and 1."""
    return (((subkey(key, index) >> 12) & (2**52 - 1)) + 0.5) * 2.0**-52


@inline
def unit_exponential(key: int, index: int) -> float:
    return -math.log(uniform(key, index))


@inline
def polar_point(draw_key: int, attempt: int) -> tuple[float, float]:
    """Return the x of a point in a square, and its squared radius. Under 1, it gives a `polar_normal`."""
    x, y = 2 * uniform(draw_key, attempt) - 1, 2 * uniform(draw_key, attempt + 1) - 1
    return x, x * x + y * y


@inline
def polar_normal(x: float, radius: float) -> float:
    return x * math.sqrt(-2 * math.log(radius) / radius)


@inline
def _unit_normal(key: int, index: int) -> float:
    """Return a standard normal by Marsaglia's polar method, from a stream that only this draw uses."""
    draw_key, attempt = subkey(key, index), 0
    while True:
        x, radius = polar_point(draw_key, attempt)
        if radius < 1:
            return polar_normal(x, radius)
        attempt += 2


@inline
def _unit_gamma(shape: float, draw_key: int) -> float:
    """Return a gamma of scale 1, by the method of Marsaglia and Tsang (2000)."""
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    attempt = 1
    while True:
        z = _unit_normal(draw_key, attempt)
        root = 1 + z / math.sqrt(9 * d)
        v = root * root * root
        if v > 0 and -unit_exponential(draw_key, attempt + 1) < z * z / 2 + d * (1 - v + math.log(v)):
            return d * v if shape >= 1 else d * v * math.pow(uniform(draw_key, 0), 1 / shape)
        attempt += 2


@helper
def _seconds(address: int, key: int, index: int) -> float:
    never_inline()
    time = time_at(address, 0)
    law, a, b = time.law, time.a, time.b
    if law == Law.GEOMETRIC.value:
        return float(np.floor(a * unit_exponential(key, index)) + 1)
    if law == Law.UNIFORM.value:
        return float(a + (b - a) * uniform(key, index))
    if law == Law.TRIANGULAR.value:
        high, u = time.c, uniform(key, index)
        # Both sides are worked out, because a branch on a random number is guessed wrong half the time.
        rising = a + math.sqrt(u * (high - a) * (b - a))
        falling = high - math.sqrt((1 - u) * (high - a) * (high - b))
        is_rising = u * (high - a) < b - a
        return float(rising * is_rising + falling * (not is_rising))
    if law == Law.NORMAL.value:
        value, attempt = -1.0, 0
        while value < 0:
            value = a + b * _unit_normal(subkey(key, index), attempt)
            attempt += 1
        return value
    if law == Law.LOGNORMAL.value:
        return math.exp(a + b * _unit_normal(key, index))
    if law == Law.GAMMA.value:
        return float(b * _unit_gamma(a, subkey(key, index)))
    if law == Law.WEIBULL.value:
        return float(b * math.pow(unit_exponential(key, index), 1 / a))
    return float(real_at(address, 3 + int(uniform(key, index) * time.size)).value)


@inline
def in_ticks(seconds: float) -> int:
    return int(np.rint(min(seconds * TICKS_PER_SECOND, LONGEST_DRAW)))


@inline
def draw(address: int, key: int, index: int) -> int:
    """Return a draw from the time at that address, in ticks."""
    time = time_at(address, 0)
    if time.law == Law.FIXED.value:
        seconds = time.a
    elif time.law == Law.EXPONENTIAL.value:
        seconds = time.a * unit_exponential(key, index)
    else:
        seconds = _seconds(address, key, index)
    return in_ticks(seconds)


@helper
def draw_one(address: int, key: int, index: int) -> int:
    """Return what `draw` does, but by a call: for Python, and where a kernel draws seldom."""
    never_inline()
    return draw(address, key, index)
