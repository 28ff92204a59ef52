"""Answers that are sampled or cut short. Each says so by its type: none of them is a number."""

from __future__ import annotations

from dataclasses import dataclass

from braidvote.exact import Rational

__all__ = ["AtLeast", "Estimate"]


@dataclass(frozen=True, repr=False)
class Estimate:
    """A value from random samples, with a 95% confidence interval where the method gives one.

    >>> Estimate(1785000)
    Estimate of about 1,800,000
    """

    value: Rational
    interval: tuple[Rational, Rational] | None = None

    def __str__(self) -> str:
        if self.interval:
            return "about {:.2%} ({:.2%} to {:.2%})".format(*map(float, (self.value, *self.interval)))
        digits = len(str(int(self.value)))
        rounded = round(int(self.value), 2 - digits)
        if digits <= 12:
            return f"about {rounded:,}"
        return f"about {str(rounded)[0]}.{str(rounded)[1]} × 10^{len(str(rounded)) - 1}"

    def __repr__(self) -> str:
        return f"Estimate of {self}"


@dataclass(frozen=True, repr=False)
class AtLeast:
    """A count that ran out of time: `value` were found, and there are more.

    >>> AtLeast(1200, Estimate(56789))
    At least 1,200 (estimated at about 57,000)
    """

    value: int
    estimate: Estimate | None = None

    def __repr__(self) -> str:
        return f"At least {self.value:,}" + (f" (estimated at {self.estimate})" if self.estimate else "")
