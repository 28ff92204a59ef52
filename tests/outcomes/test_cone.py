import dataclasses
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import faces, families, profiles

import braidvote as bv
from braidvote.exact import dot
from braidvote.polyhedra.cone import Cone


def test_the_papers_election(paper):
    cone = paper.outcome_cone()
    assert {"".join(map(str, c.ranking)) for c in cone.chambers()} == {
        "2341", "2413", "2431", "3241", "3421", "4213", "4231", "4321",
    }  # fmt: skip
    assert (cone.n_chambers(), cone.n_faces(), cone.f_vector()) == (8, 19, (0, 2, 9, 8))
    assert pickle.loads(pickle.dumps(cone)).n_faces() == 19


def test_rankings_and_scores_are_in_the_cone(paper):
    cone = paper.outcome_cone()
    assert all(met in cone for met in ("2 > 4 > 3 > 1", bv.Chamber([2, 4, 3, 1]), [4, 2], [{2, 4}, 1]))
    assert not any(missed in cone for missed in ("1 > 2", bv.Chamber([1, 2, 3, 4]), [1, 2]))
    assert [-3, 1, 1, 1] in cone
    assert [3, -1, -1, -1] not in cone


@given(profiles(), families())
def test_enumeration_against_a_certificate_for_every_face(profile, family):
    """The certificates are checked by plain arithmetic, so this brute force trusts no search."""
    cone = profile.outcome_cone(family)
    achievable = set()
    for face in bv.BraidArrangement(profile.candidates).faces():
        certificate = cone.certificate(face)
        assert certificate.flaw() is None
        achievable |= {face} if certificate.achievable else set()
    listed = list(cone.outcomes(with_ties=True))
    assert {face for face, _ in listed} == achievable
    assert all(profile.outcome(weights) == face and family.contains(weights) for face, weights in listed)
    assert all(weights == weights.primitive() for _, weights in listed)
    most = max(face.dimension() for face in achievable)
    assert set(cone.generic_faces()) == {face for face in achievable if face.dimension() == most}
    assert set(cone.chambers()) == {face for face in achievable if face.is_chamber()}
    assert (cone.n_chambers(), cone.n_faces()) == (len(list(cone.chambers())), len(listed))


@given(profiles(2), families(), st.sampled_from(["average", "low", "high"]), st.data())
def test_a_ranking_of_some_candidates(profile, family, tied, data):
    profile = profile.with_conventions(tied_points=tied, unranked_points="low")
    ranking = data.draw(st.lists(st.sampled_from(profile.candidates), min_size=1, unique=True).flatmap(faces))
    cone = profile.outcome_cone(family)
    certificate = bv.Certificate.from_json(json.loads(json.dumps(cone.certificate(ranking).to_json())), profile)
    assert certificate == cone.certificate(str(ranking))
    assert certificate.verify()
    assert (
        cone.meets(ranking)
        == certificate.achievable
        == any(f.restrict(ranking.labels) == ranking for f in cone.faces())
    )


@given(profiles(2), families())
def test_the_cone_is_the_image_of_the_weights(profile, family):
    cone, n = profile.outcome_cone(family), profile.n_candidates
    images = [list(profile.scores(rule.sum_zero()).values()) for rule in family.generators(n)]
    assert cone.dual().dual() == Cone(n, images)
    assert all(dot(a, image) >= 0 for a in cone.inequalities() for image in images)
    assert cone.dimension() == n - len(cone.equations())
    for face, weights in cone.outcomes():
        assert list(profile.scores(weights.sum_zero()).values()) in cone.intersection(face)


@pytest.mark.parametrize(
    ("ballots", "dimension", "chambers", "listed"),
    [
        ({"A": 1}, 0, 1, {"A"}),
        ({"A > B": 2, "B > A": 1}, 1, 1, {"A > B"}),
        ({"A > B": 1, "B > A": 1}, 0, 0, {"A = B"}),
        ({"A > B > C": 1, "B > C > A": 1, "C > A > B": 1}, 0, 0, {"A = B = C"}),
        ({"A > B > C": 1}, 2, 1, {"A > B > C", "A = B > C", "A > B = C"}),
        ({"A > B > C": 1, "C > B > A": 1}, 1, 0, {"A = C > B", "A = B = C", "B > A = C"}),
        ({"A > B > C": 0}, 0, 0, {"A = B = C"}),
    ],
)
def test_degenerate_profiles(ballots, dimension, chambers, listed):
    cone = bv.Profile(ballots).outcome_cone()
    assert (cone.dimension(), cone.n_chambers(), set(map(str, cone.faces()))) == (dimension, chambers, listed)


@given(profiles(2, 4), families(), st.data())
def test_the_verifier_accepts_no_false_claim(profile, family, data):
    cone, n = profile.outcome_cone(family), profile.n_candidates
    face = data.draw(faces(profile.candidates))
    for _ in range(20):
        numbers = data.draw(st.lists(st.integers(-1, 1), min_size=n - 1, max_size=n - 1))
        if cone.meets(face):
            forged = bv.Certificate(profile, family, face, obstruction=(*numbers, -sum(numbers)))
        else:
            forged = bv.Certificate(profile, family, face, weights=bv.Weights.from_gaps(map(abs, numbers)))
        assert not forged.verify()


def test_each_condition_of_an_obstruction_is_checked(paper):
    good = paper.outcome_cone().certificate("1 > 2")
    flaws = {(1, 0, 0, -1): "does not name", (1, -2, 0, 0): "sum to 0", (-1, 1, 0, 0): "negative", (0,) * 4: "equality"}
    for h, message in flaws.items():
        assert message in dataclasses.replace(good, obstruction=h).flaw()
    assert "fails for" in dataclasses.replace(good, ranking=bv.Face([2, 1]), obstruction=(-1, 1, 0, 0)).flaw()


def test_a_certificate_of_version_1_verifies(paper):
    stored = (
        '{"format": "braidvote-certificate", "version": 1, "candidates": ["1", "2", "3", "4"],'
        ' "ranking": [["2"], ["4"]], "achievable": false, "obstruction": [0, 1, 0, -1],'
        ' "family": {"strict": true, "conditions": [["top", "2"]]},'
        ' "tied_points": "average", "unranked_points": "average"}'
    )
    assert bv.Certificate.from_json(json.loads(stored), paper).verify()


def test_real_elections(shared):
    for name, expected in json.loads((shared / "elections" / "expected.json").read_text()).items():
        profile = bv.read(shared / "elections" / name)
        cone = profile.outcome_cone()
        questions = {
            "generic": cone.n_generic_faces,
            "faces": cone.n_faces,
            "faces_strict_weights": profile.outcome_cone(bv.RuleFamily.strict()).n_faces,
            "generic_top3": profile.outcome_cone(bv.RuleFamily.top(3)).n_generic_faces,
        }
        for key in questions.keys() & expected.keys():
            assert questions[key]() == expected[key], (name, key)
        assert sorted(cone.sole_winners()) == sorted(expected["sole_winners"]), name
