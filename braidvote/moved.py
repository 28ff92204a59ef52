"""Pickles name the module of each class. This finds the classes whose modules have moved since a release."""

from __future__ import annotations

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType

# For each module that a release had: where its classes are now.
_MOVED = {
    "outcomes.margins": ["electorate.margins"],
    "outcomes.places": ["scores.places"],
    "outcomes.results": ["scores.results"],
    "outcomes.safety": ["outcomes.sensitivity.nearest_rule", "outcomes.sensitivity.procedure_line"],
    "theory.construction": ["theory.paper.construction"],
    "theory.experiments": ["theory.chance.experiments"],
    "theory.extremal": ["theory.bounds.sharpness", "theory.paper.construction"],
    "theory.fewest": [],
    "theory.fewest.search": ["theory.bounds.fewest.search"],
    "theory.prescribed": ["theory.paper.prescribed"],
    "theory.sharpness": ["theory.bounds.sharpness"],
    "theory.trials": ["theory.bounds.trials"],
    "theory.verification": ["theory.bounds.verification"],
}


class MovedModules:
    """A finder and loader for `sys.meta_path`. Python asks it only for modules that it has not found."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != "braidvote" or old not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=not _MOVED[old])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in _MOVED[module.__name__.partition(".")[2]]:
            names = vars(importlib.import_module(f"braidvote.{home}"))
            vars(module).update((name, value) for name, value in names.items() if not name.startswith("__"))
