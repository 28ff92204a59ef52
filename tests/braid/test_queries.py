"""Supports, sign vectors, galleries and the two posets, against their definitions."""

import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import faces

import braidvote as bv

LABELS = ["B", 1, (0, 1), "A", 7]
CHAMBERS = st.permutations(LABELS).map(bv.Chamber)


def hasse_diagram(items, is_below):
    order = nx.DiGraph([(a, b) for a, b in itertools.permutations(items, 2) if is_below(a, b)])
    return set(nx.transitive_reduction(order).edges)


def test_just_the_sign_vectors_of_points_give_faces():
    braid = bv.BraidArrangement(4)
    of_points = {
        tuple((x > y) - (x < y) for x, y in itertools.combinations(point, 2)): braid.face_containing(point)
        for point in itertools.product(range(4), repeat=4)
    }
    for signs in itertools.product((-1, 0, 1), repeat=6):
        if signs in of_points:
            assert bv.Face.from_sign_vector(signs) == of_points[signs]
        else:
            with pytest.raises(bv.BraidvoteError, match="no face has these signs"):
                bv.Face.from_sign_vector(signs)


@given(faces(LABELS), faces(LABELS), st.permutations(LABELS))
def test_signs_and_supports(face, other, order):
    assert bv.Face.from_sign_vector(face.sign_vector(order), order) == face
    assert face in bv.BraidArrangement(order)
    assert face.support() in bv.BraidArrangement(order).flats()
    assert (face.support() == other.support()) == (face * other == face and other * face == other)


def test_what_is_not_in_an_arrangement():
    braid = bv.BraidArrangement(3)
    assert all(wall in braid for wall in braid.hyperplanes())
    strangers = [bv.Face([1, 2]), bv.Face([1, 2, 3, 4]), bv.Chamber([1, 4]).walls()[0], "1 > 2 > 3", None]
    assert not any(item in braid for item in strangers)


@given(CHAMBERS, CHAMBERS)
def test_a_gallery_crosses_each_separating_hyperplane_once(start, end):
    steps = start.gallery(end)
    assert (steps[0], steps[-1]) == (start, end)
    assert all(after in before.neighbors() for before, after in itertools.pairwise(steps))
    assert len(steps) - 1 == start.distance(end.ranking) == len(start.separating_hyperplanes(end))


@pytest.mark.parametrize("n", range(1, 6))
def test_the_intersection_poset_is_reverse_inclusion(n):
    braid = bv.BraidArrangement(n)
    poset = braid.intersection_poset()
    assert list(poset) == list(braid.flats())
    assert set(poset.edges) == hasse_diagram(poset, lambda x, y: all(any(a <= b for b in y) for a in x))
    assert dict(poset.nodes(data="rank")) == nx.shortest_path_length(poset, next(braid.flats()))


@pytest.mark.parametrize("base", [None, "C > A > D > B"])
def test_the_poset_of_regions_is_inclusion_of_separating_sets(base):
    braid = bv.BraidArrangement(list("BACD"))
    poset, bottom = braid.poset_of_regions(base), bv.Chamber.from_text(base or "B > A > C > D")
    crossed = {chamber: set(bottom.separating_hyperplanes(chamber)) for chamber in braid.chambers()}
    assert set(poset.edges) == hasse_diagram(crossed, lambda x, y: crossed[x] < crossed[y])
    assert dict(poset.nodes(data="rank")) == {chamber: len(walls) for chamber, walls in crossed.items()}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: bv.Face.from_sign_vector([1, -1, 1]), "they say 1 ≥ 2 and 2 > 3, but not 1 > 3"),
        (lambda: bv.Face.from_sign_vector([1, 1], [1, 2, 3]), "3 pairs of 3 labels, found 2"),
        (lambda: bv.Face.from_sign_vector([2]), "a sign is"),
        (lambda: bv.Chamber.from_sign_vector([0]), "no ties"),
        (lambda: bv.Chamber([1, 2]).distance(bv.Face([{1, 2}])), "no ties"),
        (lambda: bv.Chamber([1, 2]).gallery(bv.Chamber([1, 3])), "one arrangement"),
        (lambda: bv.Chamber(range(2000)).gallery(-bv.Chamber(range(2000))), "1,999,001 chambers"),
        (lambda: bv.BraidArrangement(3).poset_of_regions([1, 2]), "all 3 labels"),
        (lambda: bv.BraidArrangement(10).poset_of_regions(), "memory"),
        (lambda: bv.BraidArrangement(11).intersection_poset(), "memory"),
        (lambda: bv.BraidArrangement(10**4).intersection_poset(), "memory"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(bv.BraidvoteError, match=message):
        ask()
