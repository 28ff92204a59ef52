"""Tables in text, with cells separated by commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from braidvote.errors import InputError
from braidvote.io.options import Options
from braidvote.io.source import Source, at_line
from braidvote.io.tables.cells.marks import is_mark, is_plain_number
from braidvote.io.tables.cells.sheet import Row, Sheet

_KINDS = {"\t": "TSV", ";": "CSV with semicolons", "|": "a table with bars", ",": "CSV", " ": "a whitespace table"}
_EXCEL_HINT = re.compile(r'"?sep=([,;|\t])"?\s*', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def text_sheet(source: Source, options: Options) -> Sheet:
    if options.sheet is not None:
        raise InputError("`sheet` is for workbooks, and this is text")
    head = list(itertools.islice(source.raw_lines(), 200))
    hint = _EXCEL_HINT.fullmatch(head[0]) if head else None
    separator = hint[1] if hint else {"tsv": "\t", "whitespace": " "}.get(options.format or "")
    separator = separator or _separator(head, spaces=options.format is None)
    if separator == " " and not options.format and _is_one_column(head, options):
        separator = "\t"
    wide = separator == " " and _has_wide_gaps(head)

    def rows() -> Iterator[Row]:
        lines = source.raw_lines()
        if hint:
            lines = itertools.chain(["\n"], itertools.islice(lines, 1, None))
        if separator == " ":
            return (_WIDE_GAP.split(line.strip()) for line in lines) if wide else map(_split_at_spaces, lines)
        return _split(lines, separator)

    return Sheet(rows, _KINDS[separator], separator=separator)


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    # The added line comes out as a last, empty row unless an open quote swallows it.
    reader = csv.reader(itertools.chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    row: Row = []
    n_rows = 0
    try:
        for row in reader:
            n_rows += 1
            yield row
    except csv.Error as error:
        raise at_line(reader.line_num, f"cannot split it into cells ({error}); is a quote left open?") from None
    if row:
        raise InputError(f"row {n_rows}: a quote is opened and never closed")


def _split_at_spaces(line: str) -> Row:
    """Words, except that those in front of a run of numbers are one name."""
    if line.startswith("# "):
        return [line]
    cells = [quoted or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
    first = next((position for position, cell in enumerate(cells) if is_mark(cell)), 0)
    marks = cells[first:]
    if first > 1 and len(marks) > 1 and all(map(is_mark, marks)) and any(map(is_plain_number, marks)):
        return [" ".join(cells[:first]), *marks]
    return cells


def _separator(lines: list[str], spaces: bool) -> str:
    """The separator that splits the most lines, and into the same number of cells."""
    widths = {separator: _widths(lines, separator) for separator in "\t;|,"}
    unquoted = "".join(re.sub(r'"[^"]*"', "", line) for line in lines)

    def merit(separator: str) -> int:
        split = Counter(width for width in widths[separator] if width > 1 and separator in unquoted)
        return split.total() + max(split.values(), default=0)

    best = max(widths, key=merit)
    if not spaces:
        return best
    spaced = [len(_split_at_spaces(line)) for line in lines if line.strip() and not line.startswith("#")]
    if best == "\t" and len(set(widths[best][1:])) > 1 and _is_rectangle(spaced):
        return " "  # Tabs that only line the columns up.
    in_use = merit(best) >= len(spaced) or (merit(best) and _is_ragged(widths[best]))
    return best if in_use or max(spaced, default=0) < 2 else " "


def _is_one_column(lines: list[str], options: Options) -> bool:
    """Whether lines with spaces are whole rankings such as "Ann Lee;Bo", below a heading of one word."""
    if len(lines[0].split()) != 1:
        return False
    if options.layout == "ranking-column":
        return any(sign in line for line in lines for sign in ">;")
    widths = {len(_split_at_spaces(line)) for line in lines[1:] if line.strip()}
    return 2 * sum(">" in line for line in lines) > len(lines) and len(widths) > 1


def _is_ragged(widths: list[int]) -> bool:
    """Whether the separator is in real use though many rows lack it, as when many ballots name one candidate."""
    return 4 * sum(width > 1 for width in widths) > len(widths) > 0 and widths[0] > 1


def _widths(lines: list[str], separator: str) -> list[int]:
    widths = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if "".join(row).strip():
                widths.append(len(row))
    except csv.Error:
        pass  # Reading the table reports it, if this is its separator.
    return widths


def _is_rectangle(widths: list[int]) -> bool:
    """Whether all rows are equally long, but for a header that may lack its first cell."""
    return len(set(widths[1:])) == 1 and widths[1] > 1 and widths[1] - widths[0] in (0, 1)


def _has_wide_gaps(lines: list[str]) -> bool:
    """Whether columns stand two spaces apart or more, and single spaces belong to names."""
    rows = [_WIDE_GAP.split(line.strip()) for line in lines if line.strip()]
    runs = (cell.split() for row in rows for cell in row if " " in cell)
    return _is_rectangle(list(map(len, rows))) and not any(all(map(is_mark, run)) or '"' in run[0] for run in runs)
