"""Defines the kernel's records. A field named for a record holds its address. Time is in ticks."""

from .. import tally
from ..memory import reader, whole_numbers

IDLE, LOADED, REWORKING, DONE, STOPPED, CALLING = range(6)  # a machine's states; the last two are calls
MACHINE_BITS = 10
BLOCK = 64  # cycles drawn at a time

# The state of one run, from which all its other records are reached.
WORLD = whole_numbers(
    *("warmup", "length", "seed", "replication", "cancelled"),
    *("laws", "law_rows", "first_replication"),
    "is_detailed",  # whether time is accounted for, or only pallets and cycles are counted
    *("batch", "batch_count", "batches", "span_limit", "span_count", "spans"),
    *("stations", "station_count", "gate_count", "row_count"),  # the rows are all records of a station's kind
    *("machines", "machine_count", "blocks", "slots", "move", "gap_move"),
    "ready",  # the first machine that may be able to advance
    *("agenda", "agenda_size", "now"),
    *("teams", "team_count", "people"),  # the operators are the last team
    *("parts", "mix", "product_key", "has_mix", "is_open", "is_full"),
)

# It starts with the tally's fields, in their order. An open line's source and its way out are stations
# too, and so are a repair loop's gate and a store, which is the buffer after a feeder: all have a capacity,
# and count what comes and goes.
STATION = whole_numbers(
    *("early", "left", "stops", "content", "lost"),
    *(f"time_{state}" for state in tally.STATES),
    *("products", "cycles", "worked", "scrapped", "reworked"),
    *("worker_wait", "parts_wait", "attended", "work_walk", "clear_walk"),
    *("admitted", "taken", "capacity"),
    "blocked",  # the first machine that waits for its room
    *("first_idle", "last_idle"),
    *("slots", "slot_mask", "travel", "gap_travel", "is_contested"),
    "last_start",  # when its latest piece began to move in, if it is fed
    "laws",  # those of this replication
    "is_usual",  # whether it suits `usual_visits`
    # Those from here on are the same in every run.
    *("number", "move", "next", "scrap_to", "repair", "gate", "is_first", "is_last"),
    *("mean_cycle", "block_mask"),  # of the first product; the mask is 0 for a fixed cycle
    *("has_changeover", "has_product_times", "has_rivals"),
    *("workers", "clearers"),  # teams; it may have no workers
    "has_supply",  # whether it can always begin a new part, as the source and feeders can
    "first_store",  # of those of its feeders
    "taker",  # the station whose machines take from this buffer: itself, or a store's consumer
    *("next_store", "feeder", "quantity"),  # of a store
)

MACHINE = whole_numbers(
    *("state", "clock", "station"),
    "link",  # the next in the one list that it is in: ready, idle or blocked
    *("pallet", "product", "last_product"),
    *("to", "is_scrap", "is_rework", "stop"),  # what came of the cycle
    *("changeover", "cycle", "manual", "after_cycle"),  # the times that wait for a worker, and the next state
    *("cycles", "next_event", "next_jam", "next_fault", "work_to_failure", "key", "cycle_key"),
    *("block", "drawn"),  # its cycles drawn ahead, and the first that is not
    *("jams", "failures", "faults", "changeovers"),
    *("place", "number"),  # in its station, and in the line
)

# A station's slots go round, one for each pallet admitted. `gap` is when its room reached the buffer's tail.
SLOT = whole_numbers("gap", "arrival", "product", "pallet", "origin")
TEAM = whole_numbers("size", "people", "walk", "place", "is_traced")
PERSON = whole_numbers("free_from", "station")  # where the last call came from
ENTRY = whole_numbers("time", "turn")
SPAN = whole_numbers(*tally.Span._fields)
COUNT = whole_numbers("value")

station_at, machine_at, slot_at = reader(STATION), reader(MACHINE), reader(SLOT)
team_at, person_at = reader(TEAM), reader(PERSON)
entry_at, span_at, count_at = reader(ENTRY), reader(SPAN), reader(COUNT)
