"""Labels of coordinates: their canonical order, their checks, and finding one by its name."""

from __future__ import annotations

import numbers
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from braidvote.errors import InputError
from braidvote.exact import shorten, to_tuple

Label = Hashable


def label_key(label: Label) -> tuple[int, Any]:
    """A sort key for labels of mixed types: numbers, then text, then the rest."""
    if isinstance(label, numbers.Real):
        return (0, label)
    return (1, label) if isinstance(label, str) else (2, repr(label))


def sort_labels(labels: Iterable[Label]) -> tuple[Label, ...]:
    return tuple(sorted(labels, key=label_key))


def distinct_labels(labels: object) -> tuple[Label, ...]:
    """The labels as a tuple, checked to be hashable and to occur once each. A set is sorted."""
    listed = sort_labels(labels) if isinstance(labels, (set, frozenset)) else to_tuple(labels, "a sequence of labels")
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
