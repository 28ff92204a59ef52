"""The kernel against the reference engine. `make sanitize` runs this file under ASan and UBSan."""

import os
import random
import subprocess
import sys

import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st

from braidvote.exact import dot
from braidvote.search import _kernel, listing, tasks
from braidvote.search.feasibility import Solver
from braidvote.search.problem import prepare

# Around the limits of exact doubles (49, 53), of rounded certificates (42), of words (62 to 64) and of doubles (1024).
EDGES = [1, 3, 16, 24, 25, 31, 32, 42, 48, 49, 50, 53, 61, 62, 63, 64, 127, 128, 1000, 1023, 1100]


@st.composite
def matrices(draw, most_rows=5):
    """Entries are multiples of 2^bits, give or take a little, so that floats see ties that are not there."""
    width, bits = draw(st.integers(1, 4)), draw(st.sampled_from(EDGES))
    near_edge = st.builds(lambda a, b: (a << bits) + b, st.integers(-1, 1), st.integers(-1, 1))
    entry = draw(st.sampled_from([st.integers(-2, 2), near_edge, st.integers(-(2**bits), 2**bits)]))
    rows = draw(st.lists(st.tuples(*[entry] * width), min_size=1, max_size=most_rows))
    sets = st.frozensets(st.integers(0, width - 1), min_size=1)
    weak, strict = [frozenset(range(width))], [frozenset([k]) for k in range(width)]
    return rows, draw(st.sampled_from([weak, weak, strict]) | st.lists(sets, min_size=1, max_size=2, unique=True))


def random_matrix(seed, height, width, bits):
    source = random.Random(seed)
    return [[source.randrange(2**bits) for _ in range(width)] for _ in range(height)], [frozenset(range(width))]


def canonical(blocks):
    return tuple(map(frozenset, blocks))


def compare_with_reference(rows, supports, kind):
    expected = {canonical(blocks) for blocks in reference.cells(rows, supports, ties=kind == "faces")}
    problem = prepare(rows, supports, kind, listing=True)
    listed = []
    for blocks, point in listing.leaves(problem, range(len(rows)), tuple, listing.identity(len(problem.columns))):
        x = dict.fromkeys(range(len(rows[0])), 0) | dict(zip(problem.columns, point))
        scores = [dot(row, x.values()) for row in rows]
        levels = sorted(set(scores), reverse=True)
        assert canonical(blocks) == canonical([c for c, s in enumerate(scores) if s == level] for level in levels)
        assert min(point) >= 0
        assert all(any(x[k] for k in support) for support in supports)
        listed.append(canonical(blocks))
    assert (len(listed), set(listed)) == (len(expected), expected)
    assert list(listing.leaves(prepare(rows, supports, kind), range(len(rows)), frozenset)) == listed
    counts = tasks.count(rows, supports, kind, jobs=1).counts
    assert counts == tuple(sum(len(cell) == k + 1 for cell in expected) for k in range(len(counts)))


@settings(max_examples=200)
@given(matrices(), st.sampled_from(["generic", "faces"]))
def test_small_matrices(matrix, kind):
    compare_with_reference(*matrix, kind)


@pytest.mark.parametrize("bits", [2, 9, 12, 20, 47, 61, 62, 63, 200])
def test_matrices_whose_minors_outgrow_doubles(bits):
    compare_with_reference(*random_matrix(bits, 6 if bits < 60 else 5, 5, bits), "faces")


@pytest.mark.parametrize("kind", ["generic", "faces"])
@pytest.mark.parametrize("seed", range(8))
def test_a_sample_of_the_columns_stands_for_all_only_if_it_spans_every_direction(monkeypatch, seed, kind):
    monkeypatch.setattr("braidvote.search.problem._FEWEST_COLUMNS_TO_SAMPLE", 0)
    monkeypatch.setattr("braidvote.search.problem._SAMPLED_COLUMNS_PER_ROW", 2)
    rows, supports = random_matrix(seed, 3, 14, 3)
    rows[0] = [x + 2 * (seed % 4) for x in rows[0]]
    compare_with_reference(rows, supports, kind)


def test_a_few_of_thousands_of_random_columns_are_enough():
    rows, supports = random_matrix(1, 6, 3000, 4)
    assert len(prepare(rows, supports, "faces").columns) <= 36
    assert sum(tasks.count(rows, supports, "faces", jobs=1).counts) == 4683  # Every ranking of six.


@pytest.mark.parametrize("bits", [4, 7, 10, 30, 60])
@pytest.mark.parametrize("kind", ["generic", "faces"])
def test_large_trees_agree_across_arithmetics(bits, kind):
    """Scaling a column by 2^70 + 1 changes no cell, but takes the search off words."""
    rows, supports = random_matrix(bits, 8, 7, bits)
    scaled = [[row[0] * (2**70 + 1), *row[1:]] for row in rows]
    tree = prepare(scaled, supports, kind, listing=True).tree()
    assert tuple(tree.count([()], 1e9)[0]) == tasks.count(rows, supports, kind, jobs=1).counts


@pytest.mark.parametrize("gap", [0, 20, 35, 41, 45, 58, 61, 64, 90])
@pytest.mark.parametrize("kind", ["generic", "faces"])
def test_counts_from_leading_bits_match_listings(gap, kind):
    """A degenerate matrix, with noise `gap` bits further down. A listing confirms its points in full."""
    for seed in range(4):
        (coarse, supports), (noise, _) = random_matrix(seed, 6, 5, 2), random_matrix(seed + 9, 6, 5, 100 - gap)
        rows = [[(x << 100) + y for x, y in zip(*pair)] for pair in zip(coarse, noise)]
        tree = prepare(rows, supports, kind, listing=True).tree()
        assert tuple(tree.count([()], 1e9)[0]) == tasks.count(rows, supports, kind, jobs=1).counts


def test_each_arithmetic_is_reached():
    def work(rows, supports):
        tree = prepare(rows, supports, "faces").tree()
        tree.count([()], 1e9)
        return tree.statistics()

    small, large, huge = (work(*random_matrix(1, 8, 7, bits)) for bits in (3, 40, 100))
    assert small["programs"] > small["confirmed"] == small["big_programs"] == 0 < small["recalled"]
    assert large["confirmed"] > 10 * large["big_programs"]
    assert huge["confirmed"] > 10 * huge["big_programs"]
    rows, supports = random_matrix(1, 6, 5, 1)
    noise, _ = random_matrix(2, 6, 5, 2)
    assert work([[(x << 70) + y for x, y in zip(*pair)] for pair in zip(rows, noise)], supports)["big_programs"] > 0


@settings(max_examples=300)
@given(matrices(most_rows=6), st.data())
def test_single_verdicts_come_with_proofs(matrix, data):
    rows, supports = matrix
    row = st.integers(0, len(rows) - 1)
    constraints = data.draw(st.lists(st.tuples(row, row, st.booleans()), max_size=6))
    solver = Solver(rows, supports)
    point, conflict = solver.decide(constraints, guided=data.draw(st.booleans()))
    assert (point is None) == (reference.witness(rows, supports, constraints) is None)
    for found in (point, solver.small_point(constraints), solver.minimize(constraints)):
        assert (found is None) == (point is None)
        assert not found or all(dot(rows[a], found) - dot(rows[b], found) >= s for a, b, s in constraints)
    if point is None:
        assert set(conflict) <= set(constraints)
        assert reference.witness(rows, supports, conflict) is None
        assert all(sum(y * (column[a] - column[b]) for (a, b, _), y in conflict.items()) <= 0 for column in zip(*rows))


@pytest.mark.parametrize("seed", range(6))
def test_flats_count_the_chambers_at_full_rank(seed):
    rows, weak = random_matrix(seed, 7, 6, [3, 8, 40][seed % 3])
    by_flats = tasks.count(rows, [frozenset([k]) for k in range(6)], "flats", jobs=1)
    assert sum(by_flats.counts) == tasks.count(rows, weak, "generic", jobs=1).counts[-1]


@pytest.mark.parametrize("simd", ["portable", "avx2"])
def test_narrower_vector_instructions_give_the_same_counts(simd):
    cases = [random_matrix(5, 8, 7, bits) for bits in (3, 30)]
    script = (
        "from braidvote.search import _kernel, tasks;"
        f"print(_kernel.SIMD, [tasks.count(*case, 'faces').counts for case in {cases}])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"BRAIDVOTE_SIMD": simd}, capture_output=True, text=True
    )
    chosen, counts = done.stdout.split(maxsplit=1)
    assert chosen in (simd, "portable")
    assert counts.strip() == str([tasks.count(*case, "faces").counts for case in cases])


@pytest.mark.parametrize("path", [(1,), (0, 4), (0, -2), (0, 0), (0, 2, 4, 0)])
def test_a_path_outside_the_tree_is_refused_and_does_no_harm(path):
    tree = _kernel.Tree([(0,), (-1,), (-2,)], [1, 1, 1], [(4, 0, True)], "rankings", False, False)
    with pytest.raises(ValueError, match="leaves the tree"):
        tree.count([path], 1)
    assert tree.count([()], 1)[0] == [0, 0, 1]
