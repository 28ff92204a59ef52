import sys
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from braidvote.errors import EngineError, MissingExtraError
from braidvote.polyhedra import volume
from braidvote.polyhedra.volume import slice_volume, triangulate


def share_of_one_cut(heights):
    """The part of a simplex where a form with these distinct corner values is positive: a divided difference."""
    total = Fraction(0)
    for high in (x for x in heights if x > 0):
        term = Fraction(high ** (len(heights) - 1))
        for other in set(heights) - {high}:
            term /= high - other
        total += term
    return total


near_powers = st.builds(
    lambda times, bits, rest: times * 2**bits + rest,
    st.integers(-2, 2),
    st.sampled_from([16, 31, 32, 63, 64]),
    st.integers(-3, 3),
)


def test_volumes_of_known_pieces():
    assert slice_volume(4, [(1, -1, 0, 0), (0, 1, -1, 0), (0, 0, 1, -1)]) == Fraction(1, 24)
    assert slice_volume(3, [(-1, 1, 1)]) == Fraction(3, 4)
    assert (slice_volume(3, [(-1, -1, -1)]), triangulate(3, [(-1, -1, -1)])) == (0, [])
    assert sorted(size for _, size in triangulate(3, [(-1, 1, 1)])) == [Fraction(1, 4), Fraction(1, 2)]


@given(st.lists(near_powers, min_size=2, max_size=7, unique=True).filter(lambda row: max(row) > 0))
def test_one_cut_near_the_word_sizes(row):
    assert sum(size for _, size in triangulate(len(row), [row])) == share_of_one_cut(row)


@given(st.lists(st.tuples(*[near_powers] * 4), min_size=1, max_size=3))
def test_flat_slices_near_the_word_sizes(rows):
    rows.append(tuple(-x for x in rows[0]))
    assert sum(size for _, size in triangulate(4, rows)) == slice_volume(4, rows)


def centroid(pieces):
    """Of the union. It is the same for all triangulations, and moves if a simplex is missing or overlaps another."""
    points = [(size, [Fraction(x, sum(ray)) for x in ray]) for rays, size in pieces for ray in rays]
    total = sum(size for size, _ in points)
    return [sum(column) / total for column in zip(*([size * x for x in point] for size, point in points))]


@given(st.lists(st.tuples(*[st.integers(-2, 3)] * 6), max_size=4), st.booleans())
def test_the_triangulation_without_normaliz_tiles_the_same_slice(rows, flat):
    rows += [tuple(-x for x in row) for row in rows[:flat]]
    theirs = triangulate(6, rows)
    with mock.patch.object(volume, "has_normaliz", lambda: False):
        ours = triangulate(6, rows)
    assert centroid(ours) == centroid(theirs)
    assert all(size > 0 for _, size in ours)
    if ours and len(ours[0][0]) == 6:
        assert sum(size for _, size in ours) == slice_volume(6, rows)


def test_without_normaliz_the_error_says_why(monkeypatch):
    assert volume.has_normaliz()
    monkeypatch.setitem(sys.modules, "PyNormaliz_cpp", None)
    assert not volume.has_normaliz()
    with pytest.raises(MissingExtraError, match=r"needs PyNormaliz, which is not installed.*no wheel"):
        slice_volume(3, [(-1, 1, 1)])


def test_many_cores_do_not_fill_the_memory_cap_with_threads(monkeypatch):
    monkeypatch.setenv("BRAIDVOTE_MEMORY_GB", "1")
    assert volume.volume_and_rank(8, [(1, -2, 0, 0, 0, 0, 0, 0)], "SignedDec", jobs=256) == (Fraction(1, 3), 8)


def test_a_wide_cut():
    row = [(-1) ** k * 2 ** (4 * k) + k for k in range(20)]
    assert slice_volume(20, [row]) == share_of_one_cut(row)


@pytest.mark.parametrize(
    ("ask", "dimension", "replies", "message"),
    [
        (slice_volume, 2, [[[3, 2], 2]], "larger than the whole"),
        (slice_volume, 2, [[[-1, 2], 2]], "not positive"),
        (slice_volume, 12, [[[1, 2], 12], [[1, 3], 12]], "mirror image"),
        (triangulate, 2, [[[[[[0, 1], 1]], [[1, 0], [-1, 2]]], 1]], "outside"),
        (triangulate, 2, [[[[[[0, 1], 1]], [[1, 0], [1, 1]]], 1], [[1, 1], 2]], "do not tile"),
    ],
)
def test_what_normaliz_returns_is_checked(monkeypatch, ask, dimension, replies, message):
    answers = iter(replies)
    monkeypatch.setattr(volume, "normaliz", lambda *_: next(answers))
    with pytest.raises(EngineError, match=message):
        ask(dimension, [])
