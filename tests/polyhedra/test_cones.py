import sys
import types

import cdd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from reference import maximize

from braidvote.errors import EngineError, TooLargeError
from braidvote.exact import dot, primitive, to_vector
from braidvote.polyhedra import conversion, double_description, linear
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import echelon_basis, null_space, orthogonal_parts, rank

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
    reduced = sympy.Matrix(rows).rref()[0].tolist()
    assert echelon_basis(rows) == tuple(primitive(to_vector(row)) for row in reduced if any(row))


def test_rank_is_not_fooled_by_its_prime():
    assert rank([(1, 1), (1, 2**31)]) == 2


def by_cddlib_alone(ambient, rays, lines):
    """The facets and equations of a cone, from pycddlib on the whole input, put in our canonical form."""
    matrix = cdd.Matrix([(0, *x) for x in lines + rays] + [(1,) + (0,) * ambient], number_type="fraction")
    matrix.rep_type, matrix.lin_set = cdd.RepType.GENERATOR, frozenset(range(len(lines)))
    found = cdd.Polyhedron(matrix).get_inequalities()
    equations = echelon_basis(found[k][1:] for k in found.lin_set)
    rows = [primitive(found[k][1:]) for k in range(found.row_size) if not found[k][0]]
    return tuple(sorted(set(filter(any, orthogonal_parts(rows, equations))))), equations


@pytest.mark.parametrize("largest", [1, 9, 2**64])
@given(data=st.data())
def test_shortcuts_agree_with_pycddlib(largest, data):
    """Few rows are mostly independent, and so skip cddlib. More rows test the search for redundant ones."""
    ambient = data.draw(st.integers(1, 6))
    row = st.tuples(*[st.integers(-largest, largest)] * ambient)
    rays, lines = data.draw(st.lists(row, max_size=ambient + 2)), data.draw(st.lists(row, max_size=1))
    cone = Cone(ambient, rays, lines)
    facets, equations = by_cddlib_alone(ambient, rays, lines)
    assert (cone.inequalities(), cone.equations()) == (facets, equations)
    assert (cone.rays(), cone.lines()) == by_cddlib_alone(ambient, list(facets), list(equations))
    assert not any(dot(a, b) for a in facets for b in equations)


def test_wide_independent_generators_need_no_cddlib(monkeypatch):
    monkeypatch.setattr(double_description, "_MOST_SIMPLICIAL_WORK", 0)
    monkeypatch.setitem(sys.modules, "cdd", None)
    cone = Cone(4, [(1, 0, 0, 0), (1, 1, 0, 0)], [(0, 0, 1, 1)])
    assert (cone.inequalities(), cone.rays()) == (((0, 1, 0, 0), (1, -1, 0, 0)), ((1, 0, 0, 0), (1, 1, 0, 0)))


def test_the_answer_is_the_same_from_another_process(monkeypatch):
    rays = [(1, k, k * k, k**3, -k) for k in range(7)]
    expected = [Cone(5, rays[:count]).to_ine() for count in (4, 7)]
    monkeypatch.setattr(linear, "_MOST_WORK_IN_PROCESS", 0)
    monkeypatch.setattr(double_description, "_MOST_RAY_ENTRIES_IN_PROCESS", 0)
    assert [Cone(5, rays[:count]).to_ine() for count in (4, 7)] == expected


@pytest.mark.parametrize(("dimension", "count"), [(3, 7), (4, 7), (5, 9), (6, 10)])
def test_cyclic_cones_reach_the_upper_bound(dimension, count):
    cone = Cone(dimension, [[k**j for j in range(dimension)] for k in range(count)])
    assert len(cone.inequalities()) == double_description.most_rays(dimension, count)


def test_a_wrong_ray_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(conversion, "extreme_rays", lambda *_: [(1, 1, 1)])
    with pytest.raises(EngineError, match="cddlib returned"):
        Cone(3, [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, -1)]).inequalities()


def test_cddlib_converts_the_papers_cone_and_an_inverse_agrees(paper, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(conversion.linear, "dual_basis")
        by_cddlib = paper.outcome_cone().inequalities()
    monkeypatch.setattr(double_description, "_MOST_SIMPLICIAL_WORK", 0)
    monkeypatch.delattr(conversion, "extreme_rays")
    assert paper.outcome_cone().inequalities() == by_cddlib


def test_pycddlib_3_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cdd", types.SimpleNamespace(__file__="cdd/__init__.so", Matrix=object))
    with pytest.raises(EngineError, match=r"is not pycddlib 2.*pip install 'pycddlib>=2.1.8,<3'"):
        double_description.extreme_rays(1, [(1,)])


def test_a_cone_with_too_many_facets_is_given_up(monkeypatch):
    monkeypatch.setattr(double_description, "_SECONDS_TO_TRY", 0)
    with pytest.raises(TooLargeError, match="dimension 30 with up to 10\\^1"):
        Cone(30, [[k**j for j in range(30)] for k in range(70)]).inequalities()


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
