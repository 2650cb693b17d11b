"""What training reads off the fluid network, to compare it with the simulation."""

from engine.compiled.jit import inlined
from engine.compiled.lanes import maximum, minimum
from engine.compiled.rows import Rows, part
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import KNOTS
from engine.metamodel.flow.state import LEFT, LEVEL, PRESENT, QUEUE, WAIT
from engine.metamodel.flow.tick import pressure_gap, rows_of_node

# What it sums over a window's ticks, for each node.
QUEUED = 0  # lots in its queue
HELD = 1  # lingering lots that its wait does not account for
UNSETTLED = 2  # its flow times its pressure gap
FLOW = 3  # its flow, and in the rows that follow, its flow times its level's excess over each knot
READINGS = FLOW + len(KNOTS)


@inlined
def read_probe(network: Network, fluid: Rows, window: Rows) -> None:
    for index in range(len(network.cells)):
        cell = network.cells[index]
        for stage in range(cell.stages):
            window[cell.node * READINGS + QUEUED] += fluid[cell.first_row + QUEUE + stage]
    for index in range(len(network.nodes)):
        own, sums = (
            rows_of_node(fluid, network.nodes[index]),
            part(window, index * READINGS, READINGS),
        )
        flow, level = own[LEFT], minimum(own[LEVEL], 1)
        sums[HELD] += own[PRESENT] - flow * (1 + own[WAIT])
        sums[UNSETTLED] += flow * pressure_gap(own)
        sums[FLOW] += flow
        for knot in range(len(KNOTS) - 1):
            sums[FLOW + 1 + knot] += flow * maximum(level - KNOTS[knot], 0)
