"""Graphs of candidates and of outcomes, in networkx."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from braidvote.errors import InputError
from braidvote.exact import primitive, to_integer
from braidvote.memory import BYTES_PER_ENTRY, check_fits
from braidvote.scores.model import Model, Witness
from braidvote.search.forms import Vector, block_numbers
from braidvote.search.matrix import mask_of, members


def dominance_order(model: Model, rows: Sequence[int], strictly: bool, covers: bool) -> Any:
    """The order on some candidates, or with `covers` its Hasse diagram."""
    import networkx as nx

    matrix, chosen = model.matrix, mask_of(rows)
    below = {a: matrix.dominated(a) & chosen for a in rows}
    if strictly:
        below = {a: mask_of(b for b in members(lower) if matrix.always_beats(a, b)) for a, lower in below.items()}
    if covers:
        below = {a: _covers(lower, below) for a, lower in below.items()}
    pairs = sum(lower.bit_count() for lower in below.values())
    check_fits(2 * pairs * BYTES_PER_ENTRY, f"listing {pairs:,} pairs", "Ask about some candidates, with `among`")
    order: Any = nx.DiGraph()
    order.add_nodes_from(model.candidates[a] for a in rows)
    for a, lower in below.items():
        for b in members(lower):
            order.add_edge(model.candidates[a], model.candidates[b], always_ahead=matrix.always_beats(a, b))
    return order


def _covers(lower: int, below: dict[int, int]) -> int:
    """Those of some rows that are below none of them."""
    left = lower
    while left:
        row = (left & -left).bit_length() - 1
        lower &= ~below[row]
        left &= lower ^ 1 << row
    return lower


def chamber_graph(model: Model, limit: int) -> Any:
    """Two cells of an arrangement in a convex set are neighbours when just one hyperplane separates them."""
    import networkx as nx

    walls = _walls(model)
    pairs = list({wall: pair for pair, wall in walls.items()}.items())
    graph: Any = nx.Graph()
    by_signs = {}
    for blocks, weights in _at_most(model, False, limit):
        level = block_numbers(blocks)
        signs = sum(1 << wall for wall, (a, b) in pairs if level[a] < level[b])
        face = by_signs[signs] = model.face(blocks)
        graph.add_node(face, weights=weights)
        crossed = [walls[min(a[0], b[0]), max(a[0], b[0])] for a, b in itertools.pairwise(blocks)]
        for wall in dict.fromkeys(crossed):
            if neighbor := by_signs.get(signs ^ 1 << wall):
                merged = [blocks[0]]
                for block, step in zip(blocks[1:], crossed):
                    merged.append(merged.pop() + block if step == wall else block)
                graph.add_edge(neighbor, face, wall=model.face(merged))
    return graph


def face_poset(model: Model, limit: int) -> Any:
    """The covers of the refinement order. Sets of faces are bit masks, with the coarsest face in the lowest bit."""
    import networkx as nx

    cells = sorted(_at_most(model, True, limit), key=lambda cell: len(cell[0]))
    faces = [model.face(blocks) for blocks, _ in cells]
    levels = [block_numbers(blocks) for blocks, _ in cells]

    @functools.cache
    def ahead(a: int, b: int) -> int:
        return int("".join("01"[level[a] < level[b]] for level in reversed(levels)), 2)

    def finer(k: int) -> int:
        steps = itertools.pairwise(cells[k][0])
        mask = (1 << len(cells)) - 1
        for a, b in (pair for upper, lower in steps for pair in itertools.product(upper, lower)):
            mask &= ahead(a, b)
        return mask

    above = [finer(k) for k in range(len(cells))]
    poset: Any = nx.DiGraph()
    poset.add_nodes_from((face, {"weights": weights}) for face, (_, weights) in zip(faces, cells))
    for k, face in enumerate(faces):
        rest = above[k] ^ 1 << k
        while rest:
            cover = (rest & -rest).bit_length() - 1
            poset.add_edge(face, faces[cover])
            rest &= ~above[cover]
    return poset


def _walls(model: Model) -> dict[tuple[int, int], int]:
    """A number for each pair of separable candidates. Pairs that tie on the same hyperplane of mixtures share it."""
    matrix = model.matrix
    size = len(matrix.groups) ** 2 * matrix.width * 20
    check_fits(size, f"the graph of the rankings of {model.n:,} candidates")
    numbers: dict[Vector, int] = {}
    walls = {}
    for (a, *_), (b, *_) in itertools.combinations(matrix.groups, 2):
        normal = primitive([x - y for x, y in zip(matrix[a], matrix[b])])
        walls[a, b] = numbers.setdefault(max(normal, tuple(-x for x in normal)), len(numbers))
    return walls


def _at_most(model: Model, ties: bool, limit: int) -> Iterator[tuple[Sequence[Vector], Witness]]:
    limit = to_integer(limit, "the most outcomes", 0)
    for number, (blocks, weights) in enumerate(model.cells(ties)):
        if number >= limit:
            raise InputError(f"there are more than {limit:,} outcomes: narrow the family of rules, or raise `limit`")
        yield blocks, model.witness_type(weights)
