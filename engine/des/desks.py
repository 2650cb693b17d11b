"""A station's idle machines, and the list of stations that may be able to start something.

An event never starts work. It calls the stations that it has made able to: `calls` is how many
are on that list.
"""

from engine.compiled.jit import inlined
from engine.des.layout import Layout
from engine.des.shop import Shop


@inlined
def call(shop: Shop, station: int, calls: int) -> int:
    """Put a station on the list if it has both a machine and work, and is not yet there."""
    desk = shop.desks[station]
    new = (desk.idle > 0) & (desk.ready > 0) & (desk.called == 0)
    shop.called[calls] = station
    desk.called += new
    return calls + new


@inlined
def offer(layout: Layout, shop: Shop, station: int, machine: int) -> None:
    desk = shop.desks[station]
    shop.idle[layout.stations[station].first_machine + desk.idle] = machine
    desk.idle += 1


@inlined
def withdraw(layout: Layout, shop: Shop, station: int, machine: int) -> None:
    """Take a machine from among the idle ones, which keep their order."""
    desk = shop.desks[station]
    desk.idle -= 1
    place = layout.stations[station].first_machine + desk.idle
    moved = shop.idle[place]
    while moved != machine:
        place -= 1
        moved, shop.idle[place] = shop.idle[place], moved
