"""The commands. Each has its options in `options/`, and its work in `commands/`, under its name."""

from argparse import Action, ArgumentParser
from typing import Any

from engine.cli.options import (
    baselines,
    best_plan,
    calibration,
    common,
    export,
    forecast,
    inventory_risk,
    learnt_demand,
    planning,
    risk,
    scans,
    studies,
    what_if,
    why_late,
    workbook,
)

PROGRAM = "fabplan-cli"

_COMMANDS = (
    ("examples", studies.add_examples, "list the example studies, or print one"),
    ("capacity", common.add_file, "show the capacity, the bottleneck and each station's load"),
    ("train", planning.add_train, "train a metamodel on the fab, and save it in a project"),
    ("evaluate", planning.add_evaluate, "score plans on cost and fill rate"),
    ("optimize", planning.add_optimize, "search for the best trade-offs of cost and fill rate"),
    ("baselines", baselines.add_baselines, "make the usual plans, and compare the front with them"),
    ("why-late", why_late.add_why_late, "explain a plan's late lots, and find the smallest cure"),
    ("what-if", what_if.add_what_if, "compare scenarios with the study as it stands"),
    ("export", export.add_export, "write a plan as a workbook, CSV files, pictures or a report"),
    ("simulate", planning.add_simulate, "run the fab at steady release rates"),
    ("purchases", planning.add_purchases, "show what to order for a plan, and its cost"),
    ("freeze", studies.add_freeze, "commit the first periods of a plan"),
    ("roll", studies.add_roll, "move the study on by one period"),
    ("snapshot", studies.add_snapshot, "start from the lots that are in the fab"),
    ("import-smt2020", studies.add_import_smt2020, "make a study from a model of SMT2020"),
    ("import-workbook", workbook.add_import_workbook, "make a study from a workbook"),
    ("export-workbook", workbook.add_export_workbook, "write a study as a workbook"),
    ("import-table", workbook.add_import_table, "bring one table into a study"),
    ("operation-times", scans.add_operation_times, "estimate process times from a scan log"),
    ("calibrate", calibration.add_calibrate, "tune the fab to observed cycle times"),
    ("forecast", forecast.add_forecast, "fit models to a history of demand, and compare them"),
    ("learn-demand", learnt_demand.add_learn_demand, "take a study's demand from a history"),
    ("best-plan", best_plan.add_best_plan, "find the plan of least expected total cost"),
    ("risk", risk.add_risk, "show a plan's bad cases, and what revising it is worth"),
    ("drug-schedule", best_plan.add_drug_schedule, "run the example of three clinical drugs"),
    ("inventory-risk", inventory_risk.add_inventory_risk, "run the example of an (R, Q) policy"),
)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog=PROGRAM,
        description="Plan a fab's releases, with no display.",
        epilog=f"Try: {PROGRAM} optimize reference-1",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, add_options, purpose in _COMMANDS:
        # Abbreviations would break scripts whenever an option is added.
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            allow_abbrev=False,
        )
        add_options(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    return parser


class _Version(Action):
    """Unlike argparse's own, this looks the version up only when asked."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"Fabplan {version('fabplan')}")
        parser.exit()
