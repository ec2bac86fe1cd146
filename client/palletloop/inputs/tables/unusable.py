"""The columns that would change the answer but that the model has no place for."""

from typing import NamedTuple


class Unusable(NamedTuple):
    harmless: tuple[int, ...]  # the numbers at which it changes nothing
    substitutes: tuple[str, ...]  # any of these columns makes up for it
    why: str


JAMS = ("jam_probability", "cycles_between_jams")
BREAKDOWNS = ("mtbf", "cycles_between_failures", "failure_rate")
_STOPS = (*JAMS, *BREAKDOWNS, "availability", "unavailability")
_GIVE_STOPS = 'give "MTBF (h)" and "MTTR (min)", or "Availability (%)"'

UNUSABLE = {
    "oee": Unusable(
        (0, 1, 100), _STOPS, f"mixes stops, slow running and scrap, and no stops are given: {_GIVE_STOPS}"
    ),
    "downtime": Unusable(
        (0,), _STOPS, f"does not say both how often and how long a station stops: {_GIVE_STOPS}"
    ),
    "failures": Unusable(
        (0,),
        BREAKDOWNS,
        'could count stops or bad parts: head it "Jam rate (%)", "Scrap (%)" or "Rework (%)"',
    ),
    "jam_frequency": Unusable(
        (0,), JAMS, 'is not a share of cycles: give "Jam rate (%)" or "Cycles between jams"'
    ),
    "total_yield": Unusable(
        (1, 100),
        ("scrap_probability", "rejects", "yield", "first_pass_yield"),
        'covers several stations: give each one\'s own "Yield (%)"',
    ),
    "spread": Unusable(
        (0,),
        (),
        'is not a spread that a table can give: use "Cycle time SD (s)" or "MTTR SD (min)", or a '
        "distribution in a scenario file",
    ),
    "operators": Unusable(
        (0, 1),
        ("machines",),
        'could mean people who each work on their own part, or who share one: head it "Machines" for the '
        "first. Those who clear stops are --operators",
    ),
    "count": Unusable(
        (1,), ("machines",), 'could count machines, parts or spaces: head it "Machines" or "Buffer size"'
    ),
    "machine_list": Unusable(
        (),
        ("machines",),
        'speaks of machines side by side: give them one row, and their number under "Machines"',
    ),
    "rework_flag": Unusable(
        (),
        ("rework_for",),
        'does not say whose parts are mended, or how many: give "Rework (%)" and "Rework for"',
    ),
    "batch": Unusable(
        (1,),
        (),
        "says that parts are worked or moved together, but the model takes one at a time: give "
        "the times and spaces for one pallet, or the batches of several products with --products",
    ),
    "share": Unusable(
        (1, 100),
        (),
        "says that only some parts come here, but all visit every station: give the mean "
        'time over all parts, or a "Product" column',
    ),
    "part_of_cycle": Unusable(
        (0,), (), 'may be part of the cycle or come on top: give the whole as "Cycle time (s)"'
    ),
}
