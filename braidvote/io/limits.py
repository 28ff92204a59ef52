"""How much input is accepted. Each limit is checked before the work that it bounds."""

from __future__ import annotations

from braidvote.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**29
MAX_LINE_BYTES = 2**22
MAX_CANDIDATES = 3000
MAX_COLUMNS = 16_384
MAX_SHEET_ROWS = 2**20


def check_candidates(n: int) -> int:
    if n > MAX_CANDIDATES:
        raise InputError(f"there are more candidates than the limit of {MAX_CANDIDATES:,}")
    return n


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit >> 20:,} MB")
