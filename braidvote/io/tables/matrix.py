"""Position matrices: a row per candidate, with how many voters gave them each place."""

from __future__ import annotations

from collections.abc import Sequence

from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.io.box import BallotBox
from braidvote.io.tables.cells import names_nobody
from braidvote.io.tables.grid import candidate_rows
from braidvote.io.tables.table import Column, Table
from braidvote.voting.profile import Profile


def has_equal_sums(table: Table, places: Sequence[Column]) -> bool:
    """Whether there are no more places than candidates, and each was given equally often."""
    if not table.is_whole or len(places) > len(places[0].cells):
        return False
    try:
        return len({sum(_votes(table, c, cell) for cell in c.cells) for c in places}) == 1
    except InputError:
        return False


def read_matrix(box: BallotBox, table: Table, names: Column | None, places: Sequence[Column]) -> None:
    rows = candidate_rows(box, table, names, places)
    matrix = [[_votes(table, column, cell) for column, cell in zip(places, row)] for row in rows]
    box.ready = Profile.from_position_matrix(matrix, box.names)


def _votes(table: Table, column: Column, cell: str) -> Rational:
    return 0 if not cell.isdecimal() and names_nobody(cell) else table.count(cell, column)
