"""The kinds of finding that a project file may hold."""

from engine.finding import Finding

_KINDS: tuple[type[Finding], ...] = ()

FINDINGS = {each.kind: each for each in _KINDS}
