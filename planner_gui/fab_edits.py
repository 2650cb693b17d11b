"""Changes to stations, locations and calendars that carry through to what refers to them."""

from engine.errors import InputError
from planner_gui.edits import Tables, drop_scenario_changes, set_value, station_of
from planner_gui.route_edits import remove_steps

_ENDS = ("from", "to")


def remove_station(tables: Tables, index: int) -> None:
    """Its steps, its planned downtime and the scenarios' changes to it go with it."""
    station = tables["station"].pop(index)
    name = station["name"]
    for at, product in enumerate(tables["product"]):
        there = {n for n, step in enumerate(product["route"]) if station_of(step) == name}
        if len(there) == len(product["route"]):
            raise InputError(f'"{product["name"]}" has no step but at "{name}", so it must stay.')
        remove_steps(tables, at, there)
    if "downtime" in tables:
        tables["downtime"] = [each for each in tables["downtime"] if each.get("station") != name]
    drop_scenario_changes(tables, "station", name)
    _drop_unused_transports(tables, station.get("location"))


def locations(tables: Tables) -> list[str]:
    return list(dict.fromkeys(s["location"] for s in tables["station"] if "location" in s))


def set_location(tables: Tables, index: int, name: str | None) -> None:
    """For the only station of a location, a new name renames the location."""
    old = tables["station"][index].get("location")
    alone = sum(station.get("location") == old for station in tables["station"]) == 1
    if old and alone and name and name not in locations(tables):
        rename_location(tables, old, name)
    else:
        set_value(tables, ("station", index, "location"), name)
        _drop_unused_transports(tables, old)


def rename_location(tables: Tables, old: str, name: str) -> None:
    if not (name := name.strip()):
        raise InputError("A location needs a name.")
    if name != old and name in locations(tables):
        raise InputError(f'Another location is named "{name}".')
    for table in (*tables["station"], *tables.get("transport", ())):
        table.update({key: name for key in ("location", *_ENDS) if table.get(key) == old})


def remove_location(tables: Tables, name: str) -> None:
    for station in tables["station"]:
        if station.get("location") == name:
            del station["location"]
    _drop_unused_transports(tables, name)


def remove_calendar(tables: Tables, index: int) -> None:
    """Its stations are then open round the clock."""
    name = tables["calendar"].pop(index)["name"]
    for station in tables["station"]:
        if station.get("calendar") == name:
            del station["calendar"]


def use_calendar_everywhere(tables: Tables, index: int) -> None:
    for station in tables["station"]:
        if not station.get("delay"):
            station["calendar"] = tables["calendar"][index]["name"]


def _drop_unused_transports(tables: Tables, location: str | None) -> None:
    if location and location not in locations(tables) and "transport" in tables:
        moves = tables["transport"]
        moves[:] = [move for move in moves if location not in map(move.get, _ENDS)]
