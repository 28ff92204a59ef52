"""Finding the header among the first rows of a table, below any titles, or finding that there is none."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

from braidvote.errors import InputError
from braidvote.io.tables.cells import is_mark, is_plain_number, number_in
from braidvote.io.tables.headings import role_of, stated_rank

Row = list[str]

_MOST_TITLES = 30
_CONTEXT = 200


def find_start(rows: Sequence[Row]) -> tuple[int, bool]:
    """The position of the table's first row among rows that are not empty, and whether that row is a header."""
    start = 0
    while start < min(_MOST_TITLES, len(rows) - 1) and _is_title(rows[start], rows[start + 1 : start + _CONTEXT]):
        start += 1
    return start, _is_header(rows[start], rows[start + 1 : start + _CONTEXT])


def lacks_corner(header: Row, below: Sequence[Row]) -> bool:
    """Whether the header leaves out the cell above the rows' names, as R does."""
    longer = sum(len(row) == len(header) + 1 and bool(row[-1]) for row in below)
    return 2 * longer > len(below) and len({row[0] for row in below}) == len(below)


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def _is_title(row: Row, below: Sequence[Row]) -> bool:
    cells = _filled(row)
    if cells[0].startswith("# ") and not (role_of(cells[0]) or stated_rank(cells[0])):
        return True
    names_below = {cell for other in below for cell in other if not is_mark(cell)}
    if all(map(is_plain_number, cells)) or 2 * len(names_below.intersection(cells)) >= len(set(cells)):
        return False
    used = Counter(position for other in below for position, cell in enumerate(other) if cell)
    if len(cells) == 1:
        return len(used) > 1
    if len(cells) + 1 < sum(2 * times > len(below) for times in used.values()):
        return True
    for position, other in enumerate(below[:4]):
        rest = below[position + 1 :]
        if _is_unique_wording(other, rest):
            wider = len(_filled(other)) > len(cells) + (not row[0])
            if wider or (len(_filled(other)) >= len(cells) - 2 and _heads_numbers(other, rest)):
                return True
    return False


def _is_unique_wording(row: Row, below: Sequence[Row]) -> bool:
    cells = _filled(row)
    return bool(below) and not any(map(is_plain_number, cells)) and set(cells).isdisjoint(itertools.chain(*below))


def _heads_numbers(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has words where the next has numbers."""
    return not any(map(is_mark, _filled(row))) and sum(map(is_plain_number, below[0])) >= 2


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    cells = _filled(row)
    others = [other for other in below if other != row] or below  # Files joined together repeat their header.
    elsewhere = set(itertools.chain(*others))
    if any(cell not in elsewhere and (role_of(cell) or (not is_mark(cell) and stated_rank(cell))) for cell in cells):
        return True
    words = [cell for cell in cells if not is_mark(cell)]
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    if 2 * sum(not is_mark(cell) for other in others for cell in other[1:]) > len(others):  # Names stand below.
        recurring = sum(word in elsewhere or row in below for word in words)
        return 2 * recurring < len(words) or not words
    if len(numbers) < max(len(words), 1) or (words and min(numbers) > 1000):
        return True
    return sorted(numbers) == list(range(1, len(numbers) + 1)) and _numbers_the_columns(row, others)


def _numbers_the_columns(row: Row, below: Sequence[Row]) -> bool:
    """Whether a first row of 1, 2, 3 above more numbers is a header, and no ballot."""
    ranks = [cell for cell in row if number_in(cell)]
    if not any(map(is_plain_number, ranks)):
        return set(ranks).isdisjoint(itertools.chain(*below))
    if not row[0]:
        return all(other[0] for other in below)
    if not is_mark(row[0]) and list(map(number_in, ranks)) == list(range(1, len(ranks) + 1)):
        raise InputError("the first row may be a header or hold ranks: say which with --header-row N, or 0 for none")
    return False
