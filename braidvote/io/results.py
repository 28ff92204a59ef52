"""Tables as CSV that a spreadsheet can open without running anything in them."""

from __future__ import annotations

import csv
import numbers
import sys
from collections.abc import Iterable
from typing import TextIO

from braidvote.text import printable

_FORMULA_SIGNS = ("=", "+", "-", "@")


def print_csv(rows: Iterable[Iterable[object]]) -> None:
    """Rows of text and exact numbers, on stdout.

    >>> from fractions import Fraction
    >>> print_csv([["=1+1", -3, Fraction(7, 2)]])
    '=1+1,-3,7/2
    """
    write_csv(rows, sys.stdout)


def write_csv(rows: Iterable[Iterable[object]], stream: TextIO) -> None:
    csv.writer(stream, lineterminator="\n").writerows(map(_cell, row) for row in rows)


def unguarded(cell: str) -> str:
    """A name without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:] if cell.startswith("'") and _is_formula(cell) else cell


def _is_formula(text: str) -> bool:
    return text.lstrip("' ").startswith(_FORMULA_SIGNS)


def _cell(value: object) -> str:
    if type(value) is int or isinstance(value, numbers.Rational):
        return str(value)
    text = printable(value)
    return "'" + text if _is_formula(text) else text
