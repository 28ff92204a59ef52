"""Small pieces of English, and users' text made safe to print."""

from __future__ import annotations

from collections.abc import Iterable

from braidvote.exact import Rational


def number(value: Rational) -> str:
    """An exact number for people: 1,785,121 or 7/2."""
    return f"{value.numerator:,}" if value.denominator == 1 else str(value)


def counted(count: Rational, noun: str, plural: str | None = None) -> str:
    """A number with its noun: 1 voter, 2 voters."""
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def listing(items: Iterable[object], most: int | None = None) -> str:
    """A, B and C. Past `most` items, the rest are only counted."""
    names = [printable(item) for item in items]
    if most is not None and len(names) > most + 1:
        names[most:] = [f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def printable(value: object) -> str:
    """Text in which control characters, which a terminal would obey, are spelled out."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u200c\u200d\u3000" else repr(c)[1:-1] for c in text)
