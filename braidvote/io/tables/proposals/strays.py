"""The columns of a grid that hold numbers but no marks: serial numbers, counts, means, totals and ranks by them."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence
from fractions import Fraction

from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import hints_at, is_an_id, words_of
from braidvote.io.tables.cells.marks import is_ranking, is_strict
from braidvote.io.tables.proposals.columns import HALF, View, is_measure, share_of_columns, share_of_rows

# Where most headings have a word of one group, as in "Birds mean" and "Cars mean", the word sets none apart.
_SUMMARY_WORDS = (
    {"std", "stdev", "stddev", "sd", "sem", "ci", "params", "parameters", "size"},
    {"rank", "ranks", "rk", "ranking", "pos", "position", "place", "placing"},
    {"mean", "avg", "ave", "average", "averaged", "median", "total", "tot", "sum", "overall", "aggregate", "pts"},
)


def among_judges(
    view: View, grid: Sequence[Column], names: Column | None, numbers: str | None
) -> tuple[list[Column], list[Column]]:
    """The judges' columns, and those among them that are unlike the rest."""
    if view.table.stated_marks:
        return list(grid), []
    judges = [column for column in grid if column.role is None]
    if names and judges:
        judges += [column for column in view.columns if _is_oddly_named_judge(column, names, judges[0])]
    judges = _without(judges, list(filter(_is_called_a_summary, judges)))
    for words in _SUMMARY_WORDS:
        worded = [column for column in judges if not words.isdisjoint(words_of(column.heading).split())]
        if 2 * len(worded) <= len(judges):  # Among ranks, "Rank in Oslo" is one more judge.
            judges = _without(
                judges, [c for c in worded if numbers == "scores" or not share_of_columns([c], is_ranking)]
            )
    if numbers == "scores":
        judges = _without_computed(_without(judges, [c for c in judges if hints_at(c.heading, "no task")]))
        return judges, [] if view.asked_numbers else _unlike_the_scores(judges)
    odd = [c for c in judges if _is_out_of_range(c, len(c.cells)) or c.denominator > 2]
    rest = [column for column in judges if column not in odd]
    return judges, odd if len(rest) > 1 and not view.asked_numbers and share_of_columns(rest, is_ranking) > HALF else []


def among_candidates(grid: Sequence[Column], numbers: str | None) -> tuple[list[Column], list[Column]]:
    """The candidates' columns, and those set aside because they hold no ranks and may hold counts."""
    columns, n = list(grid), len(grid)
    long_serials = [column for column in columns if len(column.cells) > max(n, 5) and column.is_serial()]
    if 0 < len(long_serials) < n:
        return among_candidates([column for column in columns if column not in long_serials], numbers)
    if numbers == "scores":
        return _without_computed(_without(columns, list(filter(_is_called_a_summary, columns)))), []
    strays = [column for column in columns if _is_out_of_range(column, n) or column.is_serial()]
    for group in (
        ([c for c in strays if not c.is_serial()], *([c] for c in strays)) if n > 2 and len(strays) < 11 else ()
    ):
        rest = [column for column in columns if column not in group]
        with_them, without = share_of_rows(columns, is_strict), share_of_rows(rest, is_strict)
        if without > with_them and share_of_rows(rest, is_ranking) > HALF:
            if not group[0].is_serial():
                return rest, group
            if without == 1:
                return rest, []
    return columns, []


def _unlike_the_scores(columns: Sequence[Column]) -> list[Column]:
    """The few columns that may describe the entrants: one value throughout, or whole numbers among decimals."""
    decimal = [column for column in columns if column.has_fractions() and len(column.values) > 1]
    alike = decimal if 2 * len(decimal) > len(columns) else [column for column in columns if len(column.values) > 1]
    return [column for column in columns if column not in alike] if len(alike) > 1 else []


def _is_called_a_summary(column: Column) -> bool:
    """Whether a heading has no other words, as "Mean-Rank" has none and the candidate "Mean Girls" has one."""
    known = set[str]().union(*_SUMMARY_WORDS, ["meta", "macro", "micro", "final", "score"])
    return known.issuperset(words_of(column.heading).split() or [""])


def _is_oddly_named_judge(column: Column, names: Column, first_judge: Column) -> bool:
    """Whether a column is a judge despite its heading, as the tasks "RACE" and "Books" are beside other tasks."""
    if column.role not in ("voter", "candidate") or column.kind not in ("numbers", "scores") or column is names:
        return False
    left_neighbour = names if column.role == "voter" else first_judge
    stands_among_them = column.index > left_neighbour.index and not is_an_id(column.heading)
    return len(column.values) > 1 and (stands_among_them or is_measure(column))


def _without(columns: Sequence[Column], unwanted: Sequence[Column]) -> list[Column]:
    """The other columns, as long as two are left."""
    rest = [column for column in columns if column not in unwanted]
    return rest if len(rest) > 1 else list(columns)


def _without_computed(columns: Sequence[Column]) -> list[Column]:
    """Scores without a column that numbers the rows, and without a first or last one that sums up the others."""
    if any(column.has_fractions() for column in columns):
        columns = _without(
            columns, [c for c in columns if len(c.cells) > 2 and c.is_serial() and c.numbers[0] in (0, 1)]
        )
    for column in (*columns[-1:], *columns[:1]):
        if len(columns) > 2 and _sums_up(column, [other for other in columns if other is not column]):
            columns = _without(columns, [column])
    return list(columns)


def _sums_up(column: Column, others: Sequence[Column]) -> bool:
    """Whether a column is the sum or the mean of the others, to the digits that it shows."""
    full_rows = (
        (total, parts)
        for total, *cells in zip(column.numbers, *(other.numbers for other in others))
        if total is not None and len(parts := [cell for cell in cells if cell is not None]) == len(others)
    )
    rows = list(itertools.islice(full_rows, 100))
    if len(rows) < 3 or all(len(set(parts)) == 1 for _, parts in rows):
        return False
    digits = max(len(cell.replace(",", ".").partition(".")[2]) for cell in column.values)
    slack = Fraction(1, 10 ** min(digits, 9)) if digits else 0
    return any(
        all(abs(Fraction(sum(parts), divisor) - total) <= slack for total, parts in rows)
        for divisor in (1, len(others))
    )


def _is_out_of_range(column: Column, n: int) -> bool:
    """Whether most of the numbers exceed n."""
    return 2 * bisect.bisect_right(column.sorted_numbers, n) < len(column.sorted_numbers)
