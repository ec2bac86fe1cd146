"""Defines the kernel's records. A field named for a record holds its address. Time is in ticks."""

from .. import tally
from ..memory import reader, whole_numbers

IDLE, REWORKING, DONE, STOPPED, CALLING = range(5)  # a machine's states; the last two are calls
GOOD, SCRAP, REWORK = range(3)  # what came of a cycle
VACANT = -2  # in place of a product: the slot holds no piece
MACHINE_BITS = 10
BLOCK = 64  # cycles drawn at a time
BLOCK_WORDS = BLOCK + 2  # the replication that it was drawn for, and the running sum of its cycles from 0

# The state of one run, from which all its other records are reached.
WORLD = whole_numbers(
    *("warmup", "length", "seed", "replication", "cancelled"),
    *("laws", "law_rows", "first_replication"),
    "is_detailed",  # whether time is accounted for, or only pallets and cycles are counted
    *("batch", "batch_count", "batches", "span_limit", "span_count", "spans"),
    *("stations", "station_count", "row_count"),  # the rows are all records of a station's kind
    *("machines", "machine_count", "blocks", "drafts", "slots", "move", "gap_move"),
    *("sections", "section_count"),
    *("awake", "changed"),  # each has a bit for each section that has such a station
    *("agenda", "agenda_size", "now"),
    *("horizon", "first_watched", "watched_count", "has_held"),  # see `horizon`
    *("needs_one_horizon", "has_one_horizon", "has_tie"),  # see `rivals`
    *("teams", "team_count", "people"),  # the operators are the last team
    *("parts", "product", "batch_end"),  # the parts begun, the latest one's product, and its batch's end
    *("mix", "product_key", "has_mix", "is_full"),
)

# It starts with the tally's fields, in their order. An open line's source and its way out are stations
# too, and so are a repair loop's gate and a store, which is the buffer after a feeder: all have a capacity,
# and count what comes and goes.
STATION = whole_numbers(
    *("early", "left", "stops", "content", "lost"),
    *(f"time_{state}" for state in tally.STATES),
    *("products", "cycles", "worked", "scrapped", "reworked"),
    *("worker_wait", "parts_wait", "attended", "work_walk", "clear_walk"),
    *("admitted", "capacity", "travel", "gap_travel"),
    "loaded",  # pieces that have been taken, and have not left
    *("to_fill", "to_take", "to_free"),  # its next slots for each of these
    "to_assign",  # the first slot that has no machine yet
    "last_set",  # the slot of the first part that was last taken from a store
    *("machines", "machine_count", "is_contested", "horizon", "next_watched"),
    "last_start",  # when its latest piece began to move in, if it is fed
    "last_parting",  # when a piece last left while another was ready to take another way
    "last_worker",  # the person of its workers' team who came last
    "laws",  # those of this replication
    *("is_usual", "product_in", "product_out"),  # whether it suits `usual_visits`, and what those move
    *("starved", "blocked"),  # the stations that wait for a piece in its buffer, and for room there
    # Those from here on are the same in every run.
    *("number", "move", "next", "scrap_to", "repair", "gate", "is_first", "is_last"),
    *("section", "bit", "entry"),  # its place in a set of stations, and on the agenda
    "is_at_border",  # whether a station in another section may wait for it
    *("has_changeover", "has_product_times", "has_rivals", "is_mender", "can_turn_off", "passes_at_once"),
    "rival",  # the other station that leads to where a loop rejoins
    "tester",  # whose pieces it mends
    "least_visit",  # the least that a move and a cycle take
    *("tapes", "tape_count", "tape_length"),  # see `blocks`; the count is of one machine's
    *("workers", "clearers"),  # teams; it may have no workers
    "has_supply",  # whether it can always begin a new part, as the source and feeders can
    "vacant",  # the product in its vacant slots: a supply's are full again at once, and the way out's never
    "first_store",  # of those of its feeders
    *("next_store", "feeder", "quantity"),  # of a store
)

MACHINE = whole_numbers(
    *("state", "clock", "station", "pallet", "product", "last_product"),
    *("to", "outcome", "stop"),  # what came of the cycle
    *("changeover", "cycle", "manual", "after_cycle"),  # the times that wait for a worker, and the next state
    *("cycles", "next_event", "next_jam", "next_fault", "work_to_failure", "key", "cycle_key"),
    *("block", "sums", "sums_mask", "drawn", "mean_cycle"),  # see `blocks`
    "changed_at",  # the number of its first cycle of this product
    *("usual_from", "usual_until", "usual_end"),  # see `usual_cycles`
    *("jams", "failures", "faults", "changeovers"),
    *("place", "number"),  # in its station, and in the line
)

# See `buffers`. `machine` takes the slot's piece, as it has been free longest.
SLOT = whole_numbers("time", "product", "next", "machine", "pallet", "origin")
# See `sections`. Besides its own bit and its first station, it holds sets of stations.
SECTION = whole_numbers("bit", "stations", "all", "menders", "awake", "held", "changed")
TEAM = whole_numbers("size", "people", "first_free", "walk", "place", "is_traced")
# A rank orders people by when they are free, and then by number. The station is that of the last call.
PERSON = whole_numbers("free_from", "rank", "station")
ENTRY = whole_numbers("time", "turn")
SPAN = whole_numbers(*tally.Span._fields)
COUNT = whole_numbers("value")

station_at, machine_at, slot_at = reader(STATION), reader(MACHINE), reader(SLOT)
section_at, team_at, person_at = reader(SECTION), reader(TEAM), reader(PERSON)
entry_at, span_at, count_at = reader(ENTRY), reader(SPAN), reader(COUNT)
