"""Where the flow kernel keeps things: one block of rows, each a value for every lane."""

# The rows of a node. Time and work are in machine-minutes.
OFFERED = 0  # the time that it has in this tick
DEBT = 1  # time owed for work that overran, for maintenance, or for a costly outage
LEVEL = 2  # its recent load
SETTLED = 3  # its pressure, which is the level to the fourth power, averaged over a long time
WAIT = 4  # the fitted wait at that level, in ticks, before it is held to 0 or more
PRESENT = 5  # lingering lots, before any move on
LEFT = 6  # those that moved on
LEAVING = 7  # the share of the lingering lots that move on in this tick
ROOM = 8  # what is left of its time; below 0, the work that came and found no room
# Then comes, for each stage of its queue, the share that moves on in this tick; and then, for
# each stage, the work in it.
MOVING = NODE_ROWS = 9
STAGE_ROWS = 2

# The rows of a cell: the lots in its fitted wait, in each stage of the queue, and then those on
# their way to the next cell, a row for each tick of that.
LINGERING, QUEUE = range(2)

# At time 0: the lots released, those still in the fab, and a random number that breaks ties.
OPENING_RELEASED, OPENING_WIP, OPENING_BLUR = range(3)
