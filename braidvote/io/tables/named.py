"""Layouts whose cells hold names: a column per rank, or one column of whole rankings."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from braidvote.braid.labels import fold
from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.io.box import OVERVOTE, SKIP, BallotBox, Block, clean_name, sorted_names
from braidvote.io.limits import MAX_CANDIDATES, check_candidates
from braidvote.io.lines import Named, add_named, named_blocks
from braidvote.io.results import unguarded
from braidvote.io.tables.cells import is_overvote, names_nobody
from braidvote.io.tables.table import Column, Fillings, Table

_TIE_SIGNS = re.compile(r"[=|;]|, ")


def name_in(cell: str) -> str:
    """A candidate's name. Spreadsheets turn a candidate's number into 3.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", unguarded(clean_name(cell)))


def declare_names(box: BallotBox, cells: Iterable[str]) -> dict[str, Block]:
    """Declare the candidates whom these cells name, and return the mark that each cell is."""
    names = {cell: name_in(cell) for cell in cells}
    check_candidates(len(names) // 100)  # Cells differ from names only by spacing and ties.
    kept = set(map(fold, box.options.keep))
    unmarked = {
        name: OVERVOTE if is_overvote(name) else SKIP
        for name in names.values()
        if not name or (fold(name) not in kept and (is_overvote(name) or names_nobody(name)))
    }
    marked = set(names.values()) - unmarked.keys()
    parts = {name: [part.strip() for part in _TIE_SIGNS.split(name)] for name in marked}
    parts = {name: tied if marked.issuperset(tied) else [name] for name, tied in parts.items()}
    index = {name: position for position, name in enumerate(sorted_names(itertools.chain(*parts.values())))}
    box.declare(index)
    marks = unmarked | {name: tuple(sorted(index[part] for part in tied)) for name, tied in parts.items()}
    return {cell: marks[name] for cell, name in names.items()}


def cast_names(box: BallotBox, ballots: Fillings) -> None:
    """Cast ballots that have a cell for each rank."""
    marks = declare_names(box, ballots.cells())
    words = {cell for cell, mark in marks.items() if mark == SKIP and cell.strip()}
    for cells, count in ballots.rows():
        ballot = list(map(marks.__getitem__, cells))
        while ballot and not ballot[-1]:
            ballot.pop()
        box.add(ballot, count)
        if words and not words.isdisjoint(cells):
            box.touch_words(map(str.strip, words.intersection(cells)), count)


def ranking_sign(column: Column) -> str | None:
    """What stands between the names, if the column holds whole rankings as Microsoft Forms saves them: A;B;C;"""
    cells = [cell for cell in column.cells if cell]
    for sign in ">;,":
        lists = [[name.strip() for name in cell.rstrip(sign).split(sign)] for cell in cells]
        names = set(itertools.chain(*lists))
        orders = {tuple(names) for names in lists if len(names) > 1}
        if sign == ">" and 2 * sum(sign in cell for cell in cells) >= len(cells) > 0:
            return sign
        # Lists of ticked boxes look alike, but are neither complete nor in differing orders.
        if len(orders) > 1 and len(names) <= MAX_CANDIDATES and len(orders) > len(set(map(frozenset, orders))):
            return sign
    return None


def cast_rankings(box: BallotBox, table: Table, column: Column, counts: Column | None) -> None:
    sign = ranking_sign(column) or next((sign for sign in ">;," if any(sign in cell for cell in column.cells)), ">")
    ballots: dict[Named, Rational] = defaultdict(int)
    for (cell,), count in table.distinct([column], counts).rows():
        try:
            ballots[named_blocks(cell) if sign == ">" else _listed(cell.split(sign))] += count
        except InputError as error:
            raise table.error_at(cell, [column], error) from None
    add_named(box, ballots)


def _listed(names: Sequence[str]) -> Named:
    return tuple((name,) for name in map(clean_name, names) if name)
