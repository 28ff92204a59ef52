"""The title and the number of seats that a file gives for its election."""

from __future__ import annotations

import dataclasses
import re

from braidvote.io.box import BallotBox
from braidvote.io.names import clean_name


def describe(box: BallotBox, title: str = "", seats: str = "") -> None:
    """Note both in the origin of a box whose candidates are declared.

    Neither changes a tally, so seats that cannot be right are passed over: some programs write 0 or 100 for "not set".
    """
    n_seats = int(seats) if re.fullmatch(r"\s*\d{1,9}\s*", seats) else 0
    box.origin = dataclasses.replace(
        box.origin, title=clean_name(title) or None, seats=n_seats if 1 <= n_seats <= len(box.names) else None
    )
