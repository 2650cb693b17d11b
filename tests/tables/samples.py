"""Forms and shorthands that the reader's tests share."""

from engine.tables.form import Choices, Field, Form, Kind, Pasted
from engine.tables.reader import read_table

LOG = Form(
    "log",
    (
        Field("lot", "Lot", Kind.TEXT, ("lot id",), required=True),
        Field("start", "Start", Kind.MOMENT),
        Field("end", "End", Kind.MOMENT),
        Field("time", "Process time", Kind.DURATION, ("process time",)),
        Field("quantity", "Quantity", Kind.NUMBER, ("qty",)),
    ),
)
WIDE = Form("demand", (Field("product", "Product", Kind.TEXT, required=True),), Kind.NUMBER)
SERIES = Form("series", (Field("value", "Value", Kind.NUMBER, required=True),))


def pasted(text, form=LOG, **choices):
    return read_table(Pasted(text), form, Choices(**choices))


def column(header, cells, **choices):
    rows = "".join(f"L{at}\t{cell}\n" for at, cell in enumerate(cells))
    return pasted(f"lot\t{header}\n{rows}", **choices)


def spelt(moments):
    return [str(moment.item()) for moment in moments]
