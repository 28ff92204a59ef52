"""What stands under headings that name places: ballots, or a tally of how often each candidate got each place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from braidvote.errors import InputError
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import hints_at, is_bare_rank, may_be_a_name, medal_of, words_of
from braidvote.io.tables.cells.marks import is_ranking, is_strict
from braidvote.io.tables.proposals.columns import (
    HALF,
    Proposal,
    Series,
    View,
    all_differ,
    series_among,
    share_of_columns,
    share_of_rows,
)
from braidvote.io.tables.reading import Reading

# Each of these words has other meanings, so it takes all three.
_PODIUMS = (
    ("firsts", "seconds", "thirds"),
    ("wins", "seconds", "thirds"),
    ("gold", "silber", "bronze"),
    ("or", "argent", "bronze"),
    ("oro", "plata", "bronce"),
    ("oro", "argento", "bronzo"),
    ("ouro", "prata", "bronze"),
    ("goud", "zilver", "brons"),
)


def medals(view: View) -> Iterator[Proposal]:
    """Gold, silver and bronze, with counts or with names. Small numbers below them may also rank three colours."""
    for contest, columns in _podiums(view.columns).items():
        reading = Reading(view.table, "rank-columns", columns, contest=contest)
        if _hold_names(columns):
            yield from view.with_counts(reading, likely=len(columns[0].heading) > 1)
            continue
        countries = [column for column in view.table.columns if hints_at(column.heading, "country")]
        numbers = view.number_columns(view.columns)
        cells = [number for column in columns for number in column.numbers if number is not None]
        are_ranks = min(cells) > 0 and max(cells) <= len(numbers) and share_of_rows(numbers, is_ranking) >= HALF
        names = next(iter(view.name_columns(columns, of_scores=True)), None)
        if names is not None:
            may_be_ballots = (are_ranks and names not in countries) or view.asked_numbers or names.role == "voter"
            yield Proposal(reading._replace(layout="matrix", names=names, partial=True), likely=not may_be_ballots)
        elif countries and not (are_ranks or view.asked_numbers or view.options.layout):
            advice = "add up their medals, or keep one row of each with `filter`"
            raise InputError(f"{countries[0]} has a name on several rows: {advice}")


def _podiums(columns: Sequence[Column]) -> Series:
    headed = {words_of(column.heading): column for column in columns}
    for podium in _PODIUMS:
        if all(word in headed for word in podium):
            return {"": tuple(headed[word] for word in podium)}
    return series_among((*medal, column) for column in columns if (medal := medal_of(column.heading)))


def under_ranks(view: View, ballots: Reading) -> Iterator[Proposal]:
    """Under headings that name ranks stand candidates' names, or their numbers, or counts of votes."""
    columns = ballots.marks
    are_percentages = all(cell.endswith("%") for column in columns for cell in column.values if cell.strip("-0"))
    if are_percentages and any(column.kind == "scores" for column in columns):
        yield Proposal(ballots._replace(layout="matrix", names=next(iter(view.name_columns(columns)), None)), True)
        return
    if _hold_names(columns) or _hold_undervotes(columns):
        yield from view.with_counts(ballots, likely=not (_are_bare(columns) and view.rows_are_ranks))
        return
    names = next(iter(view.name_columns(columns)), None)
    # `tally` and `convert` write this column where later places score nothing.
    partial = any(words_of(column.heading) == "unranked" for column in view.table.columns)
    counts = partial or _are_counts(view, columns, names)
    yield Proposal(ballots._replace(layout="matrix", names=names, partial=partial), likely=counts)
    yield from view.with_counts(ballots, likely=not counts and _are_numbered_candidates(view, columns, names))


def _are_counts(view: View, columns: Sequence[Column], names: Column | None) -> bool:
    of_candidates = names is not None and (names.role == "candidate" or names is view.names)
    if _have_equal_sums(view, columns):
        judges_by_number = _are_bare(columns) and all(_ranks_every_row(column) for column in columns)
        return not judges_by_number and (of_candidates or share_of_rows(columns, is_strict) < 1)
    # The sums differ, so it can only be a partial tally. Its rows have names, and are neither ballots nor scores.
    if names is None or not names.is_distinct() or _are_bare(columns) or view.asked_numbers:
        return False
    if any(column.role == "voter" for column in view.table.columns) or share_of_columns(columns, is_strict) == 1:
        return False
    has_total = any(column.role == "score" for column in view.table.columns)
    cells = [number for column in columns for number in column.numbers if number is not None]
    recur = 2 * len(set(cells)) <= len(cells)
    like_ballots = _rows_are_lists(columns, Fraction(9, 10)) and 0 not in cells
    if like_ballots:
        return not recur and (of_candidates or has_total or len(names.cells) > 2)
    may_be_ballots = _are_few_numbers(columns) and (view.says_voters or _rows_are_lists(columns, HALF))
    return of_candidates or has_total or not may_be_ballots


def _are_numbered_candidates(view: View, columns: Sequence[Column], names: Column | None) -> bool:
    if _are_bare(columns) or _have_equal_sums(view, columns):
        return False
    if names is not None and names.role == "candidate" and not any(c.role == "voter" for c in view.table.columns):
        return False
    if names is not None and names.is_distinct() and not view.says_voters and not _are_few_numbers(columns):
        return False
    smallest = min(number for column in columns for number in column.numbers if number is not None)
    may_be_ranks = smallest <= len(columns) and all(may_be_a_name(column.label) for column in columns)
    return not may_be_ranks and (view.says_voters or _rows_are_lists(columns, HALF))


def _are_few_numbers(columns: Sequence[Column]) -> bool:
    """Whether the numbers run without a gap or recur often, as candidates' numbers do and counts of votes do not."""
    cells = [number for column in columns for number in column.numbers if number is not None]
    different = set(cells)
    return (
        max(cells) - min(cells) < len(different) + 1 or 3 * len(different) <= len(cells) or len(columns[0].cells) == 1
    )


def _rows_are_lists(columns: Sequence[Column], share: Fraction) -> bool:
    """Whether most rows have a first entry, and more than this share of them hold no number twice."""
    has_firsts = 4 * sum(map(bool, columns[0].numbers)) > 3 * len(columns[0].cells)
    return has_firsts and share_of_rows(columns, all_differ) > share


def _have_equal_sums(view: View, columns: Sequence[Column]) -> bool:
    """Whether there are no more places than rows, each was given equally often, and no heading speaks of voters."""
    if view.says_voters or not view.table.sheet.is_whole or len(columns) > len(columns[0].cells):
        return False
    return len({sum(filter(None, column.counts)) for column in columns}) == 1


def _are_bare(columns: Sequence[Column]) -> bool:
    return all(is_bare_rank(column.heading) for column in columns)


def _ranks_every_row(column: Column) -> bool:
    return set(column.numbers) == set(range(1, len(column.cells) + 1))


def _hold_undervotes(columns: Sequence[Column]) -> bool:
    """Whether these are cast vote records, in which candidates may go by their numbers."""
    return "undervote" in columns[-1].values and not may_be_a_name(columns[-1].label)


def _hold_names(columns: Sequence[Column]) -> bool:
    has_names = any(column.kind == "words" for column in columns)  # Beside them, 0 and -1 only fill ballots up.
    kinds = [c.kind for c in columns if not has_names or c.kind != "numbers" or c.sorted_numbers[-1] > 0]
    return kinds.count("words") + kinds.count("scores") >= kinds.count("numbers")
