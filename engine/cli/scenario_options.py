"""The scenarios that a command's options choose or describe."""

from argparse import Namespace
from typing import Any

from pydantic import ValidationError

from engine.cli.options.what_if import CHANGES, option_of
from engine.errors import Fault, InputError
from engine.planning.what_if.applying import obstacle
from engine.planning.what_if.sentences import change_in_words
from engine.planning.what_if.usual import usual_scenarios
from engine.study import Scenario, ScenarioChange, Study
from engine.study.faults import faults_from
from engine.study.fields import shown, suggestion


def chosen_scenarios(study: Study, options: Namespace) -> tuple[Study, list[Scenario]]:
    """New ones join the study, each in the place of any with its name."""
    own = {each.name: each for each in study.scenarios}
    for name in options.scenario:
        if name not in own:
            raise InputError(f"there is no scenario named {shown(name)}{suggestion(name, own)}")
    new = [*(usual_scenarios(study) if options.usual else ()), *_described(study, options)]
    if new:
        own |= {each.name: each for each in new}
        study = Study.from_dict(study.to_dict() | {"scenario": list(own.values())})
    names = dict.fromkeys([*options.scenario, *(each.name for each in new)]) or own
    if not names:
        raise InputError(
            "the study has no scenarios; try --usual, or give a change such as --demand 1.2"
        )
    return study, [own[name] for name in names]


def _described(study: Study, options: Namespace) -> list[Scenario]:
    changes = [_change(kind, text) for kind in CHANGES for text in getattr(options, kind)]
    if not changes:
        if options.name is not None:
            raise InputError([Fault("--name", "needs a change, such as --demand 1.2")])
        return []
    name = (options.name or "").strip() or "; ".join(map(change_in_words, changes))
    scenario = Scenario.model_construct(name=name, changes=tuple(changes))
    if cause := obstacle(study, scenario):
        raise InputError([Fault(f"scenario {shown(name)}", cause)])
    return [scenario]


def _change(kind: str, text: str) -> ScenarioChange:
    """Every option reads [NAME=]AMOUNT[@FROM..TO]. A name may hold any sign."""
    place = f"{option_of(kind)} {shown(text)}"
    name, _, rest = text.rpartition("=")
    amount, spanned, span = rest.partition("@")
    first, ranged, last = span.partition("..")
    spans = {"down": ("start", "end"), "demand": ("first_period", "last_period")}.get(kind)
    if (spanned and not (spans and span)) or (kind == "down" and not ranged):
        raise InputError([Fault(place, f"must read {CHANGES[kind][0]}")])
    keys: dict[str, Any] = {"kind": kind}
    if name:
        keys["product" if kind == "demand" else "station"] = name
    if (kind, amount) != ("down", "all"):
        keys["machines" if kind in ("machines", "down") else "factor"] = _value(amount)
    ends = zip(spans or (), (first, last if ranged else first), strict=False)
    keys |= {key: _value(end) for key, end in ends if end}
    try:
        return ScenarioChange.model_validate(keys)
    except ValidationError as error:
        found = faults_from(error, ScenarioChange)
        raise InputError(Fault(place, f"{path[0]} {cause}") for path, cause in found) from None


def _value(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
