"""The columns of a WIP snapshot."""

from engine.tables.form import Field, Form, Kind

_NAMES = {
    "lot": "lot lotid lotname lotnumber lotno lotnr batch batchid job jobid id",
    "product": "product productname part partname productid partid partnumber partno device item",
    "step": "curstep currentstep step stepnumber stepno stepnr stepname stepid nextstep "
    "operation currentoperation operationname operationnumber operationno oper op",
    "priority": "priority lotpriority prior prio",
    "due": "duedays dueindays daysuntildue daystodue duedate due duetime dueat deadline",
}


def _field(key: str, kind: Kind, *, required: bool = False, unit: str | None = None) -> Field:
    return Field(key, key.capitalize(), kind, tuple(_NAMES[key].split()), required, unit)


SNAPSHOT_FORM = Form(
    "WIP snapshot",
    (
        _field("lot", Kind.TEXT, required=True),
        _field("product", Kind.TEXT, required=True),
        _field("step", Kind.TEXT, required=True),
        _field("priority", Kind.TEXT),
        _field("due", Kind.RAW, unit="days"),
    ),
    sheet_names=("WIP", "Snapshot", "Lots"),
)
