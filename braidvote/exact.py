"""Exact numbers: reading them from whatever users hold, and scaling vectors to integers."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, cast

from braidvote.errors import InputError
from braidvote.sagemath import decimal_text, is_sage

Rational = int | Fraction
Number = TypeVar("Number", int, Rational)

MAX_DIGITS = 1000

_NUMBER = re.compile(r"[+-]?(?:\d+\s*/\s*\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)

# Python's own json refuses to load an integer of over 4,300 digits.
_LEAST_TOO_LONG_FOR_JSON = 10**4300
_STORED_NUMBER = re.compile(r"(-?[0-9]{1,100000})(?:/([1-9][0-9]{0,99999}))?")


def tidy(value: Rational) -> Rational:
    """A whole number as an int, any other as a Fraction."""
    return value.numerator if value.denominator == 1 else value


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    """The exact quotient: `/` between two ints would give a float."""
    return tidy(Fraction(numerator) / denominator)


def to_rational(value: object, what: str = "a number") -> Rational:
    """Read a number exactly. A float means the decimal that was typed.

    >>> to_rational(0.1), to_rational("6/3")
    (Fraction(1, 10), 2)
    """
    if type(value) is int:
        return value
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return tidy(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        parts: Any = value.numerator, value.denominator
        return tidy(Fraction(*(int(part() if callable(part) else part) for part in parts)))  # Sage's are methods.
    if is_sage(value, "RealNumber"):
        return _from_text(decimal_text(value), what)
    if isinstance(value, (str, Decimal, numbers.Real)) or getattr(value, "is_Float", False):
        return _from_text(str(value).strip().replace("\N{MINUS SIGN}", "-"), what)
    if is_sage(value, "RingElement"):
        ring = shorten(cast(Any, value).parent())
        raise InputError(f"expected {what}, found {shorten(value)} in {ring}: if it is rational, convert it with QQ(…)")
    raise InputError(f"expected {what}, found {shorten(value)}")


def _from_text(text: str, what: str) -> Rational:
    if len(text) < 20 and text.isascii() and text.isdigit():
        return int(text)
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_DIGITS else None
    if len(text) > MAX_DIGITS or (match and abs(int(match["exponent"] or 0)) > MAX_DIGITS):
        raise InputError(f"{shorten(text)} is too long for {what}: the limit is {MAX_DIGITS} digits")
    if not match:
        raise InputError(f"expected {what}, found {shorten(text)}")
    try:
        return tidy(Fraction("".join(text.split())))
    except ZeroDivisionError:
        raise InputError(f"expected {what}, found {shorten(text)}, which divides by zero") from None


def to_integer(value: object, what: str, least: int = 0, most: int | None = None) -> int:
    """Read a whole number and check its range. `what` names it in the error."""
    number = to_rational(value, f"a whole number for {what}")
    if not isinstance(number, int) or number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{what} must be a whole number {span}, not {shorten(to_text(number))}")
    return number


def to_seed(value: Any) -> Any:
    """A seed that `random.Random` takes. Sage's and numpy's numbers mean the same as Python's."""
    if value is None or isinstance(value, (int, str, bytes, bytearray)):
        return value
    number = to_rational(value, "a number or text for `seed`")
    return number if isinstance(number, int) and isinstance(value, numbers.Rational) else float(number)


def to_seconds(value: Any) -> float:
    """A time limit in seconds, from a number of any type. An infinite one, which sets no limit, is allowed."""
    if str(value) in ("inf", "oo", "+Infinity", "+infinity"):
        return math.inf
    seconds = to_rational(value, "a number for `seconds`")
    if seconds < 0:
        raise InputError(f"`seconds` must not be negative, but it is {shorten(value)}")
    return float(seconds) if seconds < 10**100 else math.inf


def to_tuple(values: Any, what: str) -> tuple[Any, ...]:
    """The items of a sequence, refusing text and things that have no items."""
    try:
        if not isinstance(values, (str, bytes)):
            return tuple(values)
    except TypeError:
        pass
    raise InputError(f"expected {what}, found {shorten(values)}")


def to_vector(values: object, length: int | None = None) -> tuple[Rational, ...]:
    """Read a sequence of numbers exactly, of the given `length` if there is one."""
    items = to_tuple(values, "a sequence of numbers")
    vector = items if _are_ints(items) else tuple(map(to_rational, items))
    if length is not None and len(vector) != length:
        raise InputError(f"expected {length} numbers, found {len(vector)}")
    return vector


def to_rows(matrix: Any) -> tuple[tuple[Rational, ...], ...]:
    """Read nested sequences, or a matrix of numpy's, sympy's or Sage's, as exact rows of one length."""
    listed = matrix.tolist() if hasattr(matrix, "is_Matrix") else matrix
    rows = tuple(map(to_vector, to_tuple(listed, "a matrix")))
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} of the matrix has {len(row)} entries, and row 1 has {len(rows[0])}")
    return rows


def to_sympy(rows: Iterable[Iterable[Rational]]) -> Any:
    """Exact rows as an immutable sympy matrix."""
    import sympy

    return sympy.ImmutableMatrix([[sympy.Rational(x.numerator, x.denominator) for x in row] for row in rows])


def to_json(value: Rational) -> int | str:
    """A number as our JSON holds it: an integer, or text for a fraction such as "7/2" and beyond 4,300 digits."""
    if value.denominator == 1 and abs(value.numerator) < _LEAST_TOO_LONG_FOR_JSON:
        return value.numerator
    return to_text(value)


def to_text(value: Rational) -> str:
    """What `str` gives, for any number of digits. An int refuses to print over 4,300, and a Decimal does not."""
    try:
        return str(value)
    except ValueError:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def vector_from_json(values: object, length: int | None = None) -> tuple[Rational, ...]:
    """Read back what `to_json` wrote, which may be longer than a number that is typed."""

    def read(value: object) -> object:
        match = _STORED_NUMBER.fullmatch(value) if isinstance(value, str) else None
        return ratio(*(int(Decimal(part)) for part in match.groups("1"))) if match else value

    return to_vector([read(value) for value in to_tuple(values, "a sequence of numbers")], length)


def dot(left: Iterable[Number], right: Iterable[Number]) -> Number:
    return sum(x * y for x, y in zip(left, right) if x and y)


def primitive(vector: Sequence[Rational]) -> tuple[int, ...]:
    """The positive multiple of `vector` whose entries are coprime integers.

    >>> primitive(to_vector(["1/2", -3, 0]))
    (1, -6, 0)
    """
    whole: Sequence[Any] = vector
    if not _are_ints(vector):
        scale = math.lcm(*(x.denominator for x in vector))
        whole = [x.numerator * (scale // x.denominator) for x in vector]
    divisor = math.gcd(*whole)
    return tuple([x // divisor for x in whole] if divisor > 1 else whole)


def _are_ints(values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {int}


def primitive_rows(rows: Sequence[Sequence[Rational]]) -> list[tuple[int, ...]]:
    """The positive multiple of a matrix whose entries are coprime integers."""
    whole, width = primitive([x for row in rows for x in row]), len(rows[0])
    return [whole[i * width : (i + 1) * width] for i in range(len(rows))]


def unit(index: int, length: int) -> tuple[int, ...]:
    return (0,) * index + (1,) + (0,) * (length - index - 1)


def shorten(value: object, width: int = 60) -> str:
    """The repr of a value, cut to fit in a one-line message."""
    text = to_text(value) if type(value) is int else repr(value)
    if not text.isprintable():  # A matrix takes several lines, and a class of the user's may print anything.
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(text.split()))
    return text if len(text) <= width else text[: width - 1] + "…"
