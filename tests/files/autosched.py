"""A tiny invented model in AutoSched's tables, with | for a tab."""

FILES = {
    "part.txt": """\
PART|ROUTEFILE|ROUTE
chip|route_a.txt|ra
diode|route_b.txt|rb
""",
    "tool.txt.1l": """\
STNFAM|STN|RULE|FWLRANK|WAKERESRANK|BATCHPER|LTIME|LTUNITS|STNCAP|STNQTY|STNGRP|STNFAMLOC|SETUPGRP
Oven|Oven|rule_HotLotFIRST|rank_HP;rank_CR||piece|30|sec||2.0|Hot|Bay
Sink|Sink|rule_HotLotFIRST|rank_HP;rank_FIFO|||1|min|2.0|3.0|Wet|Bay
Gun|Gun|rule_LSSU|rank_RSETUP|wake_LeastSetupTime||1|min||4|Hot|Bay|Gases
Shelf|Shelf||||||||500|Store|Away
""",
    "route_a.txt": """\
ROUTE|STEP|DESC|STNFAM|PDIST|PTIME|PTIME2|PTUNITS|PTPER|BATCHMN|BATCHMX|SETUP|STIME|STUNITS|\
SVESTN|FORSTEP|PartInterval|PartIntUnits|RWKSTEP|REWORK|StepPercent|CQT|IGNORE
ra|1|bake|Oven|uniform|2|0.5|hr|per_batch|40|80
ra|2|rinse|Sink|constant|3||min|per_piece||||||yes|5|90|sec
ra|3|dope|Gun|exponential|20||min|per_lot|||red||||||||||4|a comment
ra|4|rest|Shelf|constant|1||day|per_lot
ra|5|dry|Sink|constant|2||min|per_piece||||||||1|min|2|5|40
""",
    "route_b.txt": """\
ROUTE|STEP|DESC|STNFAM|PDIST|PTIME|PTUNITS|PTPER|SETUP|STIME|STUNITS|BatchInterval|BatchIntUnits
rb|1|dope|Gun|constant|10|min|per_lot|blue|0.25|hr
rb|2|wash|Sink|constant|30|min|per_lot||||20|min
""",
    "setup.txt": """\
CURSETUP|NEWSETUP|STIME|STUNITS
red|blue|7|min
|red|1|hr
""",
    "setupgrp.txt": """\
SETUPGRP|SETUP|MINRUN
Gases|red|3
|blue|5
""",
    "downcal.txt": """\
DOWNCALNAME|DOWNCALTYPE|MTTFDIST|MTTF|MTTFUNITS|MTTRDIST|MTTR|MTTRUNITS
Trips|mttf_by_cal|exponential|100|hr|exponential|2|hr
""",
    "pmcal.txt": """\
PMCALNAME|PMCALTYPE|MTBPM|MTBPMUNITS|MTTRDIST|MTTR|MTTRUNITS
Weekly|mtbpm_by_cal|168|hr|constant|3|hr
Filter|mtbpm_by_pieces|900|pieces|constant|45|min
""",
    "attach.txt": """\
CALNAME|CALTYPE|RESTYPE|RESNAME|FOADIST|FOA|FOAUNITS
Trips|down|stngrp|Hot|exponential|100|hr
Weekly|pm|stnfam|Oven|constant|36|hr
Filter|pm|stnfam|Sink|constant|600
""",
    "fromto.txt": """\
FROMLOC|TOLOC|DDIST|DTIME|DUNITS
Bay|Bay|constant|240|sec
""",
    "order.txt": """\
LOT|PART|PRIOR|PIECES|START|RDIST|REPEAT|RUNITS|RPT#|LOTSPERRPT|DUE
Rush|chip|20|20|03/02/20 00:00:00|constant|1|day|9000|1|03/05/20 00:00:00
Usual|chip|10|20|03/02/20 00:00:00|constant|8|hr|9000|1|03/08/20 12:00:00
Diodes|diode|10|25|03/02/20 00:00:00|constant|720|min|9000|1|03/04/20 00:00:00
""",
    "WIP.txt": """\
LOT|PART|PRIOR|PIECES|START|CURSTEP|DUE
007|chip|10|20|03/02/20 00:00:00|5|03/03/20 06:00:00
008|diode|20|25|03/02/20 00:00:00|1|03/01/20 00:00:00
""",
}


def write_model(folder, files=FILES, encoding="ascii", line_end="\n"):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(
            text.replace("|", "\t").replace("\n", line_end).encode(encoding)
        )
    return folder


def edited(file, old, new, files=FILES):
    assert old in files[file]
    return files | {file: files[file].replace(old, new)}


def with_rows(file, *rows, files=FILES):
    return files | {file: files[file] + "".join(f"{row}\n" for row in rows)}


def without(*names):
    return {name: text for name, text in FILES.items() if name not in names}
