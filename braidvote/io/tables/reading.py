"""A reading: everything that must be known to turn a table into ballots."""

from __future__ import annotations

import shlex
from typing import NamedTuple

from braidvote.exact import shorten
from braidvote.io.options import TABLE_OPTIONS, Options, flag_of
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.table import Table
from braidvote.text import listing, printable

_DIRECTIONS = {"ranks": "low numbers first", "ranks-from-0": "0 first", "scores": "higher numbers first"}


class Reading(NamedTuple):
    table: Table
    """The sheet, and its header rows."""
    layout: str
    marks: tuple[Column, ...]
    """The columns of ranks, scores, names or counts of votes. Where each is a place, the best comes first."""
    numbers: str | None = None
    """A value of `numbers`, or None if the marks are no ranks or scores."""
    labels: tuple[str, ...] = ()
    """The candidate of each column of marks, where the headings name them."""
    ranks: tuple[int, ...] = ()
    """The rank that a tick in each column of marks gives."""
    ticks: frozenset[str] = frozenset()
    """The cells other than 1 that are ticks."""
    names: Column | None = None
    """The column that names each row's candidate."""
    voters: tuple[Column, ...] = ()
    counts: Column | None = None
    lower_is_better: tuple[Column | str, ...] = ()
    """Columns of scores, or in a long table also voters."""
    sign: str = ""
    """What stands between the names of a ranking in one cell."""
    partial: bool = False
    """Whether a matrix is a partial tally even if its columns have equal sums."""
    contest: str | None = None
    """What chooses this contest among several."""
    contest_column: Column | None = None
    """In a long table, the column that holds `contest` in the rows that count."""
    ignored: tuple[Column, ...] = ()
    """The columns that another reading would use."""
    bonuses: Column | None = None
    groups: Column | None = None
    points: Column | None = None
    """The file's own points, which are only compared with ours."""

    def used_columns(self) -> list[Column]:
        others = [self.names, self.counts, self.contest_column, self.bonuses, self.groups]
        return [*self.marks, *self.voters, *filter(None, others)]

    def is_like(self, other: Reading) -> bool:
        """Whether both take the same columns for the marks, the names and the voters."""
        return (self.marks, self.names, set(self.voters)) == (other.marks, other.names, set(other.voters))

    def direction(self) -> str:
        """Which numbers are best, in words."""
        lower = [shorten(low) if isinstance(low, str) else str(low) for low in self.lower_is_better]
        if lower and set(self.marks) <= set(self.lower_is_better):
            return "lower numbers first"
        return _DIRECTIONS[self.numbers or "ranks"] + (f", but lower in {listing(lower, 4)}" if lower else "")

    def flags(self, given: Options) -> str:
        """The flags that choose this reading and no other, with those `given` for the table, quoted for a shell."""
        table, name = self.table, self.table.name_of
        options = given._replace(
            layout=self.layout,
            numbers=self.numbers,
            sheet=table.sheet.name,
            header_row=given.header_row if table.header.is_certain else max(table.header.rows, default=0),
            contest=given.contest if self.contest is None else self.contest,
            count_column=name(self.counts) if self.counts else None,
            ignore_column=(*given.ignore_column, *map(name, self.ignored)),
            voter_column=tuple(map(name, self.voters)) or given.voter_column,
            candidate_column=name(self.names) if self.names else None,
            rank_column=name(self.marks[0]) if self.layout == "long" else None,
            lower_is_better=tuple(low if isinstance(low, str) else name(low) for low in self.lower_is_better),
            rank_words=(",".join(given.rank_words),) if given.rank_words else (),
            group_column=None,  # It has no flag of its own.
        )
        words = []
        for option in TABLE_OPTIONS:
            value = getattr(options, option)
            if isinstance(value, bool):
                words += [flag_of(option)] * value
                continue
            values = value if isinstance(value, tuple) else [] if value is None else [value]
            for text in map(printable, map("=".join, values) if option == "filter" else values):
                words += [f"{flag_of(option)}={text}"] if text.startswith("-") else [flag_of(option), text]
        return shlex.join(words)
