import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from braidvote.errors import EngineError
from braidvote.exact import dot
from braidvote.polyhedra import ehrhart, lattice, volume
from braidvote.polyhedra.lattice import LatticeCounter


@given(st.data(), st.integers(2, 4), st.integers(0, 9), st.sampled_from([2, 30]))
def test_whole_points_are_counted_as_by_brute_force(data, dimension, total, largest):
    rows = st.lists(st.tuples(*[st.integers(-largest, largest)] * dimension), max_size=2)
    strict, weak = data.draw(rows), data.draw(rows)
    if weak and data.draw(st.booleans()):
        weak.append([-x for x in weak[0]])
    points = (
        (*y, total - sum(y)) for y in itertools.product(range(total + 1), repeat=dimension - 1) if sum(y) <= total
    )
    inside = [x for x in points if all(dot(a, x) > 0 for a in strict) and all(dot(a, x) >= 0 for a in weak)]
    assert LatticeCounter(dimension, strict, weak).count(total) == len(inside)


def cut(dimension, ratio):
    """x₁ > ratio·x₂ holds on 1/(ratio + 1) of the simplex."""
    return [(1, -ratio, *[0] * (dimension - 2))]


@pytest.mark.parametrize(("dimension", "ratio"), [(6, 2**63), (8, 2), (8, 2**32)])
def test_the_volume_beyond_one_cut(dimension, ratio):
    assert ehrhart.volume_share(dimension, cut(dimension, ratio)) == Fraction(1, ratio + 1)


def spoil_first_answer(monkeypatch, change):
    real, calls = ehrhart.normaliz, itertools.count()

    def spoiled(*arguments):
        first, *rest = real(*arguments)
        return [first if next(calls) else change(first), *rest]

    monkeypatch.setattr(ehrhart, "normaliz", spoiled)
    monkeypatch.setattr(volume, "normaliz", spoiled)


@pytest.mark.parametrize(
    ("dimension", "ratio", "error", "message"),
    [
        (6, 2, Fraction(1, 3**40), "do not add up"),
        (8, 2, Fraction(1, 27), "random points"),
        (8, 2, Fraction(1, 1_000_003), "impossible denominator"),
        (8, 2**32, Fraction(1, 2**90), "mirror image"),
    ],
)
def test_a_wrong_volume_is_caught(monkeypatch, dimension, ratio, error, message):
    spoil_first_answer(monkeypatch, lambda size: (Fraction(*size) + error).as_integer_ratio())
    with pytest.raises(EngineError, match=message):
        ehrhart.volume_share(dimension, cut(dimension, ratio))


@pytest.mark.parametrize("remainder", [0, 5, 16])
def test_a_wrong_quasi_polynomial_is_caught(monkeypatch, remainder):
    def change(rows):
        rows[remainder][0] += rows[-1]
        return rows

    spoil_first_answer(monkeypatch, change)
    with pytest.raises(EngineError, match="refutes"):
        ehrhart.counting_function(3, cut(3, 40), [])


def test_a_count_with_a_wrong_term_is_withheld(monkeypatch):
    real = lattice._unimodular_pieces
    monkeypatch.setattr(lattice, "_unimodular_pieces", lambda normals: list(real(normals))[:1])
    with pytest.raises(EngineError, match="came to a fraction"):
        LatticeCounter(3, [(7, -5, 3)], []).count(11)
