"""A station's keys in a planner's words."""

from engine.errors import KeyPath
from engine.study.station import RANKS
from planner_gui import edits, fab_edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.fields import Field, choice, name, number, only_if, text
from planner_gui.widgets.time_fields import batch_sizes, distribution

_RULES = {
    "fifo": "Earliest arrival",
    "priority": "Highest priority",
    "least_setup": "Shortest setup",
    "critical_ratio": "Least critical ratio",
}
_NO_RULE = "–"
_RULE_TIP = (
    "A free machine takes the best lot by the first rule; each later rule breaks the ties that are"
    " left. The critical ratio is the time until a lot is due, over the process time it has left."
)
PER_TIP = "Whether the process time is for a whole lot or batch, or for each of a lot's wafers."
INTERVAL_TIP = (
    "A cascading machine takes the next wafer, or the next lot, this long after the last,"
    " while that one is still inside."
)


def _of_machines(*fields: Field) -> list[Field]:
    """A pure delay has none of these."""

    def has_machines(tables: Tables, station: KeyPath) -> bool:
        return not edits.value_at(tables, (*station, "delay"))

    return [only_if(has_machines, field) for field in fields]


def _location(document: Document, station: KeyPath) -> Cell:
    def commit(typed: str) -> None:
        index, place = int(station[-1]), typed.strip() or None
        document.edit("change location", lambda t: fab_edits.set_location(t, index, place))

    now = edits.value_at(document.tables, (*station, "location"))
    return Cell(now or "", commit, hint="none", is_number=False)


def _rule(rank: int, title: str) -> Field:
    def cell(document: Document, station: KeyPath) -> Cell:
        path = (*station, "dispatch")
        rules = edits.value_at(document.tables, path) or ["fifo"]

        def commit(label: str) -> None:
            chosen = [rule for rule in RANKS if _RULES[rule] == label]
            ranked = list(dict.fromkeys([*rules[:rank], *chosen, *rules[rank + 1 :]]))
            value = None if ranked == ["fifo"] else ranked
            document.edit("change dispatching", lambda t: edits.set_value(t, path, value))

        free = [label for rule, label in _RULES.items() if rule not in rules[:rank]]
        return Cell(
            _RULES[rules[rank]] if rank < len(rules) else _NO_RULE,
            commit if rank <= len(rules) else None,
            [_NO_RULE, *free] if rank else free,
            "" if rank else fault_text(document, path),
        )

    return Field(title, "", _RULE_TIP, cell, ("dispatch",))


NAME = name("station", "Identical machines behind one queue.", width=140)
AREA = text("area", "Area", "Groups stations here and in the route's chart.", width=90)
MACHINES, *BATCH = _of_machines(
    number("machines", "Machines", "", "How many identical machines share the queue.", "1"),
    *batch_sizes(),
)
PROCESS = distribution(
    "process_minutes",
    "Process time",
    "It applies to each step here that has no time of its own.",
    "set by step",
)
PROCESSING = [
    choice(
        "delay",
        "Kind",
        "At a pure delay each lot waits its process time, however many are there.",
        "Machines",
        {"Pure delay": True},
    ),
    choice("per", "Time is for", PER_TIP, "A lot or batch", {"Each wafer": "wafer"}),
    *_of_machines(
        number("interval_minutes", "Cascade every", "min", INTERVAL_TIP, "no cascade"),
        number("load_minutes", "Loading", "min", "Added to each lot or batch, at its start.", "0"),
        number(
            "unload_minutes", "Unloading", "min", "Added to each lot or batch, at its end.", "0"
        ),
    ),
]
DISPATCHING = _of_machines(
    *(_rule(rank, f"{nth} rule") for rank, nth in enumerate(("First", "Second", "Third", "Last"))),
    choice(
        "machine_choice",
        "Machine",
        "Which of several free machines is offered work first.",
        "The last to come free",
        {"The longest idle": "longest_idle", "The one with the least setup": "least_setup"},
    ),
)
WAITING = [
    *_of_machines(
        number(
            "batch_wait_minutes",
            "Batch wait",
            "min",
            "A batch starts below its least size once one of its lots has waited this long.",
            "no limit",
        ),
        number(
            "run_wait_minutes",
            "Run wait",
            "min",
            "A machine gives up a setup's least run once it has had no lot for this long.",
            "1440",
        ),
        choice(
            "calendar",
            "Calendar",
            "The shifts and holidays that it keeps. Make one on the Calendars tab.",
            "Round the clock",
            lambda tables: edits.names(tables, "calendar"),
        ),
    ),
    Field(
        "Location",
        "",
        "Where it stands. The Transport tab gives the times between locations.",
        _location,
        ("location",),
    ),
]
FAILURES = _of_machines(
    *distribution(
        "minutes_to_failure",
        "Time to failure",
        "It runs from the end of the last repair, whether the machine works or not.",
        "never fails",
    )
)
REPAIRS = _of_machines(
    *distribution(
        "minutes_to_repair", "Time to repair", "The job on the machine then resumes.", "never fails"
    )
)
SETUP = [
    text("from", "From setup", "The setup that the machine has. Blank stands for any.", "any"),
    text("to", "To setup", "The setup that a step needs, as its Details name it."),
    number("minutes", "Change takes", "min", "Unless the step has a setup time of its own.", "0"),
    number("least_run", "Least run", "lots", "To be run before the next change of setup.", "0"),
]


def _interval(key: str, other: str, unit: str, tip: str) -> Field:
    """Maintenance goes by days or by wafers, so giving one takes the other out."""
    plain = number(key, "Every", unit, tip)

    def cell(document: Document, entry: KeyPath) -> Cell:
        own = plain.cell(document, entry)

        def enter(typed: str) -> None:
            assert own.commit
            own.commit(typed)
            if typed.strip():
                document.edit("", lambda tables: edits.set_value(tables, (*entry, other), None))

        def commit(typed: str) -> None:
            document.edit_together("change maintenance", lambda: enter(typed))

        return Cell(own.text, commit, fault=own.fault)

    return Field(plain.title, unit, tip, cell, plain.key)


MAINTENANCE = [
    text("name", "Maintenance", "A name for your own use."),
    _interval("every_days", "every_wafers", "days", "By the calendar, from start to start."),
    _interval("every_wafers", "every_days", "wafers", "By the wafers that each machine has run."),
    number(
        "first",
        "First due",
        "days or wafers",
        "When the last machine is first due. The others are spread evenly before it.",
        "as Every",
    ),
    *distribution("minutes", "Duration", "The job on the machine is finished first."),
]
