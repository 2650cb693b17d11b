"""What training learns for the flow metamodel."""

from typing import Annotated

from pydantic import Field

from engine.study.fields import Record

# Where a station's wait is fitted, as shares of its highest trained load.
KNOTS = (0.0, 0.1, 0.3, 0.55, 0.75, 0.9, 1.0)
# The variance, in lots squared, that rounding fluid to whole lots at random adds.
ROUNDING_VARIANCE = 1 / 12

LARGEST = 1e12
Positive = Annotated[float, Field(ge=1e-9, le=LARGEST)]
Size = Annotated[float, Field(ge=0, le=LARGEST)]
Signed = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]


class StationFit(Record):
    mark: str = ""
    """Changes with the station and with its steps, and so tells which an edit has touched."""
    top_load: Positive
    wait_minutes: Annotated[tuple[Signed, ...], Field(min_length=len(KNOTS), max_length=len(KNOTS))]
    """At each knot: the wait per visit that the fluid queue does not explain."""
    held_lots: Size
    """Lots that wait for a batch to fill, however few arrive."""
    memory_minutes: Positive
    """How long the load that sets the wait is averaged over."""
    lagging_minutes: Signed = 0.0
    """How much of the wait at full load comes and goes only slowly."""
    settling_minutes: Positive
    """How slowly."""
    work_noise: Size
    """The variance of the time that a minute's work takes."""
    wafers_per_minute: Size = 0.0
    """Of work without setups, at the mix that it was trained on."""
    setup_share: Size = 0.0
    """What setups add to its work when it has the most to do."""
    stages: Annotated[int, Field(ge=1, le=64)]
    """The queue is mixed within a stage, so more stages keep it closer to first in, first out."""


class ProductFit(Record):
    cycle_minutes: Positive = 1.0
    usual_lots: Size = 0.0
    """In the fab. Both are at the usual load."""
    delay_minutes: Signed = 0.0
    """Added to the route as a whole."""
    smoothing_minutes: Size = 0.0
    """Output is averaged over this long before and after, where a fluid's bursts are too sharp."""
    jitter_variance: Signed = 0.0
    """Lots squared, added to the count of finished lots. Below 0 it takes from the rounding's."""


class Correction(Record):
    """See correction.py. The tuples go by product."""

    cycle_minutes: tuple[Positive, ...]
    usual_load: Size
    snapshot_mark: str
    """Of the snapshot that it was trained from, which has terms of its own."""
    weights: tuple[tuple[Signed, ...], ...]
    most_lots: tuple[Size, ...]


class FlowParameters(Record):
    tick_minutes: Annotated[float, Field(ge=0.1, le=1e6)]
    outage_gain: Size = 1.0
    """Scales how far the time that failures take strays from its mean."""
    noise_gain: Size = 1.0
    """Scales every station's work noise."""
    sway_variance: Size = 0.0
    """Minutes squared, by which the output of all products runs early or late together."""
    drift_variance: Size = 0.0
    """Of the share by which all waits are long or short for a cycle time or two."""
    stations: tuple[StationFit, ...]
    products: tuple[ProductFit, ...]
    correction: Correction | None = None
