"""Small pieces of English, numbers for people, and users' text made safe to print and laid out for a terminal."""

from __future__ import annotations

import shutil
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from braidvote.exact import Rational, to_vector


def number(value: Rational) -> str:
    """An exact number for people: 1,785,121 or 7/2. A Decimal prints any number of digits, which an int refuses to."""
    return f"{Decimal(int(value.numerator)):,}" if value.denominator == 1 else str(value)


def decimals(values: Sequence[Rational], rounded: str = "about ") -> list[str]:
    """Numbers as decimals. One that needs over three digits is rounded and marked, but never to look like another.

    >>> from fractions import Fraction
    >>> decimals([Fraction(5905, 2), Fraction(932, 7), 12]), decimals([Fraction(1, 3), Fraction(333, 1000)])
    (['2,952.5', 'about 133.14', '12'], ['about 0.3333', '0.333'])
    """
    values = to_vector(values)
    distinct, digits = {0, *values}, 2
    while len({round(value * 10**digits) for value in distinct}) < len(distinct):
        digits += 1

    def decimal(value: Rational) -> str:
        is_exact = 10 ** max(digits, 3) % value.denominator == 0
        shown = max(digits, 3) if is_exact else digits
        whole, part = divmod(abs(round(value * 10**shown)), 10**shown)
        text = f"{'-' * (value < 0)}{Decimal(whole):,}.{part:0{shown}}"
        return text.rstrip("0").rstrip(".") if is_exact else rounded + text

    return [decimal(value) for value in values]


def plural_of(noun: str) -> str:
    """
    >>> [plural_of(noun) for noun in ("race", "jury", "match", "day")]
    ['races', 'juries', 'matches', 'days']
    """
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def ordinal(place: int) -> str:
    """1st, 2nd, 11th, 23rd."""
    return f"{place}{'th' if place % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"


def counted(count: Rational, noun: str, plural: str | None = None) -> str:
    """A number with its noun: 1 voter, 2 voters."""
    return f"{number(count)} {noun if count == 1 else plural or plural_of(noun)}"


def listing(items: Iterable[object], most: int | None = None, conjunction: str = "and") -> str:
    """A, B and C. Past `most` items, the rest are only counted."""
    names = [printable(item) for item in items]
    if most is not None and len(names) > most + 1:
        names[most:] = [f"{len(names) - most} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def printable(value: object) -> str:
    """Text in which control characters, which a terminal would obey, are spelled out."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u200c\u200d\u3000" else repr(c)[1:-1] for c in text)


def screen_width() -> int:
    return max(40, min(shutil.get_terminal_size((100, 24)).columns, 120))


def wrapped(text: str, width: int, first: str = "", hanging: str = "") -> list[str]:
    """The lines of a paragraph. `first` begins the first of them, and `hanging` the others."""
    return textwrap.TextWrapper(width, first, hanging, break_long_words=False, break_on_hyphens=False).wrap(
        printable(text)
    )


def table_lines(rows: Iterable[Sequence[object]], align: str = "", indent: str = "") -> Iterator[str]:
    """Rows in columns. `align` has "<" or ">" for each column, and its last sign holds for the rest."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(display_width, column)) for column in zip(*cells)]
    signs = align.ljust(len(widths), align[-1:] or "<")
    for row in cells:
        padded = []
        for cell, width, sign in zip(row, widths, signs):
            padding = " " * (width - display_width(cell))
            padded.append(cell + padding if sign == "<" else padding + cell)
        yield (indent + "  ".join(padded)).rstrip()


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
