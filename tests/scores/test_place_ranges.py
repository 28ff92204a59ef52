"""A range of places makes its witnesses on demand, and still behaves as plain data."""

import dataclasses
import pickle

import pytest

import braidvote as bv
from braidvote import theory
from braidvote.scores.model import Model
from braidvote.scores.places import PlaceRange


@pytest.mark.parametrize("family", [bv.RuleFamily(), bv.RuleFamily.strict()])
def test_witnesses_are_made_only_when_asked_for(monkeypatch, family):
    profile = theory.random_profile(45, 3, seed=2)
    with monkeypatch.context() as patch:
        patch.delattr(Model, "witness_at")
        found = profile.outcome_cone(family).places(among=[1, 2, 3])
    for label, span in found.items():
        assert [profile.outcome(w).places()[label] for w in (span.best_weights, span.worst_weights)] == list(span)
        assert family.contains(span.best_weights)


def test_a_range_is_stored_with_its_witnesses_and_without_its_cone(paper):
    span = paper.outcome_cone().places()[2]
    plain = PlaceRange(*dataclasses.astuple(span))
    assert pickle.loads(pickle.dumps(span)) == span == plain
    assert (hash(span), pickle.dumps(span)) == (hash(plain), pickle.dumps(plain))
