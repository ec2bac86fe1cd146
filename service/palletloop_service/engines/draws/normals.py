"""Makes many draws of a normal or lognormal time, each the same as `sampling.draw` makes it.

Singly, a fifth of the points are rejected at a branch that nobody can guess, and each logarithm is waited
for. Here all the draws take one step before any takes the next.
"""

import math

import numpy as np

from ...model.times import Law
from ..jit import inline
from ..memory import reader
from .sampling import draw_one, in_ticks, polar_normal, polar_point, subkey, time_at

# A draw in the making. The `rejected` of the first few list those that need another point.
DRAFT = np.dtype([("key", np.int64), ("rejected", np.int64), ("x", np.float64), ("radius", np.float64)])
draft_at = reader(DRAFT)


@inline
def draft_normals(time: int, key: int, first: int, count: int, drafts: int) -> None:
    """Put a standard normal in the `x` of so many drafts, for the draws from number `first` on."""
    is_cut_off = time_at(time, 0).law == Law.NORMAL.value  # so each draw has a stream, to try again from
    for place in range(count):
        draft = draft_at(drafts, place)
        draft.key, draft.rejected = subkey(key, first + place), place
        if is_cut_off:
            draft.key = subkey(draft.key, 0)
    left, attempt = count, 0
    while left:
        tried, left = left, 0
        for place in range(tried):
            number = draft_at(drafts, place).rejected
            draft = draft_at(drafts, number)
            draft.x, draft.radius = polar_point(draft.key, attempt)
            draft_at(drafts, left).rejected = number
            left += draft.radius >= 1
        attempt += 2
    for place in range(count):
        draft = draft_at(drafts, place)
        draft.x = polar_normal(draft.x, draft.radius)


@inline
def finish_draw(time: int, key: int, index: int, normal: float) -> int:
    """Return the draw with this number in ticks, from its standard normal."""
    law = time_at(time, 0)
    value = law.a + law.b * normal
    if law.law == Law.LOGNORMAL.value:
        return in_ticks(math.exp(value))
    return in_ticks(value) if value >= 0 else draw_one(time, key, index)
