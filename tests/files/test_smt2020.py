import datetime as dt
import math

import pytest

from engine import InputError
from engine.files.smt2020 import import_smt2020
from tests.files.autosched import FILES, edited, with_rows, without, write_model


@pytest.fixture
def load(tmp_path):
    folders = (tmp_path / str(number) for number in range(100))

    def load(files=FILES, **how):
        (parent := next(folders)).mkdir()
        return import_smt2020(write_model(parent / "tiny", files, **how))

    return load


def stations(imported):
    return {each["name"]: each for each in imported.study.to_dict()["station"]}


def noted(imported, *words):
    return any(all(word in note for word in words) for note in imported.notes)


def constant(minutes):
    return {"dist": "constant", "mean": minutes}


def test_families_become_stations(load):
    oven, sink, gun, shelf = load().study.stations
    assert (oven.name, oven.area, oven.location, oven.machines) == ("Oven", "Hot", "Bay", 2)
    assert oven.load_minutes == 0.5
    assert (oven.dispatch, sink.dispatch) == (("priority", "critical_ratio"), ("priority", "fifo"))
    assert (oven.machine_choice, gun.machine_choice) == ("longest_idle", "least_setup")
    assert [each.delay for each in (oven, sink, gun, shelf)] == [False, False, False, True]


@pytest.mark.parametrize(
    "files",
    [
        edited("tool.txt.1l", "|500|", "|9|"),
        edited("route_a.txt", "1||day", "100||day"),  # four lots a day keep 400 of 500 in use
        with_rows("attach.txt", "Trips|down|stnfam|Shelf"),
    ],
)
def test_tools_that_lots_might_wait_for_are_no_delay(load, files):
    assert not load(files).study.stations[3].delay


def test_steps_keep_their_rules(load):
    chip, diode = load().study.products
    bake, rinse, dope, rest, dry = chip.route
    assert (bake.name, bake.batch, bake.batch_family) == ("bake", (2, 4), "ra step 1")
    assert bake.process_minutes.mean == 120
    assert bake.process_minutes.sd == pytest.approx(60 / math.sqrt(12))  # from 90 to 150
    assert (rinse.per, rinse.interval_minutes, rinse.same_machine_as) == ("wafer", 1.5, None)
    assert (dope.setup, dope.setup_minutes, rest.process_minutes.mean) == ("red", None, 1440)
    assert (dry.same_machine_as, dry.rework_to) == (2, 2)
    assert (dry.sample_share, dry.rework_share) == (0.4, 0.05)
    assert (diode.route[0].setup_minutes, diode.route[1].interval_minutes) == (15, 20)


def test_a_least_run_follows_every_change_to_its_setup(load):
    assert stations(load())["Gun"]["setups"] == [
        {"from": "red", "to": "blue", "minutes": 7, "least_run": 5},
        {"to": "red", "minutes": 60, "least_run": 3},
        {"to": "blue", "least_run": 5},
    ]


def test_calendars_attach_by_area_and_by_family(load):
    oven, sink, gun, _ = load().study.stations
    assert (oven.uptime, gun.uptime, sink.uptime) == (100 / 102, 100 / 102, 1)
    assert [(x.every_days, x.first, x.minutes.mean) for x in oven.maintenance] == [(7, 1.5, 180)]
    assert [(x.every_wafers, x.first) for x in sink.maintenance] == [(900, 600)]


def test_breakdown_calendars_of_one_family_add_up(load):
    files = with_rows("downcal.txt", "Leaks|mttf_by_cal|exponential|300|hr|constant|10|hr")
    imported = load(with_rows("attach.txt", "Leaks|down|stnfam|Gun", files=files))
    gun = imported.study.stations[2]
    # Three repairs in four have a mean of 2 hours and a mean square of 8; the fourth takes 10.
    assert (gun.minutes_to_failure.mean, gun.minutes_to_repair.mean) == (75 * 60, 4 * 60)
    assert gun.minutes_to_repair.sd == pytest.approx(60 * math.sqrt(6 + 25 - 16))
    assert noted(imported, "Several breakdown calendars", "(1 station)")


def test_orders_give_rates_hot_lots_demand_and_a_plan(load):
    study = load().study
    chip, diode = study.products
    assert (chip.warm_up_rate, diode.warm_up_rate) == (28, 14)
    assert (chip.priority, chip.due_days, chip.wafers_per_lot) == (10, 6.5, 20)
    assert [(x.name, x.share, x.priority, x.due_days) for x in chip.hot_lots] == [
        ("Rush", 0.25, 20, 3)
    ]
    assert (chip.demand.mean, chip.demand.ar_garch) == ((28,) * 26, None)
    assert study.plan("level").releases == {"chip": (28,) * 26, "diode": (14,) * 26}
    assert (study.horizon.releases, study.horizon.start_date) == ("even", dt.date(2020, 3, 2))


def test_wip_and_moves(load):
    tables = load().study.to_dict()
    assert tables["snapshot"]["lots"] == [
        {"lot": "007", "product": "chip", "step": 5, "due_days": 1.25},
        {"lot": "008", "product": "diode", "step": 1, "priority": 20, "due_days": -1},
    ]
    assert tables["transport"] == [{"from": "Bay", "to": "Bay", "minutes": constant(4)}]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends_change_nothing(load, encoding):
    assert load(encoding=encoding, line_end="\r\n") == load()


def test_file_names_and_the_order_of_columns_change_nothing(load):
    def mirrored(text):
        header, *rows = (line.split("|") for line in text.splitlines())
        rows = [row + [""] * (len(header) - len(row)) for row in rows]
        return "\n".join("|".join(row[::-1]) for row in [[x.lower() for x in header], *rows])

    files = {name.upper().removesuffix(".1L"): mirrored(text) for name, text in FILES.items()}
    assert load(files).study == load().study


def test_only_parts_tools_routes_and_orders_are_needed(load):
    absent = ["setup.txt", "setupgrp.txt", "downcal.txt", "pmcal.txt", "attach.txt", "fromto.txt"]
    imported = load(edited("tool.txt.1l", "|Gases", "", without(*absent, "WIP.txt")))
    assert imported.study.snapshot is None
    assert imported.study.warm_up_days > 0
    assert all(noted(imported, f"There is no {name}") for name in absent)


def test_rows_of_one_family_add_their_tools(load):
    imported = load(
        edited("tool.txt.1l", "Sink|Sink", "|Oven2||||||||3\nOven|Oven3|||||9\nSink|Sink")
    )
    assert imported.study.stations[0].machines == 2 + 3 + 1
    assert noted(imported, "first row's LTIME", "(1 row)")


def test_step_ids_may_be_anything(load):
    files = edited("route_a.txt", "ra|2|", "ra|20|")
    files = edited("route_a.txt", "|2|5|40", "|20.0|5|40", files)
    files = edited("route_a.txt", "ra|5|", "ra|end|", files)
    files = edited("route_a.txt", "yes|5", "yes|end", files)
    imported = load(edited("WIP.txt", "|5|", "|end|", files))
    assert imported.study == load().study
    assert noted(imported, "numbered again", "(1 route)")


def test_parts_may_share_a_route_and_lack_orders(load):
    imported = load(with_rows("part.txt", "spare|ROUTE_B.TXT"))
    _, diode, spare = imported.study.products
    assert (spare.route, spare.warm_up_rate) == (diode.route, 0)
    assert noted(imported, "no order", "(1 part)")


def test_other_order_streams(load):
    files = edited("order.txt", "constant|8|hr|9000|1", "exponential|8|hr|9000|3")
    imported = load(with_rows("order.txt", "Once|diode|10|25|03/09/20||||1|13", files=files))
    assert [each.warm_up_rate for each in imported.study.products] == [63 + 7, 14 + 13 / 26]
    assert imported.study.horizon.releases == "poisson"
    assert noted(imported, "LOTSPERRPT", "(1 order)")
    assert noted(imported, "do not repeat", "(1 order)")
    assert noted(imported, "START", "(1 order)")


@pytest.mark.parametrize(
    ("given", "dist", "sd"),
    [
        ("normal|2|0.5", "gamma", 30),
        ("LogNormal|2|0.5", "lognormal", 30),
        ("triangular|2|1", "gamma", 60 / math.sqrt(6)),
        ("uniform|2|2", "uniform", 240 / math.sqrt(12)),
        ("uniform|2|0", "constant", None),
    ],
)
def test_other_distributions_keep_mean_and_sd(load, given, dist, sd):
    study = load(edited("route_a.txt", "uniform|2|0.5", given)).study
    minutes = study.products[0].route[0].process_minutes
    assert (minutes.dist, minutes.mean, minutes.sd) == (dist, 120, pytest.approx(sd))


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (FILES, ["CQT", "(1 step)"]),
        (FILES, ["RPT#", "(3 orders)"]),
        (edited("order.txt", "day|9000", "day|5"), ["within the horizon", "(1 order)"]),
        (FILES | {"operators.txt": "x"}, ["operators.txt", "(1 file)"]),
        (edited("route_a.txt", "IGNORE", "YIELD"), ["YIELD", "route_a.txt", "(1 row)"]),
        (edited("fromto.txt", "sec", "sec|x"), ["6 (unnamed)", "fromto.txt"]),
        (edited("tool.txt.1l", "rank_CR", "rank_EDD"), ["rank_EDD", "(1 station)"]),
        (edited("tool.txt.1l", "rule_HotLotFIRST", "rule_X"), ["rule_X", "(2 stations)"]),
        (edited("tool.txt.1l", "rule_LSSU", "rule_FIFO"), ["MINRUN", "(1 station)"]),
        (edited("tool.txt.1l", "min|2.0", "min|"), ["interval is left out", "(3 steps)"]),
        (edited("WIP.txt", "10|20", "10|12"), ["other sizes", "(1 WIP lot)"]),
        (edited("route_a.txt", "40|80", "30|90"), ["whole lots", "(1 step)"]),
        (edited("pmcal.txt", "mtbpm_by_cal", "mtbpm_by_proc"), ["mtbpm_by_proc"]),
        (with_rows("setup.txt", "|green|5|min"), ["setup.txt", "(1 row)"]),
        (with_rows("fromto.txt", "Bay|Moon|constant|1|day"), ["no tools", "(1 row)"]),
    ],
)
def test_what_is_not_modelled_is_listed(load, files, words):
    assert noted(load(files), *words)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (without("order.txt"), "order.txt: there is no such file"),
        (without("tool.txt.1l"), "tool.txt.1l or tool.txt: there is no such file"),
        (without("route_b.txt"), 'part.txt, row 3, ROUTEFILE: there is no file "route_b.txt"'),
        (without("pmcal.txt"), "attach.txt, row 3, CALTYPE: needs the file pmcal.txt"),
        (FILES | {"route_b.txt": ""}, "route_b.txt: the file is empty"),
        (FILES | {"route_b.txt": "STEP|STNFAM|PTIME"}, "route_b.txt has no steps"),
        (FILES | {"part.txt": "PART|ROUTEFILE"}, "part.txt: has no rows"),
        (edited("route_b.txt", "STNFAM", "FAMILY"), "route_b.txt: has no column STNFAM"),
        (edited("route_b.txt", "|Sink|", "|Sinc|"), 'row 3, STNFAM: "Sinc" is not a family'),
        (edited("route_b.txt", "|10|min", "|ten|min"), 'row 2, PTIME: must be a number, not "ten"'),
        (edited("route_b.txt", "|10|min", "|-1|min"), "row 2, PTIME: must be at least 0, not -1"),
        (edited("route_b.txt", "|10|min", "|10|ly"), 'row 2, PTUNITS: "ly" is not a unit'),
        (edited("route_b.txt", "|10|min", "|10|"), "row 2, PTUNITS: is empty"),
        (edited("route_b.txt", "rb|2", "rb|1"), "row 3, STEP: row 2 has this step too"),
        (edited("route_a.txt", "uniform", "zipf"), 'row 2, PDIST: "zipf" is not a known'),
        (edited("route_a.txt", "2|0.5", "2|3"), "row 2, PTIME2: must be at most PTIME"),
        (edited("route_a.txt", "40|80", "5|10"), "row 2, BATCHMX: must hold a lot of 20"),
        (edited("route_a.txt", "yes|5", "yes|1"), "row 3, FORSTEP: must be a later step"),
        (edited("tool.txt.1l", "3.0", "2.5"), "row 3, STNQTY: must be a whole number, not 2.5"),
        (edited("attach.txt", "|Hot|", "|Cold|"), 'row 2, RESNAME: "Cold" is not an area'),
        (edited("order.txt", "03/05/20", "31/05/20"), "order.txt, row 2, DUE: must be a date"),
        (edited("order.txt", "8|hr", "0|hr"), "order.txt, row 3, REPEAT: must be more than 0"),
        (edited("WIP.txt", "|5|", "|6|"), 'row 2, CURSTEP: the route of "chip" has no step "6"'),
        # The rest are found by the study's own checks.
        (edited("tool.txt.1l", "3.0", "0"), "tool.txt.1l, row 3, STNQTY: must be at least 1"),
        (edited("WIP.txt", "008", "007"), 'WIP.txt, row 3, LOT: another lot is named "007"'),
        (edited("pmcal.txt", "900", "0"), "pmcal.txt, row 3, MTBPM: must be at least 1"),
        (edited("route_a.txt", "yes|5", "yes|3"), "route_a.txt, row 4: product"),
        (with_rows("fromto.txt", "Bay|Bay|constant|1|min"), "fromto.txt, row 3: transport 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_names_its_file_row_and_column(load, files, message):
    with pytest.raises(InputError) as raised:
        load(files)
    assert message in str(raised.value)
    assert raised.value.file.endswith("tiny")


def test_faults_of_several_files_come_together(load):
    files = edited("WIP.txt", "|diode|", "|triode|", edited("route_a.txt", "per_lot", "per_ton"))
    with pytest.raises(InputError) as raised:
        load(files)
    assert {fault.place for fault in raised.value.faults} == {
        "WIP.txt, row 3, PART",
        "route_a.txt, row 4, PTPER",
        "route_a.txt, row 5, PTPER",
    }


@pytest.mark.parametrize(
    ("path", "message"),
    [("none", "no such folder"), ("tiny/part.txt", "is a file"), (".", "folders in it: tiny")],
)
def test_a_wrong_folder_is_explained(tmp_path, path, message):
    write_model(tmp_path / "tiny")
    with pytest.raises(InputError, match=message):
        import_smt2020(tmp_path / path)
