import itertools
import math
import pickle
import sys

import numpy
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from strategies import faces
from sympy.combinatorics import Permutation

import braidvote as bv
from braidvote.exact import dot
from braidvote.polyhedra.cone import Cone

LABELS = [1, 2, 3, 4]
ALL = list(bv.BraidArrangement(4).faces())


@pytest.mark.parametrize("n", range(1, 6))
def test_closed_forms_count_what_is_listed(n):
    braid = bv.BraidArrangement(n)
    listed = list(braid.faces())
    assert set(listed) == {braid.face_containing(point) for point in itertools.product(range(n), repeat=n)}
    assert len(listed) == braid.n_faces()
    assert braid.f_vector() == tuple(sum(face.dimension() == k for face in listed) for k in range(1, n + 1))
    assert set(braid.chambers()) == {face for face in listed if face.is_chamber()}
    assert set(braid.flats()) == {frozenset(face.blocks) for face in listed}
    assert (len(list(braid.flats())), len(braid.hyperplanes())) == (braid.n_flats(), braid.n_hyperplanes())
    for arrangement in (braid, braid.essentialization()):  # Zaslavsky's theorem
        polynomial = arrangement.characteristic_polynomial()
        assert (abs(polynomial.eval(-1)), polynomial.degree()) == (braid.n_chambers(), arrangement.dimension())


def test_large_arrangements_are_lazy():
    braid = bv.BraidArrangement(40)
    assert next(braid.faces()) == next(braid.chambers()) == next(bv.Face([set(braid.labels)]).chambers())
    assert braid.f_vector()[-1] == math.factorial(40)


@given(faces(LABELS), faces(LABELS))
def test_the_tits_product_and_the_order_follow_the_sign_vectors(f, g):
    pairs = list(zip(f.sign_vector(), g.sign_vector()))
    assert (f * g).sign_vector() == tuple(a or b for a, b in pairs)
    assert (f <= g) == (g >= f) == all(a in (0, b) for a, b in pairs) == g.contains(f.interior_point(), closed=True)
    assert (-f).sign_vector() == tuple(-a for a, _ in pairs)


@given(faces(LABELS), st.permutations(LABELS))
def test_both_descriptions_of_a_face_agree(face, order):
    closed = Cone.from_inequalities(4, face.inequalities(order), [*face.equations(order), [1] * 4])
    assert set(closed.rays()) == set(face.rays(order))
    assert all(dot(a, face.interior_point(order)) > 0 for a in face.inequalities(order))
    assert dict(zip(order, face.interior_point(order))) in face


@given(faces(LABELS))
def test_the_faces_around_a_face(face):
    assert set(face.facets()) == {f for f in ALL if f < face and f.dimension() == face.dimension() - 1}
    assert set(face.cofacets()) == {f for f in ALL if face in f.facets()}
    assert sorted(map(str, face.chambers())) == sorted(str(f) for f in ALL if f.is_chamber() and f >= face)


@given(st.permutations(LABELS), st.permutations(range(4)))
def test_chambers_and_permutations(ranking, images):
    chamber, permutation = bv.Chamber(ranking), Permutation(images)
    assert bv.Chamber.from_permutation(chamber.to_permutation()) == chamber
    assert chamber.relabel(permutation).to_permutation() == chamber.to_permutation() * permutation
    assert len(chamber.separating_hyperplanes(bv.Chamber(LABELS))) == chamber.to_permutation().inversions()
    assert [chamber.separating_hyperplanes(other) for other in chamber.neighbors()] == [(w,) for w in chamber.walls()]


@given(st.lists(st.text(), min_size=1, max_size=4, unique=True).flatmap(faces))
def test_any_names_survive_text_and_pickling(face):
    assert bv.Face.from_text(str(face), face.labels) == face == pickle.loads(pickle.dumps(face))
    assert str(face).isprintable()


def test_a_face_without_ties_is_a_chamber():
    assert type(bv.Face([{2}, {1}])) is bv.Chamber
    assert {bv.Face([{2}, {1}]), bv.Chamber([2, 1]), bv.Face.from_text("[[2], [1]]")} == {bv.Chamber([2, 1])}
    with pytest.raises(AttributeError):
        bv.Face([1]).blocks = ()


def test_labels_of_other_libraries_become_plain():
    ten, nine = numpy.array([10, 9])
    face = bv.Face([sympy.FiniteSet(2, 1), ten, (nine, numpy.str_("A"))])
    assert repr(face.labels) == repr(bv.BraidArrangement(set(face.labels)).labels) == "(1, 2, 10, (9, 'A'))"
    assert repr(bv.Profile([(ten, nine)]).candidates) == "(9, 10)"
    assert face.places()[ten] == 3


@pytest.mark.parametrize("value", [bv.Face([1, 2]), bv.BraidArrangement(2)])
def test_without_sage_a_conversion_says_what_to_install(value, monkeypatch):
    for name in ("sage", "sage.all__sagemath_combinat", "sage.all__sagemath_polyhedra"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(bv.BraidvoteError, match="pip install 'passagemath-"):
        value.to_sage()


def test_latex_keeps_names_as_text():
    assert bv.Face([{1, 2}, "$a_b$"])._repr_latex_() == r"$1 \sim 2 \succ \text{\$a\_b\$}$"


@given(st.lists(st.text(st.sampled_from("a$\\\n\x00\x1b\x9b\u202e")), min_size=2, max_size=3, unique=True))
def test_no_display_holds_a_control_character(names):
    chamber = bv.Chamber(names)
    assert (chamber._repr_latex_() + repr(chamber) + repr(chamber.walls())).isprintable()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bv.Face([1, {1, 2}]), "twice"),
        (lambda: bv.Face([]), "at least one block"),
        (lambda: bv.Face([set(), 1]), "empty"),
        (lambda: bv.Face("A > B"), "from_text"),
        (lambda: bv.Face([{}]), "not hashable"),
        (lambda: bv.Chamber([{1, 2}]), "no ties"),
        (lambda: bv.Face.from_text("A > > B"), "character 4"),
        (lambda: bv.Face([1, 2]) * bv.Face([1, 3]), "one arrangement"),
        (lambda: bv.Face([1, 2]).relabel({1: 2}), "twice"),
        (lambda: bv.BraidArrangement(0), "from 1"),
        (lambda: bv.BraidArrangement(3).face_containing([1, 2]), "expected 3 numbers"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(bv.BraidvoteError, match=message):
        make()
