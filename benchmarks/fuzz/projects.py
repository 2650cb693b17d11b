"""Projects with every kind of computed part, and the uses that a part is put to once it is open."""

import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

import engine
from engine.export.tables import front_table
from engine.files.findings import FINDINGS
from engine.files.project_file import format_project, parse_project
from engine.metamodel.flow.correction import TERMS
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.moments import tables as moment_tables
from engine.tables.form import Pasted
from tests.metamodel.moments.known import line_model, line_study
from tests.small_fab import small_study

logging.getLogger("engine").setLevel(logging.ERROR)


def project_seeds(_: Path) -> Iterator[bytes]:
    scenario = {"name": "more", "changes": [{"kind": "demand", "factor": 1.1}]}
    tables = small_study().to_dict() | {"scenario": [scenario]}
    tables["product"][0]["late_cost"] = 50
    study = engine.Study.from_dict(tables)
    model, few = engine.train(study), {"replications": 32}
    front = engine.search(study, model, population=4, generations=1, **few)
    bare = engine.Project(study)
    findings = (
        engine.baselines(study, model, **few),
        engine.best_plan(study, model, budget=2000),
        engine.compare_scenarios(
            study, model, plan=study.plans[0], population=4, generations=1, **few
        ),
        engine.plan_risk(study, model, "chase", replications=64),
        *_from_the_shop_floor(study),
    )
    assert {each.kind for each in findings} == FINDINGS.keys()
    for project in (
        replace(bare, front=front).with_metamodel(model),
        bare.with_metamodel(_corrected(model)),
        engine.Project(line_study([20, 10, 28])).with_metamodel(line_model()),
        *map(bare.with_finding, findings),
    ):
        opened = parse_project(content := format_project(project))
        assert opened == project, opened.lost
        yield content


def _corrected(model: engine.Metamodel) -> engine.Metamodel:
    """Training gives so small a fab no correction."""
    correction = Correction(
        cycle_minutes=(300, 200),
        usual_load=0.6,
        snapshot_mark="",
        weights=((0.01,) * TERMS,) * 2,
        most_lots=(2, 2),
    )
    parameters = model.parameters.model_copy(update={"correction": correction})
    return model.model_copy(update={"parameters": parameters})


def _from_the_shop_floor(study: engine.Study) -> Iterator[object]:
    draw = np.random.default_rng(1)
    demand = "\n".join(["Logic", *map(str, draw.poisson(10, 60))])
    yield engine.forecast(engine.read_history(Pasted(demand)).history, periods=3, model="ar-garch")
    times = np.datetime64("2027-01-04T00:00") + draw.integers(20, 60, 400).cumsum()
    scans = [f"{lot}\tLogic\tEtch\t{a}\t{b}" for lot, (a, b) in enumerate(times.reshape(-1, 2))]
    log = Pasted("\n".join(["lot\tproduct\tstation\tarrival\tdeparture", *scans]))
    yield engine.operation_times(engine.read_log(log))
    uncertain = [engine.Parameter("Etch.process_minutes.mean", 20, 40)]
    yield engine.calibrate(study, draw.gamma(4, 50, 60), uncertain, events=2e6)


def use_project(path: Path) -> None:
    """The kernels check their bounds in a fuzzer's process."""
    project = engine.open_project(path)
    study, plans = project.study, []
    assert not parse_project(format_project(project)).lost
    found = project.finding(engine.ScenarioComparison)
    outcomes = (found.base, *found.outcomes) if found else ()
    for model in filter(None, (*project.metamodels.values(), *(o.metamodel for o in outcomes))):
        model.validation.summary(), model.trained_range.summary()
        if model.name == "moments":
            for table in ("design", "stages", "terms_kept", "series", "moment_errors"):
                getattr(moment_tables, table)(model)
        if model.is_current(study) and _is_small(study):
            with suppress(engine.InputError):
                scores = engine.evaluate(study, model, replications=32, threads=1)
                json.dumps([each.model_dump() for each in scores.values()], allow_nan=False)
    if (front := project.front) and front.is_current(study) and front.points:
        first = front.points[0]
        front_table(front, "first", study.release_array(first.releases), first.score)
        plans += [point.releases for point in front.points]
    if (found := project.finding(engine.Baselines)) and found.is_current(study):
        plans += found.plans().values()
    for kind in (engine.BestPlan, engine.PlanRisk):
        if (found := project.finding(kind)) and found.is_current(study):
            plans.append(found.releases)
    if (found := project.finding(engine.Calibration)) and found.is_current(study):
        with suppress(engine.InputError):
            engine.calibrated(study, found)
    if found := project.finding(engine.OperationTimes):
        with suppress(engine.InputError):
            engine.apply_times(study, found)
    for plan in plans:
        assert np.shape(plan) == study.mean_demand().shape


def _is_small(study: engine.Study) -> bool:
    """A long run of a large study is no hang."""
    lots = [study.release_array(plan).sum() for plan in study.plans]
    lots += [product.warm_up_rate for product in study.products]
    days = study.horizon.periods * study.horizon.period_days + study.warm_up_days
    return study.horizon.steps < 1000 and days < 100 and sum(lots) < 10_000
