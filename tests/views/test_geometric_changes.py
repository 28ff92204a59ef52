"""The picture of changes along the geometric rules."""

import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import profiles

import braidvote as bv
from braidvote import plot
from braidvote.theory import geometric_line
from braidvote.views.plots import changes
from braidvote.views.plots.cast import Cast


def words(figure):
    return " ".join(text.get_text() for text in figure.axes[0].texts)


@settings(max_examples=25)
@given(profiles(3, 7), st.integers(1, 7))
def test_the_runs_are_the_leaders_of_the_whole_line(profile, leaders):
    cast = Cast(profile, leaders=leaders)
    line = geometric_line(profile, among=changes._not_outclassed(cast))
    runs, marks = changes._geometric_runs(cast, line, [0, 1, math.inf])
    orders = (sorted(cast.order, key=s.outcome.places().get) for s in geometric_line(profile).stretches)
    expected = [order for order, _ in itertools.groupby(order[:leaders] for order in orders)]
    assert [order for order, _ in itertools.groupby(list(run.rows) for run in runs)] == expected
    assert all(a.start < a.end == b.start < b.end for a, b in itertools.pairwise(runs))
    assert [marks[stop] for stop in (0, 1, 2)] == ["0", "1", "∞"]


def test_the_lines_run_from_plurality_to_veto(paper):
    figure = plot.ranking_changes(paper, geometric=True)
    lines = {line.get_gid(): line.get_ydata() for line in figure.axes[0].lines}
    heights = {label: lines[f"line-{k}"] for k, label in enumerate(Cast(paper).order)}
    for end, rule in ((0, "plurality"), (-1, "veto")):
        assert tuple(sorted(heights, key=lambda label: heights[label][end])) == paper.outcome(rule).ranking
    assert {"1/2", "0.7815…"} <= set(words(figure).split())


@pytest.mark.parametrize(
    ("rule", "note"), [([13, 4, 1], "The star"), ("borda", "The star"), ("veto", "The star"), ("dowdall", "does not")]
)
def test_the_rule_used_is_marked_only_if_it_is_on_the_path(paper, rule, note):
    assert note in words(plot.ranking_changes(paper, weights=rule, geometric=True))


@pytest.mark.parametrize("ballot", ["A", "A > B"])
def test_a_field_with_one_rule(ballot):
    assert "p =" not in words(plot.ranking_changes(bv.Profile({ballot: 1}), geometric=True))
