"""A count with its noun, for messages."""


def counted(number: float, noun: str) -> str:
    """As in "1 week" and "1,200 days"."""
    return f"{round(number, 6):,.15g} {noun}{'s' * int(number != 1)}"
