"""Printing: results to stdout, notes to stderr."""

from __future__ import annotations

import json
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from braidvote.braid.face import Face
from braidvote.exact import to_json
from braidvote.text import printable


def note(message: str) -> None:
    """One line on stderr."""
    print(printable(message), file=sys.stderr)


def print_json(document: Any) -> None:
    """One line of JSON. Fractions become text such as "7/2", and faces become lists of blocks."""

    def encode(value: object) -> Any:
        if isinstance(value, Face):
            return value.to_json()
        if isinstance(value, Fraction):
            return to_json(value)
        raise TypeError(f"{type(value).__name__} has no JSON form")

    print(json.dumps(document, default=encode))


def print_table(rows: Iterable[Sequence[object]], align: str = "", indent: str = "") -> None:
    """Rows in columns. `align` has "<" or ">" for each column, and its last sign holds for the rest."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells)]
    signs = align.ljust(len(widths), align[-1:] or "<")
    for row in cells:
        padded = []
        for cell, width, sign in zip(row, widths, signs):
            padding = " " * (width - _width(cell))
            padded.append(cell + padding if sign == "<" else padding + cell)
        print((indent + "  ".join(padded)).rstrip())


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
