"""Set partitions, ordered and unordered: generated lazily, and counted in closed form."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def stirling_row(n: int) -> list[int]:
    """S(n, 0), …, S(n, n): the numbers of partitions of n things into so many blocks."""
    row = [1]
    for _ in range(n):
        row = [k * same + fewer for k, (same, fewer) in enumerate(zip([*row, 0], [0, *row]))]
    return row


def ordered_partition_counts(n: int) -> list[int]:
    """The numbers of ordered partitions of n things into 1, …, n blocks."""
    return [count * math.factorial(k) for k, count in enumerate(stirling_row(n))][1:]


def splits(items: Sequence[Item]) -> Iterator[tuple[tuple[Item, ...], tuple[Item, ...]]]:
    """Each nonempty subset, with its complement. The whole set comes last."""
    for size in range(1, len(items) + 1):
        for chosen in itertools.combinations(items, size):
            yield chosen, tuple(item for item in items if item not in chosen)


def ordered_partitions(items: Sequence[Item]) -> Iterator[tuple[tuple[Item, ...], ...]]:
    if not items:
        yield ()
    for first, rest in splits(items):
        for others in ordered_partitions(rest):
            yield (first, *others)


def set_partitions(items: Sequence[Item]) -> Iterator[tuple[tuple[Item, ...], ...]]:
    if not items:
        yield ()
        return
    for blocks in set_partitions(items[:-1]):
        yield (*blocks, (items[-1],))
        for k, block in enumerate(blocks):
            yield (*blocks[:k], (*block, items[-1]), *blocks[k + 1 :])
