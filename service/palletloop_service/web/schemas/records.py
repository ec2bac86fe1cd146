"""Writes and reads the replications' records, in whole numbers that JavaScript keeps exact.

A very long run counts past 2^53 microseconds. Such a record is sent as a mark, and then each count's quotient
and remainder by 2^32.
"""

from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from ...engines.jit import Ints
from ...engines.tally import FIELDS
from .. import limits
from .fields import Items, items, whole

_SPLIT = -1  # no plain record starts with it, since the first count is of pallets
_BASE = 2**32
_LARGEST_COUNT = 2**62


def portable(rows: Ints) -> list[Ints | list[int]]:
    """Return the records as they are sent. Rows stay arrays where they can, which takes far less memory."""
    records: list[Ints | list[int]] = list(rows)
    for place, largest in enumerate(np.maximum(rows.max(axis=1), -rows.min(axis=1))):
        if largest > limits.LARGEST_EXACT:
            halves = (half for count in rows[place].tolist() for half in divmod(count, _BASE))
            records[place] = [_SPLIT, *halves]
    return records


class RecordsField(Items):
    def __init__(self) -> None:
        description = (
            "Each replication's record from `/records`. They are summarised, and nothing is simulated."
        )
        super().__init__(fields.List(fields.Integer()), 1, limits.REPLICATIONS, description, None)

    def _item(self, item: Any) -> list[int]:
        record = _counts(items(item, 1, 2 * FIELDS * limits.STATIONS + 1))
        if record[0] != _SPLIT:
            return record
        quotients, remainders = record[1::2], record[2::2]
        if len(quotients) != len(remainders):
            raise ValidationError("is cut short: send what /records gave, unchanged")
        return _counts([high * _BASE + low for high, low in zip(quotients, remainders, strict=True)])


def _counts(values: list[Any]) -> list[int]:
    return [whole(value, -_LARGEST_COUNT, _LARGEST_COUNT) for value in values]
