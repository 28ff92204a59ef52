"""Labels of coordinates: their canonical order, their checks, and finding one by its name."""

from __future__ import annotations

import numbers
import sys
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from braidvote.errors import InputError
from braidvote.exact import shorten, to_tuple
from braidvote.sagemath import is_sage

Label = Hashable


def to_label(value: Any) -> Any:
    """An integer of Sage's, numpy's or sympy's as an int, and numpy's text as a str, also inside a tuple.

    Each is equal to what it replaces, and has the same hash, so users can still look it up by what they hold.
    """
    if type(value) in (int, str):
        return value
    if type(value) is tuple:
        return tuple(map(to_label, value))
    if isinstance(value, str):
        return str(value) if type(value).__module__ == "numpy" else value
    return int(value) if isinstance(value, numbers.Integral) and not isinstance(value, int) else value


def is_set(value: object) -> bool:
    """Whether this is a set of Python's, sympy's or Sage's, whose members come in no meaningful order."""
    if isinstance(value, (tuple, list)):
        return False
    sympy_set = getattr(sys.modules.get("sympy"), "FiniteSet", frozenset)
    return isinstance(value, (set, frozenset, sympy_set)) or is_sage(value, "Set_object")


def label_key(label: Label) -> tuple[int, Any]:
    """A sort key for labels of mixed types: numbers, then text, then the rest."""
    if isinstance(label, numbers.Real):
        return (0, label)
    return (1, label) if isinstance(label, str) else (2, repr(label))


def sort_labels(labels: Iterable[Label]) -> tuple[Label, ...]:
    return tuple(sorted(labels, key=label_key))


def distinct_labels(labels: object) -> tuple[Label, ...]:
    """The labels as a tuple, in Python's own types, checked to be hashable and to occur once each. A set is sorted."""
    listed = to_tuple(labels, "a sequence of labels")
    if not set(map(type, listed)) <= {int, str}:
        listed = tuple(map(to_label, listed))
    if is_set(labels):
        listed = sort_labels(listed)
    seen = set()
    for label in listed:
        try:
            repeated = label in seen
            seen.add(label)
        except TypeError:
            raise InputError(f"{shorten(label)} cannot be a label: it is not hashable") from None
        if repeated:
            raise InputError(f"{shorten(label)} appears twice")
    return listed


def find_label(name: object, labels: Sequence[Label]) -> Label:
    """The label that `name` means: itself, its text, or its text in another case or spacing if only one fits."""
    name = to_label(name)
    for label in labels:
        if label == name:
            return label
    for simplify in (str, fold):
        matches = [label for label in labels if simplify(label) == simplify(name)]
        if len(matches) == 1:
            return matches[0]
    raise InputError(f"unknown candidate {shorten(name)}; {_suggestion(fold(name), labels)}")


def fold(label: object) -> str:
    """A name with case, spacing and Unicode composition evened out."""
    return " ".join(unicodedata.normalize("NFKC", str(label)).casefold().split())


def _suggestion(typed: str, labels: Sequence[Label]) -> str:
    import difflib

    folded = {fold(label): label for label in labels}
    near = [name for name in folded if len(typed) > 2 and typed in name]
    near += difflib.get_close_matches(typed, folded, n=1, cutoff=0.4)
    if near:
        return f"did you mean {shorten(folded[near[0]])}?"
    return "the candidates are " + ", ".join(map(shorten, labels[:8])) + (", …" if len(labels) > 8 else "")
