"""Rankings and permutations as users hold them, in the types of Python, numpy, sympy or Sage."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from braidvote.braid.labels import Label, is_set
from braidvote.errors import InputError
from braidvote.exact import shorten, to_tuple
from braidvote.sagemath import is_sage


def is_block(item: object) -> bool:
    """Whether an item of a ranking is a group of tied labels. A tuple is a label."""
    if type(item) in (int, str):
        return False
    return isinstance(item, list) or is_set(item) or is_sage(item, "FiniteEnumeratedSet", "IntegerRange")


def ranked_items(ranking: Any) -> tuple[Any, ...]:
    """The labels and blocks of a ranking, best first."""
    if isinstance(ranking, (tuple, list)):
        return tuple(ranking)
    if isinstance(ranking, str):
        raise InputError(f"expected a sequence of blocks, found {shorten(ranking)}; Face.from_text reads text")
    if is_set(ranking) or is_sage(ranking, "SetPartition"):
        raise InputError(f"expected a sequence of blocks, found {shorten(ranking)}, which has no order")
    if is_sage(ranking, "PermutationGroupElement"):  # Its items would be its cycles.
        return tuple(ranking.tuple())
    return to_tuple(ranking, "a ranking")


def array_form(permutation: Any) -> list[int] | None:
    """The images of 0, 1, … under a permutation of sympy's or Sage's, or None if it is neither."""
    if is_sage(permutation, "Permutation"):
        return [int(image) - 1 for image in permutation]
    return getattr(permutation, "array_form", None)


def permuted(labels: Sequence[Label], images: Sequence[int]) -> list[Label]:
    if len(images) > len(labels):
        raise InputError(f"a permutation of {len(images)} things cannot act on {len(labels)} labels")
    return [labels[k] for k in images] + list(labels[len(images) :])


def renaming(labels: Sequence[Label], permutation: Any) -> dict[Label, Label]:
    """Each label's image under a mapping or a function, or under a permutation of its position."""
    if isinstance(permutation, Mapping):
        return {label: permutation.get(label, label) for label in labels}
    acts_on_labels = is_sage(permutation, "Permutation") and set(labels) <= set(permutation)
    if not acts_on_labels and (images := array_form(permutation)) is not None:
        return dict(zip(labels, permuted(labels, images)))
    if not callable(permutation):
        raise InputError(f"expected a mapping, a function or a permutation, found {shorten(permutation)}")
    return {label: permutation(label) for label in labels}
