"""What becomes of a rule when candidates withdraw."""

from __future__ import annotations

from typing import Any

from braidvote.voting.weights import Weights, is_rule_name


def for_smaller_field(rule: Any, size: int) -> Weights:
    """The points for `size` candidates. A named rule is made anew, and a list of points loses its last ones.

    >>> for_smaller_field("borda", 3), for_smaller_field("7,4,3,2", 3), for_smaller_field("approval:4", 3)
    ((2, 1, 0), (7, 4, 3), (1, 1, 1))
    """
    if not is_rule_name(rule):
        return Weights(Weights(rule)[:size], size)
    name, _, approved = rule.lower().partition(":")
    if name.strip() == "approval" and approved.strip().isdecimal():
        return Weights(f"approval:{min(int(approved), size)}", size)
    return Weights(rule, size)
