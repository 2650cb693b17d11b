"""The most, and the least, that Fabplan takes. docs/limits.md gives the reasons.

It imports nothing, so that the command line can check its options before the engine loads.
"""

# Values.
MOST_LOTS = 1e6
MOST_MINUTES = 1e9
MOST_DAYS = 40_000
MOST_COST = 1e12
MOST_UNITS = 1e12
MOST_PRIORITY = 1_000_000
MOST_WAFERS_PER_LOT = 1_000_000
MOST_VARIATION = 10  # sd over mean
MOST_FACTOR = 100  # in a scenario
# Some lots must get through, or a route would have no end and no output.
MOST_LOSS = 0.99
LEAST_MINUTES_TO_FAILURE = 0.1
LEAST_PERIOD_DAYS = 0.01
LEAST_STEP_HOURS = 0.001

# Counts in a study.
MOST_PERIODS = 2_000
MOST_LOOK_AHEAD = 200
MOST_TIME_STEPS = 200_000
MOST_DELIVERIES = 1_000  # in a period
MOST_PRODUCTS = 500
MOST_ROUTE_STEPS = 20_000
MOST_DEDICATIONS = 500  # in a route
MOST_HOT_CLASSES = 16
LEAST_HISTORY, MOST_HISTORY = 3, 20_000
MOST_STATIONS = 5_000
MOST_MACHINES = 100_000  # at a station
MOST_BATCH = 10_000
MOST_SETUPS = 20_000  # changes listed at a station
MOST_SETUP_NAMES = 1_000  # needed at a station
MOST_MAINTENANCE = 16
MOST_LOCATIONS = 500
MOST_TRANSPORTS = 10_000
MOST_CALENDARS = 1_000
MOST_SHIFTS = 100
MOST_DOWNTIMES = 20_000
MOST_COMPONENTS = 2_000
MOST_SNAPSHOT_LOTS = 200_000
MOST_PLANS = 1_000
MOST_SCENARIOS = 100
MOST_CHANGES = 100  # in a scenario
MOST_NAME_LETTERS = 1_000

# Sums and products of those, on which memory depends.
MOST_VALUES = 5_000_000  # of any kind, in a study
MOST_ENTRIES = 200_000  # in any list or table
MOST_FAB_MACHINES = 1_000_000
MOST_FAB_STEPS = 200_000  # of all routes
MOST_PATH_POINTS = 2_000_000  # products x time steps, or x deliveries
MOST_PERIOD_CELLS = 1_000_000  # periods x (stations + products)
MOST_SETUP_PAIRS = 10_000_000
MOST_OWN_HEAPS = 50_000_000  # dedicated steps x their machines; each pair has a queue
MOST_SHAPES = 20_000  # each is a table of 41 kB
MOST_TICKS = 500_000  # of the flow metamodel
MOST_TICK_CELLS = 16_000_000  # its ticks x (stations + products); each takes 128 bytes or more

# In one replication, on average. Its time depends on these.
MOST_STEPS_PER_LOT = 200_000
MOST_LOTS_PER_RUN = 10_000_000
MOST_BONDS_PER_RUN = 200_000_000  # lots x dedicated steps
MOST_OPERATIONS_PER_RUN = 2_000_000_000
MOST_STOPS_PER_RUN = 50_000_000  # failures and maintenance
MOST_CLOSURES_PER_RUN = 10_000_000

# Settings of a call.
MOST_REPLICATIONS = 100_000_000
MOST_THREADS = 1_024
MOST_SEED = 2**63 - 1
LEAST_POPULATION, MOST_POPULATION = 4, 2_000
MOST_GENERATIONS = 100_000
MOST_BUDGET = 100_000_000  # runs, for the best plan
MOST_EVENTS = 1e15  # for a calibration
LEAST_RUN_DAYS = 0.001
MOST_BUCKET_MINUTES = 1e6
MOST_FORECAST_PERIODS = 1_000
