"""The small study under names that a spreadsheet, a PDF or Qt could take for something else."""

import json
from dataclasses import replace

from engine.study import Study

NAMES = {
    "Etch": "<b>Qe</b> R&D",
    "Oven": "@Qo&n",
    "Logic": "<i>Ql</i> A&B",
    "Memory": "=1+1",
    "chase": "<u>Qp</u> P&L",
    "ahead": "+1",
}
STUDY, AREA, COMPONENT = "<s>Qs</s> M&A", "<b>Qa</b> X&Y", "<i>Qc</i> C&C"
SCENARIO = "<u>Qw</u> W&I"


def renamed(project, names=NAMES, *, bought=False, **horizon):
    """Names are no part of any hash, so the metamodel stays current; so does the front, unless
    a component is `bought` or the horizon changes."""
    text = json.dumps(project.study.to_dict())
    for old, new in names.items():
        text = text.replace(json.dumps(old), json.dumps(new))
    tables = json.loads(text) | {"name": STUDY}
    tables["station"][0]["area"] = AREA
    tables["horizon"] |= horizon
    change = {"kind": "machines", "station": tables["station"][0]["name"], "machines": 1}
    tables["scenario"] = [{"name": SCENARIO, "changes": [change]}]
    if bought:
        tables["component"] = [{"name": COMPONENT, "price": 3, "lead_days": 1, "initial_stock": 5}]
        tables["product"][0]["bill_of_materials"] = {COMPONENT: 2}
    return replace(project, study=Study.from_dict(tables))


def with_front_kept(project):
    """For a test of how a front is shown, which need not search again."""
    front = project.front.model_copy(update={"score_hash": project.study.score_hash()})
    return replace(project, front=front)
