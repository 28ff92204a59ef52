"""Rows of text, from any kind of file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from braidvote.errors import InputError
from braidvote.io.limits import MAX_CANDIDATES, MAX_COLUMNS

Row = list[str]

FURNITURE = re.compile(r'```.*|\{"ImportId".*|:?[-=]{3,}:?|:-+:?|-+:')

_SAMPLE_ROWS = MAX_CANDIDATES + 100  # So that a table with a row per candidate is seen whole.
_SAMPLE_CELLS = 5_000_000


class Sheet:
    """`rows` starts a new pass over all the rows each time it is called. Only a workbook's sheets have a `name`.

    Where rows were left out, `number_in_file` gives the number that the user knows a row by.
    """

    def __init__(
        self,
        rows: Callable[[], Iterable[Row]],
        kind: str,
        *,
        separator: str = "",
        name: str | None = None,
        doubts: Sequence[str] = (),
        number_in_file: Callable[[int], int] = int,
        group_row: Sequence[str] = (),
    ) -> None:
        self.kind, self.separator, self.name, self.doubts = kind, separator, name, doubts
        self.number_in_file = number_in_file
        self.group_row = group_row
        self._rows = rows

    def with_rows(
        self, rows: Callable[[], Iterable[Row]], doubts: Sequence[str] = (), group_row: Sequence[str] = ()
    ) -> Sheet:
        """The same sheet with some rows emptied."""
        return Sheet(
            rows,
            self.kind,
            separator=self.separator,
            name=self.name,
            doubts=[*self.doubts, *doubts],
            number_in_file=self.number_in_file,
            group_row=group_row or self.group_row,
        )

    @property
    def sample(self) -> dict[int, Row]:
        """The first rows that are not empty, by their numbers, with their cells stripped."""
        return self._start[0]

    @property
    def is_whole(self) -> bool:
        """Whether the sample holds every row."""
        return self._start[1]

    def has_columns(self) -> bool:
        """Whether the sheet holds more than notes."""
        return any(sum(map(bool, row)) > 1 for row in self.sample.values())

    def rows(self, whole: bool = True) -> Iterable[Row]:
        """All the rows, or those down to the end of the sample."""
        if whole and not self.is_whole:
            return self._rows()
        sample = self.sample
        return (sample.get(number, []) for number in range(1, max(sample, default=0) + 1))

    @cached_property
    def _start(self) -> tuple[dict[int, Row], bool]:
        sample: dict[int, Row] = {}
        for number, row in enumerate(self._rows(), 1):
            check_width(len(row))
            if not is_empty(row):
                sample[number] = list(map(str.strip, row))
                if len(sample) == _SAMPLE_ROWS or len(row) * len(sample) > _SAMPLE_CELLS:
                    return sample, False
        return sample, True


def check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(f"there are more columns than the limit of {MAX_COLUMNS:,}")


def is_empty(row: Row) -> bool:
    """Whether a row holds nothing, or only a rule, a code fence or a survey tool's codes."""
    return all(FURNITURE.fullmatch(text) for cell in row if (text := cell.strip()))
