"""A table of text cells: its columns as a sample shows them, and all its rows in bounded memory."""

from __future__ import annotations

import itertools
import operator
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from braidvote.braid.labels import find_label
from braidvote.errors import InputError
from braidvote.exact import Rational, shorten
from braidvote.io.box import checked_denominator, clean_name
from braidvote.io.limits import MAX_CANDIDATES, MAX_COLUMNS
from braidvote.io.options import Options
from braidvote.io.tables.cells import count_in, number_in, ranks_nobody
from braidvote.io.tables.header import Row, find_start, lacks_corner
from braidvote.io.tables.headings import role_of

Cells = tuple[str, ...]

_SAMPLE_ROWS = MAX_CANDIDATES + 100  # So that a table with a row per candidate is seen whole.
_SAMPLE_CELLS = 5_000_000
_BATCH_CELLS = 20_000
_JOINT = "\0"  # No cell holds it.
_SUMMARIES = ("Total", "Totals", "Grand Total", "Grand total", "Sum", "Average")
_SUMMARY_CELLS = {form + end for word in _SUMMARIES for form in (word, word.lower(), word.upper()) for end in ("", ":")}
_FURNITURE = re.compile(r'```.*|\{"ImportId".*|:?[-=]{3,}:?')


class Column:
    """One column, with its stripped cells in the sample."""

    def __init__(self, index: int, heading: str, cells: Sequence[str]) -> None:
        self.index, self.heading, self.cells = index, heading, cells
        self.role = role_of(heading)

    def __str__(self) -> str:
        return shorten(self.heading, 30) if self.heading else f"column {self.index + 1}"

    @cached_property
    def numbers(self) -> list[Rational | None]:
        try:
            return list(map(number_in, self.cells))
        except InputError as error:
            raise InputError(f"{self}: {error}") from None

    @cached_property
    def kind(self) -> str:
        """What most cells that say anything hold: "numbers", "words", or "nothing"."""
        others = Counter(cell for cell, number in zip(self.cells, self.numbers) if number is None)
        n_numbers = len(self.cells) - others.total()
        words = {cell: times for cell, times in others.items() if not ranks_nobody(cell)}
        # A word or two among small numbers are answers like "Not for me", however many gave them.
        if n_numbers and (n_numbers >= sum(words.values()) or len(words) <= min(2, n_numbers - 1)):
            return "numbers"
        return "words" if words else "nothing"

    def is_serial(self) -> bool:
        """Whether the column numbers the rows."""
        first = self.numbers[0]
        return first is not None and len(self.cells) > 1 and self.numbers == [first + k for k in range(len(self.cells))]

    def is_distinct(self) -> bool:
        return all(self.cells) and len(set(self.cells)) == len(self.cells)


class Fillings(dict[str, Rational]):
    """The count of each distinct row. A row is held as one string, which is small and quick to look up."""

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]]) -> Fillings:
        return cls(Counter(map(_JOINT.join, rows)))

    def cells(self) -> set[str]:
        """Every cell that occurs."""
        found: set[str] = set()
        rows = iter(self)
        while batch := list(itertools.islice(rows, 1000)):
            found.update(_JOINT.join(batch).split(_JOINT))
        return found

    def rows(self) -> Iterator[tuple[Row, Rational]]:
        return ((text.split(_JOINT), count) for text, count in self.items())


class Table:
    """The rows below the header. `rows` starts a new pass over all the rows of the file each time it is called."""

    def __init__(self, rows: Callable[[], Iterable[Row]], kind: str, options: Options, separator: str = "") -> None:
        self.kind, self.options, self.separator = kind, options, separator
        self.needs_full_rows = False
        self.remarks: dict[str, None] = {}
        self._rows = rows
        sample = self._sample()
        header = self._find_header(sample)
        self.has_header = header is not None
        body = [row for number, row in sample if number >= self._first_row]
        if header and lacks_corner(header, body):
            header = ["", *header]
        self._header = header
        # The first cells of the rows that may hold no data.
        self._suspects = _SUMMARY_CELLS | {"", next(filter(None, header or ()), "")}
        self.is_whole = len(sample) < self._sample_size
        self._width = len(header) if header else max(map(len, body if self.is_whole else rows()), default=0)
        _check_width(self._width)
        body = [self._fitted(number, row) for number, row in sample if number >= self._first_row and self._is_data(row)]
        if not body:
            raise InputError("there are no ballots below the header")
        headings = map(clean_name, header or [""] * self._width)
        self.all_columns = [Column(k, *column) for k, column in enumerate(zip(headings, zip(*body)))]
        ignored = [self.column(name) for name in options.ignore_column]
        self.columns = [column for column in self._columns_in_use() if column not in ignored]

    def column(self, name: str) -> Column:
        """The column with this heading, or else with this number."""
        headings = [column.heading for column in self.all_columns]
        if name not in headings and name in map(str, range(1, len(headings) + 1)):
            return self.all_columns[int(name) - 1]
        try:
            heading = find_label(name, list(dict.fromkeys(headings)))
        except InputError as error:
            raise InputError(
                str(error).replace("candidate", "column", 1).replace("; the candidates", "; they")
            ) from None
        if headings.count(str(heading)) > 1:
            raise InputError(f"several columns are headed {shorten(heading)}: give the number of one")
        return self.all_columns[headings.index(str(heading))]

    def select(self, columns: Sequence[Column]) -> Iterator[list[Cells]]:
        """The cells of some columns, for a batch of rows at a time."""
        positions = [column.index for column in columns]
        pick = operator.itemgetter(*positions) if len(positions) > 1 else lambda row: (row[positions[0]],)
        for _, rows in self._batches():
            yield list(map(pick, filter(None, rows)))

    def distinct(self, columns: Sequence[Column], counts: Column | None) -> Fillings:
        """How many voters filled these columns in each way."""
        if counts is None:
            return Fillings.of(itertools.chain.from_iterable(self.select(columns)))
        fillings, denominator = Fillings(), 1
        for batch in self.select([*columns, counts]):
            for text, times in Fillings.of(batch).items():
                cells, _, cell = text.rpartition(_JOINT)
                if cell.strip() or cells.replace(_JOINT, "").strip():
                    count = self.count(cell, counts)
                    denominator = checked_denominator(denominator, count)
                    fillings[cells] = fillings.get(cells, 0) + times * count
        return fillings

    def count(self, cell: str, column: Column) -> Rational:
        try:
            return int(cell) if cell.isdecimal() and len(cell) < 19 else count_in(cell, self.separator == ";")
        except InputError as error:
            raise self.error_at(cell, [column], error) from None

    def error_at(self, cell: str, columns: Sequence[Column], problem: object) -> InputError:
        """An error that names the first place where these columns hold this cell."""
        for first, rows in self._batches():
            for number, row in enumerate(rows, first):
                for column in columns if row else ():
                    if row[column.index].strip() == cell.strip():
                        return InputError(f"row {number}, {column}: {problem}")
        return InputError(str(problem))

    def _columns_in_use(self) -> list[Column]:
        used = [column for column in self.all_columns if column.heading or any(column.cells)]
        if self.has_header:
            return used
        return self.all_columns[used[0].index : used[-1].index + 1 if self.is_whole else None]

    def _sample(self) -> list[tuple[int, Row]]:
        sample: list[tuple[int, Row]] = []
        self._sample_size, n_cells = _SAMPLE_ROWS, 0
        for number, row in enumerate(self._rows(), 1):
            _check_width(len(row))
            if not _is_empty(row):
                sample.append((number, [cell.strip() for cell in row]))
                n_cells = max(n_cells, len(row) * len(sample))
            if len(sample) == _SAMPLE_ROWS or n_cells > _SAMPLE_CELLS:
                self._sample_size = len(sample)
                break
        if not sample:
            raise InputError("the table is empty")
        return sample

    def _find_header(self, sample: list[tuple[int, Row]]) -> Row | None:
        if (number := self.options.header_row) is not None:
            self._first_row = number + 1
            if number and number not in dict(sample):
                raise InputError(f"row {number} is empty, so it is no header")
            return dict(sample).get(number)
        start, has_header = find_start([row for _, row in sample])
        number, row = sample[start]
        self._first_row = number + has_header
        if start:
            self.remarks[f"from row {number}"] = None
        if not has_header:
            self.remarks["no header"] = None
        return row if has_header else None

    def _batches(self) -> Iterator[tuple[int, list[Row]]]:
        """The number of a batch's first row, and its rows: of full width, or empty if they hold no data."""
        rows, first = itertools.islice(self._rows(), self._first_row - 1, None), self._first_row
        width, suspects = self._width, self._suspects
        while batch := list(itertools.islice(rows, 1 + _BATCH_CELLS // width)):
            for position, row in enumerate(batch):
                if len(row) != width or row[0] in suspects or row[0][0] in " `{:-=":
                    batch[position] = self._fitted(first + position, row) if self._is_data(row) else []
            yield first, batch
            first += len(batch)

    def _is_data(self, row: Row) -> bool:
        label = next(filter(None, map(str.strip, row)), "")
        if label not in self._suspects and not _FURNITURE.fullmatch(label):
            return True
        if _is_empty(row) or [cell.strip() for cell in row] == self._header:
            return False
        if label in _SUMMARY_CELLS and all(
            not cell or number_in(cell) is not None for cell in row if cell.strip() != label
        ):
            self.remarks[f"without the row {shorten(label)}"] = None
            return False
        return True

    def _fitted(self, number: int, row: Row) -> Row:
        missing = self._width - len(row)
        if "".join(row[self._width :]).strip():
            raise InputError(f"row {number} has more cells than the {self._width} columns; is a quote missing?")
        if missing > 0 and self.needs_full_rows:
            raise InputError(f"row {number} has {len(row)} of {self._width} cells: write - in those that are empty")
        return row[: self._width] + [""] * missing


def _check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(f"there are more columns than the limit of {MAX_COLUMNS:,}")


def _is_empty(row: Row) -> bool:
    """Whether a row holds nothing, or only a rule, a code fence or a survey tool's codes."""
    return all(_FURNITURE.fullmatch(text) for cell in row if (text := cell.strip()))
