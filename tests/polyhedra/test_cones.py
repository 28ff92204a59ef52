from fractions import Fraction

import sympy
from hypothesis import given
from hypothesis import strategies as st

from braidvote.exact import dot
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.double_description import maximize
from braidvote.polyhedra.linear import null_space, rank
from braidvote.polyhedra.volume import slice_volume, triangulate

vector = st.lists(st.integers(-2, 2), min_size=3, max_size=3)
vectors = st.lists(vector, max_size=5)


def is_combination(point, rays):
    equations = [(-x, *(ray[i] for ray in rays), 0) for i, x in enumerate(point)]
    signs = [(0, *(int(j == k) for j in range(len(rays) + 1))) for k in range(len(rays))]
    return maximize([0] * (len(rays) + 1), signs, equations) is not None


@given(vectors, vector)
def test_membership_agrees_with_linear_programming(rays, point):
    assert (point in Cone(3, rays)) == is_combination(point, rays)


@given(vectors, vectors)
def test_descriptions_are_minimal_and_describe_one_cone(rays, others):
    cone = Cone(3, rays)
    assert cone == Cone.from_inequalities(3, cone.inequalities(), cone.equations()) == cone.dual().dual()
    assert cone.dimension() == 3 - len(cone.equations()) == 3 - cone.dual().lineality_dimension()
    for ray in cone.rays():
        assert ray not in Cone(3, set(cone.rays()) - {ray}, cone.lines())
    assert (
        cone.intersection(Cone(3, others)).dual()
        == Cone.from_inequalities(3, rays).dual().intersection(Cone(3, others)).dual()
    )


@given(vectors)
def test_rank_and_null_space_agree_with_sympy(rows):
    kernel = null_space(rows, 3)
    assert rank(rows) == sympy.Matrix(rows).rank() == 3 - len(kernel) == 3 - rank(kernel)
    assert not any(dot(row, x) for row in rows for x in kernel)


def test_cdd_text_marks_lines_and_equations():
    cone = Cone(3, [(0, 1, 0)], [(1, 0, 0)])
    assert cone.to_ine().splitlines()[1:6] == ["linearity 1 1", "begin", " 2 4 rational", " 0 0 0 1", " 0 0 1 0"]
    assert cone.to_ext().splitlines()[1:7] == [
        "linearity 1 1",
        "begin",
        " 3 4 rational",
        " 0 1 0 0",
        " 1 0 0 0",
        " 0 0 1 0",
    ]


def test_volumes_of_known_pieces():
    assert slice_volume(4, [(1, -1, 0, 0), (0, 1, -1, 0), (0, 0, 1, -1)]) == Fraction(1, 24)
    assert slice_volume(3, [(-1, 1, 1)]) == Fraction(3, 4)
    smaller, larger = sorted(volume for _, volume in triangulate(3, [(-1, 1, 1)]))
    assert larger == 2 * smaller
