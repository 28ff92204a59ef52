"""Parts of outcomes, against full listings that are cut and restricted here. `make sanitize` runs this file too."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import faces, families, profiles

import braidvote as bv
from braidvote import theory
from braidvote.search import points, selection, tasks


def part_of(face, first=None, any_order=False, among=None, given=None):
    """What the keywords show of a full ranking, or None if it does not agree with `given`."""
    if given is not None and face.restrict(given.labels) != given:
        return None
    blocks = []
    for block in (face if among is None else face.restrict(among)).blocks:
        if first is None or sum(map(len, blocks)) < first:
            blocks.append(block)
    return frozenset().union(*blocks) if any_order else bv.Face(blocks)


@st.composite
def parts(draw, labels):
    some = st.lists(st.sampled_from(labels), min_size=1, unique=True)
    first = draw(st.none() | st.integers(1, len(labels) + 1))
    return {
        "first": first,
        "any_order": first is not None and draw(st.booleans()),
        "among": draw(st.none() | some),
        "given": draw(st.none() | some.map(lambda chosen: chosen[:3]).flatmap(faces)),
    }


def compare_with_full_listing(cone, part):
    for ties, count in ((False, cone.n_generic_faces), (True, cone.n_faces)):
        expected = {part_of(face, **part) for face in (cone.faces() if ties else cone.generic_faces())} - {None}
        listed = list(cone.outcomes(with_ties=ties, **part))
        assert {outcome for outcome, _ in listed} == expected
        assert len(listed) == len(expected) == count(jobs=1, **part)
        for outcome, weights in listed:
            assert part_of(cone.profile.outcome(weights), **part) == outcome
            assert cone.family.contains(weights)
    places = min(part.get("first") or 0, len(part.get("among") or cone.profile.candidates))
    strict = [o for o in cone.generic_faces(**part) if (len(o) == places if part.get("any_order") else o.is_chamber())]
    assert list(cone.chambers(**part)) == strict
    assert cone.n_chambers(**part) == len(strict)
    if not part.get("any_order"):
        blocks = [face.dimension() for face in cone.faces(**part)]
        f_vector = cone.f_vector(**part)
        assert f_vector == tuple(blocks.count(k + 1) for k in range(len(f_vector)))
        assert sum(f_vector) == len(blocks)


@settings(max_examples=250)
@given(profiles(most=6), families(), st.data())
def test_small_degenerate_profiles(profile, family, data):
    compare_with_full_listing(profile.outcome_cone(family), data.draw(parts(profile.candidates)))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("any_order", [False, True])
def test_fields_with_much_dominance_and_many_ties(seed, any_order):
    cone = theory.random_profile(9, 2 + seed % 3, seed=seed).outcome_cone(bv.RuleFamily.top(3 + seed))
    compare_with_full_listing(cone, {"first": 2 + seed % 4, "any_order": any_order})


@given(profiles(2, 6), families(), st.data())
def test_the_methods_for_wide_fields_agree_on_narrow_ones(profile, family, data):
    ranking = data.draw(st.lists(st.sampled_from(profile.candidates), min_size=1, unique=True).flatmap(faces))

    def answers():
        cone = profile.outcome_cone(family)
        assert cone.certificate(ranking).verify()
        for label, span in cone.places().items():
            for place, weights in zip(span, (span.best_weights, span.worst_weights)):
                assert profile.outcome(weights).places()[label] == place
                assert family.contains(weights)
        places = {label: tuple(span) for label, span in cone.places().items()}
        favored, _ = cone.best_outcome(profile.candidates)
        winners = set(cone.sole_winners()), set(cone.shared_winners())
        counts = cone.count_within(60), cone.count_within(60, with_ties=True)
        return cone.meets(ranking), places, favored, winners, counts

    expected = answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(points, "_MOST_ROWS_OF_A_NARROW_FIELD", 0)
        patch.setattr(selection, "_BYTES_OF_A_SMALL_TREE", 0)
        patch.setattr(selection, "_FIRST_LEADERS", 2)
        assert answers() == expected


@pytest.mark.parametrize("any_order", [False, True])
@pytest.mark.parametrize("with_ties", [False, True])
def test_a_count_of_first_places_resumes_from_its_checkpoint(tmp_path, monkeypatch, any_order, with_ties):
    monkeypatch.setattr(tasks, "_FIRST_SLICE", 0.0)
    monkeypatch.setattr(tasks, "_LONGEST_SLICE", 0.0)
    monkeypatch.setattr(tasks, "_SECONDS_BETWEEN_REPORTS", 0.0)
    profile, path = theory.extremal_profile(6), tmp_path / "count.json"
    part = {"first": 3, "any_order": any_order}

    def count(**run):
        cone = profile.outcome_cone()
        return (cone.n_faces if with_ties else cone.n_generic_faces)(**part, **run)

    def interrupt(done, _):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count(checkpoint=path, progress=interrupt, jobs=1)
    assert json.loads(path.read_text())["state"]["pending"]
    assert count(checkpoint=path, jobs=3) == len(list(profile.outcome_cone().outcomes(with_ties=with_ties, **part)))
    with pytest.raises(bv.BraidvoteError, match="other options"):
        profile.outcome_cone().n_generic_faces(first=2, checkpoint=path)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"first": 0}, "at least 1"),
        ({"any_order": True}, "first=K"),
        ({"among": []}, "empty"),
        ({"among": [1, 1]}, "twice"),
        ({"among": [9]}, "unknown candidate"),
        ({"given": "1 > 9"}, "unknown candidate"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(paper, part, message):
    with pytest.raises(bv.BraidvoteError, match=message):
        paper.outcome_cone().n_generic_faces(**part)
