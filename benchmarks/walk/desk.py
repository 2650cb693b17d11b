"""What the walker has to hand: a small project, files good and bad, and things to type or paste."""

from functools import reduce
from pathlib import Path
from random import Random

import engine
from engine.demand.example import example_history
from engine.files.project import Project
from engine.files.project_file import save_project
from engine.files.study_file import write_study
from engine.files.workbook import write_workbook
from engine.shopfloor.scans.example import example_log
from engine.study import Study
from engine.tables.form import Pasted

NUMBERS = ("0", "1", "1", "2", "2", "3", "4", "5", "7", "10", "12", "24", "60", "95", "0.5", "2,5")
ODD_TEXTS = (
    *("", " ", "-1", "1e999", "nan", "1e-9", "99999999999999999999", "50%", "1,234.5", "1..2"),
    *("abc", "Etch", "Logic", "auto", "<b>&x</b>", "=1+1", "[*]", '"', "晶圓 Ä", "x" * 300),
    *("2026-03-02", "9999-12-31", "31/02/2026", "06:00", "Mon-Fri", "1-3"),
)
_BLOCKS = ("3", "1\t2\t3", "4\t5\n6\t7", "1,5\t2,5", "x\t1\n\t", "1\t" * 40, "Wash\t2\n")
_TABLES = {
    "stations": "station,machines,process minutes\nEtch,2,25\nWash,1,10\n",
    "routes": "product,step,station\nLogic,1,Etch\nLogic,2,Oven\n",
    "products": "product,wip cost per day,stock cost per day\nLogic,3,4\n",
    "demand": "product,1,2,3\nLogic,9,9,9\nMemory,3,5,3\n",
    "plans": "product,1,2,3\nLogic,10,11,12\nMemory,4,4,5\n",
    "wip": "lot,product,step\nA1,Logic,2\nA2,Logic,1\nB1,Memory,2\n",
    "cycle": "lot,cycle time (min)\n" + "".join(f"L{n},{200 + n * 37 % 90}\n" for n in range(60)),
    "history": "period,product,demand\n"
    + "".join(f"{n},Logic,{8 + n * 7 % 5}\n{n},Memory,{3 + n * 5 % 3}\n" for n in range(1, 25)),
    "ragged": 'a;b\n1;2;3\n"open\n',
}


def small_project() -> Project:
    """Two products on two stations over three days, with a result for most steps."""

    def product(name: str, route: list[str], demand: list[int]) -> dict:
        costs = {"wip_cost_per_day": 1, "stock_cost_per_day": 2, "late_cost": 30}
        return {"name": name, "route": route, "demand": {"mean": demand}, **costs}

    study = Study.from_dict(
        {
            "horizon": {"periods": 3, "period_days": 1, "step_hours": 4, "warm_up_days": 1},
            "station": [
                {"name": "Etch", "process_minutes": {"dist": "exponential", "mean": 30}},
                {"name": "Oven", "process_minutes": {"dist": "gamma", "mean": 40, "sd": 9}},
            ],
            "product": [
                product("Logic", ["Etch", "Oven", "Etch"], [8, 10, 12]),
                product("Memory", ["Oven", "Etch"], [4, 4, 4]),
            ],
            "scenario": [{"name": "Boom", "changes": [{"kind": "demand", "factor": 1.2}]}],
            "plan": [
                {"name": "chase", "releases": {"Logic": [8, 10, 12], "Memory": [4, 4, 4]}},
                {"name": "ahead", "releases": {"Logic": [12, 12, 12], "Memory": [5, 5, 4]}},
            ],
        }
    )
    model = engine.train(study)
    brief = {"population": 8, "generations": 2, "replications": 32}
    findings = (
        engine.compare_scenarios(study, model, plan=study.plans[0], **brief),
        engine.best_plan(study, model, budget=2000),
        engine.baselines(study, model, replications=32),
        engine.forecast(example_history(study), periods=4),
        engine.operation_times(engine.read_log(Pasted(example_log(study)))),
    )
    project = Project(study, front=engine.search(study, model, **brief)).with_metamodel(model)
    return reduce(Project.with_finding, findings, project)


class Desk:
    """Every path that the walker gives the window lies in `folder`."""

    def __init__(self, folder: Path, project: Project) -> None:
        self.folder, self.project = folder, project
        self._out = folder / "written here"
        self._out.mkdir(parents=True)
        self.first = folder / "first.fabplan"
        save_project(project, self.first)
        write_study(project.study, study := folder / "study.toml")
        write_workbook(project.study, workbook := folder / "fab.xlsx")
        (cut := folder / "cut.fabplan").write_bytes(self.first.read_bytes()[:999])
        self._projects = [study, workbook, cut]
        self._tables = _TABLES | {"scan": example_log(project.study, days=6)}
        for name, text in self._tables.items():
            (folder / f"{name}.csv").write_text(text)

    def restore(self) -> None:
        """The walker saves over it now and then."""
        save_project(self.project, self.first)

    def to_open(self, random: Random, title: str) -> Path:
        """For a dialog with this title."""
        if title == "Open":
            saved = sorted(self._out.glob("*.fabplan"))
            return random.choice([self.first] * 4 + saved + self._projects)
        if "workbook" in title:
            return random.choice(self._projects)
        return self.folder / f"{self._table_for(random, title)}.csv"

    def to_write(self, random: Random) -> Path:
        return self._out / random.choice(("one", "två 晶圓", "three.v2"))

    def to_drop(self, random: Random) -> Path:
        return self.to_open(random, random.choice(("Open", "")))

    def to_paste(self, random: Random, title: str) -> str:
        is_for_cells = not title and random.random() < 0.9
        return (
            random.choice(_BLOCKS) if is_for_cells else self._tables[self._table_for(random, title)]
        )

    def _table_for(self, random: Random, title: str) -> str:
        fitting = [name for name in self._tables if name in title.lower()]
        return fitting[-1] if fitting and random.random() < 0.85 else random.choice([*self._tables])


def to_type(random: Random) -> str:
    return random.choice(NUMBERS if random.random() < 0.7 else ODD_TEXTS)
