"""One hyperplane of the braid arrangement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from braidvote.braid.labels import Label, distinct_labels, find_label, sort_labels
from braidvote.text import printable


@dataclass(frozen=True, init=False, repr=False)
class Hyperplane:
    """The points at which two labels tie. The order of the two does not matter.

    >>> Hyperplane(3, 1)
    Hyperplane x[1] = x[3]
    >>> Hyperplane(3, 1).labels
    (1, 3)
    """

    labels: tuple[Label, ...]

    def __init__(self, first: Label, second: Label) -> None:
        object.__setattr__(self, "labels", sort_labels(distinct_labels((first, second))))

    def normal(self, order: Sequence[Label]) -> tuple[int, ...]:
        """The vector e_i − e_j, with coordinates in the given order of labels.

        >>> Hyperplane(1, 3).normal([1, 2, 3])
        (1, 0, -1)
        """
        first, second = (find_label(label, order) for label in self.labels)
        return tuple(int(label == first) - int(label == second) for label in order)

    def __repr__(self) -> str:
        return printable("Hyperplane x[{!r}] = x[{!r}]".format(*self.labels))
