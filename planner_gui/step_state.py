"""How far a step has come."""

from enum import Enum, auto


class State(Enum):
    WAITING = auto()
    RUNNING = auto()
    DONE = auto()
    STALE = auto()
    DOUBTED = auto()
    FAULTY = auto()
