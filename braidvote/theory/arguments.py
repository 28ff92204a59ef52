"""Checks of what users pass to several of these functions."""

from __future__ import annotations

from braidvote.errors import InputError
from braidvote.exact import shorten, to_rational


def checked_seconds(seconds: object) -> float:
    if not 0 <= (value := to_rational(seconds, "a number of seconds")) <= 10**9:
        raise InputError(f"the time limit must be from 0 to 10⁹ seconds, not {shorten(seconds)}")
    return float(value)
