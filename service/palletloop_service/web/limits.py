"""Fixes the bounds on what a request may hold. Those that a deployment can change are in `settings`."""

from ..analysis import trace, work

STATIONS = 200
MACHINES = 100
ALL_MACHINES = 1000
PRODUCTS = 50
BATCH = 10**6
TEAMS = 200
TEAM_SIZE = 200
UPGRADES = 200
FACTOR = 1e6  # by which an upgrade scales a value
QUANTITY = 1000
ALL_QUANTITIES = 10_000  # each machine that is fed has room for a set
FEEDER_PARTS = 10**6  # that one feeder starts for each part of the main line
BUFFER = 100_000
ALL_SPACES = 10**6  # this bounds an engine's memory
PALLETS = 20_000
REPLICATIONS = 10_000
RECORDED_DESIGNS = 100
OBSERVED_VALUES = 10_000
NAME_LENGTH = 200
NESTING = 16
TRACE_SPANS = trace.MOST_SPANS

LONGEST_RUN = work.LONGEST_RUN
LONGEST_TIME = 1e7  # seconds, for the parameters of a time
SHORTEST_TIME = 1e-6
SPREAD = 20  # a time's standard deviation over its mean
UNCERTAINTY = 1
REWORK = 0.99
LOWEST_YIELD = 1e-4
BREAKDOWNS_PER_CYCLE = 1000
LARGEST_EXACT = 2**53 - 1  # JavaScript and spreadsheets round whole numbers above it
LARGEST_SEED = 2**63 - 1
LARGEST_AMOUNT = 1e12
