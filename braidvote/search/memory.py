"""What a search will take of the memory, known before it starts."""

from __future__ import annotations


def tableau_bytes(height: int, width: int) -> int:
    """A double for each column, in a row for each form and for each unknown that can be basic."""
    return 8 * width * (height + min(width, height))


def tree_bytes(depth: int, height: int, width: int) -> int:
    """A thread holds a tableau for each level, the forms in several shapes, and a shelf for each pair of rows."""
    return depth * tableau_bytes(height, width) + 160 * height * width + 24 * height**2
