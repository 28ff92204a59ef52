"""The columns of a grid that hold numbers but no marks: serial numbers, counts, means, totals and ranks by them."""

from __future__ import annotations

import bisect
import itertools
import re
from collections.abc import Sequence
from fractions import Fraction

from braidvote.braid.labels import fold
from braidvote.exact import Rational
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import SUMMARY_WORDS, hints_at, is_an_id, is_summary
from braidvote.io.tables.cells.marks import is_ranking, is_strict
from braidvote.io.tables.proposals.columns import HALF, View, is_measure, share_of_columns, share_of_rows


def among_judges(
    view: View, grid: Sequence[Column], names: Column | None, numbers: str | None
) -> tuple[list[Column], list[Column]]:
    """The judges' columns, and those among them that are unlike the rest, unless the user has settled the numbers."""
    if view.table.stated_marks:
        return list(grid), []
    judges = [column for column in grid if column.role is None]
    if names and judges:
        judges += [column for column in view.columns if _is_oddly_named_judge(column, names, judges[0])]
    judges = _without(judges, [column for column in judges if is_summary(column.heading)])
    if numbers == "scores":
        judges = _without_computed(_without(judges, [c for c in judges if hints_at(c.heading, "no task")]))
        odd = [] if view.asked_numbers else [*worded_like_summaries(judges), *_unlike_the_scores(judges)]
    elif view.options.numbers:
        odd = []
    elif view.options.literal_places:  # A few rivals may well have places beyond their own number.
        odd = [c for c in (*judges[:1], *judges[-1:]) if _is_out_of_range(c, 2 * _largest(judges, beside=c))]
    else:
        odd = [c for c in judges if _is_out_of_range(c, len(c.cells)) or c.denominator > 2]
        odd = odd if share_of_columns([c for c in judges if c not in odd], is_ranking) > HALF else []
    odd = [column for column in judges if column in odd]
    return judges, odd if len(judges) - len(odd) > 1 else []


def worded_like_summaries(columns: Sequence[Column]) -> list[Column]:
    """The columns with a word such as "mean" or "std" that few of the others have. It proves nothing."""
    words = {column: re.findall(r"[^\W_]+", fold(column.heading)) for column in columns}
    groups = ([column for column in columns if not group.isdisjoint(words[column])] for group in SUMMARY_WORDS)
    return list(dict.fromkeys(column for worded in groups if 2 * len(worded) <= len(columns) for column in worded))


def among_candidates(grid: Sequence[Column], numbers: str | None) -> tuple[list[Column], list[Column]]:
    """The candidates' columns, and those set aside because they hold no ranks and may hold counts."""
    columns, n = list(grid), len(grid)
    long_serials = [column for column in columns if len(column.cells) > max(n, 5) and column.is_serial()]
    if 0 < len(long_serials) < n:
        return among_candidates([column for column in columns if column not in long_serials], numbers)
    if numbers == "scores":
        return _without_computed(_without(columns, [c for c in columns if is_summary(c.heading)])), []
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


def misfit_among_ranks(columns: Sequence[Column]) -> Column | None:
    """The column without which the ballots run 1, 2, 3, such as one more question on a scale of 1 to 5."""
    if not 3 < len(columns) <= 30 or len(columns[0].cells) < 4 or share_of_rows(columns, is_strict) >= HALF:
        return None
    for column in columns:
        others = [other for other in columns if other is not column]
        rows = zip(column.numbers, *(other.numbers for other in others))
        is_ever_ahead = any(number and number < max(filter(None, rest), default=0) for number, *rest in rows)
        if is_ever_ahead and share_of_rows(others, is_strict) > Fraction(9, 10):
            return column
    return None


def _unlike_the_scores(columns: Sequence[Column]) -> list[Column]:
    """The few columns that may describe the entrants: one value throughout, or whole numbers among decimals."""
    decimal = [column for column in columns if column.has_fractions() and len(column.values) > 1]
    alike = decimal if 2 * len(decimal) > len(columns) else [column for column in columns if len(column.values) > 1]
    return [column for column in columns if column not in alike] if len(alike) > 1 else []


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
    """Scores without a column that numbers the rows, and without one that sums up the others."""
    if any(column.has_fractions() for column in columns):
        serials = [c for c in columns if len(c.cells) > 2 and c.is_serial() and c.numbers[0] in (0, 1)]
        columns = _without(columns, serials)
    summaries = _summing_up(columns) if len(columns) > 2 else []
    return _without(columns, summaries[-1:])


def _summing_up(columns: Sequence[Column]) -> list[Column]:
    """The columns that are the sum or the mean of the others, to the digits that they show."""
    filled = (row for row in zip(*(column.numbers for column in columns)) if None not in row)
    rows = [[Fraction(number or 0) for number in row] for row in itertools.islice(filled, 100)]
    totals = list(map(sum, rows))
    if len(rows) < 3 or all(len(set(row)) == 1 for row in rows):
        return []

    def sums_up(position: int, divisor: int) -> bool:
        digits = max(len(cell.replace(",", ".").partition(".")[2]) for cell in columns[position].values)
        slack = Fraction(1, 10 ** min(digits, 9)) if digits else 0
        return all(abs((total - row[position]) / divisor - row[position]) <= slack for row, total in zip(rows, totals))

    return [column for k, column in enumerate(columns) if sums_up(k, 1) or sums_up(k, len(columns) - 1)]


def _largest(columns: Sequence[Column], beside: Column) -> Rational:
    return max((number for c in columns if c is not beside for number in c.sorted_numbers[-1:]), default=0)


def _is_out_of_range(column: Column, n: Rational) -> bool:
    """Whether most of the numbers exceed n."""
    return 2 * bisect.bisect_right(column.sorted_numbers, n) < len(column.sorted_numbers)
