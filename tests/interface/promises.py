"""Tells an addition to the public interface from a change that would break a script.

A line is a signature, as `freeze(study, periods)`, or a name with facts, as `fabplan --x: value`.
"""

import ast
import re
from typing import NamedTuple

# Their defaults may be tuned.
_EFFORT = ("population", "generations", "replications", "budget", "events")


class Terms(NamedTuple):
    offers: set[str]  # what a script may count on
    demands: set[str]  # what a script must supply


def broken(old_lines, new_lines):
    """A sentence for each line under which a script that worked could now fail."""
    old, new = (dict(map(_terms, lines)) for lines in (old_lines, new_lines))
    faults = []
    for name, before in old.items():
        if name not in new:
            faults.append(f"{name} is gone")
            continue
        faults += [f"{name} has lost: {each}" for each in sorted(before.offers - new[name].offers)]
        faults += [f"{name} demands: {each}" for each in sorted(new[name].demands - before.demands)]
    for name, after in new.items():
        command = re.sub(r" (--\S+|argument \d+)$", "", name)
        if name not in old and command in old and after.demands:
            faults.append(f"{name} is new, and required")
    return faults


def _terms(line):
    if call := re.fullmatch(r"([\w.]+(?:\(\)\.[\w.]+)?)(\(.*\))", line):
        return f"{call[1]}()", _of_signature(call[2])
    name, _, listed = line.partition(": ")
    facts = set(listed.split(", ")) - {""}
    demands = {fact for fact in facts if fact.startswith("required")}
    if name.rpartition(" --")[2] in _EFFORT:
        facts = {fact for fact in facts if not fact.startswith("default")}
    if not any(fact.startswith("choice") for fact in facts) and "value" in facts:
        facts.add("any value")
    return name, Terms(facts - demands, demands)


def _of_signature(text):
    given = ast.parse(f"def f{text}: ...").body[0].args
    ordered = [*given.posonlyargs, *given.args]
    defaults = [*[None] * (len(ordered) - len(given.defaults)), *given.defaults, *given.kw_defaults]
    offers = {f"{each.arg} in place {place}" for place, each in enumerate(ordered, 1)}
    offers |= {f"{each.arg} by name" for each in (*given.args, *given.kwonlyargs)}
    demands = set()
    for each, default in zip([*ordered, *given.kwonlyargs], defaults, strict=True):
        if default is None:
            demands.add(each.arg)
        elif each.arg not in _EFFORT:
            offers.add(f"{each.arg}={ast.unparse(default)}")
    return Terms(offers, demands)
