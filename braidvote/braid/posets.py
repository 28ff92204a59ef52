"""The two posets of the braid arrangement, as Hasse diagrams in networkx. Each edge points up, to a cover."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

from braidvote.braid.face import Chamber, from_frozen_blocks
from braidvote.braid.labels import Label
from braidvote.braid.partitions import set_partitions, stirling_row
from braidvote.memory import check_fits

_BYTES_PER_NODE = 1200
_BYTES_PER_EDGE = 250

# No memory holds either poset on so many labels, so their exact sizes are not worth computing.
_HOPELESS = 30


def intersection_poset(labels: Sequence[Label]) -> Any:
    """The lattice of set partitions, in which a cover merges two blocks."""
    import networkx as nx

    by_blocks = enumerate(stirling_row(min(len(labels), _HOPELESS)))
    size = sum(count * (_BYTES_PER_NODE + math.comb(k, 2) * _BYTES_PER_EDGE) for k, count in by_blocks)
    check_fits(size, f"the intersection poset of {len(labels):,} labels", "The method flats() lists them one by one")
    # Edges go to the nodes themselves, since networkx would keep each equal copy.
    flats = {flat: flat for flat in (frozenset(map(frozenset, blocks)) for blocks in set_partitions(labels))}
    poset: Any = nx.DiGraph()
    poset.add_nodes_from((flat, {"rank": len(labels) - len(flat)}) for flat in flats)
    for flat in flats:
        poset.add_edges_from((flat, flats[flat - {a, b} | {a | b}]) for a, b in itertools.combinations(flat, 2))
    return poset


def poset_of_regions(base: Chamber) -> Any:
    """The weak order, in which a cover swaps two neighbours that still stand as they do in `base`."""
    import networkx as nx

    blocks, n = base.blocks, len(base.blocks)
    size = math.factorial(min(n, _HOPELESS)) * (_BYTES_PER_NODE + (n - 1) * _BYTES_PER_EDGE // 2)
    check_fits(size, f"the poset of regions of {n:,} labels", "The method chambers() lists them one by one")
    orders = itertools.permutations(range(n))
    chambers = {order: from_frozen_blocks(tuple(blocks[k] for k in order), n) for order in orders}
    poset: Any = nx.DiGraph()
    for order, chamber in chambers.items():
        poset.add_node(chamber, rank=sum(a > b for a, b in itertools.combinations(order, 2)))
    for order, chamber in chambers.items():
        for k, (a, b) in enumerate(itertools.pairwise(order)):
            if a < b:
                swapped = (*order[:k], b, a, *order[k + 2 :])
                poset.add_edge(chamber, chambers[swapped])
    return poset
